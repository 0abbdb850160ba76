//! Whether an accelerometer would fit the training data far better with other axes.
//!
//! Only blocks with movement count as evidence. At rest a sensor can point anywhere, whereas each
//! kind of movement has its own posture.

use glam::DVec3;

use super::axes::Axes;
use super::blocks::{Blocks, thinned};
use super::groups::{Group, Motion, Reliance};
use super::neighbours::{Neighbours, mean};

const MOST_BLOCKS: usize = 48;
/// The position of the movement's strength in a [`point`].
const STRENGTH: usize = 3;

/// What it takes to prefer another reading of an accelerometer, in mean distances.
#[derive(Clone, Copy)]
struct Standard {
    /// A distance below this is that of any new wearer.
    poor_fit: f64,
    /// The other reading must lower the distance by this much, and by `caution / n` more for n
    /// blocks.
    gain: f64,
    caution: f64,
}

const OTHER_AXES: Standard = Standard { poor_fit: 0.5, gain: 0.22, caution: 1.5 };
/// One habit, such as a way to hold a toothbrush, may look like another activity on other axes.
const OTHER_AXES_IN_ONE_POSTURE: Standard = Standard { poor_fit: 0.85, gain: 0.45, caution: 2.0 };
/// This is one reading and not the best of 47, so it seldom fits by chance.
const OTHER_PLACE: Standard = Standard { poor_fit: 0.35, gain: 0.1, caution: 1.0 };
/// The length of the mean direction of gravity from which a recording has one posture.
const ONE_POSTURE: f64 = 0.93;
/// A sensor that is turned by more than this lies nearer to other axes than to its own.
const HALF_WAY_DEGREES: f64 = 45.0;

pub(super) struct Direction {
    neighbours: Neighbours<8>,
    /// The rearrangements that the model copes with, of which none at all is the first.
    harmless: Vec<Axes>,
}

/// An accelerometer's blocks with movement, compared with the training data of one place.
#[derive(Clone, Copy)]
pub(super) struct Fit<'a> {
    direction: &'a Direction,
    group: &'a Group,
    blocks: &'a Blocks,
    /// The number of blocks in the sample.
    count: f64,
    /// Their mean distance, on the best of the harmless axes.
    distance: f64,
}

/// Where gravity points, how strong the movement is, how it is shared among the axes, and how much
/// the sensor tilts. The weights make a distance of 1 wholly unlike: 60 degrees, or 7 times the
/// strength.
fn point(motion: Motion) -> [f32; 8] {
    /// Movement below this many g is noise.
    const REST: f64 = 0.03;
    let gravity = motion.mean.length().max(1e-30);
    let (up, rise, spread) =
        (motion.mean / gravity, motion.rise / gravity, motion.spread / gravity);
    // A steady tilt has a variance of a third of its squared rise, and is no shaking.
    let shaking = (spread * spread - rise * rise / 3.0).max(DVec3::ZERO).map(f64::sqrt);
    let strength = shaking.length() + REST;
    let shares = shaking / strength;
    let tilt = (2.0 * rise.length()).min(1.0);
    [up.x, up.y, up.z, 0.5 * strength.ln(), shares.x, shares.y, shares.z, tilt].map(|it| it as f32)
}

/// A sample of the blocks in which `group` moves.
pub(super) fn moving(group: &Group, blocks: &Blocks) -> impl Iterator<Item = Motion> + Clone {
    thinned(group.motions(blocks).filter(|motion| motion.is_moving()), MOST_BLOCKS)
}

