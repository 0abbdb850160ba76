//! Whether a triad is stuck, clipped or not worn.

use std::hint::select_unpredictable;

use glam::DVec3;

use super::clipping::is_clipped;
use super::config::HealthConfig;
use super::fault::{Fault, FaultKind};
use super::tracker::FaultTracker;
use crate::data::{Channel, Interval, Time, Triad};
use crate::support::matrix::sums::{extremes, mean, variance};

/// Clipping and stillness are checked block by block. A block ends after `BLOCK` or after
/// `LARGEST_BLOCK` rows, whichever comes first.
const BLOCK: Time = Time::of_millis(2000);
const LARGEST_BLOCK: usize = 4096;
/// To be stuck on its own, an axis must repeat its value this many times as long as a whole triad.
const AXIS_FACTOR: f64 = 5.0;
/// An accelerometer whose smallest step is above this share of gravity repeats itself at rest.
const COARSE: f64 = 1.0 / 300.0;
/// A sensor that repeats itself at rest must do so for this many times as long to be stuck.
const COARSE_FACTOR: f64 = 300.0;
/// The spread and drift of a sensor that is not worn, as shares of gravity (van Hees et al. 2013).
const STILL_SPREAD: f64 = 0.013;
const STILL_DRIFT: f64 = 0.05;
/// An accelerometer whose spread is above this share of gravity is surely being turned as well.
const MOVING_SPREAD: f64 = 0.1;
/// Clipping draws a warning from this many seconds on, and from this share of the recording.
const LEAST_CLIPPED_SECONDS: f64 = 10.0;
const LEAST_CLIPPED_SHARE: f64 = 0.025;

fn seconds(seconds: f64) -> Time {
    Time::of_samples(seconds, 1.0)
}

/// A stretch in which the sensor lies still.
#[derive(Clone, Copy)]
struct StillPeriod {
    since: Time,
    /// The mean of its first block.
    gravity: DVec3,
}

pub(super) struct MotionCheck {
    config: HealthConfig,
    stuck_after: Time,
    axes: [usize; 3],
    is_acceleration: bool,
    last: DVec3,
    /// When each axis last changed.
    changed: [Time; 3],
    /// The smallest change of an axis so far, which estimates the sensor's resolution.
    smallest_step: f64,
    block: [Vec<f64>; 3],
    block_start: Time,
    resting: Option<StillPeriod>,
    /// For an accelerometer, the start of the last block in which it moved.
    pub(super) last_moved: Option<Time>,
    /// For another triad, the same of its sensor's accelerometer.
    pub(super) sensor_last_moved: Option<Time>,
    stuck: FaultTracker,
    stuck_axes: [FaultTracker; 3],
    /// For each axis, whether it has been stuck while the sensor was not at rest.
    was_stuck_in_motion: [bool; 3],
    clipped: FaultTracker,
    /// Each axis's lowest and highest value in the last clipped block.
    clipped_extremes: [[f64; 2]; 3],
    /// The time of the clipped blocks that share an extreme with the one before. The end of a
    /// sensor's range stays where it is, while a coarse sensor's flat peaks lie anywhere.
    time_at_limit: Time,
    not_worn: FaultTracker,
}

impl MotionCheck {
    pub(super) fn new(triad: &Triad, channels: &[Channel], config: &HealthConfig) -> Self {
        let tracker = |kind| FaultTracker::new(kind, &triad.name);
        Self {
            config: config.clone(),
            stuck_after: seconds(config.stuck_after),
            axes: triad.axes,
            is_acceleration: triad.is_acceleration(channels),
            last: DVec3::NAN,
            changed: [Time::ZERO; 3],
            smallest_step: f64::INFINITY,
            block: Default::default(),
            block_start: Time::ZERO,
            resting: None,
            last_moved: None,
            sensor_last_moved: None,
            stuck: tracker(FaultKind::Stuck),
            stuck_axes: triad
                .axes
                .map(|axis| FaultTracker::new(FaultKind::Stuck, &channels[axis].name)),
            was_stuck_in_motion: [false; 3],
            clipped: tracker(FaultKind::Clipped),
            clipped_extremes: [[f64::NAN; 2]; 3],
            time_at_limit: Time::ZERO,
            not_worn: tracker(FaultKind::NotWorn),
        }
    }

