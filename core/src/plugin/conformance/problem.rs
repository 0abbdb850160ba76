//! A small generated problem for a classifier.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::ensure::ensure;
use crate::classify::{Classifier, Examples, Learner, Shape, best};
use crate::support::error::Result;
use crate::support::job::Job;
use crate::support::matrix::all_finite;
use crate::support::scratch::Scratch;

pub(super) const WIDTH: usize = 4;

pub(super) struct ToyProblem {
    pub(super) shape: Shape,
    pub(super) rows: Vec<f64>,
    pub(super) labels: Vec<u32>,
    pub(super) weights: Vec<f64>,
}

impl ToyProblem {
    /// Classes of the given sizes. Each raises one feature by `gap` above noise between -1 and 1.
    pub(super) fn new(learner: &dyn Learner, sizes: &[usize], gap: f64, seed: u64) -> Result<Self> {
        let shape = Shape::new(WIDTH, sizes.len(), learner)?;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let labels: Vec<u32> =
            (0..).zip(sizes).flat_map(|(class, &size)| vec![class; size]).collect();
        let mut rows = Vec::new();
        for &label in &labels {
            let mean = |at: usize| if at % WIDTH == label as usize { gap } else { 0.0 };
            rows.extend((0..shape.features).map(|at| mean(at) + rng.random_range(-1.0..1.0)));
        }
        Ok(Self { shape, rows, weights: vec![1.0; labels.len()], labels })
    }

    /// The same, after `change` to each feature vector.
    pub(super) fn changed(mut self, change: impl Fn(&mut [f64])) -> Self {
        self.rows.chunks_exact_mut(WIDTH).for_each(change);
        self
    }

    pub(super) fn fit(&self, learner: &dyn Learner, threads: usize) -> Result<Box<dyn Classifier>> {
        let Self { shape, rows, labels, weights } = self;
        let rows: Vec<&[f64]> = rows.chunks_exact(shape.features).collect();
        let sources = &vec![Default::default(); rows.len()];
        let examples = Examples { shape: *shape, rows: &rows, labels, weights, sources };
        Job::new().seed(7).threads(threads).run("checking", |task| learner.fit(examples, task))
    }

    /// The rows' finite scores, asked for in batches of `batch`.
    pub(super) fn scores_by(&self, classifier: &dyn Classifier, batch: usize) -> Result<Vec<f64>> {
        let Shape { features, classes, .. } = self.shape;
        let mut scores = vec![f64::NAN; self.labels.len() * classes];
        let mut scratch = Scratch::default();
        for (rows, out) in
            self.rows.chunks(batch * features).zip(scores.chunks_mut(batch * classes))
        {
            classifier.score(rows, out, &mut scratch)?;
        }
        ensure(all_finite(&scores), "a score is not finite, or was not written")?;
        Ok(scores)
    }

    pub(super) fn scores(&self, classifier: &dyn Classifier) -> Result<Vec<f64>> {
        self.scores_by(classifier, self.labels.len())
    }

    /// The rows' probabilities. Fails unless each row's are not negative and sum to 1.
    pub(super) fn probabilities(&self, classifier: &dyn Classifier) -> Result<Vec<f64>> {
        let mut scores = self.scores(classifier)?;
        for row in scores.chunks_exact_mut(self.shape.classes) {
            classifier.to_probabilities(row);
            let is_whole = (row.iter().sum::<f64>() - 1.0).abs() < 1e-4;
            ensure(
                is_whole && row.iter().all(|&probability| probability >= 0.0),
                "a row's probabilities are negative or do not sum to 1",
            )?;
        }
        Ok(scores)
    }

    /// Fails unless nine rows in ten get their own class.
    pub(super) fn ensure_solved(&self, classifier: &dyn Classifier) -> Result<()> {
        let scores = self.scores(classifier)?;
        let count = self.labels.len();
        let rows = scores.chunks_exact(self.shape.classes).zip(&self.labels);
        let right = rows.filter(|&(scores, &label)| best(scores) == label as usize).count();
        ensure(right * 10 >= count * 9, &format!("only {right} of {count} easy rows are right"))
    }
}
