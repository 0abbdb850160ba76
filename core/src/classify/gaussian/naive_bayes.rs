//! Gaussian naive Bayes: a diagonal covariance for each class.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Moments, Settings, score_at};
use crate::classify::{Classifier, Examples, Learner, Shape, softmax};
use crate::support::encoding::{decode, encode, ensure_stored};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::matrix::{all_finite, bounded};
use crate::support::scratch::Scratch;

struct NaiveBayes {
    shrinkage: f64,
}

pub(in crate::classify) fn naive_bayes(settings: Settings) -> Result<Arc<dyn Learner>> {
    Ok(Arc::new(NaiveBayes { shrinkage: settings.checked_shrinkage()? }))
}

#[derive(Serialize, Deserialize)]
struct Class {
    mean: Vec<f64>,
    /// 1 over each feature's spread; 0 for a constant.
    scales: Vec<f64>,
    peak: f64,
}

#[derive(Serialize, Deserialize)]
struct Diagonals {
    classes: Vec<Class>,
}

impl Learner for NaiveBayes {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let moments = Moments::new(examples);
        let class = |class: usize| {
            let (mut scales, mut log_determinant) = (Vec::new(), 0.0);
            for (feature, &variance) in moments.variances[class].iter().enumerate() {
                let variance = moments.regularised(feature, variance, self.shrinkage);
                scales.push(if moments.varies(feature) { variance.sqrt().recip() } else { 0.0 });
                log_determinant += variance.ln();
            }
            let peak = moments.peak(class, log_determinant);
            Class { mean: moments.means[class].clone(), scales, peak }
        };
        task.done()?;
        Ok(Box::new(Diagonals { classes: (0..examples.shape.classes).map(class).collect() }))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        let stored: Diagonals = decode(state)?;
        let is_row = |row: &[f64]| row.len() == shape.features && all_finite(row);
        let fits =
            |class: &Class| is_row(&class.mean) && is_row(&class.scales) && class.peak.is_finite();
        ensure_stored(
            stored.classes.len() == shape.classes && stored.classes.iter().all(fits),
            "the means and variances",
        )?;
        Ok(Box::new(stored))
    }
}

impl Classifier for Diagonals {
    fn score(&self, rows: &[f64], scores: &mut [f64], _: &mut Scratch) -> Result<()> {
        let rows = rows.chunks_exact(self.classes[0].mean.len());
        for (row, scores) in rows.zip(scores.chunks_exact_mut(self.classes.len())) {
            for (score, class) in scores.iter_mut().zip(&self.classes) {
                let terms = (row.iter().zip(&class.mean).zip(&class.scales))
                    .map(|((&value, mean), scale)| ((bounded(value) - mean) * scale).powi(2));
                *score = score_at(class.peak, terms.sum());
            }
        }
        Ok(())
    }

    fn to_probabilities(&self, scores: &mut [f64]) {
        softmax(scores);
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(self)
    }
}
