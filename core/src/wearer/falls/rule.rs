//! Tests each sample for being the impact of a fall.

use std::collections::VecDeque;
use std::ops::Range;

use glam::DVec3;

use super::config::FallConfig;
use crate::data::{Interval, Time};
use crate::signal::{Item, Row, degrees_between};
use crate::support::error::Result;
use crate::wearer::direction::Direction;
use crate::wearer::sensor::Sensor;
use crate::wearer::watcher::{Block, Watcher};

/// Seconds from an impact: the posture before it, the fall itself, and the posture after.
const BEFORE: Range<f64> = -2.5..-1.5;
const DURING: Range<f64> = -1.0..1.0;
const AFTER: Range<f64> = 1.0..2.0;
/// A recording may end soon after a fall, but this many seconds must follow the impact.
const LEAST_SECONDS_AFTER: f64 = 0.5;
/// The posture after is the mean over at least this many seconds.
const LEAST_POSTURE_SECONDS: f64 = 0.25;
/// Impacts this soon after a fall are part of it.
const SAME_FALL_SECONDS: f64 = 4.0;
/// Allowed for bringing the rows onto an even grid, which looks a few samples ahead.
const RESAMPLING_SECONDS: f64 = 0.3;

#[derive(Clone, Copy)]
struct Sample {
    time: Time,
    acceleration: DVec3,
}

/// The steps from rows on an even grid to falls.
pub(super) struct FallRule {
    pub(super) config: FallConfig,
    watcher: Watcher,
    /// The segment's latest samples.
    recent: VecDeque<Sample>,
    /// How many at their end have not been tested, because what follows them is not known yet.
    untested: usize,
    /// The direction of gravity in standing.
    up: Option<DVec3>,
    /// Impacts before this time belong to the last fall.
    same_fall_until: Option<Time>,
    /// The caller clears them.
    pub(super) falls: Vec<Interval>,
}

impl FallRule {
    pub(super) fn new(config: FallConfig, sensor: &Sensor) -> Self {
        Self {
            watcher: Watcher::new(sensor),
            recent: VecDeque::new(),
            untested: 0,
            up: config.up.map(Direction::unit),
            same_fall_until: None,
            falls: Vec::with_capacity(4),
            config,
        }
    }

    /// The longest wait from a fall's start to its report.
    pub(super) fn latency() -> Time {
        Time::of_samples(AFTER.end - DURING.start + RESAMPLING_SECONDS, 1.0)
    }

    /// At a recording's end, fails if it showed no gravity.
    pub(super) fn require_gravity(&self) -> Result<()> {
        self.watcher.check_gravity(true)
    }

    pub(super) fn take(&mut self, item: Item<'_>) -> Result<()> {
        match item {
            Item::Rows(rows) => rows.iter().try_for_each(|row| self.take_row(row)),
            Item::Split => {
                self.end_segment();
                Ok(())
            }
        }
    }

    fn end_segment(&mut self) {
        self.test_all_but_last(self.samples_in(LEAST_SECONDS_AFTER) as usize);
        self.recent.clear();
        self.watcher.restart();
        self.untested = 0;
        self.same_fall_until = None;
    }

    fn take_row(&mut self, row: Row<'_>) -> Result<()> {
        let acceleration = DVec3::from_slice(row.values);
        if let Some(block) = self.watcher.push(row.time, acceleration) {
            self.watcher.check_gravity(false)?;
            self.update_up(block);
        }
        self.recent.push_back(Sample { time: row.time, acceleration });
        self.untested += 1;
        self.test_all_but_last(self.samples_in(AFTER.end) as usize);
        if self.recent.len() > self.samples_in(AFTER.end - BEFORE.start) as usize {
            self.recent.pop_front();
        }
        Ok(())
    }

    fn update_up(&mut self, block: Block) {
        if self.config.up.is_some() {
            return;
        }
        // With no turn to go by, the first posture must stand in until there is walking.
        let first_posture = self.config.turn.is_none().then_some(block.mean);
        self.up = self.watcher.walking().or(self.up).or(first_posture);
    }

