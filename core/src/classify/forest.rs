//! Breiman's random forest, and the extra trees of Geurts, Ernst and Wehenkel.

use std::sync::Arc;

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::traits::{Classifier, Learner};
use super::trees::{Bins, Ensemble, Growth, Sample, grow};
use crate::data::{Examples, Shape};
use crate::support::config::check_range;
use crate::support::encoding::decode;
use crate::support::error::Result;
use crate::support::job::Task;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Forest {
    trees: usize,
    /// Features that compete at each node; unset means the square root of their number.
    candidates: Option<usize>,
    max_depth: Option<usize>,
    /// A node with fewer examples is a leaf.
    min_split: usize,
    /// The most examples of a class that one tree sees, which bounds its size and cost. They weigh
    /// as much as all of the class.
    class_sample: Option<usize>,
    #[serde(skip)]
    is_extra: bool,
}

impl Default for Forest {
    fn default() -> Self {
        Self {
            trees: 100,
            candidates: None,
            max_depth: None,
            min_split: 2,
            class_sample: None,
            is_extra: false,
        }
    }
}

pub(super) fn extra_trees(settings: Forest) -> Result<Arc<dyn Learner>> {
    random_forest(Forest { is_extra: true, ..settings })
}

pub(super) fn random_forest(settings: Forest) -> Result<Arc<dyn Learner>> {
    check_range("trees", settings.trees, 1..=10_000)?;
    check_range("candidates", settings.candidates.unwrap_or(1), 1..=1_000_000)?;
    check_range("max_depth", settings.max_depth.unwrap_or(1), 1..=10_000)?;
    check_range("min_split", settings.min_split, 2..=1_000_000)?;
    check_range("class_sample", settings.class_sample.unwrap_or(1), 1..=100_000_000)?;
    Ok(Arc::new(settings))
}

impl Learner for Forest {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        // In class order, the rows of a node lie near each other in memory.
        let mut order: Vec<usize> = (0..examples.rows.len()).collect();
        order.sort_by_key(|&at| examples.labels[at]);
        let rows: Vec<&[f64]> = order.iter().map(|&at| examples.rows[at]).collect();
        let labels: Vec<u32> = order.iter().map(|&at| examples.labels[at]).collect();
        let weights: Vec<f32> = order.iter().map(|&at| examples.weights[at] as f32).collect();
        let bins = Bins::new(&rows, examples.shape.features);
        let growth = Growth {
            random_cuts: self.is_extra,
            candidates: self.candidates.unwrap_or(examples.shape.features.isqrt()),
            max_depth: self.max_depth.unwrap_or(usize::MAX),
            min_split: self.min_split,
        };
        let trees = task.map(&vec![(); self.trees], |(), task| {
            let mut rng = task.rng();
            let sample = self.sample(&labels, &weights, &mut rng);
            let tree = grow(&bins, &labels, sample, growth, &mut rng);
            task.done()?;
            Ok(tree)
        })?;
        Ok(Box::new(Ensemble::new(trees, examples.shape)?))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        Ok(Box::new(Ensemble::new(decode(state)?, shape)?))
    }
}

impl Forest {
    /// How often each of `count` examples is drawn for one tree: with replacement for a forest, and
    /// each once for extra trees.
    fn draw_counts(&self, count: usize, rng: &mut impl Rng) -> Vec<f32> {
        if self.is_extra {
            return vec![1.0; count];
        }
        let mut draws = vec![0.0; count];
        for _ in 0..count {
            draws[rng.random_range(0..count as u32) as usize] += 1.0;
        }
        draws
    }

    /// One tree's examples, from `labels` that are sorted. A row drawn twice weighs double.
    fn sample(&self, labels: &[u32], weights: &[f32], rng: &mut impl Rng) -> Sample {
        let draws = self.draw_counts(labels.len(), rng);
        let drawn: Vec<u32> =
            (0..labels.len() as u32).filter(|&row| draws[row as usize] > 0.0).collect();
        let mut sample = Sample::default();
        for of_class in drawn.chunk_by(|&a, &b| labels[a as usize] == labels[b as usize]) {
            let count = of_class.len().min(self.class_sample.unwrap_or(usize::MAX));
            // The rows that are kept take on the weight of those that are not.
            let thinning = of_class.len() as f32 / count as f32;
            for part in 0..count {
                // One from each equal part, because neighbouring windows are nearly the same.
                let start = part * of_class.len() / count;
                let end = (part + 1) * of_class.len() / count;
                let at = if end - start > 1 {
                    rng.random_range(start as u32..end as u32) as usize
                } else {
                    start
                };
                let row = of_class[at];
                sample.rows.push(row);
                sample.weights.push(draws[row as usize] * weights[row as usize] * thinning);
            }
        }
        sample
    }
}
