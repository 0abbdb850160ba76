//! Turns the zeros that stand for missing data into missing values.

use super::zeros::ZeroCheck;
use crate::data::{Channel, Time, triads};
use crate::signal::SignalConfig;
use crate::signal::gaps::UNFILLABLE;
use crate::signal::source::Source;
use crate::signal::units::Gravity;

/// A longer run of zeros is not filled in, because the straight line would pass for rest.
const LONGEST_FILLED_ZEROS: Time = Time::of_millis(250);

/// An accelerometer's check for zeros, and what else is lost with it.
pub(super) struct Accelerometer {
    /// Its position among the presence checks.
    pub(super) source: usize,
    pub(super) zeros: ZeroCheck,
    /// The axes of each triad of the same sensor, including its own.
    housed_axes: Vec<[usize; 3]>,
}

impl Accelerometer {
    pub(super) fn all_of(
        sources: &[Source],
        channels: &[Channel],
        config: &SignalConfig,
    ) -> Vec<Self> {
        let triads = triads(channels);
        let of_source = |(position, source): (usize, &Source)| {
            let triad = source.accelerometer.as_ref()?;
            let unit_in_g = source.unit_in_g(channels);
            let gravity = Gravity::expected_of(source, config.profile.as_ref());
            // A model that does not say is taken to need gravity, unless its training data was
            // so often at one value that dead stretches are kept.
            let has_gravity = gravity == Gravity::Present
                || (gravity == Gravity::Likely && unit_in_g.is_some() && config.health.drop_dead);
            let housed = triads.iter().filter(|other| other.sensor() == triad.sensor());
            Some(Self {
                source: position,
                zeros: ZeroCheck::new(triad, unit_in_g, has_gravity),
                housed_axes: housed.map(|triad| triad.axes).collect(),
            })
        };
        sources.iter().enumerate().filter_map(of_source).collect()
    }

    /// Replaces the zeros that the sensor, or the logger of the whole row, did not measure.
    pub(super) fn blank(&self, row: &mut [f64], drop_dead: bool) {
        let run = self.zeros.tracker.open.unwrap_or_default();
        let is_long = drop_dead && run.duration() > LONGEST_FILLED_ZEROS;
        let blank = if is_long { UNFILLABLE } else { f64::NAN };
        // What another check has blanked already was zero too.
        let is_void = |value: f64| value == 0.0 || value.is_nan();
        if row.iter().all(|&value| is_void(value)) {
            return row.iter_mut().filter(|value| **value == 0.0).for_each(|value| *value = blank);
        }
        for axes in &self.housed_axes {
            if axes.iter().all(|&axis| row[axis] == 0.0) {
                axes.iter().for_each(|&axis| row[axis] = blank);
            }
        }
    }
}
