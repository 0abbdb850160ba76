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
const BINS_A_BLOCK: usize = 10;
const BIN_NANOS: i64 = 50_000_000;
/// Walking is judged over 4 s.
const WALKING_BLOCKS: usize = 8;
/// The bins from a step of 0.35 s to a stride of 1.4 s.
const PERIODS: std::ops::RangeInclusive<usize> = 7..=28;
const LEAST_REGULARITY: f64 = 0.45;
/// The magnitude's spread in walking, in g. Running has more, and leans further.
const WALKING_SPREAD: std::ops::Range<f64> = 0.07..0.5;
/// How far the posture may wander within the 4 s, in degrees.
const STEADY_DEGREES: f64 = 10.0;
/// Whether there is gravity is settled by this many blocks.
const JUDGED_BLOCKS: u32 = 20;

#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub(super) interval: Interval,
    pub(super) mean: DVec3,
    /// The root mean square distance from the mean, as a share of the mean's length.
    pub(super) unrest: f64,
    /// Whether the block before it had values too.
    pub(super) follows_on: bool,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    vector: DVec3,
    squares: f64,
    rows: f64,
    bins: [(f64, f64); BINS_A_BLOCK],
}

#[derive(Clone)]
pub(super) struct Watcher {
    name: String,
    stated_g: Option<f64>,
    start: Option<Time>,
    sums: Sums,
    /// The latest blocks that follow each other: their means, and their magnitudes.
    recent: VecDeque<(DVec3, [f64; BINS_A_BLOCK])>,
    judged: u32,
    with_gravity: u32,
    gravity_sum: f64,
}

impl Watcher {
    pub(super) fn new(sensor: &Sensor) -> Self {
        let (name, recent) =
            (sensor.acceleration.name.clone(), VecDeque::with_capacity(WALKING_BLOCKS + 1));
        Self {
            name,
            stated_g: sensor.one_g,
            start: None,
            sums: Sums::default(),
            recent,
            judged: 0,
            with_gravity: 0,
            gravity_sum: 0.0,
        }
    }

    /// Takes a sample, and gives the block that it comes after, if that has just ended.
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
            if time >= start + length {
                start = time;
                self.recent.clear();
            }
            self.start = Some(start);
        }
        let bin = &mut self.sums.bins[((time - start).nanos() / BIN_NANOS) as usize];
        *bin = (bin.0 + acceleration.length(), bin.1 + 1.0);
        self.sums.vector += acceleration;
        self.sums.squares += acceleration.length_squared();
        self.sums.rows += 1.0;
        ended
    }

    /// Forgets the open block, for a new segment on any clock.
    pub(super) fn restart(&mut self) {
        (self.start, self.sums) = (None, Sums::default());
        self.recent.clear();
    }

    fn close(&mut self, interval: Interval) -> Block {
        let Sums { vector, squares, rows, bins } = std::mem::take(&mut self.sums);
        let mean = vector / rows;
        let mean_square = squares / rows;
        let follows_on = !self.recent.is_empty();
        let mut held = self.recent.back().map_or(mean.length(), |last| last.1[BINS_A_BLOCK - 1]);
        let magnitudes = bins.map(|(sum, count)| {
            held = if count > 0.0 { sum / count } else { held };
            held
        });
        self.recent.push_back((mean, magnitudes));
        if self.recent.len() > WALKING_BLOCKS {
            self.recent.pop_front();
        }
        // A dead sensor's zeros say nothing about gravity.
        if self.judged < JUDGED_BLOCKS && mean_square > 0.0 {
            self.judged += 1;
            if mean.length() >= (0.6 * self.stated_g.unwrap_or(1.0)).max(0.4 * mean_square.sqrt()) {
                self.with_gravity += 1;
                self.gravity_sum += mean.length();
            }
        }
        let unrest = ratio((mean_square - mean.length_squared()).max(0.0).sqrt(), mean.length());
        Block {
            interval,
            mean,
            unrest: if mean == DVec3::ZERO { f64::INFINITY } else { unrest },
            follows_on,
        }
    }

    /// Fails once it is clear that the signal lacks gravity; at its end, on what has been seen.
    pub(super) fn check_gravity(&self, has_ended: bool) -> Result<()> {
        if (self.judged < JUDGED_BLOCKS && !has_ended) || 3 * self.with_gravity >= self.judged {
            return Ok(());
        }
        Err(Error::data(format!(
            "{} shows no gravity: it has been removed, or the unit is not the stated one; this \
             needs the raw acceleration",
            quoted(&self.name)
        )))
    }

    /// The size of 1 g: the stated unit's, a usual unit's that gravity is near, or gravity's own.
    pub(super) fn one_g(&self) -> Option<f64> {
        let measured =
            (self.with_gravity > 0).then(|| self.gravity_sum / f64::from(self.with_gravity));
        let usual = || Some(1.0 / Unit::parse(Unit::name_for_gravity(measured?)?)?.size);
        self.stated_g.or_else(usual).or(measured)
    }

    /// The mean of the last 4 s, if they look like walking. That does not depend on how the sensor sits.
    pub(super) fn walking(&self) -> Option<DVec3> {
        if self.recent.len() < WALKING_BLOCKS {
            return None;
        }
        let up = self.recent.iter().map(|block| block.0).sum::<DVec3>() / WALKING_BLOCKS as f64;
        let mut magnitudes = [0.0; WALKING_BLOCKS * BINS_A_BLOCK];
        magnitudes
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(&self.recent)
            .for_each(|(bins, block)| *bins = block.1);
        // Both halves must move, so that one jolt or the end of a transition does not pass.
        let is_lively = |half: &[f64]| {
            WALKING_SPREAD.contains(&ratio(variance(half, mean(half)).sqrt(), up.length()))
        };
        let is_steady = |at: usize| {
            degrees_between(self.recent[at].0 + self.recent[at + 1].0, up) < STEADY_DEGREES
        };
        if !(magnitudes.chunks(magnitudes.len() / 2).all(is_lively)
            && (0..WALKING_BLOCKS).step_by(2).all(is_steady))
        {
            return None;
        }
        let level = mean(&magnitudes);
        let product = |lag: usize| {
            sum_of_pairs(&magnitudes, &magnitudes[lag..], |a, b| (a - level) * (b - level))
                / (magnitudes.len() - lag) as f64
        };
        let (power, mut periods) = (product(0), PERIODS);
        let swings = (1..*PERIODS.end() / 2).any(|lag| product(lag) < 0.0);
        (swings && periods.any(|lag| product(lag) > LEAST_REGULARITY * power)).then_some(up)
    }
}
