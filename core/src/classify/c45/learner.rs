//! The settings of C4.5, and the learning of one tree.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::columns::SortedColumns;
use super::tree::WorkingTree;
use super::{grow, prune};
use crate::classify::traits::{Classifier, Learner};
use crate::classify::trees::Ensemble;
use crate::data::{Examples, Shape};
use crate::support::config::check_range;
use crate::support::encoding::decode;
use crate::support::error::Result;
use crate::support::job::Task;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct C45 {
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

pub(crate) fn c45(settings: C45) -> Result<Arc<dyn Learner>> {
    settings.check()?;
    Ok(Arc::new(settings))
}

impl C45 {
    pub(super) fn check(self) -> Result<()> {
        check_range("min_leaf", self.min_leaf, 1..=1_000_000)?;
        check_range("confidence", self.confidence, 1e-6..=0.5)
    }

    /// Grows a full tree, and cuts it back.
    pub(super) fn learn(
        self,
        examples: Examples<'_>,
        columns: SortedColumns,
        task: Task<'_>,
    ) -> Result<WorkingTree> {
        let mut tree = grow::grow(examples, columns, self.min_leaf as f64, task)?;
        prune::collapse(&mut tree);
        if self.prune {
            prune::prune(&mut tree, examples, self.confidence, self.subtree_raising, task)?;
        }
        Ok(tree)
    }
}

impl Learner for C45 {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let columns = SortedColumns::new(examples, task.part(0.2))?;
        let tree = self.learn(examples, columns, task.part(0.8))?;
        Ok(Box::new(Ensemble::new(vec![tree.with_shares()], examples.shape)?))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        Ok(Box::new(Ensemble::new(decode(state)?, shape)?))
    }
}
