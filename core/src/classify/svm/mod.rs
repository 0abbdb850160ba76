//! Support vector machines with a radial kernel, one for each pair of classes.

mod pair;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::pair::{ClassSample, PairMachine, kernel};
use super::scores::softmax;
use super::traits::{Classifier, Learner};
use crate::data::{Examples, Shape};
use crate::support::config::check_range;
use crate::support::encoding::{decode, encode, ensure_stored};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::matrix::sums::{mean, sum_of};
use crate::support::matrix::{all_finite, bounded, mean_row};
use crate::support::scratch::{Scratch, zeroed};

/// Turns a pair's decision value into the log odds of its first class. At the margin, where the
/// value is 1, that gives a probability of 0.95.
const SLOPE: f64 = 3.0;
/// Rows that share one pass over the support vectors.
const BLOCK: usize = 16;

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Svm {
    /// What an example of weight 1 pays for crossing its margin.
    cost: f64,
    /// Unset means 1 over the number of features times the variance of all their values.
    gamma: Option<f64>,
    /// The most examples of a class to learn from. They weigh as much as all of the class.
    class_sample: Option<usize>,
}

impl Default for Svm {
    fn default() -> Self {
        Self { cost: 1.0, gamma: None, class_sample: None }
    }
}

pub(super) fn svm(settings: Svm) -> Result<Arc<dyn Learner>> {
    check_range("cost", settings.cost, 1e-6..=1e6)?;
    check_range("gamma", settings.gamma.unwrap_or(1.0), 1e-15..=1e15)?;
    check_range("class_sample", settings.class_sample.unwrap_or(1), 1..=100_000_000)?;
    Ok(Arc::new(settings))
}

/// The default `gamma`, as scikit-learn's "scale".
fn scaled_gamma(rows: &[&[f64]]) -> f64 {
    let means = mean_row(rows.iter().map(|&row| (row, 1.0)));
    let mean = mean(&means);
    let squares = rows.iter().map(|row| sum_of(row, |value| (bounded(value) - mean).powi(2)));
    let spread = squares.sum::<f64>() / rows.len() as f64;
    if spread.is_normal() { spread.recip() } else { 1.0 }
}

/// Each pair of classes, in the order of the machines.
fn class_pairs(classes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..classes).flat_map(move |first| (first + 1..classes).map(move |second| (first, second)))
}

impl Svm {
    /// The solver has one cost per class, so examples are drawn at even steps of their summed
    /// weight. Where they weigh the same and all fit, that is each once.
    fn class_sample_of(&self, examples: Examples<'_>, class: usize) -> ClassSample {
        let (drawn, step) = examples.draw(class, self.class_sample);
        ClassSample { examples: drawn, cost: self.cost * step }
    }
}

impl Learner for Svm {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let Examples { shape, rows, .. } = examples;
        let gamma = self.gamma.unwrap_or_else(|| scaled_gamma(rows));
        let samples: Vec<ClassSample> =
            (0..shape.classes).map(|class| self.class_sample_of(examples, class)).collect();
        let classes: Vec<(usize, usize)> = class_pairs(shape.classes).collect();
        let mut pairs = task.map(&classes, |&(first, second), task| {
            let pair = PairMachine::fit(rows, [&samples[first], &samples[second]], gamma);
            task.done()?;
            Ok(pair)
        })?;
        // The machines share their support vectors, so that each kernel value is computed once.
        let mut used: Vec<usize> = pairs.iter().flat_map(|pair| &pair.vectors).copied().collect();
        used.sort_unstable();
        used.dedup();
        for vector in pairs.iter_mut().flat_map(|pair| &mut pair.vectors) {
            *vector = used.partition_point(|example| example < vector);
        }
        let vectors = used.iter().flat_map(|&example| rows[example]).copied().collect();
        Ok(Box::new(SvmClassifier { stored: StoredSvm { gamma, vectors, pairs }, shape }))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        let stored: StoredSvm = decode(state)?;
        let count = stored.vectors.len() / shape.features;
        let fits = (stored.gamma > 0.0 && stored.gamma.is_finite())
            && stored.vectors.len() == count * shape.features
            && all_finite(&stored.vectors)
            && stored.pairs.len() == class_pairs(shape.classes).count()
            && stored.pairs.iter().all(|pair| pair.fits(count));
        ensure_stored(fits, "the support vectors")?;
        Ok(Box::new(SvmClassifier { stored, shape }))
    }
}

#[derive(Serialize, Deserialize)]
struct StoredSvm {
    gamma: f64,
    vectors: Vec<f64>,
    pairs: Vec<PairMachine>,
}

struct SvmClassifier {
    stored: StoredSvm,
    shape: Shape,
}

impl SvmClassifier {
    /// Couples the pairs' odds as Price and others do: a class's probability is 1 over 1 plus the
    /// odds against it in each of its pairs. The score is the logarithm of that.
    fn couple(&self, kernels: &[f64], scores: &mut [f64]) {
        scores.fill(0.0);
        for (pair, (first, second)) in self.stored.pairs.iter().zip(class_pairs(scores.len())) {
            // The clamp keeps the odds and their sums finite.
            let odds = (SLOPE * pair.decision(kernels)).clamp(-600.0, 600.0).exp();
            scores[first] += odds.recip();
            scores[second] += odds;
        }
        for odds_against in scores {
            *odds_against = -odds_against.ln_1p();
        }
    }
}

impl Classifier for SvmClassifier {
    fn score(&self, rows: &[f64], scores: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        let Shape { features, classes, .. } = self.shape;
        let stored = &self.stored;
        let count = stored.vectors.len() / features;
        for (rows, scores) in rows.chunks(BLOCK * features).zip(scores.chunks_mut(BLOCK * classes))
        {
            let kernels = zeroed::<f64>(scratch.get(), rows.len() / features * count);
            for (at, vector) in stored.vectors.chunks_exact(features).enumerate() {
                for (index, row) in rows.chunks_exact(features).enumerate() {
                    kernels[index * count + at] = kernel(stored.gamma, row, vector);
                }
            }
            for (index, scores) in scores.chunks_exact_mut(classes).enumerate() {
                self.couple(&kernels[index * count..][..count], scores);
            }
        }
        Ok(())
    }

    fn to_probabilities(&self, scores: &mut [f64]) {
        softmax(scores);
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&self.stored)
    }
}
