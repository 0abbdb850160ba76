//! How to split the data, what to vary, and where to keep finished work.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::support::config::{self, check_range};
use crate::support::error::{Error, Result};

/// How the data is split into training and test parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Protocol {
    /// Each subject is tested with a model trained on all the others.
    Loso,
    /// Each run of each subject is left out in turn.
    Runs,
    /// Windows are shuffled into folds. Neighbours end up on both sides, so it is optimistic.
    Kfold,
    /// Blocks of time are left out, and each other activity is tested with a model that never saw it.
    Looao,
    /// The same with subjects in place of blocks: Reiss's Algorithm 1.
    LosoLooao,
    /// A given test set, or given test runs.
    Test,
}

impl FromStr for Protocol {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        config::from_value(name.replace('_', "-").into(), &[])
            .map_err(|error| Error::argument(error.to_string()))
    }
}

/// Writes its name.
impl fmt::Display for Protocol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(out)
    }
}

/// The design of an evaluation. By default it leaves one subject out, once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Plan {
    /// Each is run with every chain. None means `loso`, or `test` where there is something to test on.
    pub protocols: Vec<Protocol>,
    /// The number of folds in `kfold`, and of blocks in `looao`.
    pub folds: usize,
    /// Test on these runs, and train on all others.
    pub test_runs: Vec<String>,
    /// Test only these subjects.
    pub test_subjects: Vec<String>,
    /// Train each subject's model on that subject's data alone.
    pub per_subject: bool,
    /// How often to run it all, each time with the next seed.
    pub repeats: usize,
    /// Also test with each sensor turned by up to so many degrees, at random times.
    pub rotations: Vec<f64>,
    /// Also test with each sensor missing for this share of the time.
    pub dropouts: Vec<f64>,
    /// Also train and test with only these sensors.
    pub sensor_subsets: Vec<Vec<String>>,
    /// A folder that keeps each finished fold, so that a run can be resumed or sharded.
    #[serde(skip_serializing)]
    pub store: Option<PathBuf>,
    /// Compute no fold, and fail unless the store holds them all.
    #[serde(skip_serializing)]
    pub merge: bool,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            protocols: Vec::new(),
            folds: 10,
            test_runs: Vec::new(),
            test_subjects: Vec::new(),
            per_subject: false,
            repeats: 1,
            rotations: Vec::new(),
            dropouts: Vec::new(),
            sensor_subsets: Vec::new(),
            store: None,
            merge: false,
        }
    }
}

impl Plan {
    /// The plan in TOML or JSON text.
    pub fn parse(text: &str) -> Result<Self> {
        config::parse("plan", text)
    }

    /// Checks the plan, and gives its protocols.
    pub(super) fn checked_protocols(&self, has_test_set: bool) -> Result<Vec<Protocol>> {
        let ranges = || {
            check_range("folds", self.folds, 2..=1000)?;
            check_range("repeats", self.repeats, 1..=1000)?;
            self.rotations
                .iter()
                .try_for_each(|&degrees| check_range("a rotation", degrees, 0.0..=180.0))?;
            self.dropouts.iter().try_for_each(|&share| check_range("a dropout", share, 0.0..=0.95))
        };
        ranges().map_err(|error| Error::argument(error.to_string()))?;
        let is_given = has_test_set || !self.test_runs.is_empty();
        let problem = match self.protocols[..] {
            _ if self.merge && self.store.is_none() => "merging needs a store",
            _ if has_test_set && !self.test_runs.is_empty() => {
                "give a test set or test runs, not both"
            }
            _ if self.sensor_subsets.iter().flatten().any(String::is_empty)
                || self.sensor_subsets.iter().any(Vec::is_empty) =>
            {
                "a sensor subset is empty"
            }
            [] | [Protocol::Test] if is_given => return Ok(vec![Protocol::Test]),
            _ if is_given => "a test set or test runs take the place of a protocol",
            _ if self.protocols.contains(&Protocol::Test) => {
                "the protocol test needs a test set or test runs"
            }
            [] if self.per_subject => return Ok(vec![Protocol::Runs]),
            [] => return Ok(vec![Protocol::Loso]),
            _ if self.per_subject
                && self
                    .protocols
                    .iter()
                    .any(|it| matches!(it, Protocol::Loso | Protocol::LosoLooao)) =>
            {
                "a subject that is left out has no data of its own to train on"
            }
            _ => return Ok(self.protocols.clone()),
        };
        Err(Error::argument(problem))
    }
}
