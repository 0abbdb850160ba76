//! Quinlan's C4.5 for numeric features, and AdaBoost.M1 over it.

mod boost;
mod columns;
mod cut;
mod grow;
mod prune;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(super) use boost::adaboost;

use self::columns::Columns;
use self::tree::Draft;
use super::trees::Ensemble;
use super::{Classifier, Examples, Learner, Shape};
use crate::support::config::check_range;
use crate::support::encoding::decode;
use crate::support::error::Result;
use crate::support::job::Task;

/// Weights, gains and ratios that differ by less count as equal, so that rounding decides nothing.
const TIE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct C45 {
    /// The least weight on each side of a split.
    min_leaf: usize,
    prune: bool,
    /// Lower prunes more.
    confidence: f64,
    /// Whether pruning may put a node's heavier branch in its place.
    subtree_raising: bool,
}

impl Default for C45 {
    fn default() -> Self {
        Self { min_leaf: 2, prune: true, confidence: 0.25, subtree_raising: true }
    }
}

pub(super) fn c45(settings: C45) -> Result<Arc<dyn Learner>> {
    settings.check()?;
    Ok(Arc::new(settings))
}

impl C45 {
    fn check(self) -> Result<()> {
        check_range("min_leaf", self.min_leaf, 1..=1_000_000)?;
        check_range("confidence", self.confidence, 1e-6..=0.5)
    }

    fn learn(self, examples: Examples<'_>, columns: Columns, task: Task<'_>) -> Result<Draft> {
        let mut draft = grow::grow(examples, columns, self.min_leaf as f64, task)?;
        prune::collapse(&mut draft);
        if self.prune {
            prune::prune(&mut draft, examples, self, task)?;
        }
        Ok(draft)
    }
}

impl Learner for C45 {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let columns = Columns::new(examples, task.part(0.2))?;
        let draft = self.learn(examples, columns, task.part(0.8))?;
        Ok(Box::new(Ensemble::new(vec![draft.with_shares()], examples.shape)?))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        Ok(Box::new(Ensemble::new(decode(state)?, shape)?))
    }
}
