//! Where a triad points, and measures of its motion that do not depend on how the sensor sits.

use std::ops::Range;

use glam::{DMat3, DVec3};
use serde::{Deserialize, Serialize};

use super::extractor::{Blueprint, Extractor, Input};
use super::per_channel::measure_names;
use crate::data::{Triad, triads};
use crate::signal::{Windows, degrees_between};
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, ratio, sum_of_pairs};
use crate::support::scratch::Scratch;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum OrientationMeasure {
    /// The angle in degrees between an axis and the mean vector.
    TiltX,
    TiltY,
    TiltZ,
    /// The angle in degrees between the mean vectors of the first and the last quarter.
    Turn,
    /// The standard deviations along the principal axes of the motion.
    SpreadMajor,
    SpreadMiddle,
    SpreadMinor,
    /// The share of the motion's variance that lies along the mean vector.
    VerticalShare,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Orientation {
    measures: Vec<OrientationMeasure>,
}

impl Default for Orientation {
    fn default() -> Self {
        Self {
            measures: vec![
                OrientationMeasure::TiltX,
                OrientationMeasure::TiltY,
                OrientationMeasure::TiltZ,
                OrientationMeasure::Turn,
            ],
        }
    }
}

impl Blueprint for Orientation {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        let triads = triads(input.channels);
        let suffixes = measure_names(&self.measures);
        let names = triads
            .iter()
            .flat_map(|triad| suffixes.iter().map(|suffix| format!("{}.{suffix}", triad.name)))
            .collect();
        Ok((Box::new(OrientationFeatures { triads, measures: self.measures.clone() }), names))
    }
}

struct OrientationFeatures {
    triads: Vec<Triad>,
    measures: Vec<OrientationMeasure>,
}

impl Extractor for OrientationFeatures {
    fn extract(&self, windows: Windows<'_>, out: &mut [f64], _: &mut Scratch) -> Result<()> {
        let width = self.triads.len() * self.measures.len();
        for (window, row) in out.chunks_exact_mut(width).enumerate() {
            for (out, triad) in row.chunks_exact_mut(self.measures.len()).zip(&self.triads) {
                self.describe(triad.axes.map(|axis| windows.get(window, axis)), out);
            }
        }
        Ok(())
    }
}

impl OrientationFeatures {
    fn describe(&self, axes: [&[f64]; 3], out: &mut [f64]) {
        let length = axes[0].len();
        let quarter = (length / 4).max(1);
        let mean_of =
            |part: Range<usize>| DVec3::from_array(axes.map(|axis| mean(&axis[part.clone()])));
        let centre = mean_of(0..length);
        // These are costly, and most measures need neither.
        let covariance = std::cell::LazyCell::new(|| covariance(axes, centre));
        let variances = std::cell::LazyCell::new(|| eigenvalues(*covariance));
        for (out, measure) in out.iter_mut().zip(&self.measures) {
            *out = match measure {
                OrientationMeasure::TiltX => degrees_between(centre, DVec3::X),
                OrientationMeasure::TiltY => degrees_between(centre, DVec3::Y),
                OrientationMeasure::TiltZ => degrees_between(centre, DVec3::Z),
                OrientationMeasure::Turn => {
                    degrees_between(mean_of(0..quarter), mean_of(length - quarter..length))
                }
                OrientationMeasure::SpreadMajor => variances[0].sqrt(),
                OrientationMeasure::SpreadMiddle => variances[1].sqrt(),
                OrientationMeasure::SpreadMinor => variances[2].sqrt(),
                OrientationMeasure::VerticalShare => {
                    let up = centre.normalize_or_zero();
                    ratio(up.dot(*covariance * up), trace(*covariance))
                }
            };
        }
    }
}

fn covariance(axes: [&[f64]; 3], centre: DVec3) -> DMat3 {
    let entry = |i: usize, j: usize| {
        sum_of_pairs(axes[i], axes[j], |a, b| (a - centre[i]) * (b - centre[j]))
            / axes[0].len() as f64
    };
    let (xy, xz, yz) = (entry(0, 1), entry(0, 2), entry(1, 2));
    DMat3::from_cols_array(&[entry(0, 0), xy, xz, xy, entry(1, 1), yz, xz, yz, entry(2, 2)])
}

fn trace(matrix: DMat3) -> f64 {
    matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z
}

/// A covariance's eigenvalues, largest first, by the trigonometric solution of its cubic.
fn eigenvalues(matrix: DMat3) -> [f64; 3] {
    let middle = trace(matrix) / 3.0;
    let shifted = matrix - DMat3::from_diagonal(DVec3::splat(middle));
    let radius = (trace(shifted * shifted) / 6.0).sqrt();
    let half_determinant = (shifted * ratio(1.0, radius)).determinant() / 2.0;
    // Rounding can take the cosine out of its range, and an eigenvalue below zero.
    let angle = half_determinant.clamp(-1.0, 1.0).acos() / 3.0;
    [0.0, 2.0, 1.0].map(|thirds_of_turn| {
        let cosine = (angle + thirds_of_turn * std::f64::consts::TAU / 3.0).cos();
        (middle + 2.0 * radius * cosine).max(0.0)
    })
}
