//! What every classifier implements, whether built in or a plugin.

use crate::data::{Examples, Shape};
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
