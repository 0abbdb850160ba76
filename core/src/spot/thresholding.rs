//! Which of the surviving candidates become detections.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::adaptation::{Adaptation, bands, expected_count};
use super::candidate::{Candidate, Detection};
use super::controller::{Controller, ControllerMemory};
use super::model::Spotter;
use crate::data::Time;
use crate::support::error::{Error, Result};

const STATE_FORMAT: u32 = 1;

/// The online controller's saved state.
#[derive(Serialize, Deserialize)]
struct ControllerState {
    format: u32,
    seconds_seen: f64,
    labels: BTreeMap<String, ControllerMemory>,
}

/// An [`Adaptation`] at work.
enum Mode {
    Fixed,
    Offline {
        /// The expected rates of each label.
        bands: Vec<[f64; 2]>,
        /// All candidates so far.
        kept: Vec<Candidate>,
    },
    /// One controller per label.
    Online(Vec<Controller>),
}

pub(super) struct Thresholding {
    spotter: Spotter,
    mode: Mode,
    /// The time that rates refer to: all that frames have covered.
    pub(super) seen: Time,
}

impl Thresholding {
    pub(super) fn new(spotter: &Spotter, adaptation: &Adaptation) -> Result<Self> {
        let bands_of = |rates| bands(rates, spotter.labels(), spotter.limits());
        let mode = match adaptation {
            Adaptation::None => Mode::Fixed,
            Adaptation::Offline(rates) => {
                Mode::Offline { bands: bands_of(rates)?, kept: Vec::new() }
            }
            Adaptation::Online(rates) => {
                let horizon = spotter.trained.document.threshold.horizon_events;
                let settings = spotter.limits().iter().zip(bands_of(rates)?);
                let controllers =
                    settings.map(|(&limits, band)| Controller::new(limits, band, horizon));
                Mode::Online(controllers.collect())
            }
        };
        Ok(Self { spotter: spotter.clone(), mode, seen: Time::ZERO })
    }

    /// Whether `candidate` is a detection now. Offline, it is kept for [`Self::finish`] instead.
    pub(super) fn accepts(&mut self, candidate: Candidate) -> bool {
        let Candidate { label, distance, .. } = candidate;
        match &mut self.mode {
            Mode::Fixed => distance <= self.spotter.limits()[label].threshold,
            Mode::Online(controllers) => controllers[label].accepts(distance, self.seen.seconds()),
            Mode::Offline { kept, .. } => {
                kept.push(candidate);
                false
            }
        }
    }

    /// At the recording's end, adds the expected number of the kept candidates to `detections`.
    pub(super) fn finish(&mut self, detections: &mut Vec<Detection>) {
        let Mode::Offline { bands, kept } = &mut self.mode else { return };
        kept.sort_by(|a, b| a.label.cmp(&b.label).then(a.distance.total_cmp(&b.distance)));
        for nearest_first in kept.chunk_by(|a, b| a.label == b.label) {
            let label = nearest_first[0].label;
            let threshold = self.spotter.limits()[label].threshold;
            let unadapted =
                nearest_first.partition_point(|candidate| candidate.distance <= threshold);
            let count = expected_count(unadapted, bands[label], self.seen.seconds());
            detections.extend(nearest_first.iter().take(count).copied().map(Detection::from));
        }
        detections.sort_by_key(|detection| (detection.interval.end, detection.label));
        kept.clear();
        self.seen = Time::ZERO;
    }

    /// The threshold that each label has now.
    pub(super) fn thresholds(&self) -> Vec<f64> {
        match &self.mode {
            Mode::Online(controllers) => {
                controllers.iter().map(|controller| controller.memory.threshold).collect()
            }
            _ => self.spotter.limits().iter().map(|limits| limits.threshold).collect(),
        }
    }

    pub(super) fn state(&self) -> Result<String> {
        let Mode::Online(controllers) = &self.mode else { return Err(not_online()) };
        let memories = controllers.iter().map(|controller| controller.memory.clone());
        let labels = self.spotter.labels().iter().cloned().zip(memories).collect();
        let state =
            ControllerState { format: STATE_FORMAT, seconds_seen: self.seen.seconds(), labels };
        serde_json::to_string(&state).map_err(|cause| Error::model(cause.to_string()))
    }

    pub(super) fn restore(&mut self, state: &str) -> Result<()> {
        let Mode::Online(controllers) = &mut self.mode else { return Err(not_online()) };
        let ControllerState { format, seconds_seen, labels } = serde_json::from_str(state)
            .map_err(|cause| Error::model(format!("this is no controller's state: {cause}")))?;
        if format != STATE_FORMAT {
            let cause = format!("the state has format {format}; a newer actrec may open it");
            return Err(Error::model(cause));
        }
        // Seconds are rounded on their way through a `Time`, so a candidate may seem a little late.
        let now = seconds_seen + 1e-6;
        let is_possible = (controllers.iter().zip(labels.values()))
            .all(|(controller, memory)| controller.is_valid_memory(memory, now));
        if !labels.keys().eq(self.spotter.labels()) || !is_possible || seconds_seen < 0.0 {
            return Err(Error::model("the state is that of another spotter"));
        }
        self.seen = Time::from_seconds(seconds_seen)?;
        for (controller, memory) in controllers.iter_mut().zip(labels.into_values()) {
            controller.memory = memory;
        }
        Ok(())
    }
}

fn not_online() -> Error {
    Error::argument("only a stream that adapts online has a state")
}
