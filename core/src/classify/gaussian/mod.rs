//! Classifiers that describe each class by Gaussians. A raw score is the logarithm of the class's
//! density times its prior, so that a threshold on it rejects what is unlike every class.

mod discriminant;
mod hmm;
mod naive_bayes;

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

pub(super) use self::discriminant::{lda, qda};
pub(super) use self::hmm::hmm;
pub(super) use self::naive_bayes::naive_bayes;
use super::Examples;
use crate::support::config::check_range;
use crate::support::error::Result;
use crate::support::matrix::{bounded, mean_row};

/// The share of a feature's variance that is always added, so that no covariance is singular.
const RIDGE: f64 = 1e-9;
/// A feature with less variance counts as constant, and is left out.
const LEAST_VARIANCE: f64 = 1e-280;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Settings {
    /// How far a covariance moves towards the diagonal of the pooled one, from 0 to 1.
    shrinkage: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { shrinkage: 0.01 }
    }
}

impl Settings {
    fn checked_shrinkage(self) -> Result<f64> {
        check_range("shrinkage", self.shrinkage, 0.0..=1.0).map(|()| self.shrinkage)
    }
}

/// Weighted maximum-likelihood estimates, by class and then by feature.
struct Moments {
    class_weights: Vec<f64>,
    priors: Vec<f64>,
    means: Vec<Vec<f64>>,
    variances: Vec<Vec<f64>>,
    /// The mean of all examples.
    centre: Vec<f64>,
    /// The variance within the classes.
    pooled: Vec<f64>,
    /// The variance within and between them.
    total: Vec<f64>,
}

impl Moments {
    fn new(examples: Examples<'_>) -> Self {
        let (means, shape) = (examples.class_means(), examples.shape);
        let mut class_weights = vec![0.0; shape.classes];
        examples.iter().for_each(|(_, class, weight)| class_weights[class] += weight);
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
        let (mut pooled, mut total) = (vec![0.0; shape.features], vec![0.0; shape.features]);
        for ((prior, mean), variance) in priors.iter().zip(&means).zip(&variances) {
            for at in 0..shape.features {
                pooled[at] += prior * variance[at];
                total[at] += prior * (variance[at] + (mean[at] - centre[at]).powi(2));
            }
        }
        Self { class_weights, priors, means, variances, centre, pooled, total }
    }

    fn varies(&self, feature: usize) -> bool {
        self.total[feature] >= LEAST_VARIANCE
    }

    /// What becomes of a variance of `feature`. Each term has the feature's own scale. A constant
    /// gets 1, which adds nothing to a determinant's logarithm.
    fn regularised(&self, feature: usize, variance: f64, shrinkage: f64) -> f64 {
        if !self.varies(feature) {
            return 1.0;
        }
        (1.0 - shrinkage) * variance
            + shrinkage * self.pooled[feature]
            + RIDGE * self.total[feature].max(variance)
    }

    /// A class's score at its own mean.
    fn peak(&self, class: usize, log_determinant: f64) -> f64 {
        let dimensions = (0..self.total.len()).filter(|&feature| self.varies(feature)).count();
        self.priors[class].ln() - 0.5 * (log_determinant + dimensions as f64 * TAU.ln())
    }
}

/// The score at a squared Mahalanobis distance, finite even if that overflowed or is NaN.
fn score_at(peak: f64, squared_distance: f64) -> f64 {
    (peak - 0.5 * squared_distance).max(-1e300)
}
