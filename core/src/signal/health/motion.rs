//! Whether a triad is stuck, clipped or not worn.

use std::hint::select_unpredictable;

use glam::DVec3;

use super::block::is_clipped;
use super::track::Track;
use super::{Fault, FaultKind, HealthConfig};
use crate::data::{Channel, Interval, Time, Triad};
use crate::support::matrix::sums::{extremes, mean, variance};

const BLOCK: Time = Time::of_millis(2000);
const LARGEST_BLOCK: usize = 4096;
/// One axis must repeat for this many times as long as a whole triad.
const AXIS_PATIENCE: f64 = 5.0;
/// A sensor with steps above this share of gravity repeats itself at rest, so it gets more patience.
const COARSE: f64 = 1.0 / 300.0;
const COARSE_PATIENCE: f64 = 300.0;
/// The spread and drift of a sensor that is not worn, as shares of gravity (van Hees et al. 2013).
const STILL_SPREAD: f64 = 0.013;
const STILL_DRIFT: f64 = 0.05;

fn seconds(seconds: f64) -> Time {
    Time::of_samples(seconds, 1.0)
}

pub(super) struct Motion {
    config: HealthConfig,
    stuck_after: Time,
    axes: [usize; 3],
    is_acceleration: bool,
    last: DVec3,
    /// When each axis last changed.
    changed: [Time; 3],
    smallest_step: f64,
    block: [Vec<f64>; 3],
    block_start: Time,
    /// Since when it lies still, and how.
    resting: Option<(Time, DVec3)>,
    stuck: Track,
    stuck_axes: [Track; 3],
    clipped: Track,
    not_worn: Track,
}

impl Motion {
    pub(super) fn new(triad: &Triad, channels: &[Channel], config: &HealthConfig) -> Self {
        let track = |kind| Track::new(kind, &triad.name);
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
            stuck: track(FaultKind::Stuck),
            stuck_axes: triad.axes.map(|axis| Track::new(FaultKind::Stuck, &channels[axis].name)),
            clipped: track(FaultKind::Clipped),
            not_worn: track(FaultKind::NotWorn),
        }
    }

    pub(super) fn tracks(&self) -> impl Iterator<Item = &Track> {
        [&self.stuck, &self.clipped, &self.not_worn].into_iter().chain(&self.stuck_axes)
    }

    /// Takes the row that lasts for `now`, and blanks a dead accelerometer if it is set to.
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
        let is_open = |track: &Track| track.open.is_some();
        if now.end - oldest >= self.stuck_after
            || is_open(&self.stuck)
            || self.stuck_axes.iter().any(is_open)
        {
            self.judge_repeats(now, ended);
        }
        if self.config.drop_dead
            && self.is_acceleration
            && self.stuck.open.or(self.not_worn.open).is_some()
        {
            self.axes.iter().for_each(|&at| row[at] = f64::NAN);
        }
    }

    #[cold]
    fn judge_repeats(&mut self, now: Interval, ended: &mut Vec<Fault>) {
        let value = self.last;
        // Gyroscopes with a dead band read zero at rest, and nothing says how fine they are.
        let is_coarse = self.is_acceleration
            && self.smallest_step.is_finite()
            && self.smallest_step > COARSE * value.length()
            && value != DVec3::ZERO;
        let patience = self.config.stuck_after
            * if is_coarse || (!self.is_acceleration && value == DVec3::ZERO) {
                COARSE_PATIENCE
            } else {
                1.0
            };
        let held = |since: Time, patience: f64| {
            (now.start > since && now.end - since >= seconds(patience))
                .then_some(Interval { start: since, end: now.end })
        };
        let latest = self.changed.into_iter().fold(self.changed[0], Time::max);
        self.stuck.set(held(latest, patience), ended);
        for (track, since) in self.stuck_axes.iter_mut().zip(self.changed) {
            // An axis counts only for the time in which the others go on changing.
            track.set(
                held(since, AXIS_PATIENCE * patience).filter(|_| {
                    latest - since >= seconds(AXIS_PATIENCE * patience)
                        && latest > since
                        && self.stuck.open.is_none()
                }),
                ended,
            );
        }
    }

    /// Judges the block that ends at `end`. Not being worn takes `not_worn_after` seconds, if it may begin.
    fn close_block(&mut self, end: Time, not_worn_after: Option<f64>, ended: &mut Vec<Fault>) {
        if self.block[0].is_empty() {
            return;
        }
        let interval = Interval { start: self.block_start, end };
        let centre = DVec3::from_array(self.block.each_ref().map(|values| mean(values)));
        let is_moving = |values: &Vec<f64>| {
            let [low, high] = extremes(values);
            !self.is_acceleration || high - low > 0.25 * centre.length()
        };
        // A lost packet, or a sensor that sticks, repeats an extreme on all axes at once.
        let is_fresh =
            |at: usize| at == 0 || self.block.iter().any(|values| values[at] != values[at - 1]);
        let clipped = self
            .block
            .iter()
            .any(|values| is_clipped(values, is_fresh, self.smallest_step) && is_moving(values));
        self.clipped.set(clipped.then_some(interval), ended);

        let is_still = self.is_acceleration
            && (0..3).all(|axis| {
                variance(&self.block[axis], centre[axis]).sqrt() < STILL_SPREAD * centre.length()
            })
            && self.stuck.open.is_none();
        let goes_on = self.resting.filter(|(_, place)| {
            is_still && (centre - *place).abs().max_element() < STILL_DRIFT * centre.length()
        });
        self.resting = goes_on.or(is_still.then_some((interval.start, centre)));
        let rest = goes_on.map(|(start, _)| Interval { start, end });
        let is_long = |rest: &Interval| {
            self.not_worn.open.is_some()
                || not_worn_after.is_some_and(|least| rest.duration().seconds() >= least)
        };
        let rest = rest.filter(is_long);
        self.not_worn.set(rest, ended);
        self.block.iter_mut().for_each(Vec::clear);
    }

    pub(super) fn finish(&mut self, end: Time, ended: &mut Vec<Fault>) {
        self.close_block(end, None, ended);
        (self.last, self.resting) = (DVec3::NAN, None);
        for track in [&mut self.stuck, &mut self.clipped, &mut self.not_worn]
            .into_iter()
            .chain(&mut self.stuck_axes)
        {
            track.set(None, ended);
        }
    }
}
