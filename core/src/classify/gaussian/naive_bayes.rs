//! Gaussian naive Bayes: a diagonal covariance for each class.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::moments::{ClassMoments, ShrinkageSettings, scaled_squared_distance, score_at};
use crate::classify::scores::softmax;
use crate::classify::traits::{Classifier, Learner};
use crate::data::{Examples, Shape};
use crate::support::encoding::{decode, encode, ensure_stored};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::matrix::all_finite;
use crate::support::scratch::Scratch;

struct NaiveBayes {
    shrinkage: f64,
}

pub(in crate::classify) fn naive_bayes(settings: ShrinkageSettings) -> Result<Arc<dyn Learner>> {
    Ok(Arc::new(NaiveBayes { shrinkage: settings.checked_shrinkage()? }))
}

#[derive(Serialize, Deserialize)]
struct DiagonalGaussian {
    mean: Vec<f64>,
    /// 1 over each feature's spread; 0 for a constant.
    scales: Vec<f64>,
    /// The score at the mean.
    peak: f64,
}

#[derive(Serialize, Deserialize)]
struct NaiveBayesClassifier {
    classes: Vec<DiagonalGaussian>,
}

impl Learner for NaiveBayes {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let moments = ClassMoments::new(examples);
        let class = |class: usize| {
            let mut scales = Vec::new();
            let mut log_determinant = 0.0;
            for (feature, &variance) in moments.variances[class].iter().enumerate() {
                let variance = moments.regularised(feature, variance, self.shrinkage);
                scales.push(if moments.varies(feature) { variance.sqrt().recip() } else { 0.0 });
                log_determinant += variance.ln();
            }
            let peak = moments.peak(class, log_determinant);
            DiagonalGaussian { mean: moments.means[class].clone(), scales, peak }
        };
        task.done()?;
        Ok(Box::new(NaiveBayesClassifier {
            classes: (0..examples.shape.classes).map(class).collect(),
        }))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        let stored: NaiveBayesClassifier = decode(state)?;
        let is_row = |row: &[f64]| row.len() == shape.features && all_finite(row);
        let fits = |class: &DiagonalGaussian| {
            is_row(&class.mean) && is_row(&class.scales) && class.peak.is_finite()
        };
        ensure_stored(
            stored.classes.len() == shape.classes && stored.classes.iter().all(fits),
            "the means and variances",
        )?;
        Ok(Box::new(stored))
    }
}

impl Classifier for NaiveBayesClassifier {
    fn score(&self, rows: &[f64], scores: &mut [f64], _: &mut Scratch) -> Result<()> {
        let rows = rows.chunks_exact(self.classes[0].mean.len());
        for (row, scores) in rows.zip(scores.chunks_exact_mut(self.classes.len())) {
            for (score, class) in scores.iter_mut().zip(&self.classes) {
                *score =
                    score_at(class.peak, scaled_squared_distance(row, &class.mean, &class.scales));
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
