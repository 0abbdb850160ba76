//! Each feature as the number of its bin.

use serde::{Deserialize, Serialize};

use crate::data::Examples;
use crate::support::config::check_range;
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::matrix::{all_finite, bounded};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct DiscretizeConfig {
    bins: usize,
    spacing: Spacing,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Spacing {
    /// Bins hold equally many examples.
    Quantile,
    /// Bins are equally wide.
    Uniform,
}

impl Default for DiscretizeConfig {
    fn default() -> Self {
        Self { bins: 10, spacing: Spacing::Quantile }
    }
}

impl DiscretizeConfig {
    pub(super) fn check(&self) -> Result<()> {
        check_range("bins", self.bins, 2..=1000)
    }

    pub(super) fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Discretizer> {
        let features: Vec<usize> = (0..examples.shape.features).collect();
        let edges = task.map(&features, |&feature, _| {
            Ok(self.edges(examples.rows.iter().map(|row| bounded(row[feature])).collect()))
        })?;
        Ok(Discretizer { edges })
    }

    /// Where each bin of a feature with these `values` starts, apart from the first.
    fn edges(&self, mut values: Vec<f64>) -> Vec<f64> {
        values.sort_unstable_by(f64::total_cmp);
        let last = values.len() - 1;
        let bins = self.bins;
        // The value that lies `steps / bins` of the way from one rank to another.
        let between = |low: usize, high: usize, steps: usize| {
            values[low] + (values[high] - values[low]) * steps as f64 / bins as f64
        };
        let edge = |bin: usize| match self.spacing {
            Spacing::Quantile => {
                // The quantile's rank is this over `bins`, kept as a fraction so that it is exact.
                let numerator = bin * last;
                between(numerator / bins, numerator.div_ceil(bins), numerator % bins)
            }
            Spacing::Uniform => between(0, last, bin),
        };
        // An edge at the minimum moves just above it, or a mostly idle feature would have one bin.
        let mut edges: Vec<f64> = (1..bins).map(|bin| edge(bin).max(values[0].next_up())).collect();
        edges.retain(|&edge| edge <= values[last]);
        edges.dedup();
        edges
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Discretizer {
    /// For each feature, where each bin but the first starts.
    edges: Vec<Vec<f64>>,
}

impl Discretizer {
    pub(super) fn fits(&self, width: usize) -> bool {
        self.edges.len() == width
            && self.edges.iter().all(|edges| all_finite(edges) && edges.is_sorted())
    }

    pub(super) fn apply(&self, row: &[f64], out: &mut Vec<f64>) {
        let bin = |value: f64, edges: &[f64]| edges.partition_point(|&edge| edge <= value) as f64;
        out.extend(row.iter().zip(&self.edges).map(|(&value, edges)| bin(value, edges)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_has_one_bin_and_a_mostly_idle_feature_two() {
        let config = DiscretizeConfig::default();
        let idle = [vec![0.0; 99], vec![5.0]].concat();
        let edges = vec![config.edges(vec![7.0; 100]), config.edges(idle)];
        let (discretizer, mut out) = (Discretizer { edges }, Vec::new());
        discretizer.apply(&[7.0, 0.0], &mut out);
        discretizer.apply(&[8.0, 5.0], &mut out);
        assert_eq!(out, [0.0, 0.0, 0.0, 1.0]);
    }
}
