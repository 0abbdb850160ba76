//! The size of gravity, which shows the unit of acceleration.

use glam::DVec3;

use crate::data::{Channel, Recording, Time, Triad, Unit, triads};

/// [`GravityMeter`] takes means over this time, in which steps and swings of the arm cancel.
const BLOCK: Time = Time::of_millis(2000);
/// A mean that is shorter or longer than this many g is far from gravity.
const FAR_BELOW: f64 = 0.25;
const FAR_ABOVE: f64 = 4.0;
/// In a clip of a few seconds, one turn of the wrist can cancel most of gravity.
const FAR_BELOW_IN_CLIP: f64 = 0.15;
/// No movement keeps up a mean of this many g without gravity.
const SURELY_GRAVITY: f64 = 0.7;
/// In a calm block, the mean's length is over this share of the root mean square.
const CALM: f64 = 0.95;
/// With fewer samples, as in activity counts per epoch, a block is calm by chance.
const CALM_SAMPLES: f64 = 10.0;

/// The median length of the triad's mean over one second. That is gravity, unless it was removed.
pub(crate) fn gravity_magnitude(recording: &Recording, triad: &Triad) -> Option<f64> {
    let width = recording.channels().len();
    let rows_per_second = recording.rate()?.ceil() as usize;
    let mean_length = |second: &[f64]| {
        let vectors = second.chunks_exact(width).map(|row| triad.vector(row));
        let known = vectors.filter(|vector| vector.is_finite());
        let sum: DVec3 = known.clone().sum();
        let count = known.count();
        (count > 0).then(|| sum.length() / count as f64)
    };
    let mut lengths: Vec<f64> =
        recording.samples().chunks(width * rows_per_second).filter_map(mean_length).collect();
    let middle = lengths.len().checked_sub(1)? / 2;
    let (_, &mut median, _) = lengths.select_nth_unstable_by(middle, f64::total_cmp);
    Some(median)
}

/// The recording's channels, with a unit for each accelerometer whose gravity shows one.
pub(crate) fn with_evident_units(recording: &Recording) -> Vec<Channel> {
    let mut channels = recording.channels().to_vec();
    for triad in triads(recording.channels()) {
        let is_unstated = triad.axes.iter().all(|&axis| channels[axis].unit.is_none());
        if is_unstated && triad.is_acceleration(&channels) {
            let unit = gravity_magnitude(recording, &triad).and_then(Unit::name_for_gravity);
            for axis in triad.axes {
                channels[axis].unit = unit.map(Into::into);
            }
        }
    }
    channels
}

/// Sorts blocks of acceleration by the length of their mean, which is gravity if there is any.
#[derive(Clone, Default)]
pub(super) struct GravityMeter {
    /// The size of the values' unit in g.
    unit_in_g: Option<f64>,
    open: OpenBlock,
    all: Lengths,
    far_below: Lengths,
    far_above: Lengths,
    surely_gravity: Lengths,
    calm: Lengths,
}

#[derive(Clone, Copy, Default)]
struct OpenBlock {
    start: Time,
    last: Time,
    sum: DVec3,
    squares: f64,
    samples: f64,
}

/// The lengths of some blocks' means, in the values' unit.
#[derive(Clone, Copy, Default)]
struct Lengths {
    count: u64,
    sum: f64,
}

impl Lengths {
    fn add_if(&mut self, holds: bool, length: f64) {
        if holds {
            self.count += 1;
            self.sum += length;
        }
    }

    /// Their mean, if they are over `share` of `all`.
    fn mean_if_over(self, share: f64, all: Self) -> Option<f64> {
        (self.count as f64 > share * all.count as f64).then(|| self.sum / self.count as f64)
    }
}

impl GravityMeter {
    pub(super) fn new(unit_in_g: Option<f64>) -> Self {
        Self { unit_in_g, ..Self::default() }
    }

    #[inline]
    pub(super) fn add(&mut self, time: Time, acceleration: DVec3) {
        let square = acceleration.length_squared();
        // Missing values and a dead sensor's zeros say nothing about gravity.
        if square.is_nan() || square == 0.0 {
            return;
        }
        // Time runs back where a stream starts on its next recording.
        let is_over = time - self.open.start >= BLOCK || time < self.open.start;
        if is_over || self.open.samples == 0.0 {
            self.close_block();
            self.open.start = time;
        }
        self.open.last = time;
        self.open.sum += acceleration;
        self.open.squares += square;
        self.open.samples += 1.0;
    }

    #[cold]
    fn close_block(&mut self) {
        let OpenBlock { sum, squares, samples, .. } = std::mem::take(&mut self.open);
        if samples == 0.0 {
            return;
        }
        let length = sum.length() / samples;
        let is_calm = samples >= CALM_SAMPLES && length > CALM * (squares / samples).sqrt();
        self.all.add_if(true, length);
        self.calm.add_if(is_calm, length);
        if let Some(in_g) = self.unit_in_g.map(|unit| length * unit) {
            self.far_below.add_if(in_g < FAR_BELOW, length);
            self.far_above.add_if(in_g > FAR_ABOVE, length);
            self.surely_gravity.add_if(in_g > SURELY_GRAVITY, length);
        }
    }

    /// This meter with its open block closed, if that is half full. Short clips have no other.
    fn so_far(&self) -> Self {
        let mut meter = self.clone();
        let filled = self.open.last - self.open.start;
        if filled + filled >= BLOCK {
            meter.close_block();
        }
        meter
    }

    /// The usual length of the mean, if it is far below gravity for over half of the time.
    pub(super) fn far_below(&self) -> Option<f64> {
        let meter = self.so_far();
        let length = meter.far_below.mean_if_over(0.5, meter.all)?;
        let is_short_clip = meter.all.count < 3;
        (!is_short_clip || length * self.unit_in_g? < FAR_BELOW_IN_CLIP).then_some(length)
    }

    /// The usual length of the mean, if it is far above gravity for over a third of the time.
    pub(super) fn far_above(&self) -> Option<f64> {
        let meter = self.so_far();
        meter.far_above.mean_if_over(1.0 / 3.0, meter.all)
    }

    /// The usual length of the mean, if only gravity explains it for over half of the time.
    pub(super) fn surely_gravity(&self) -> Option<f64> {
        let meter = self.so_far();
        meter.surely_gravity.mean_if_over(0.5, meter.all)
    }

    /// Whether the values hold gravity, even if their unit is not the stated one. Without a unit,
    /// only its presence can be told.
    pub(super) fn shows_gravity(&self) -> Option<bool> {
        let meter = self.so_far();
        let calm_length = meter.calm.mean_if_over(1.0 / 3.0, meter.all);
        if self.unit_in_g.is_none() {
            return calm_length.map(|_| true);
        }
        let has_other_unit = calm_length.and_then(Unit::name_for_gravity).is_some();
        Some(has_other_unit || (meter.all.count > 0 && self.far_below().is_none()))
    }
}
