//! Whether a group's values are of the size that they had in training.

use std::ops::RangeInclusive;

use super::blocks::Blocks;
use super::groups::{Group, Kind, Motion, Reliance};
use super::neighbours::mean;
use crate::data::{Channel, Unit};

/// By what factor gravity may leave its range in training.
const GRAVITY_MARGIN: f64 = 2.0;
/// Where gravity varied little in training, this factor from its median is enough. It lies below 2,
/// which a wrong setting of the sensor's range gives.
const STEADY_GRAVITY_MARGIN: f64 = 1.7;
/// The same as `GRAVITY_MARGIN` for the offset of an accelerometer that had no gravity in training.
const NO_GRAVITY_MARGIN: f64 = 4.0;
/// The same for other channels, which differ much between wearers and activities.
const MARGIN: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    TooSmall,
    TooLarge,
}

pub(super) struct Level {
    is_accelerometer: bool,
    /// Whether the group is an accelerometer that showed gravity in training.
    pub(super) has_gravity: bool,
    /// The median in training.
    pub(super) typical: f64,
    /// The range of nine in ten training blocks, widened by a tenth.
    usual: RangeInclusive<f64>,
    /// The bounds beyond which a block is out of range.
    least: f64,
    most: f64,
}

/// Sorted values.
struct Quantiles(Vec<f64>);

impl Quantiles {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        Self(values)
    }

    /// NaN if there are no values.
    fn at(&self, share: f64) -> f64 {
        let position = (share * (self.0.len() as f64 - 1.0)).round() as usize;
        self.0.get(position).copied().unwrap_or(f64::NAN)
    }
}

impl Level {
    pub(super) fn learn(group: &Group, first: &Channel, uses: Reliance, training: &Blocks) -> Self {
        let offsets = Quantiles::of(group.motions(training).map(|it| it.mean.length()));
        let spreads = Quantiles::of(group.motions(training).map(|it| it.spread.length()));
        let has_steady_offset = group.kind != Kind::Gyroscope
            && offsets.at(0.9) < 2.0 * offsets.at(0.1)
            && offsets.at(0.5) > spreads.at(0.5);
        let unit = first.unit.as_deref().and_then(Unit::parse);
        // Without a known unit, only its steadiness tells gravity from movement.
        let is_gravity = |unit: Unit| offsets.at(0.5) * unit.size > 0.5;
        let is_accelerometer = group.kind == Kind::Accelerometer;
        let has_gravity = is_accelerometer && unit.map_or(has_steady_offset, is_gravity);

        let sizes = match is_accelerometer {
            true => offsets,
            false => Quantiles::of(group.motions(training).map(Motion::root_mean_square)),
        };
        let mut level = Self {
            is_accelerometer,
            has_gravity,
            typical: sizes.at(0.5),
            usual: sizes.at(0.05) / 1.1..=sizes.at(0.95) * 1.1,
            least: 0.0,
            most: f64::INFINITY,
        };
        if uses.size && has_gravity {
            let (low, high) = (sizes.at(0.01), sizes.at(0.99));
            let is_steady = high < 1.2 * level.typical && low > level.typical / 1.2;
            level.least = if is_steady {
                level.typical / STEADY_GRAVITY_MARGIN
            } else {
                low / GRAVITY_MARGIN
            };
            level.most = if is_steady {
                level.typical * STEADY_GRAVITY_MARGIN
            } else {
                high * GRAVITY_MARGIN
            };
        } else if uses.size && is_accelerometer {
            let largest = group.motions(training).map(Motion::root_mean_square).fold(0.0, f64::max);
            // A model that takes no notice of an offset is not harmed by gravity.
            level.most = NO_GRAVITY_MARGIN * if uses.offset { sizes.at(1.0) } else { largest };
        } else if uses.size {
            // Without an offset, small values are only a wearer at rest.
            level.least = if has_steady_offset { sizes.at(0.0) / MARGIN } else { 0.0 };
            level.most = sizes.at(1.0) * MARGIN;
        }
        level
    }

    /// For an accelerometer this is gravity, however hard the wearer moves.
    fn size(&self, motion: Motion) -> f64 {
        if self.is_accelerometer { motion.mean.length() } else { motion.root_mean_square() }
    }

    /// The side on which at least half of the `group`'s blocks lie out of range.
    pub(super) fn misfit(&self, group: &Group, blocks: &Blocks) -> Option<Side> {
        let large = group.motions(blocks).map(|motion| f64::from(self.size(motion) > self.most));
        if mean(large) >= 0.5 {
            return Some(Side::TooLarge);
        }
        // In a clip of one throw, the arm's swing can cancel gravity.
        let is_clip = blocks.len() < 3;
        let size =
            |motion: Motion| if is_clip { motion.root_mean_square() } else { self.size(motion) };
        let small = group.motions(blocks).map(|motion| f64::from(size(motion) < self.least));
        (mean(small) >= 0.5).then_some(Side::TooSmall)
    }

    /// The share of the `group`'s blocks that have the usual size once multiplied by `factor`.
    pub(super) fn usual_share(&self, group: &Group, blocks: &Blocks, factor: f64) -> f64 {
        let is_usual = |motion| self.usual.contains(&(factor * self.size(motion)));
        mean(group.motions(blocks).map(|motion| f64::from(is_usual(motion))))
    }

    pub(super) fn median(&self, group: &Group, blocks: &Blocks) -> f64 {
        Quantiles::of(group.motions(blocks).map(|motion| self.size(motion))).at(0.5)
    }

    /// The factor between two units that gives the `group` the training data's gravity.
    pub(super) fn unit_factor(&self, group: &Group, blocks: &Blocks) -> Option<f64> {
        let shows_gravity = |&factor: &f64| {
            let is_near = |motion| (factor * self.size(motion) / self.typical - 1.0).abs() < 0.2;
            mean(group.motions(blocks).map(|motion| f64::from(is_near(motion)))) >= 0.7
        };
        acceleration_factors().filter(|_| self.has_gravity).find(shows_gravity)
    }
}

/// The factors between the usual units of acceleration.
pub(super) fn acceleration_factors() -> impl Iterator<Item = f64> {
    let pairs = [("g", "m/s^2"), ("g", "mg"), ("m/s^2", "mg")];
    let factors = pairs.into_iter().filter_map(|(from, to)| Unit::factor(from, to));
    factors.flat_map(|factor| [factor, 1.0 / factor])
}
