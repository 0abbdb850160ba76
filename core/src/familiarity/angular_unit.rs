//! Whether a gyroscope would fit the training data far better in another unit.
//!
//! Its values span a factor of a thousand between rest and running, so their size alone says
//! little. But it is tied to how much the accelerometer beside it moves.

use std::f64::consts::PI;

use super::blocks::{Blocks, Summary, thinned};
use super::groups::Group;
use super::neighbours::{Neighbours, mean};

/// Between radians and degrees, and between either and its thousandth.
const FACTORS: [f64; 4] = [PI / 180.0, 180.0 / PI, 1e-3, 1e3];
/// Sizes that differ by this factor are wholly unlike.
const FAR_FACTOR: f64 = 8.0;
const MOST_BLOCKS: usize = 32;
/// Another unit must lower the mean distance by this much, and by `CAUTION / n` more for n blocks.
const LEAST_GAIN: f64 = 0.25;
const CAUTION: f64 = 0.5;
/// It must also leave no more than this.
const GOOD_FIT: f64 = 0.35;

/// A gyroscope, and its sensor's accelerometer if that has one with gravity.
#[derive(Clone, Copy)]
pub(super) struct Gyroscope<'a> {
    pub(super) group: &'a Group,
    pub(super) accelerometer: Option<&'a Group>,
}

impl Gyroscope<'_> {
    fn blocks(self, blocks: &Blocks) -> impl Iterator<Item = &[Summary]> + Clone {
        blocks.iter().filter(move |block| !self.group.motion(block).is_blank())
    }

    fn point(self, block: &[Summary], factor: f64) -> [f32; 2] {
        let turning = factor * self.group.motion(block).root_mean_square();
        let movement = self.accelerometer.map_or(0.0, |group| group.motion(block).movement());
        [turning, movement + 1e-3].map(|size| size.log(FAR_FACTOR) as f32)
    }

    /// Whether the wearer moved at all. If not, small values may just be those of a quiet sensor.
    fn has_moved(self, blocks: &Blocks) -> bool {
        let sizes = || self.group.motions(blocks).map(|motion| motion.root_mean_square());
        let varies = sizes().fold(0.0, f64::max) > 20.0 * sizes().fold(f64::INFINITY, f64::min);
        let moves = |group: &Group| group.motions(blocks).any(|motion| motion.is_moving());
        varies || self.accelerometer.is_some_and(moves)
    }
}

pub(super) struct AngularUnit(Neighbours<2>);

impl AngularUnit {
    pub(super) fn learn(gyroscope: Gyroscope<'_>, training: &Blocks) -> Self {
        let points = gyroscope.blocks(training).map(|block| gyroscope.point(block, 1.0));
        Self(Neighbours::new(points.collect(), 0))
    }

    /// The factors that make the gyroscope fit far better than it does.
    pub(super) fn better_factors(
        &self,
        gyroscope: Gyroscope<'_>,
        blocks: &Blocks,
    ) -> impl Iterator<Item = f64> {
        let sample = thinned(gyroscope.blocks(blocks), MOST_BLOCKS);
        let gain = LEAST_GAIN + CAUTION / sample.clone().count() as f64;
        let distance = move |factor| {
            mean(sample.clone().map(|block| self.0.distance(gyroscope.point(block, factor))))
        };
        let to_beat = distance(1.0) - gain;
        FACTORS.into_iter().filter(move |&factor| {
            to_beat > 0.0
                && (factor < 1.0 || gyroscope.has_moved(blocks))
                && distance(factor) <= to_beat.min(GOOD_FIT)
        })
    }
}
