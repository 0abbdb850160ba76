//! Named checks of what every classifier and extractor promises, built in or not.

mod classifiers;
mod ensure;
mod extractors;
mod problem;
#[cfg(test)]
mod tests;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use self::ensure::ensure;
use crate::classify::Learner;
use crate::features::Blueprint;
use crate::support::error::{Error, Result};
use crate::support::text::unknown;

/// A part to be checked, with its settings.
pub(crate) enum Candidate {
    Classifier(Arc<dyn Learner>),
    Extractor(Arc<dyn Blueprint>),
}

impl Candidate {
    /// The names of its checks, the most basic first.
    pub(crate) fn checks(&self) -> Vec<&'static str> {
        match self {
            Self::Classifier(_) => classifiers::CHECKS.iter().map(|&(name, _)| name).collect(),
            Self::Extractor(_) => extractors::CHECKS.iter().map(|&(name, _)| name).collect(),
        }
    }

    /// Runs one check, which needs no other to have run. A panic is a failure.
    pub(crate) fn run(&self, name: &str) -> Result<()> {
        let names = self.checks();
        let Some(at) = names.iter().position(|&known| known == name) else {
            return Err(Error::argument(unknown("check", name, names)));
        };
        let check = || match self {
            Self::Classifier(learner) => classifiers::CHECKS[at].1(&**learner),
            Self::Extractor(blueprint) => extractors::CHECKS[at].1(&**blueprint),
        };
        catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| ensure(false, "it panicked"))
    }
}
