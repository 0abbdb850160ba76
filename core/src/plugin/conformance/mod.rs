//! Named checks of what every classifier and extractor promises, built in or not.

mod classifiers;
mod extractors;
mod problem;
#[cfg(test)]
mod tests;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crate::classify::Learner;
use crate::features::Blueprint;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::text::unknown;

type Check<T> = (&'static str, fn(&T) -> Result<()>);

/// A part to be checked, with its settings.
pub(crate) enum Candidate {
    Classifier(Arc<dyn Learner>),
    Extractor(Arc<dyn Blueprint>),
}

impl Candidate {
    /// The names of its checks, the most basic first.
    pub(crate) fn checks(&self) -> Vec<&'static str> {
        match self {
            Self::Classifier(_) => classifiers::CHECKS.iter().map(|check| check.0).collect(),
            Self::Extractor(_) => extractors::CHECKS.iter().map(|check| check.0).collect(),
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

fn ensure(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::new(ErrorKind::Plugin, otherwise)) }
}

/// Fails unless the values are equal to the last bit.
fn ensure_same(left: &[f64], right: &[f64], otherwise: &str) -> Result<()> {
    let bits = |value: &f64| value.to_bits();
    ensure(left.iter().map(bits).eq(right.iter().map(bits)), otherwise)
}

/// Fails unless `work` gives on four threads at once what it gives alone. Each thread has its own
/// number, so that shared buffers show.
fn ensure_same_in_parallel(work: impl Fn(usize) -> Result<Vec<f64>> + Sync) -> Result<()> {
    let alone = (0..4).map(&work).collect::<Result<Vec<_>>>()?;
    let repeat = |number: usize| {
        (0..20).try_for_each(|_| {
            ensure_same(&work(number)?, &alone[number], "results change when threads share it")
        })
    };
    std::thread::scope(|scope| {
        let threads = [0, 1, 2, 3].map(|number| scope.spawn(move || repeat(number)));
        let outcomes = threads.map(|thread| thread.join());
        outcomes.into_iter().try_for_each(|it| it.unwrap_or_else(|_| ensure(false, "it panicked")))
    })
}
