//! Evaluating spotters, with the runner in [`crate::evaluate`].

mod fold;
mod results;
mod setup;

pub use results::{Evaluation, LabelResult, MeanF1};
pub use setup::{Setup, evaluate, evaluate_plan, evaluate_shard};