impl Direction {
    /// `None` if the model copes with any orientation. It was trained with sensors that were turned
    /// by up to `turned_degrees`.
    pub(super) fn learn(
        group: &Group,
        uses: Reliance,
        turned_degrees: f64,
        training: &Blocks,
    ) -> Option<Self> {
        let reach = turned_degrees + HALF_WAY_DEGREES;
        if reach >= 180.0 || !(uses.axis_order || uses.axis_signs) {
            return None;
        }
        let is_harmless = |axes: &Axes| {
            let is_learnt = axes.degrees().is_some_and(|degrees| degrees <= reach);
            is_learnt || (axes.only_flips() && !uses.axis_signs)
        };
        Some(Self {
            neighbours: Neighbours::new(group.motions(training).map(point).collect(), STRENGTH),
            harmless: Axes::all().filter(is_harmless).collect(),
        })
    }

    /// The mean distance of the rearranged `motions` from the training data.
    pub(super) fn distance(&self, motions: impl Iterator<Item = Motion>, axes: Axes) -> f64 {
        mean(motions.map(|motion| self.neighbours.distance(point(axes.apply(motion)))))
    }

    /// Whether [`Self::distance`] is below `bound`. It stops as soon as it cannot be.
    fn is_within(
        &self,
        mut motions: impl Iterator<Item = Motion> + Clone,
        axes: Axes,
        bound: f64,
    ) -> bool {
        let mut left = bound * motions.clone().count() as f64;
        motions.all(|motion| {
            left -= self.neighbours.distance(point(axes.apply(motion)));
            left > 0.0
        })
    }

    /// `None` if `group` moves too seldom to tell.
    pub(super) fn fit<'a>(&'a self, group: &'a Group, blocks: &'a Blocks) -> Option<Fit<'a>> {
        let sample = moving(group, blocks);
        let count = sample.clone().count() as f64;
        if count < 3.0 {
            return None;
        }
        let mut distance = self.distance(sample.clone(), Axes::UNCHANGED);
        for &axes in &self.harmless[1..] {
            if distance >= OTHER_PLACE.poor_fit && self.is_within(sample.clone(), axes, distance) {
                distance = self.distance(sample.clone(), axes);
            }
        }
        Some(Fit { direction: self, group, blocks, count, distance })
    }
}

impl Fit<'_> {
    /// The distance that another reading must get below, if this fit is poor at all.
    fn to_beat(self, standard: Standard) -> Option<f64> {
        let to_beat = self.distance - standard.gain - standard.caution / self.count;
        (self.distance >= standard.poor_fit && to_beat > 0.0).then_some(to_beat)
    }

    /// Whether some rearrangement of the axes fits far better.
    pub(super) fn has_better_axes(self) -> bool {
        let ups = || self.group.motions(self.blocks).map(|motion| motion.mean.normalize_or_zero());
        let has_one_posture = ups().sum::<DVec3>().length() > ONE_POSTURE * ups().count() as f64;
        let standard = if has_one_posture { OTHER_AXES_IN_ONE_POSTURE } else { OTHER_AXES };
        let sample = moving(self.group, self.blocks);
        self.to_beat(standard).is_some_and(|to_beat| {
            Axes::all().any(|axes| self.direction.is_within(sample.clone(), axes, to_beat))
        })
    }

    /// Whether this accelerometer and the `other`, whose training data is `its_place`, both fit
    /// better in each other's place, and on average far better.
    pub(super) fn is_swapped_with(self, other: &Group, its_place: &Direction) -> bool {
        let Some(to_beat) = self.to_beat(OTHER_PLACE) else { return false };
        let others = moving(other, self.blocks);
        if !self.direction.is_within(others.clone(), Axes::UNCHANGED, to_beat) {
            return false;
        }
        let Some(other_fit) = its_place.fit(other, self.blocks) else { return false };
        let gain_here = self.distance - self.direction.distance(others, Axes::UNCHANGED);
        let own = moving(self.group, self.blocks);
        let gain_there = other_fit.distance - its_place.distance(own, Axes::UNCHANGED);
        let needed = OTHER_PLACE.gain + OTHER_PLACE.caution / self.count.min(other_fit.count);
        gain_there > 0.0 && (gain_here + gain_there) / 2.0 > needed
    }
}
