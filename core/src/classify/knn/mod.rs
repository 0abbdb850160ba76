//! The vote of the k nearest examples.

mod search;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::search::{Index, Neighbour, NeighbourSearch};
use super::scores::{best, normalize};
use super::traits::{Classifier, Learner};
use crate::data::{Examples, Shape};
use crate::support::config::check_range;
use crate::support::encoding::{decode, encode, ensure_stored};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::matrix::bounded;
use crate::support::scratch::Scratch;

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Knn {
    k: usize,
}

impl Default for Knn {
    fn default() -> Self {
        Self { k: 3 }
    }
}

pub(super) fn knn(settings: Knn) -> Result<Arc<dyn Learner>> {
    check_range("k", settings.k, 1..=1000)?;
    Ok(Arc::new(settings))
}

#[derive(Serialize, Deserialize)]
struct StoredExamples {
    rows: Vec<f64>,
    labels: Vec<u32>,
    weights: Vec<f64>,
}

struct KnnClassifier {
    stored: StoredExamples,
    index: Index,
    shape: Shape,
    k: usize,
}

impl Knn {
    fn classifier(&self, stored: StoredExamples, shape: Shape) -> Box<dyn Classifier> {
        let index = Index::new(&stored.rows, shape.features);
        let k = self.k.min(stored.labels.len());
        Box::new(KnnClassifier { stored, index, shape, k })
    }
}

impl Learner for Knn {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let mut rows = examples.rows.concat();
        for value in &mut rows {
            *value = bounded(*value);
        }
        let stored = StoredExamples {
            rows,
            labels: examples.labels.into(),
            weights: examples.weights.into(),
        };
        task.done()?;
        Ok(self.classifier(stored, examples.shape))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        let stored: StoredExamples = decode(state)?;
        let count = stored.labels.len();
        let fits = count > 0
            && count.checked_mul(shape.features) == Some(stored.rows.len())
            && stored.weights.len() == count
            && stored.rows.iter().all(|&value| value == bounded(value))
            && stored.labels.iter().all(|&label| (label as usize) < shape.classes)
            && stored.weights.iter().all(|&weight| weight > 0.0 && weight == bounded(weight));
        ensure_stored(fits, "the examples")?;
        Ok(self.classifier(stored, shape))
    }
}

impl KnnClassifier {
    /// Each class's share of the votes of `neighbours`, who come nearest first.
    fn vote(&self, neighbours: &[Neighbour], shares: &mut [f64]) {
        let class = |neighbour: &Neighbour| self.stored.labels[neighbour.example] as usize;
        shares.fill(0.0);
        for neighbour in neighbours {
            shares[class(neighbour)] += self.stored.weights[neighbour.example];
        }
        normalize(shares);
        // A tie goes to the class with the nearest example, by the smallest possible margin.
        let top = shares[best(shares)];
        if shares.iter().filter(|&&share| share == top).count() > 1
            && let Some(nearest) = neighbours.iter().map(class).find(|&class| shares[class] == top)
        {
            shares[nearest] = top.next_up();
        }
    }
}

impl Classifier for KnnClassifier {
    fn score(&self, rows: &[f64], scores: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        let Shape { features, classes, .. } = self.shape;
        let search = scratch.get::<NeighbourSearch>();
        let blocks = rows.chunks(NeighbourSearch::BLOCK * features);
        for (queries, scores) in blocks.zip(scores.chunks_mut(NeighbourSearch::BLOCK * classes)) {
            let found = search.run(&self.index, &self.stored.rows, queries, self.k);
            for (neighbours, shares) in found.chunks(self.k).zip(scores.chunks_mut(classes)) {
                self.vote(neighbours, shares);
            }
        }
        Ok(())
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&self.stored)
    }
}