    pub(super) fn trackers(&self) -> impl Iterator<Item = &FaultTracker> {
        [&self.stuck, &self.clipped, &self.not_worn].into_iter().chain(&self.stuck_axes)
    }

    /// The trackers of the faults that may have changed a result, in `observed` time. A few cut
    /// peaks do not, and neither does an axis that repeats itself at rest.
    pub(super) fn harmful(&self, observed: Time) -> impl Iterator<Item = &FaultTracker> {
        let least = LEAST_CLIPPED_SECONDS.max(LEAST_CLIPPED_SHARE * observed.seconds());
        let is_often = self.time_at_limit.seconds() >= least;
        let axes = self.stuck_axes.iter().zip(self.was_stuck_in_motion);
        [&self.stuck, &self.not_worn]
            .into_iter()
            .chain(is_often.then_some(&self.clipped))
            .chain(axes.filter_map(|(tracker, in_motion)| in_motion.then_some(tracker)))
    }

    /// Takes the row that covers the interval `now`. With `drop_dead`, the values of a stuck or
    /// not-worn accelerometer are replaced by NaN.
    #[inline]
    pub(super) fn watch(&mut self, now: Interval, row: &mut [f64], ended: &mut Vec<Fault>) {
        let value = DVec3::from_array(self.axes.map(|at| row[at]));
        if value.is_nan() {
            return;
        }
        if now.start - self.block_start >= BLOCK || self.block[0].len() >= LARGEST_BLOCK {
            self.close_block(now.start, Some(self.config.not_worn_after), ended);
        }
        if self.block[0].is_empty() {
            self.block_start = now.start;
        }
        let mut oldest = now.start;
        for axis in 0..3 {
            self.block[axis].push(value[axis]);
            let step = (value[axis] - self.last[axis]).abs();
            // Repeats come at random, so they must not take a branch.
            self.changed[axis] = select_unpredictable(step == 0.0, self.changed[axis], now.start);
            if (step < self.smallest_step) & (step > 0.0) {
                self.smallest_step = step;
            }
            oldest = oldest.min(self.changed[axis]);
        }
        self.last = value;
        let may_be_stuck = now.end - oldest >= self.stuck_after
            || self.stuck.is_open()
            || self.stuck_axes.iter().any(FaultTracker::is_open);
        if may_be_stuck {
            self.check_stuck(now, ended);
        }
        let is_dead = self.stuck.is_open() || self.not_worn.is_open();
        if self.config.drop_dead && self.is_acceleration && is_dead {
            for at in self.axes {
                row[at] = f64::NAN;
            }
        }
    }

    /// Whether a healthy sensor of this kind could repeat its last value for a long time.
    fn repeats_at_rest(&self) -> bool {
        if !self.is_acceleration {
            // Gyroscopes with a dead band read zero at rest, and nothing says how fine they are.
            let has_moved_since =
                |moved: Time| self.changed.iter().all(|&changed| changed <= moved);
            return self.last == DVec3::ZERO
                && !self.sensor_last_moved.is_some_and(has_moved_since);
        }
        self.smallest_step.is_finite()
            && self.smallest_step > COARSE * self.last.length()
            && self.last != DVec3::ZERO
    }

    /// Starts, extends or ends the faults of a stuck triad and of stuck axes.
    #[cold]
    fn check_stuck(&mut self, now: Interval, ended: &mut Vec<Fault>) {
        let factor = if self.repeats_at_rest() { COARSE_FACTOR } else { 1.0 };
        let triad_seconds = self.config.stuck_after * factor;
        let axis_limit = seconds(AXIS_FACTOR * triad_seconds);
        let unchanged_for = |since: Time, limit: Time| {
            let is_long = now.start > since && now.end - since >= limit;
            is_long.then_some(Interval { start: since, end: now.end })
        };

        let last_change = self.changed.into_iter().fold(self.changed[0], Time::max);
        self.stuck.set(unchanged_for(last_change, seconds(triad_seconds)), ended);
        for (axis, since) in self.changed.into_iter().enumerate() {
            // An axis counts only for the time in which the others go on changing.
            let is_stuck_alone =
                last_change - since >= axis_limit && last_change > since && !self.stuck.is_open();
            let fault = if is_stuck_alone { unchanged_for(since, axis_limit) } else { None };
            self.stuck_axes[axis].set(fault, ended);
            // A rest is known to start only at a block's edge.
            let has_rested = self.resting.is_some_and(|rest| rest.since <= since + BLOCK);
            self.was_stuck_in_motion[axis] |= fault.is_some() && !has_rested;
        }
    }

