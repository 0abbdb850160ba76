//! The channels that are judged together: each triad, and each other channel alone.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::blocks::{Blocks, Summary};
use crate::data::{Channel, Quantity, Unit, triads};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Accelerometer,
    Gyroscope,
    /// Any other triad, or a single channel.
    Other,
}

pub(crate) struct Group {
    /// The positions of x, y and z, or of the one channel.
    pub(crate) channels: Vec<usize>,
    /// The sensor of a triad.
    pub(crate) sensor: Option<String>,
    pub(super) kind: Kind,
}

/// Which changes to a group change a model's features. No warning is given of the others.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Reliance {
    /// Another unit.
    pub(crate) size: bool,
    /// Adding or removing a constant, such as gravity.
    pub(crate) offset: bool,
    /// Exchanging the axes of its whole sensor.
    pub(crate) axis_order: bool,
    /// Flipping axes of its whole sensor.
    pub(crate) axis_signs: bool,
    /// Flipping its axes, and not those of the sensor's other triads.
    pub(crate) own_axis_signs: bool,
}

impl Reliance {
    pub(crate) const FULL: Self =
        Self { size: true, offset: true, axis_order: true, axis_signs: true, own_axis_signs: true };
}

/// A group's [`Summary`] over one block, as vectors. A single channel lies along x.
#[derive(Clone, Copy, Default)]
pub(super) struct Motion {
    pub(super) mean: DVec3,
    pub(super) spread: DVec3,
    pub(super) rise: DVec3,
}

impl Motion {
    pub(super) fn root_mean_square(self) -> f64 {
        (self.mean.length_squared() + self.spread.length_squared()).sqrt()
    }

    /// Whether all values were zero, which is a sensor that is off and no evidence of anything.
    pub(super) fn is_blank(self) -> bool {
        self.mean == DVec3::ZERO && self.spread == DVec3::ZERO
    }

    /// How much an accelerometer moves, in g. Its own mean stands for gravity, so any unit will do.
    pub(super) fn movement(self) -> f64 {
        self.spread.length() / self.mean.length().max(f64::MIN_POSITIVE)
    }

    /// Whether an accelerometer moves more than it does on someone who sits or stands.
    pub(super) fn is_moving(self) -> bool {
        self.movement() > 0.1
    }
}

impl Group {
    /// The triads, and then the other channels.
    pub(crate) fn all_of(channels: &[Channel]) -> Vec<Self> {
        let mut groups = Vec::new();
        let mut is_in_triad = vec![false; channels.len()];
        for triad in triads(channels) {
            let is_angular = match channels[triad.axes[0]].unit.as_deref().and_then(Unit::parse) {
                Some(unit) => unit.quantity == Quantity::AngularRate,
                None => triad.name.to_lowercase().split('_').any(|word| word.starts_with("gyr")),
            };
            let kind = if triad.is_acceleration(channels) {
                Kind::Accelerometer
            } else if is_angular {
                Kind::Gyroscope
            } else {
                Kind::Other
            };
            triad.axes.iter().for_each(|&axis| is_in_triad[axis] = true);
            let sensor = Some(triad.sensor().into());
            groups.push(Self { channels: triad.axes.into(), sensor, kind });
        }
        let alone = |channel| Self { channels: vec![channel], sensor: None, kind: Kind::Other };
        groups.extend((0..channels.len()).filter(|&channel| !is_in_triad[channel]).map(alone));
        groups
    }

    /// Whether both are triads in one housing.
    pub(crate) fn shares_sensor_with(&self, other: &Self) -> bool {
        self.sensor.is_some() && self.sensor == other.sensor
    }

    pub(super) fn motion(&self, block: &[Summary]) -> Motion {
        let mut motion = Motion::default();
        for (axis, &channel) in self.channels.iter().enumerate() {
            let Summary { mean, spread, rise } = block[channel];
            motion.mean[axis] = mean.into();
            motion.spread[axis] = spread.into();
            motion.rise[axis] = rise.into();
        }
        motion
    }

    /// Its motion in each block that is not blank.
    pub(super) fn motions(&self, blocks: &Blocks) -> impl Iterator<Item = Motion> + Clone {
        blocks.iter().map(|block| self.motion(block)).filter(|motion| !motion.is_blank())
    }
}
