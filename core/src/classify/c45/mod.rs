//! Quinlan's C4.5 for numeric features, and AdaBoost.M1 over it.

mod boost;
mod columns;
mod cut;
mod grow;
mod learner;
mod prune;
#[cfg(test)]
mod tests;
mod tree;

pub(super) use boost::adaboost;
pub(super) use learner::c45;
