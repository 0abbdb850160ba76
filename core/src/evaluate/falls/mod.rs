//! Evaluating fall detectors.

mod results;
mod setup;

pub use results::{FallCounts, FallEvaluation, FallRates};
pub use setup::{FallSetup, evaluate_falls, evaluate_falls_shard};
