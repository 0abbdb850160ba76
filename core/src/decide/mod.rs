//! From scores to final classes: Null rejection, then smoothing with a fixed lag.
//!
//! Classes are numbered as the classifier's. Null is the number after the last real class.

mod majority;
mod min_duration;
mod rejection;
mod smoother;
mod smoothing;
mod viterbi;

use serde::{Deserialize, Serialize};

pub(crate) use rejection::{NullRule, Thresholds};
pub(crate) use smoother::Verdict;
pub(crate) use smoothing::{Smoothers, Smoothing};
pub(crate) use viterbi::Transitions;

/// The `[decision]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct DecisionConfig {
    pub(crate) null: NullRule,
}
