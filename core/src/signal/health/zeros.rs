//! Whether an accelerometer's row of exact zeros is a reading, or stands for "nothing stored".

use glam::DVec3;

use super::fault::{Fault, FaultKind};
use super::tracker::FaultTracker;
use crate::data::{Interval, Time, Triad};
use crate::support::text::{counted, quoted};

/// A run of zeros is judged by up to this many readings before it.
const HISTORY: usize = 128;
/// With fewer readings than this, only what is expected of the sensor can decide.
const LEAST_HISTORY: usize = 8;
/// Noise shows in at least this many zigzags: three changes of an axis in alternating directions.
const LEAST_ZIGZAGS: usize = 3;
/// A sensor that truly reaches zero, as in free fall, comes from within this many of its smallest
/// steps.
const NEAR_STEPS: f64 = 10.0;
/// Without gravity, readings that are this many smallest steps long do not hit zero by chance.
const FINE_STEPS: f64 = 100.0;
/// Activity counts come no faster than this.
const SHORTEST_EPOCH: Time = Time::of_millis(500);

#[derive(Clone)]
pub(in crate::signal) struct ZeroCheck {
    triad: Triad,
    /// The size of its unit in g.
    unit_in_g: Option<f64>,
    /// Whether it is known to hold gravity, so that zeros before any reading cannot be true.
    has_gravity: bool,
    /// A ring of the latest readings.
    history: Box<[DVec3; HISTORY]>,
    readings: usize,
    /// Whether the run of zeros that goes on is missing data.
    run_is_missing: Option<bool>,
    /// Set once a sensor without gravity has truly read zero.
    rests_at_zero: bool,
    missing_rows: u64,
    pub(super) tracker: FaultTracker,
}

impl ZeroCheck {
    pub(in crate::signal) fn new(triad: &Triad, unit_in_g: Option<f64>, has_gravity: bool) -> Self {
        Self {
            triad: triad.clone(),
            unit_in_g,
            has_gravity,
            history: Box::new([DVec3::ZERO; HISTORY]),
            readings: 0,
            run_is_missing: None,
            rests_at_zero: false,
            missing_rows: 0,
            tracker: FaultTracker::new(FaultKind::Zeros, &triad.name),
        }
    }

    /// Takes the row that covers the interval `now`, and tells whether its zeros are missing data.
    #[inline]
    pub(in crate::signal) fn watch(
        &mut self,
        now: Interval,
        row: &[f64],
        ended: &mut Vec<Fault>,
    ) -> bool {
        let value = self.triad.vector(row);
        if value == DVec3::ZERO {
            return self.watch_zero(now, ended);
        }
        if !value.is_nan() {
            self.end_run(ended);
            self.history[self.readings % HISTORY] = value;
            self.readings += 1;
        }
        false
    }

    #[cold]
    fn watch_zero(&mut self, now: Interval, ended: &mut Vec<Fault>) -> bool {
        let is_missing = self.run_is_missing.unwrap_or_else(|| self.judge_run(now.duration()));
        self.run_is_missing = Some(is_missing);
        if is_missing {
            self.missing_rows += 1;
            self.tracker.set(Some(now), ended);
        }
        is_missing
    }

    /// Ends a run of zeros, if one goes on.
    #[inline]
    pub(super) fn end_run(&mut self, ended: &mut Vec<Fault>) {
        if self.run_is_missing.is_some() {
            self.run_is_missing = None;
            self.tracker.set(None, ended);
        }
    }

    /// Ends the recording.
    pub(super) fn finish(&mut self, ended: &mut Vec<Fault>) {
        self.end_run(ended);
        self.readings = 0;
        self.rests_at_zero = false;
    }

    /// Whether the run of zeros that starts now is missing data. `step` is the time between rows.
    fn judge_run(&mut self, step: Time) -> bool {
        if self.rests_at_zero {
            return false;
        }
        if self.readings < LEAST_HISTORY {
            return self.has_gravity;
        }
        let recent = self.readings.saturating_sub(HISTORY)..self.readings;
        let past = Past::of(recent.map(|reading| self.history[reading % HISTORY]));
        let could_be_gravity = match self.unit_in_g {
            Some(unit) => past.mean_length * unit > 0.5,
            None => step < SHORTEST_EPOCH && !past.looks_like_counts(),
        };
        let shows_gravity = could_be_gravity
            && (self.has_gravity || past.mean.length() > 0.4 * past.mean_length)
            && past.mean_length > 8.0 * past.smallest_step;
        let is_noisy = past.zigzags >= LEAST_ZIGZAGS;
        if shows_gravity {
            let near = (NEAR_STEPS * past.smallest_step).min(0.5 * past.mean_length);
            return is_noisy && past.last.length() > near;
        }
        let is_fine = past.mean_length > FINE_STEPS * past.smallest_step;
        let is_missing = is_noisy && is_fine && past.has_negatives;
        self.rests_at_zero = !is_missing && !self.has_gravity;
        is_missing
    }

    /// `fate` says what became of those rows.
    pub(in crate::signal) fn warning(&self, fate: &str) -> Option<String> {
        let (first, total) = self.tracker.summary()?;
        Some(format!(
            "{} is exactly zero on all axes in {} ({:.1} s), first at {first} s; {fate}",
            quoted(&self.triad.name),
            counted(self.missing_rows, "row"),
            total.seconds()
        ))
    }
}

/// What the readings before a run of zeros were like.
struct Past {
    last: DVec3,
    mean: DVec3,
    mean_length: f64,
    least_length: f64,
    /// The smallest change of an axis, which estimates the sensor's resolution.
    smallest_step: f64,
    zigzags: usize,
    has_negatives: bool,
}

impl Past {
    fn of(readings: impl ExactSizeIterator<Item = DVec3> + Clone) -> Self {
        let count = readings.len() as f64;
        let lengths = readings.clone().map(DVec3::length);
        let (mut smallest_step, mut zigzags) = (f64::INFINITY, 0);
        for axis in 0..3 {
            let values = readings.clone().map(|reading| reading[axis]);
            let steps = values.clone().zip(values.skip(1)).map(|(before, after)| after - before);
            let (mut second_last, mut last) = (0.0, 0.0);
            for step in steps.filter(|&step| step != 0.0) {
                smallest_step = smallest_step.min(step.abs());
                zigzags += usize::from(step * last < 0.0 && last * second_last < 0.0);
                (second_last, last) = (last, step);
            }
        }
        Self {
            last: readings.clone().last().unwrap_or_default(),
            mean: readings.clone().sum::<DVec3>() / count,
            mean_length: lengths.clone().sum::<f64>() / count,
            least_length: lengths.fold(f64::INFINITY, f64::min),
            smallest_step,
            zigzags,
            has_negatives: readings.into_iter().any(|reading| reading.min_element() < 0.0),
        }
    }

    /// Activity counts are never negative and vary widely. Raw values with an offset vary little.
    fn looks_like_counts(&self) -> bool {
        !self.has_negatives && self.least_length < 0.5 * self.mean_length
    }
}
