//! Training and testing on separate data, with the results pooled over all test recordings.
//!
//! A [`Plan`] and some chains make variants, each with its folds. One fold of one repeat is the unit
//! of work: it can be stored, and given to a shard.

mod checks;
mod disturb;
pub(crate) mod folds;
mod plan;
mod pool;
mod results;
mod run;
mod splits;
#[cfg(test)]
mod tests;

pub use plan::{Plan, Protocol};
pub use results::{Evaluation, Prediction, Repeats, Variant};

use self::run::Campaign;
use crate::chain::Chain;
use crate::data::Dataset;
use crate::registry::Registry;
use crate::score;
use crate::store::Shard;
use crate::support::error::{Error, Result};
use crate::support::job::Job;

/// What is evaluated.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Setup<'a> {
    /// What the models learn from and, without `test`, are tested on.
    pub dataset: &'a Dataset,
    /// A test set, in place of the plan's protocols.
    pub test: Option<&'a Dataset>,
    /// At least one. The first gives the main results.
    pub chains: &'a [Chain],
    /// The parts that they may name.
    pub registry: &'a Registry,
}

impl<'a> Setup<'a> {
    /// A setup with no test set.
    pub fn new(dataset: &'a Dataset, chains: &'a [Chain], registry: &'a Registry) -> Self {
        Self { dataset, test: None, chains, registry }
    }

    /// Sets or removes the test set.
    #[must_use]
    pub fn test(self, test: Option<&'a Dataset>) -> Self {
        Self { test, ..self }
    }
}

/// Trains and tests as `plan` says. Nothing is fitted on a fold's test part. The chains settle what
/// unlabelled time means, whatever `scoring` says.
pub fn evaluate(
    setup: Setup<'_>,
    plan: &Plan,
    scoring: &score::Options,
    job: &mut Job<'_>,
) -> Result<Evaluation> {
    scoring.check()?;
    job.run("evaluating", |task| {
        let campaign = Campaign::new(setup, plan, task)?;
        let outcomes = campaign.outcomes(None, task.part(0.98))?;
        task.stage("scoring");
        pool::pool(&campaign, &outcomes, scoring, task.part(0.02))
    })
}

/// Runs and stores one shard's part of [`evaluate`], and gives its number of folds. With every
/// shard's files in the plan's store, `evaluate` gives the same results as in a single run.
pub fn evaluate_shard(
    setup: Setup<'_>,
    plan: &Plan,
    shard: Shard,
    job: &mut Job<'_>,
) -> Result<usize> {
    if plan.store.is_none() || plan.merge {
        return Err(Error::argument("a shard needs a store, and does not merge"));
    }
    job.run("evaluating", |task| {
        Ok(Campaign::new(setup, plan, task)?.outcomes(Some(shard), task)?.len())
    })
}