    fn test_all_but_last(&mut self, left: usize) {
        while self.untested > left {
            let at = self.recent.len() - self.untested;
            self.untested -= 1;
            let time = self.recent[at].time;
            if self.same_fall_until.is_none_or(|until| time >= until) && self.is_fall(at) {
                self.same_fall_until = Some(time + Time::of_samples(SAME_FALL_SECONDS, 1.0));
                let during = self.around(at, DURING);
                let step = Time::of_samples(1.0, self.config.rate);
                let start = self.recent[during.start].time;
                self.falls.push(Interval { start, end: self.recent[during.end - 1].time + step });
            }
        }
    }

    fn is_fall(&self, at: usize) -> bool {
        let Some(one_g) = self.watcher.one_g() else { return false };
        self.is_impact(at, one_g) && self.ends_lying(at, one_g)
    }

    /// Whether the sample is hard enough, and the hardest of the fall's seconds.
    fn is_impact(&self, at: usize, one_g: f64) -> bool {
        let FallConfig { impact, swing, .. } = self.config;
        let peak = self.smoothed_magnitude(at);
        // A rise by `swing` needs a peak at least as high, so this cheap test serves both
        // conditions.
        let least_peak = impact.or(swing).unwrap_or(0.0);
        let lowest_before = || {
            let magnitudes = self.vectors(self.around(at, DURING.start..0.0)).map(DVec3::length);
            magnitudes.fold(f64::MAX, f64::min)
        };
        peak >= least_peak * one_g
            && swing.is_none_or(|swing| peak - lowest_before() > swing * one_g)
            && self.around(at, DURING).all(|other| self.smoothed_magnitude(other) <= peak)
    }

    /// Whether the posture after the impact meets the conditions on turn, tilt and unrest.
    fn ends_lying(&self, at: usize, one_g: f64) -> bool {
        let FallConfig { turn, tilt, unrest, .. } = self.config;
        let Range { start, end } = self.around(at, AFTER);
        // At a segment's end the stretch is cut short, and then starts earlier.
        let start = start.min(end.saturating_sub(self.samples_in(LEAST_POSTURE_SECONDS) as usize));
        let after = self.vectors(start..end);
        let count = after.len() as f64;
        let posture = after.clone().sum::<DVec3>() / count;
        let motion =
            (after.map(|vector| vector.distance_squared(posture)).sum::<f64>() / count).sqrt();
        let posture_before: DVec3 = self.vectors(self.around(at, BEFORE)).sum();

        let has_turned = turn.is_none_or(|turn| degrees_between(posture_before, posture) > turn);
        // Until it is known which way is up, the tilt cannot speak against a fall.
        let is_tilted =
            tilt.zip(self.up).is_none_or(|(tilt, up)| degrees_between(up, posture) > tilt);
        let is_calm = unrest.is_none_or(|unrest| motion < unrest * one_g);
        has_turned && is_tilted && is_calm
    }

    /// The mean magnitude over `impact_span` around `at`.
    fn smoothed_magnitude(&self, at: usize) -> f64 {
        let reach = (self.samples_in(self.config.impact_span) / 2) as usize;
        let vectors = self.vectors(at.saturating_sub(reach)..self.recent.len().min(at + reach + 1));
        vectors.clone().map(DVec3::length).sum::<f64>() / vectors.len() as f64
    }

    fn samples_in(&self, seconds: f64) -> isize {
        (seconds * self.config.rate).round() as isize
    }

    /// The positions in `recent` that lie within `seconds` of `at`, at least one.
    fn around(&self, at: usize, seconds: Range<f64>) -> Range<usize> {
        let position = |seconds: f64| at.saturating_add_signed(self.samples_in(seconds));
        let start = position(seconds.start).min(self.recent.len() - 1);
        start..position(seconds.end).clamp(start + 1, self.recent.len())
    }

    fn vectors(&self, positions: Range<usize>) -> impl ExactSizeIterator<Item = DVec3> + Clone {
        self.recent.range(positions).map(|sample| sample.acceleration)
    }
}
