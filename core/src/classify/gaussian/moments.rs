//! The classes' means and variances, from which every Gaussian classifier starts.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::data::Examples;
use crate::support::config::check_range;
use crate::support::error::Result;
use crate::support::matrix::{bounded, mean_row};

/// The share of a feature's variance that is always added, so that no covariance is singular.
const RIDGE: f64 = 1e-9;
/// A feature with less variance counts as constant, and is left out.
const LEAST_VARIANCE: f64 = 1e-280;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::classify) struct ShrinkageSettings {
    /// How far a covariance moves towards the diagonal of the pooled one, from 0 to 1.
    pub(super) shrinkage: f64,
}

impl Default for ShrinkageSettings {
    fn default() -> Self {
        Self { shrinkage: 0.01 }
    }
}

impl ShrinkageSettings {
    pub(super) fn checked_shrinkage(self) -> Result<f64> {
        check_range("shrinkage", self.shrinkage, 0.0..=1.0)?;
        Ok(self.shrinkage)
    }
}

/// Weighted maximum-likelihood estimates, by class and then by feature.
pub(super) struct ClassMoments {
    pub(super) class_weights: Vec<f64>,
    pub(super) priors: Vec<f64>,
    pub(super) means: Vec<Vec<f64>>,
    pub(super) variances: Vec<Vec<f64>>,
    /// The mean of all examples.
    pub(super) centre: Vec<f64>,
    /// The variance within the classes.
    pub(super) pooled: Vec<f64>,
    /// The variance within and between them.
    pub(super) total: Vec<f64>,
}

impl ClassMoments {
    pub(super) fn new(examples: Examples<'_>) -> Self {
        let shape = examples.shape;
        let means = examples.class_means();
        let mut class_weights = vec![0.0; shape.classes];
        for (_, class, weight) in examples.iter() {
            class_weights[class] += weight;
        }
        let mut variances = vec![vec![0.0; shape.features]; shape.classes];
        for (row, class, weight) in examples.iter() {
            let share = weight / class_weights[class];
            for ((sum, &value), mean) in variances[class].iter_mut().zip(row).zip(&means[class]) {
                *sum += share * (bounded(value) - mean).powi(2);
            }
        }
        let all: f64 = class_weights.iter().sum();
        let priors: Vec<f64> = class_weights.iter().map(|weight| weight / all).collect();
        let centre = mean_row(means.iter().map(Vec::as_slice).zip(priors.iter().copied()));
        let mut pooled = vec![0.0; shape.features];
        let mut total = vec![0.0; shape.features];
        for ((prior, mean), variance) in priors.iter().zip(&means).zip(&variances) {
            for at in 0..shape.features {
                pooled[at] += prior * variance[at];
                total[at] += prior * (variance[at] + (mean[at] - centre[at]).powi(2));
            }
        }
        Self { class_weights, priors, means, variances, centre, pooled, total }
    }

    pub(super) fn varies(&self, feature: usize) -> bool {
        self.total[feature] >= LEAST_VARIANCE
    }

    /// A `variance` of `feature`, shrunk towards the pooled one and with the ridge added. Each term
    /// has the feature's own scale, so units do not matter. A constant feature gets 1, which adds
    /// nothing to a determinant's logarithm.
    pub(super) fn regularised(&self, feature: usize, variance: f64, shrinkage: f64) -> f64 {
        if !self.varies(feature) {
            return 1.0;
        }
        (1.0 - shrinkage) * variance
            + shrinkage * self.pooled[feature]
            + RIDGE * self.total[feature].max(variance)
    }

    /// A class's score at its own mean.
    pub(super) fn peak(&self, class: usize, log_determinant: f64) -> f64 {
        let dimensions = (0..self.total.len()).filter(|&feature| self.varies(feature)).count();
        self.priors[class].ln() - 0.5 * (log_determinant + dimensions as f64 * TAU.ln())
    }
}

/// The score at a squared Mahalanobis distance, finite even if that overflowed or is NaN.
pub(super) fn score_at(peak: f64, squared_distance: f64) -> f64 {
    (peak - 0.5 * squared_distance).max(-1e300)
}

/// The squared Mahalanobis distance under a diagonal covariance. `scales` are 1 over the spreads.
#[inline]
pub(super) fn scaled_squared_distance(row: &[f64], mean: &[f64], scales: &[f64]) -> f64 {
    let terms = row.iter().zip(mean).zip(scales);
    terms.map(|((&value, mean), scale)| ((bounded(value) - mean) * scale).powi(2)).sum()
}
