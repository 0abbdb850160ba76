//! Each feature with mean 0 and standard deviation 1.

use serde::{Deserialize, Serialize};

use crate::support::matrix::sums::{mean, ratio, variance};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Standardizer {
    /// Each feature's mean, and 1 over its spread; 0 for a constant.
    features: Vec<(f64, f64)>,
}

impl Standardizer {
    pub(crate) fn fit(rows: &[&[f64]]) -> Self {
        let describe = |feature: usize| {
            let column: Vec<f64> = rows.iter().map(|row| row[feature]).collect();
            let mean = mean(&column);
            (mean, ratio(1.0, variance(&column, mean).sqrt()))
        };
        Self { features: (0..rows[0].len()).map(describe).collect() }
    }

    pub(crate) fn fits(&self, width: usize) -> bool {
        self.features.len() == width
            && self.features.iter().all(|(mean, scale)| mean.is_finite() && scale.is_finite())
    }

    pub(crate) fn apply(&self, row: &[f64], out: &mut Vec<f64>) {
        let standardized =
            row.iter().zip(&self.features).map(|(value, (mean, scale))| (value - mean) * scale);
        // A feature that barely varied in training has a huge scale, and results must stay finite.
        out.extend(standardized.map(|value| value.clamp(-1e30, 1e30)));
    }
}
