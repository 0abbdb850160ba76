//! The gain and offset that bring points nearest to the unit sphere, by the Gauss-Newton method.

use std::collections::BTreeMap;

use glam::DVec3;
use nalgebra::{Matrix6, Vector6};

/// Residuals beyond this many g count less, in proportion.
const ROBUST_RESIDUAL: f64 = 0.01;
/// The least eigenvalue of the normal equations, over distinct orientations, that determines a fit.
const LEAST_INFORMATION: f64 = 0.01;
/// A larger change of gain or offset is a failed fit, and no fault of a real sensor.
const LARGEST_CHANGE: f64 = 0.5;
const ROUNDS: usize = 30;

#[derive(Clone, Copy)]
pub(super) struct GainAndOffset {
    pub(super) gain: DVec3,
    pub(super) offset: DVec3,
}

impl GainAndOffset {
    pub(super) const NONE: Self = Self { gain: DVec3::ONE, offset: DVec3::ZERO };

    fn apply(self, point: DVec3) -> DVec3 {
        point * self.gain + self.offset
    }

    /// The mean distance of the corrected `points` from the sphere.
    pub(super) fn mean_error(self, points: &[DVec3]) -> f64 {
        let errors = points.iter().map(|&point| (self.apply(point).length() - 1.0).abs());
        errors.sum::<f64>() / points.len() as f64
    }
}

/// `None` if the `points` do not determine it.
pub(super) fn fit_to_sphere(points: &[DVec3]) -> Option<GainAndOffset> {
    let alike_counts = count_alike(points);
    let mut fit = GainAndOffset::NONE;
    for round in 0..ROUNDS {
        // The normal equations for a step in the three gains and the three offsets.
        let mut normal = Matrix6::<f64>::zeros();
        let mut right_side = Vector6::<f64>::zeros();
        for (&point, alike) in points.iter().zip(&alike_counts) {
            let corrected = fit.apply(point);
            let residual = corrected.length() - 1.0;
            let by_offset = corrected.normalize_or_zero();
            let by_gain = by_offset * point;
            let gradient =
                Vector6::from_iterator(by_gain.to_array().into_iter().chain(by_offset.to_array()));
            // Before the first step, a large residual is the sensor's error and not an outlier.
            let robustness = if round == 0 {
                1.0
            } else {
                ROBUST_RESIDUAL / residual.abs().max(ROBUST_RESIDUAL)
            };
            let weight = robustness / alike;
            normal += weight * gradient * gradient.transpose();
            right_side -= weight * residual * gradient;
        }
        if round == 0 && normal.symmetric_eigenvalues().min() < LEAST_INFORMATION {
            return None;
        }
        let step = normal.cholesky()?.solve(&right_side);
        fit.gain += DVec3::new(step[0], step[1], step[2]);
        fit.offset += DVec3::new(step[3], step[4], step[5]);
    }
    let is_small = |change: DVec3| change.abs().max_element() < LARGEST_CHANGE;
    (is_small(fit.gain - 1.0) && is_small(fit.offset)).then_some(fit)
}

/// For each point, how many lie in the same cell of a quarter g. They share one weight, because a
/// night in one position is one orientation, however many periods it has.
fn count_alike(points: &[DVec3]) -> Vec<f64> {
    let cell_of = |point: &DVec3| (*point * 4.0).round().to_array().map(|value| value as i32);
    let mut counts = BTreeMap::<_, f64>::new();
    for point in points {
        *counts.entry(cell_of(point)).or_default() += 1.0;
    }
    points.iter().map(|point| counts[&cell_of(point)]).collect()
}
