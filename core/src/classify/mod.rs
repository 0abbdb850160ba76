//! From a row of features to a score for each class.
//!
//! To add a classifier, write a module with its settings, implement [`Learner`] for them and
//! [`Classifier`] for what they learn, and name it in [`built_ins`].

mod branch;
mod c45;
mod centroid;
mod forest;
mod fusion;
mod gaussian;
mod knn;
mod other_activities;
mod postures;
#[cfg(test)]
pub(crate) mod reference;
mod svm;
mod trees;

use self::branch::Branch;
pub(crate) use self::other_activities::{OtherActivities, OtherModel};
pub(crate) use self::postures::{Hybrid, PostureConfig};
pub(crate) use crate::data::{Examples, Shape};
use crate::support::config::{Catalog, check_range};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::scratch::Scratch;

impl Shape {
    /// The shape that `learner` sees of feature vectors with `width` values.
    pub(crate) fn new(width: usize, classes: usize, learner: &dyn Learner) -> Result<Self> {
        let history = learner.history();
        check_range("the classifier's history", history, 1..=1000)?;
        check_range("the classifier's input size", width * history, 1..=1_000_000)?;
        Ok(Self { features: width * history, history, classes })
    }
}

/// A classifier's checked settings.
pub(crate) trait Learner: Send + Sync {
    /// How many consecutive feature vectors it looks at. The decision is the middle one's.
    fn history(&self) -> usize {
        1
    }

    /// Learns from `examples`, with all randomness from `task`, whose share it marks as done.
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>>;

    /// Restores what [`Classifier::save`] gave, checking every size and index against `shape`.
    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>>;
}

/// A trained classifier, shared between threads.
pub(crate) trait Classifier: Send + Sync {
    /// Fills `scores` with a finite score for each row and class; higher is likelier. A row's
    /// scores do not depend on the rest of the batch, to the last bit.
    fn score(&self, rows: &[f64], scores: &mut [f64], scratch: &mut Scratch) -> Result<()>;

    /// Turns one row's scores into probabilities. By default they are such already.
    fn to_probabilities(&self, _scores: &mut [f64]) {}

    /// How much it relies on each feature, if it can tell. Only asked straight after fitting.
    fn importances(&self) -> Option<Vec<f64>> {
        None
    }

    fn save(&self) -> Result<Vec<u8>>;
}

pub(crate) type Learners = Catalog<dyn Learner>;

pub(crate) fn built_ins() -> Learners {
    let mut catalog = Learners::new("classifier", &["kind"]);
    catalog.add("adaboost", c45::adaboost);
    catalog.add("c45", c45::c45);
    catalog.add("extra_trees", forest::extra_trees);
    catalog.add("forest", forest::random_forest);
    catalog.add_with("fusion", fusion::fusion);
    catalog.add("hmm", gaussian::hmm);
    catalog.add("knn", knn::knn);
    catalog.add("lda", gaussian::lda);
    catalog.add("naive_bayes", gaussian::naive_bayes);
    catalog.add("nearest_centroid", centroid::nearest_centroid);
    catalog.add("qda", gaussian::qda);
    catalog.add("svm", svm::svm);
    catalog
}

/// The position of the highest score; of equal ones, the first.
pub(crate) fn best(scores: &[f64]) -> usize {
    (1..scores.len()).fold(0, |best, at| if scores[at] > scores[best] { at } else { best })
}

/// Turns log-likelihoods into probabilities.
pub(crate) fn softmax(scores: &mut [f64]) {
    let top = scores[best(scores)];
    scores.iter_mut().for_each(|score| *score = (*score - top).exp());
    let total: f64 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= total);
}
