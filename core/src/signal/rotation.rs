//! Turning sensors, as if they were worn askew.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};
use rand::Rng;

use crate::data::{Recording, Triad, triads};
use crate::support::error::Result;

/// A turn about a random axis, by an angle drawn evenly from 0 to `max_degrees`.
pub(crate) fn random_rotation(max_degrees: f64, rng: &mut impl Rng) -> DMat3 {
    // A uniform height and bearing give a point that is uniform on the sphere.
    let height: f64 = rng.random_range(-1.0..=1.0);
    let bearing: f64 = rng.random_range(0.0..TAU);
    let radius = (1.0 - height * height).sqrt();
    let axis = DVec3::new(radius * bearing.cos(), radius * bearing.sin(), height);
    DMat3::from_axis_angle(axis, (rng.random::<f64>() * max_degrees).to_radians())
}

/// Turns one triad, row after row. A missing axis stays missing and does not spread to the other
/// two, so the recording keeps the gaps that it had: the axis's last value stands in for it.
pub(crate) struct TriadTurner {
    triad: Triad,
    last_values: DVec3,
}

impl TriadTurner {
    /// One for the `triad` of `recording`, whose first values stand in at its start.
    pub(crate) fn new(triad: Triad, recording: &Recording) -> Self {
        let first_value = |axis: usize| {
            recording.rows().map(|(_, row)| row[axis]).find(|value| !value.is_nan()).unwrap_or(0.0)
        };
        Self { last_values: DVec3::from_array(triad.axes.map(first_value)), triad }
    }

    pub(crate) fn turn(&mut self, row: &mut [f64], rotation: DMat3) {
        let vector = self.triad.vector(row);
        let is_missing = vector.is_nan_mask();
        self.last_values = DVec3::select(is_missing, self.last_values, vector);
        self.triad.set(row, DVec3::select(is_missing, vector, rotation * self.last_values));
    }
}

/// The recording with each sensor turned by a random rotation of its own.
pub(crate) fn worn_askew(
    recording: &Recording,
    max_degrees: f64,
    rng: &mut impl Rng,
) -> Result<Recording> {
    let triads = triads(recording.channels());
    let mut samples = recording.samples().to_vec();
    // The triads of one sensor sit in one housing, so they turn together.
    let mut rotations = std::collections::BTreeMap::new();
    for triad in &triads {
        let rotation =
            *rotations.entry(triad.sensor()).or_insert_with(|| random_rotation(max_degrees, rng));
        let mut turner = TriadTurner::new(triad.clone(), recording);
        for row in samples.chunks_exact_mut(recording.channels().len()) {
            turner.turn(row, rotation);
        }
    }
    Recording::new(recording.channels().to_vec(), recording.times().to_vec(), samples)
}

/// The angle between two vectors; 0 if either has no length.
pub(crate) fn degrees_between(a: DVec3, b: DVec3) -> f64 {
    // Adding zero turns a product of -0 into +0, for which the angle is 0 and not 180.
    a.cross(b).length().atan2(a.dot(b) + 0.0).to_degrees()
}
