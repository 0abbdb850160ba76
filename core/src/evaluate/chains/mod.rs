//! Evaluating chains.

mod fold;
mod results;
mod scoring;
mod setup;
#[cfg(test)]
mod tests;

pub use results::Evaluation;
pub use setup::{Setup, evaluate, evaluate_shard};
