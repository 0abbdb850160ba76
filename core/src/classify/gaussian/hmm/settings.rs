//! The settings of the hidden Markov models.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::classify) struct Hmm {
    /// Feature vectors per run.
    pub(super) history: usize,
    pub(super) states: usize,
    /// The number of Gaussians in each state's mixture.
    pub(super) gaussians: usize,
    /// The most rounds of Baum-Welch.
    pub(super) iterations: usize,
    /// The least variance, as a share of the feature's variance over all classes.
    pub(super) variance_floor: f64,
}

impl Default for Hmm {
    fn default() -> Self {
        Self { history: 5, states: 5, gaussians: 2, iterations: 20, variance_floor: 0.01 }
    }
}
