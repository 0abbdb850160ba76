//! Projection onto the principal components.

use serde::{Deserialize, Serialize};

use crate::data::Examples;
use crate::support::config::check_range;
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::matrix::sums::sum_of_pairs;
use crate::support::matrix::{
    Deviation, all_finite, bounded, check_size, mean_row, sum_of_squares,
};

/// A component with a smaller share of the largest one's variance is rounding noise.
const NOISE: f64 = 1e-14;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PcaConfig {
    /// How many to keep; unset means as many as `variance` needs.
    components: Option<usize>,
    /// The share of the variance to keep.
    variance: f64,
}

impl Default for PcaConfig {
    fn default() -> Self {
        Self { components: None, variance: 0.95 }
    }
}

impl PcaConfig {
    pub(super) fn check(&self) -> Result<()> {
        check_range("components", self.components.unwrap_or(1), 1..=1_000_000)?;
        check_range("variance", self.variance, 0.01..=1.0)
    }

    pub(super) fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Projection> {
        let width = examples.shape.features;
        let weight = 1.0 / examples.rows.len() as f64;
        check_size(width, 1)?;
        let mean = mean_row(examples.rows.iter().map(|&row| (row, 1.0)));
        let deviations: Vec<_> =
            examples.rows.iter().map(|row| Deviation { row, mean: &mean, weight }).collect();
        let eigen = sum_of_squares(&deviations, width, task)?
            .try_symmetric_eigen(f64::EPSILON, 100 * width)
            .ok_or_else(|| Error::data("the principal components do not converge"))?;
        let mut ranked: Vec<_> =
            eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()).collect();
        ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        let variances = ranked.iter().map(|&(&variance, _)| variance).collect();
        ranked.truncate(self.count(variances));
        // An eigenvector's sign is arbitrary, so each is turned to make its largest entry positive.
        let axes = ranked.iter().map(|(_, axis)| (axis * axis[axis.iamax()].signum()).data.into());
        Ok(Projection { axes: axes.collect(), mean })
    }

    /// How many to keep of the components with these falling variances.
    fn count(&self, mut variances: Vec<f64>) -> usize {
        let floor = variances[0] * NOISE;
        variances.retain(|&variance| variance > floor);
        let mut missing = self.variance * variances.iter().sum::<f64>();
        let mut needed = 0;
        while needed < variances.len() && missing > 0.0 {
            missing -= variances[needed];
            needed += 1;
        }
        self.components.unwrap_or(needed).min(variances.len()).max(1)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Projection {
    mean: Vec<f64>,
    /// Of length 1, by falling variance.
    axes: Vec<Vec<f64>>,
}

impl Projection {
    pub(super) fn width(&self, input: usize) -> Option<usize> {
        let is_axis =
            |axis: &Vec<f64>| axis.len() == input && axis.iter().all(|entry| entry.abs() <= 1.001);
        let fits =
            self.mean.len() == input && all_finite(&self.mean) && self.axes.iter().all(is_axis);
        (fits && !self.axes.is_empty()).then_some(self.axes.len())
    }

    pub(super) fn apply(&self, row: &[f64], out: &mut Vec<f64>) {
        // The centred row borrows the end of `out`, which saves an allocation.
        let start = out.len();
        out.extend(row.iter().zip(&self.mean).map(|(value, mean)| bounded(value - mean)));
        let centred = start..out.len();
        for axis in &self.axes {
            out.push(sum_of_pairs(&out[centred.clone()], axis, |value, entry| value * entry));
        }
        out.drain(centred);
    }
}
