//! Whether a gyroscope turns as the accelerometer beside it tilts.
//!
//! A sensor that turns at the rate ω sees gravity g change at the rate g × ω. That holds however
//! the sensor is worn, and fails if the axes of only one of the two triads are wrong.

use super::axes::Axes;
use super::blocks::{Blocks, thinned};
use super::groups::{Group, Motion};
use super::neighbours::mean;

/// The sine of the least angle between the two halves of a block that counts as a tilt.
const LEAST_TILT: f64 = 0.2;
const MOST_TILTS: usize = 64;
const FEWEST_TILTS: usize = 4;
/// Training data with fewer tilts or less agreement shows that the comparison does not work for it,
/// as for a shank, whose swings drown gravity.
const FEWEST_TRAINING_TILTS: usize = 10;
const LEAST_TRAINING_AGREEMENT: f64 = 0.78;
pub(super) const GOOD_AGREEMENT: f64 = 0.7;
/// Other axes must raise the agreement by this much, and by `CAUTION / n` more for n tilts.
const LEAST_GAIN: f64 = 0.2;
const CAUTION: f64 = 1.0;

/// The two triads of one sensor.
#[derive(Clone, Copy)]
pub(super) struct TriadPair<'a> {
    pub(super) accelerometer: &'a Group,
    pub(super) gyroscope: &'a Group,
}

fn is_tilt(motion: Motion) -> bool {
    let Motion { mean, spread, rise } = motion;
    let is_large = mean.cross(rise).length() > LEAST_TILT * mean.length_squared();
    // A fifth of the variance must lie between the halves, or shaking may have made the rise.
    let is_clean = rise.length_squared() / 4.0 > 0.2 * spread.length_squared();
    is_large && is_clean
}

impl TriadPair<'_> {
    /// The accelerometer's and the gyroscope's motion in each block in which the sensor tilts.
    fn tilts(self, blocks: &Blocks) -> impl Iterator<Item = (Motion, Motion)> + Clone {
        let both = move |block| (self.accelerometer.motion(block), self.gyroscope.motion(block));
        blocks.iter().map(both).filter(|&(tilt, turn)| is_tilt(tilt) && !turn.is_blank())
    }

    pub(super) fn tilt_count(self, blocks: &Blocks) -> usize {
        self.tilts(blocks).count()
    }

    /// Whether the triads agree so well in `training` that a recording can be held to it.
    pub(super) fn agrees_in(self, training: &Blocks) -> bool {
        self.tilt_count(training) >= FEWEST_TRAINING_TILTS
            && mean_cosine(self.tilts(training), Axes::UNCHANGED, Axes::UNCHANGED)
                >= LEAST_TRAINING_AGREEMENT
    }

    /// From -1 to 1, once each triad is rearranged. `None` if the sensor seldom tilts.
    pub(super) fn agreement(
        self,
        blocks: &Blocks,
        accelerometer: Axes,
        gyroscope: Axes,
    ) -> Option<f64> {
        let tilts = thinned(self.tilts(blocks), MOST_TILTS);
        (tilts.clone().count() >= FEWEST_TILTS)
            .then(|| mean_cosine(tilts, accelerometer, gyroscope))
    }

    /// Whether the gyroscope would agree far better with other axes.
    pub(super) fn disagrees(self, blocks: &Blocks) -> bool {
        let agreement = |axes| self.agreement(blocks, Axes::UNCHANGED, axes);
        let Some(as_it_is) = agreement(Axes::UNCHANGED) else { return false };
        let caution = CAUTION / self.tilt_count(blocks) as f64;
        let to_beat = (as_it_is + LEAST_GAIN + caution).max(GOOD_AGREEMENT);
        to_beat < 1.0 && Axes::all().any(|axes| agreement(axes) > Some(to_beat))
    }
}

/// The mean cosine between the change of gravity and the change that the gyroscope implies.
fn mean_cosine(
    tilts: impl Iterator<Item = (Motion, Motion)>,
    accelerometer: Axes,
    gyroscope: Axes,
) -> f64 {
    mean(tilts.map(|(tilt, turn)| {
        let (tilt, turn) = (accelerometer.apply(tilt), gyroscope.apply(turn));
        tilt.mean.cross(turn.mean).normalize_or_zero().dot(tilt.rise.normalize_or_zero())
    }))
}
