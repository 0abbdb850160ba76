//! Watches an accelerometer half a second at a time: gravity, stillness and walking.

use std::collections::VecDeque;

use glam::DVec3;

use super::sensor::Sensor;
use crate::data::{Interval, Time, Unit};
use crate::signal::degrees_between;
use crate::support::error::{Error, Result};
use crate::support::matrix::sums::{mean, ratio, sum_of_pairs, variance};
use crate::support::text::quoted;

pub(super) const BLOCK_SECONDS: f64 = 0.5;
/// The magnitude is kept at 20 Hz, whatever the rate.
const BINS_PER_BLOCK: usize = 10;
const BIN_NANOS: i64 = 50_000_000;
/// Walking is judged over 4 s.
const WALKING_BLOCKS: usize = 8;
/// The periods that are searched, in bins: from a step of 0.35 s to a stride of 1.4 s.
const PERIODS: std::ops::RangeInclusive<usize> = 7..=28;
const LEAST_REGULARITY: f64 = 0.45;
/// The magnitude's spread in walking, in g. Running has more, and leans further.
const WALKING_SPREAD: std::ops::Range<f64> = 0.07..0.5;
/// How far the posture may wander within the 4 s, in degrees.
const STEADY_DEGREES: f64 = 10.0;
/// Whether there is gravity is settled by this many blocks.
const EXAMINED_BLOCKS: u32 = 20;

/// Half a second of acceleration.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub(super) interval: Interval,
    pub(super) mean: DVec3,
    /// The root mean square distance from the mean, as a share of the mean's length.
    pub(super) unrest: f64,
    /// Whether the block before it had values too.
    pub(super) follows_on: bool,
}

/// The running sums of the open block.
#[derive(Clone, Copy, Default)]
struct BlockSums {
    vector: DVec3,
    squares: f64,
    rows: f64,
    bins: [MagnitudeBin; BINS_PER_BLOCK],
}

#[derive(Clone, Copy, Default)]
struct MagnitudeBin {
    sum: f64,
    rows: f64,
}

/// What finding walking needs of a block.
#[derive(Clone, Copy)]
struct RecentBlock {
    mean: DVec3,
    magnitudes: [f64; BINS_PER_BLOCK],
}

#[derive(Clone)]
pub(super) struct Watcher {
    name: String,
    /// The size of 1 g, if the unit is stated.
    stated_g: Option<f64>,
    /// Where the open block starts.
    start: Option<Time>,
    sums: BlockSums,
    /// The latest blocks that follow each other without a gap.
    recent: VecDeque<RecentBlock>,
    /// How many of the first blocks were examined for gravity, how many showed it, and its sum in
    /// those.
    examined: u32,
    with_gravity: u32,
    gravity_sum: f64,
}

impl Watcher {
    pub(super) fn new(sensor: &Sensor) -> Self {
        Self {
            name: sensor.acceleration.name.clone(),
            stated_g: sensor.one_g,
            start: None,
            sums: BlockSums::default(),
            recent: VecDeque::with_capacity(WALKING_BLOCKS + 1),
            examined: 0,
            with_gravity: 0,
            gravity_sum: 0.0,
        }
    }

    /// Takes a sample. If it lies beyond the open block, that block is closed and returned.
    pub(super) fn push(&mut self, time: Time, acceleration: DVec3) -> Option<Block> {
        if !acceleration.is_finite() {
            return None;
        }
        let length = Time::of_samples(BLOCK_SECONDS, 1.0);
        let mut start = *self.start.get_or_insert(time);
        let mut ended = None;
        if time >= start + length {
            ended = Some(self.close(Interval { start, end: start + length }));
            start += length;
            // A whole block had no sample, so the blocks start anew.
            if time >= start + length {
                start = time;
                self.recent.clear();
            }
            self.start = Some(start);
        }
        let bin = &mut self.sums.bins[((time - start).nanos() / BIN_NANOS) as usize];
        bin.sum += acceleration.length();
        bin.rows += 1.0;
        self.sums.vector += acceleration;
        self.sums.squares += acceleration.length_squared();
        self.sums.rows += 1.0;
        ended
    }

    /// Forgets the open block, for a new segment on any clock.
    pub(super) fn restart(&mut self) {
        self.start = None;
        self.sums = BlockSums::default();
        self.recent.clear();
    }

