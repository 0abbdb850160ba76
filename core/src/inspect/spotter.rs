//! The facts about a spotter.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::data::{Channel, Time};
use crate::spot::{Limits, Spotter};

#[derive(Clone, Debug, Serialize)]
pub(crate) struct SpotterFacts {
    pub(crate) rate_hz: f64,
    pub(crate) channels: Vec<Channel>,
    pub(crate) latency: Time,
    /// Whether it warns of recordings that are unlike its training data.
    pub(crate) knows_training_data: bool,
    pub(crate) labels: BTreeMap<String, Limits>,
}

impl SpotterFacts {
    pub(super) fn of(spotter: &Spotter) -> Self {
        Self {
            rate_hz: spotter.rate(),
            channels: spotter.channels().to_vec(),
            latency: spotter.latency(),
            knows_training_data: spotter.sketch.is_some(),
            labels: spotter
                .labels()
                .iter()
                .cloned()
                .zip(spotter.limits().iter().copied())
                .collect(),
        }
    }
}
