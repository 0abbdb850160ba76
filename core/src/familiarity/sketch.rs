//! What a model remembers of its training data, and the search for a mismatch with it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::agreement::TriadPair;
use super::angular_unit::{AngularUnit, Gyroscope};
use super::axes::Axes;
use super::blocks::{BlockSample, Blocks, LARGEST_VALUE, Summary};
use super::direction::{Direction, moving};
use super::groups::{Group, Kind, Reliance};
use super::level::{Level, Side};
use crate::data::Channel;
use crate::support::encoding::ensure_stored;
use crate::support::error::Result;

/// A sketch in a model's file.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct StoredSketch {
    /// Little-endian `f32`: for each block and then each channel, the mean, spread and rise.
    #[serde(with = "serde_bytes")]
    blocks: Vec<u8>,
    /// One for each [`Group`].
    reliance: Vec<Reliance>,
    /// The largest turn of the rotated copies in training, or 0.
    turned_degrees: f64,
}

pub(crate) struct Sketch {
    stored: StoredSketch,
    pub(super) channels: Vec<Channel>,
    pub(super) groups: Vec<Group>,
    /// One for each group.
    pub(super) expected: Vec<Expected>,
}

/// What the training data showed of one group. A check that does not apply is `None`.
pub(super) struct Expected {
    pub(super) uses: Reliance,
    pub(super) level: Level,
    pub(super) direction: Option<Direction>,
    pub(super) angular_unit: Option<AngularUnit>,
    /// For a gyroscope: the position of its sensor's accelerometer, if that has gravity.
    pub(super) accelerometer: Option<usize>,
    /// Whether it agreed with that accelerometer.
    agrees: bool,
}

/// How a recording differs from the training data. The numbers are positions of groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mismatch {
    Level(usize, Side),
    /// An accelerometer's gravity shows in a triad that should have none.
    Triads(usize, usize),
    AngularUnit(usize),
    /// Two accelerometers fit far better in each other's place.
    Places(usize, usize),
    Direction(usize),
    /// A gyroscope disagrees with its accelerometer.
    Agreement(usize),
}

impl Sketch {
    /// `None` if the training data was too short to give a block.
    pub(crate) fn new(
        channels: &[Channel],
        sample: BlockSample,
        reliance: Vec<Reliance>,
        turned_degrees: f64,
    ) -> Result<Option<Arc<Self>>> {
        let summaries = sample.into_blocks().summaries;
        let values = summaries.iter().flat_map(|it| [it.mean, it.spread, it.rise]);
        let blocks: Vec<u8> = values.flat_map(f32::to_le_bytes).collect();
        if blocks.is_empty() {
            return Ok(None);
        }
        Self::restore(StoredSketch { blocks, reliance, turned_degrees }, channels).map(Some)
    }

    /// The sketch of a model with these `channels`.
    pub(crate) fn restore(stored: StoredSketch, channels: &[Channel]) -> Result<Arc<Self>> {
        let groups = Group::all_of(channels);
        let are_settings_sound =
            stored.reliance.len() == groups.len() && (0.0..=180.0).contains(&stored.turned_degrees);
        ensure_stored(are_settings_sound, "the channels and the sketch of the training data")?;
        let training = decode_blocks(&stored.blocks, channels.len())?;

        let learn_alone = |(group, &uses): (&Group, &Reliance)| {
            let level = Level::learn(group, &channels[group.channels[0]], uses, &training);
            let direction = (level.has_gravity)
                .then(|| Direction::learn(group, uses, stored.turned_degrees, &training))
                .flatten();
            Expected {
                uses,
                level,
                direction,
                angular_unit: None,
                accelerometer: None,
                agrees: false,
            }
        };
        let expected = groups.iter().zip(&stored.reliance).map(learn_alone).collect();
        let mut sketch = Self { stored, channels: channels.to_vec(), groups, expected };
        for position in 0..sketch.groups.len() {
            if sketch.groups[position].kind == Kind::Gyroscope {
                sketch.learn_gyroscope(position, &training);
            }
        }
        Ok(Arc::new(sketch))
    }

    fn learn_gyroscope(&mut self, position: usize, training: &Blocks) {
        let is_its_accelerometer = |&other: &usize| {
            self.expected[other].level.has_gravity
                && self.groups[other].shares_sensor_with(&self.groups[position])
        };
        self.expected[position].accelerometer = (0..self.groups.len()).find(is_its_accelerometer);

        let gyroscope = self.gyroscope(position);
        let uses = self.expected[position].uses;
        let agrees = gyroscope.accelerometer.is_some_and(|accelerometer| {
            TriadPair { accelerometer, gyroscope: gyroscope.group }.agrees_in(training)
        });
        let angular_unit = uses.size.then(|| AngularUnit::learn(gyroscope, training));
        self.expected[position].angular_unit = angular_unit;
        self.expected[position].agrees = agrees;
    }

    pub(crate) fn stored(&self) -> StoredSketch {
        self.stored.clone()
    }