    fn close(&mut self, interval: Interval) -> Block {
        let BlockSums { vector, squares, rows, bins } = std::mem::take(&mut self.sums);
        let mean = vector / rows;
        let mean_square = squares / rows;
        let follows_on = !self.recent.is_empty();
        // Below 20 Hz some bins get no sample, and hold the magnitude before.
        let mut magnitude =
            self.recent.back().map_or(mean.length(), |last| last.magnitudes[BINS_PER_BLOCK - 1]);
        let magnitudes = bins.map(|bin| {
            if bin.rows > 0.0 {
                magnitude = bin.sum / bin.rows;
            }
            magnitude
        });
        self.recent.push_back(RecentBlock { mean, magnitudes });
        if self.recent.len() > WALKING_BLOCKS {
            self.recent.pop_front();
        }
        self.look_for_gravity(mean.length(), mean_square.sqrt());
        let unrest = if mean == DVec3::ZERO {
            f64::INFINITY
        } else {
            ratio((mean_square - mean.length_squared()).max(0.0).sqrt(), mean.length())
        };
        Block { interval, mean, unrest, follows_on }
    }

    fn look_for_gravity(&mut self, mean_length: f64, root_mean_square: f64) {
        // A dead sensor's zeros say nothing about gravity.
        if self.examined >= EXAMINED_BLOCKS || root_mean_square == 0.0 {
            return;
        }
        self.examined += 1;
        // The second bound needs no unit: without gravity, the mean is small beside the motion.
        let least_length = (0.6 * self.stated_g.unwrap_or(1.0)).max(0.4 * root_mean_square);
        if mean_length >= least_length {
            self.with_gravity += 1;
            self.gravity_sum += mean_length;
        }
    }

    /// Fails once it is clear that the signal lacks gravity; at its end, on what has been seen.
    pub(super) fn check_gravity(&self, has_ended: bool) -> Result<()> {
        let is_settled = has_ended || self.examined >= EXAMINED_BLOCKS;
        let a_third_has_gravity = 3 * self.with_gravity >= self.examined;
        if !is_settled || a_third_has_gravity {
            return Ok(());
        }
        Err(Error::data(format!(
            "{} shows no gravity: it has been removed, or the unit is not the stated one; this \
             needs the raw acceleration",
            quoted(&self.name)
        )))
    }

    /// The size of 1 g in the signal's unit. It comes from the stated unit, or else from a common
    /// unit that fits the measured gravity, or else is the measured gravity itself.
    pub(super) fn one_g(&self) -> Option<f64> {
        let measured =
            (self.with_gravity > 0).then(|| self.gravity_sum / f64::from(self.with_gravity));
        let usual = || Some(1.0 / Unit::parse(Unit::name_for_gravity(measured?)?)?.size);
        self.stated_g.or_else(usual).or(measured)
    }

    /// The mean of the last 4 s, if they look like walking. That does not depend on how the sensor
    /// sits.
    pub(super) fn walking(&self) -> Option<DVec3> {
        if self.recent.len() < WALKING_BLOCKS {
            return None;
        }
        let up = self.recent.iter().map(|block| block.mean).sum::<DVec3>() / WALKING_BLOCKS as f64;
        let magnitudes: [f64; WALKING_BLOCKS * BINS_PER_BLOCK] = std::array::from_fn(|bin| {
            self.recent[bin / BINS_PER_BLOCK].magnitudes[bin % BINS_PER_BLOCK]
        });
        // Both halves must move, so that one jolt or the end of a transition does not pass.
        let is_lively = |half: &[f64]| {
            WALKING_SPREAD.contains(&ratio(variance(half, mean(half)).sqrt(), up.length()))
        };
        // Over a whole second, in which the sway of the steps cancels.
        let is_steady = |first: usize| {
            degrees_between(self.recent[first].mean + self.recent[first + 1].mean, up)
                < STEADY_DEGREES
        };
        let is_walking = magnitudes.chunks(magnitudes.len() / 2).all(is_lively)
            && (0..WALKING_BLOCKS).step_by(2).all(is_steady)
            && has_rhythm_of_steps(&magnitudes);
        is_walking.then_some(up)
    }
}

/// Whether the magnitudes repeat themselves after a step or a stride.
fn has_rhythm_of_steps(magnitudes: &[f64]) -> bool {
    let level = mean(magnitudes);
    let autocovariance = |lag: usize| {
        let products =
            sum_of_pairs(magnitudes, &magnitudes[lag..], |a, b| (a - level) * (b - level));
        products / (magnitudes.len() - lag) as f64
    };
    let power = autocovariance(0);
    // A slow drift also resembles itself at every lag, but never swings to the opposite side.
    let swings = (1..*PERIODS.end() / 2).any(|lag| autocovariance(lag) < 0.0);
    swings && PERIODS.into_iter().any(|lag| autocovariance(lag) > LEAST_REGULARITY * power)
}
