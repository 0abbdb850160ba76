//! The nearest class centroid.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::scores::softmax;
use super::traits::{Classifier, Learner};
use crate::data::{Examples, Shape};
use crate::support::encoding::{decode, encode, ensure_stored};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::matrix::sums::squared_distance;
use crate::support::matrix::{all_finite, bounded};
use crate::support::scratch::Scratch;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NearestCentroid {}

pub(super) fn nearest_centroid(settings: NearestCentroid) -> Result<Arc<dyn Learner>> {
    Ok(Arc::new(settings))
}

#[derive(Serialize, Deserialize)]
struct Centroids {
    means: Vec<Vec<f64>>,
    /// The variance about the centroids, averaged over the features. It only shapes probabilities.
    variance: f64,
}

fn distance(row: &[f64], mean: &[f64]) -> f64 {
    bounded(squared_distance(row, mean).sqrt())
}

impl Learner for NearestCentroid {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let means = examples.class_means();
        let squares = examples
            .iter()
            .map(|(row, class, weight)| weight * distance(row, &means[class]).powi(2));
        let variance =
            squares.sum::<f64>() / (examples.rows.len() * examples.shape.features) as f64;
        task.done()?;
        Ok(Box::new(Centroids { means, variance }))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        let stored: Centroids = decode(state)?;
        let fits = stored.means.len() == shape.classes
            && stored.means.iter().all(|mean| mean.len() == shape.features && all_finite(mean))
            && (0.0..=f64::MAX).contains(&stored.variance);
        ensure_stored(fits, "the centroids")?;
        Ok(Box::new(stored))
    }
}

impl Classifier for Centroids {
    fn score(&self, rows: &[f64], scores: &mut [f64], _: &mut Scratch) -> Result<()> {
        let rows = rows.chunks_exact(self.means[0].len());
        for (row, scores) in rows.zip(scores.chunks_exact_mut(self.means.len())) {
            for (score, mean) in scores.iter_mut().zip(&self.means) {
                *score = -distance(row, mean);
            }
        }
        Ok(())
    }

    /// As if each class were a round Gaussian.
    fn to_probabilities(&self, scores: &mut [f64]) {
        let precision = 0.5 / self.variance.max(1e-100);
        for score in scores.iter_mut() {
            // A score is minus a distance, so this is minus its square over twice the variance.
            *score *= -*score * precision;
        }
        softmax(scores);
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(self)
    }
}
