//! A tree while it is grown and pruned.

use crate::classify::scores::best;
use crate::classify::trees::Tree;
use crate::data::Examples;

/// Weights, gains and ratios that differ by less count as equal, so that rounding decides nothing.
pub(super) const TIE: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Split {
    pub(super) feature: usize,
    pub(super) threshold: f64,
    /// The information gained, over all of the node's weight.
    pub(super) gain: f64,
    /// Left and right. They come after their parent among the nodes.
    pub(super) children: [usize; 2],
}

impl Split {
    pub(super) fn goes_left(self, row: &[f64]) -> bool {
        row[self.feature] <= self.threshold
    }
}

#[derive(Clone, Default)]
pub(super) struct WorkingNode {
    /// The weight of the examples that reach it, by class.
    pub(super) weights: Vec<f64>,
    pub(super) split: Option<Split>,
}

impl WorkingNode {
    /// A leaf that holds `rows`.
    pub(super) fn of(examples: Examples<'_>, rows: impl Iterator<Item = u32>) -> Self {
        let mut node = Self { weights: vec![0.0; examples.shape.classes], split: None };
        node.add(examples, rows);
        node
    }

    pub(super) fn add(&mut self, examples: Examples<'_>, rows: impl Iterator<Item = u32>) {
        for row in rows.map(|row| row as usize) {
            self.weights[examples.labels[row] as usize] += examples.weights[row];
        }
    }

    pub(super) fn total(&self) -> f64 {
        self.weights.iter().sum()
    }

    /// The weight that it gets wrong as a leaf.
    pub(super) fn errors(&self) -> f64 {
        self.total() - self.weights[best(&self.weights)]
    }

    /// The heaviest class; of those that only rounding tells apart, the first.
    fn class(&self) -> u32 {
        let least = self.weights[best(&self.weights)] - TIE * self.total();
        self.weights.iter().position(|&weight| weight >= least).unwrap_or(0) as u32
    }
}

/// The root comes first. Nodes that pruning cuts off stay, out of reach.
pub(super) struct WorkingTree {
    pub(super) nodes: Vec<WorkingNode>,
}

impl WorkingTree {
    pub(super) fn classify(&self, row: &[f64]) -> u32 {
        let mut node = &self.nodes[0];
        while let Some(split) = node.split {
            node = &self.nodes[split.children[usize::from(!split.goes_left(row))]];
        }
        node.class()
    }

    /// The tree whose leaves give each class its share of their weight.
    pub(super) fn with_shares(&self) -> Tree {
        self.finish(|node, tree| {
            let total = node.total();
            let present = (0..).zip(&node.weights).filter(|(_, weight)| **weight > 0.0);
            tree.leaf(present.map(|(class, weight)| (class, (weight / total) as f32)));
        })
    }

    /// The tree whose leaves give `vote` to their heaviest class.
    pub(super) fn with_vote(&self, vote: f64) -> Tree {
        self.finish(|node, tree| tree.leaf(std::iter::once((node.class(), vote as f32))))
    }

    fn finish(&self, add_leaf: impl Fn(&WorkingNode, &mut Tree)) -> Tree {
        let mut tree = Tree::default();
        let mut open = vec![0];
        while let Some(at) = open.pop() {
            match self.nodes[at].split {
                Some(Split { feature, threshold, gain, children: [left, right] }) => {
                    tree.split(feature, threshold, gain as f32);
                    open.extend([right, left]);
                }
                None => add_leaf(&self.nodes[at], &mut tree),
            }
        }
        tree
    }
}