    /// Checks the block that ends at `end` for clipping and stillness. A rest of `not_worn_after`
    /// seconds starts a not-worn fault; with `None`, such a fault can only go on.
    fn close_block(&mut self, end: Time, not_worn_after: Option<f64>, ended: &mut Vec<Fault>) {
        if self.block[0].is_empty() {
            return;
        }
        let interval = Interval { start: self.block_start, end };
        let centre = DVec3::from_array(self.block.each_ref().map(|values| mean(values)));
        let is_clipped = self.block_is_clipped(centre);
        self.clipped.set(is_clipped.then_some(interval), ended);
        if is_clipped {
            let now = self.block.each_ref().map(|values| extremes(values));
            let before = std::mem::replace(&mut self.clipped_extremes, now);
            if now.as_flattened().iter().zip(before.as_flattened()).any(|(a, b)| a == b) {
                self.time_at_limit += interval.duration();
            }
        }

        let is_long = |rest: &Interval| {
            not_worn_after.is_some_and(|least| rest.duration().seconds() >= least)
        };
        let rest = self.follow_rest(interval, centre);
        let not_worn = rest.filter(|rest| self.not_worn.is_open() || is_long(rest));
        self.not_worn.set(not_worn, ended);
        self.block.iter_mut().for_each(Vec::clear);
    }

    /// `centre` is the block's mean.
    fn block_is_clipped(&self, centre: DVec3) -> bool {
        let is_moving = |values: &[f64]| {
            let [low, high] = extremes(values);
            !self.is_acceleration || high - low > 0.25 * centre.length()
        };
        // A lost packet, or a sensor that sticks, repeats an extreme on all axes at once.
        let is_fresh =
            |at: usize| at == 0 || self.block.iter().any(|values| values[at] != values[at - 1]);
        self.block
            .iter()
            .any(|values| is_clipped(values, is_fresh, self.smallest_step) && is_moving(values))
    }

    /// Starts, extends or ends the rest with the block that lasts for `block` and has the mean
    /// `centre`. Gives the whole rest so far if the block extends it.
    fn follow_rest(&mut self, block: Interval, centre: DVec3) -> Option<Interval> {
        let spread = |axis: usize| variance(&self.block[axis], centre[axis]).sqrt();
        let is_quiet = |axis: usize| spread(axis) < STILL_SPREAD * centre.length();
        // A stuck sensor is quiet too, but that is another fault.
        let is_still = self.is_acceleration && (0..3).all(is_quiet) && !self.stuck.is_open();
        if !is_still {
            let is_moving = |axis: usize| spread(axis) > MOVING_SPREAD * centre.length();
            // Without gravity to measure it by, mere noise would pass for movement.
            let has_gravity = || (0..3).all(|axis| spread(axis) < centre.length() / 2.0);
            if self.is_acceleration && has_gravity() && (0..3).any(is_moving) {
                self.last_moved = Some(block.start);
            }
            self.resting = None;
            return None;
        }
        if let Some(rest) = self.resting
            && (centre - rest.gravity).abs().max_element() < STILL_DRIFT * centre.length()
        {
            return Some(Interval { start: rest.since, end: block.end });
        }
        self.resting = Some(StillPeriod { since: block.start, gravity: centre });
        None
    }

    /// Ends every fault, because the values stop at `end`.
    pub(super) fn finish(&mut self, end: Time, ended: &mut Vec<Fault>) {
        self.close_block(end, None, ended);
        self.last = DVec3::NAN;
        self.resting = None;
        self.last_moved = None;
        let of_triad = [&mut self.stuck, &mut self.clipped, &mut self.not_worn];
        for tracker in of_triad.into_iter().chain(&mut self.stuck_axes) {
            tracker.set(None, ended);
        }
    }
}
