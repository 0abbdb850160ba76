//! From scores to final classes: Null rejection, then smoothing with a fixed lag.
//!
//! Classes are numbered as the classifier's. Null is the number after the last real class.

mod majority;
mod min_duration;
mod rejection;
mod smoothing;
mod viterbi;

use serde::{Deserialize, Serialize};

pub(crate) use rejection::{NullRule, Thresholds};
pub(crate) use smoothing::{Smoothers, Smoothing};
pub(crate) use viterbi::Transitions;

/// The `[decision]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct DecisionConfig {
    pub(crate) null: NullRule,
}

/// One window on its way through the smoothers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Verdict<'a> {
    pub(crate) class: u32,
    /// For each class and Null. Only the first smoother gets them.
    pub(crate) probabilities: &'a [f64],
}

/// Gives one class for each verdict, in order, a fixed number of windows later.
trait Smoother: Send {
    fn push(&mut self, verdict: Verdict<'_>) -> Option<u32>;

    /// At a segment's end, the next class that is still owed. After `None` a new segment begins.
    fn drain(&mut self) -> Option<u32>;
}

#[cfg(test)]
fn smoothed(mut smoother: impl Smoother, classes: &[u32]) -> Vec<u32> {
    let verdicts = classes.iter().map(|&class| Verdict { class, probabilities: &[] });
    let mut out: Vec<u32> = verdicts.filter_map(|verdict| smoother.push(verdict)).collect();
    out.extend(std::iter::from_fn(|| smoother.drain()));
    out
}