    fn gyroscope(&self, position: usize) -> Gyroscope<'_> {
        let accelerometer = self.expected[position].accelerometer.map(|other| &self.groups[other]);
        Gyroscope { group: &self.groups[position], accelerometer }
    }

    /// The gyroscope at `position` with its accelerometer, if the two agreed in training.
    pub(super) fn pair(&self, position: usize) -> Option<TriadPair<'_>> {
        let Gyroscope { group, accelerometer } = self.gyroscope(position);
        let pair = TriadPair { accelerometer: accelerometer?, gyroscope: group };
        self.expected[position].agrees.then_some(pair)
    }

    /// The changes of unit that make the gyroscope at `position` fit far better.
    pub(super) fn angular_factors(
        &self,
        position: usize,
        blocks: &Blocks,
    ) -> impl Iterator<Item = f64> {
        let unit = self.expected[position].angular_unit.iter();
        unit.flat_map(move |unit| unit.better_factors(self.gyroscope(position), blocks))
    }

    /// The first mismatch among the groups that are not `ignored`, in the order in which they must
    /// be mended: sizes first, and then axes. It does not allocate.
    pub(super) fn mismatch(&self, blocks: &Blocks, ignored: &[usize]) -> Option<Mismatch> {
        let open = || (0..self.groups.len()).filter(|position| !ignored.contains(position));
        // A gyroscope cannot be judged by an accelerometer that is wrong itself.
        let has_sound_partner = |&position: &usize| {
            self.expected[position].accelerometer.is_none_or(|other| !ignored.contains(&other))
        };
        let level = |position: usize| {
            let side = self.expected[position].level.misfit(&self.groups[position], blocks)?;
            self.is_harmful(position, side, blocks).then_some(Mismatch::Level(position, side))
        };
        let triads = |position| {
            let other = open().find(|&other| self.holds_gravity_of(other, position, blocks))?;
            Some(Mismatch::Triads(position, other))
        };
        let angular_unit = |position| {
            self.angular_factors(position, blocks).next().map(|_| Mismatch::AngularUnit(position))
        };
        let agreement = |position: usize| {
            let pair =
                self.pair(position).filter(|_| self.expected[position].uses.own_axis_signs)?;
            pair.disagrees(blocks).then_some(Mismatch::Agreement(position))
        };
        (open().find_map(level))
            .or_else(|| open().find_map(triads))
            .or_else(|| open().filter(has_sound_partner).find_map(angular_unit))
            .or_else(|| open().find_map(|position| self.misdirection(position, open(), blocks)))
            .or_else(|| open().filter(has_sound_partner).find_map(agreement))
    }

    /// Whether the triad at `holder`, which had no gravity in training, now has that of the
    /// accelerometer at `owner`. On a wrist that moves, their sizes alone may both pass.
    pub(super) fn holds_gravity_of(&self, holder: usize, owner: usize, blocks: &Blocks) -> bool {
        let Expected { level, uses, .. } = &self.expected[owner];
        let share = |position: usize| level.usual_share(&self.groups[position], blocks, 1.0);
        // The fewer the blocks, the larger the difference must be.
        let needed = f64::max(0.5, 0.4 + 1.0 / blocks.len() as f64);
        level.has_gravity
            && uses.size
            && self.is_triad_without_gravity(holder)
            && share(holder) >= share(owner) + needed
    }

    pub(super) fn is_triad_without_gravity(&self, position: usize) -> bool {
        self.groups[position].sensor.is_some() && !self.expected[position].level.has_gravity
    }

    /// Gravity that was removed does no harm to a model that takes no notice of it.
    fn is_harmful(&self, position: usize, side: Side, blocks: &Blocks) -> bool {
        let Expected { uses, level, .. } = &self.expected[position];
        let has_other_unit = || level.unit_factor(&self.groups[position], blocks).is_some();
        side == Side::TooLarge || uses.offset || has_other_unit()
    }

    fn misdirection(
        &self,
        position: usize,
        mut others: impl Iterator<Item = usize>,
        blocks: &Blocks,
    ) -> Option<Mismatch> {
        let fit =
            self.expected[position].direction.as_ref()?.fit(&self.groups[position], blocks)?;
        let is_swapped = |&other: &usize| {
            let place = self.expected[other].direction.as_ref().filter(|_| other != position);
            place.is_some_and(|place| fit.is_swapped_with(&self.groups[other], place))
        };
        match others.find(is_swapped) {
            Some(other) => Some(Mismatch::Places(position, other)),
            None => fit.has_better_axes().then_some(Mismatch::Direction(position)),
        }
    }

    /// The mean distance of the accelerometer at `position` from the training data of the one at
    /// `place`, once it is rearranged. NaN if that one has no direction.
    pub(super) fn distance(
        &self,
        position: usize,
        place: usize,
        axes: Axes,
        blocks: &Blocks,
    ) -> f64 {
        let direction = self.expected[place].direction.as_ref();
        direction.map_or(f64::NAN, |it| it.distance(moving(&self.groups[position], blocks), axes))
    }
}

fn decode_blocks(bytes: &[u8], width: usize) -> Result<Blocks> {
    let block_bytes = width * 3 * size_of::<f32>();
    let count = bytes.len() / block_bytes;
    let is_whole = bytes.len() == count * block_bytes;
    let is_bounded = (1..=Blocks::most_in_sketch(width)).contains(&count);
    ensure_stored(is_whole && is_bounded, "the channels and the size of the sketch")?;

    let values: Vec<f32> = bytes.as_chunks().0.iter().map(|&it| f32::from_le_bytes(it)).collect();
    let mut blocks = Blocks::with_capacity(width, count);
    let summaries = values.as_chunks().0.iter();
    blocks.summaries.extend(summaries.map(|&[mean, spread, rise]| Summary { mean, spread, rise }));
    let are_sound = values.iter().all(|value| value.abs() <= LARGEST_VALUE)
        && blocks.summaries.iter().all(|summary| summary.spread >= 0.0);
    ensure_stored(are_sound, "the values in the sketch of the training data")?;
    Ok(blocks)
}
