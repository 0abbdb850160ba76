//! The stages of a chain that know about bodies: orientation calibration and falls.

use std::collections::{BTreeSet, VecDeque};

use super::config::ChainConfig;
use crate::data::{Channel, Interval, Time};
use crate::support::error::{Error, Result};
use crate::support::text::quoted;
use crate::wearer::{Calibrator, Correction, FallDetector};

/// No more corrections than this are named in warnings.
const MOST_REPORTED: usize = 20;

pub(super) struct WearerStages {
    calibrators: Vec<Calibrator>,
    /// The first corrections, each with its calibrator's position.
    reported: Vec<(usize, Correction)>,
    /// Those since the caller last cleared them.
    pub(super) corrections: Vec<(usize, Correction)>,
    detector: Option<FallDetector>,
    /// What the calibrators said at the ends of recordings.
    notes: BTreeSet<String>,
    /// The falls that coming windows may lie in.
    falls: VecDeque<Interval>,
}

impl WearerStages {
    pub(super) fn new(config: &ChainConfig, channels: &[Channel]) -> Result<Self> {
        let calibrator = |(index, config)| {
            Calibrator::new(channels, config)
                .map_err(|error: Error| error.at(format_args!("calibration[{index}]")))
        };
        let detector = config
            .falls
            .as_ref()
            .map(|config| FallDetector::new(channels, config).map_err(|error| error.at("falls")));
        Ok(Self {
            calibrators: config
                .calibration
                .iter()
                .enumerate()
                .map(calibrator)
                .collect::<Result<_>>()?,
            reported: Vec::with_capacity(MOST_REPORTED),
            corrections: Vec::with_capacity(8),
            detector: detector.transpose()?,
            notes: BTreeSet::new(),
            falls: VecDeque::with_capacity(8),
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.calibrators.is_empty() && self.detector.is_none()
    }

    /// How long after a moment it is known whether that lies in a fall.
    pub(super) fn fall_latency(&self) -> Time {
        self.detector.as_ref().map_or(Time::ZERO, FallDetector::latency)
    }

    pub(super) fn calibrators(&mut self) -> &mut [Calibrator] {
        &mut self.calibrators
    }

    pub(super) fn sensor(&self, calibrator: usize) -> &str {
        self.calibrators[calibrator].sensor()
    }

    /// Corrects a row of the recorded channels in place.
    pub(super) fn row(&mut self, time: Time, row: &mut [f64]) -> Result<()> {
        for (index, calibrator) in self.calibrators.iter_mut().enumerate() {
            calibrator.correct(time, row)?;
            for correction in calibrator.take_corrections() {
                self.reported
                    .extend((self.reported.len() < MOST_REPORTED).then_some((index, correction)));
                self.corrections.push((index, correction));
            }
        }
        let Some(detector) = &mut self.detector else { return Ok(()) };
        detector.push(&[time], row).map(|()| self.falls.extend(detector.falls()))
    }

    /// Ends a segment, whose last windows are then asked about.
    pub(super) fn split(&mut self) -> Result<()> {
        self.calibrators.iter_mut().for_each(Calibrator::split);
        let Some(detector) = &mut self.detector else { return Ok(()) };
        detector.split().map(|()| self.falls.extend(detector.falls()))
    }

    /// Ends the recording. The next one finds its own reference.
    pub(super) fn finish(&mut self) -> Result<()> {
        for calibrator in &mut self.calibrators {
            self.notes.extend(calibrator.finish()?);
        }
        Ok(())
    }

    pub(super) fn start_segment(&mut self) {
        self.falls.clear();
    }

    /// Whether a fall covers `time`, which does not go back within a segment.
    pub(super) fn is_falling(&mut self, time: Time) -> bool {
        while self.falls.pop_front_if(|fall| fall.end <= time).is_some() {}
        self.falls.front().is_some_and(|fall| fall.start <= time)
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.reported
            .iter()
            .map(|(index, correction)| format!("{} {correction}", quoted(self.sensor(*index))))
            .chain(self.notes.iter().cloned())
    }
}
