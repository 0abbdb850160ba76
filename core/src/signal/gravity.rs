//! The size of gravity, which shows the unit of acceleration.

use glam::DVec3;

use super::rows::RowSlice;
use crate::data::{Channel, Recording, Triad, Unit, triads};
use crate::support::text::quoted;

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

/// Notices accelerometers that state no unit and are evidently not in the model's.
pub(super) struct UnitCheck {
    watched: Vec<WatchedTriad>,
    rows: u64,
}

struct WatchedTriad {
    triad: Triad,
    model_unit: String,
    magnitude_sum: f64,
}

impl UnitCheck {
    /// Watches the accelerometers among the model's channels, `wanted`, for which the recording
    /// states no unit. `unstated` holds the positions of such channels.
    pub(super) fn new(wanted: &[Channel], unstated: &[usize]) -> Self {
        let mut watched = Vec::new();
        for triad in triads(wanted) {
            if let Some(model_unit) = wanted[triad.axes[0]].unit.clone()
                && triad.is_acceleration(wanted)
                && unstated.contains(&triad.axes[0])
            {
                watched.push(WatchedTriad { triad, model_unit, magnitude_sum: 0.0 });
            }
        }
        Self { watched, rows: 0 }
    }

    pub(super) fn watch(&mut self, rows: RowSlice<'_>) {
        for watched in &mut self.watched {
            for row in rows.iter() {
                watched.magnitude_sum += watched.triad.vector(row.values).length();
            }
        }
        self.rows += rows.len() as u64;
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let warning = |WatchedTriad { triad, model_unit: unit, magnitude_sum }: &WatchedTriad| {
            let mean = magnitude_sum / self.rows as f64;
            let in_g = mean * Unit::parse(unit)?.size;
            (self.rows > 0 && !(0.25..4.0).contains(&in_g)).then(|| {
                format!(
                    "{} states no unit and was taken as {unit}, but its mean magnitude is {mean:.3}, \
                     far from gravity; if it has another unit, put that in its headings",
                    quoted(&triad.name)
                )
            })
        };
        self.watched.iter().filter_map(warning).collect()
    }
}
