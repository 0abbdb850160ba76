//! Cuts a grown tree back.

use std::f64::consts::TAU;
use std::ops::Range;

use super::tree::{Split, TIE, WorkingNode, WorkingTree};
use crate::data::Examples;
use crate::support::error::Result;
use crate::support::job::Task;

/// The simpler tree wins unless it is expected to make this many more errors.
const ALLOWANCE: f64 = 0.1;
/// A subtree must get this much more training weight right than a leaf.
const LEAST_BENEFIT: f64 = 1e-3;

/// Makes a leaf of each subtree that gets no more training examples right than a leaf would.
pub(super) fn collapse(WorkingTree { nodes }: &mut WorkingTree) {
    let mut errors: Vec<f64> = nodes.iter().map(WorkingNode::errors).collect();
    // Children come after their parents, so going backwards works from the leaves up.
    for (at, node) in nodes.iter_mut().enumerate().rev() {
        let Some(Split { children: [left, right], .. }) = node.split else { continue };
        errors[at] = errors[left] + errors[right];
        if errors[at] >= node.errors() - LEAST_BENEFIT {
            node.split = None;
        }
    }
}

/// The work that is left, kept on a stack because a tree can be too deep for recursion.
enum Visit {
    /// Hands a node's examples down to its children.
    Down { node: usize, rows: Range<usize> },
    /// Decides on a split whose children have been pruned. `sides` are their examples.
    Up { node: usize, split: Split, sides: [Range<usize>; 2] },
}

/// From the leaves up, replaces each subtree by a leaf or by its heavier branch where that is
/// expected to do as well on new data.
pub(super) fn prune(
    tree: &mut WorkingTree,
    examples: Examples<'_>,
    confidence: f64,
    subtree_raising: bool,
    task: Task<'_>,
) -> Result<()> {
    let count = examples.rows.len();
    let mut pruner = Pruner {
        expected_errors: vec![0.0; tree.nodes.len()],
        nodes: &mut tree.nodes,
        examples,
        estimator: ErrorEstimator::new(confidence),
        subtree_raising,
        rows: (0..count as u32).collect(),
        visits: vec![Visit::Down { node: 0, rows: 0..count }],
    };
    while let Some(visit) = pruner.visits.pop() {
        task.check()?;
        match visit {
            Visit::Down { node, rows } => pruner.hand_down(node, rows),
            Visit::Up { node, split, sides } => pruner.decide(node, split, sides),
        }
    }
    Ok(())
}

struct Pruner<'a> {
    nodes: &'a mut [WorkingNode],
    examples: Examples<'a>,
    estimator: ErrorEstimator,
    subtree_raising: bool,
    /// The examples, ordered so that each node's lie together.
    rows: Vec<u32>,
    /// For each node: as a leaf on the way down, and as pruned on the way up.
    expected_errors: Vec<f64>,
    visits: Vec<Visit>,
}

impl Pruner<'_> {
    fn hand_down(&mut self, node: usize, range: Range<usize>) {
        let rows = &mut self.rows[range.clone()];
        // The weights are counted afresh, because a raised branch gains examples.
        self.nodes[node].weights = WorkingNode::of(self.examples, rows.iter().copied()).weights;
        self.expected_errors[node] = self.estimator.errors(&self.nodes[node]);
        let Some(split) = self.nodes[node].split else { return };

        let [left_rows, _] = divide(rows, split, self.examples);
        let middle = range.start + left_rows.len();
        let sides = [range.start..middle, middle..range.end];
        self.visits.push(Visit::Up { node, split, sides: sides.clone() });
        for (child, rows) in split.children.into_iter().zip(sides) {
            self.visits.push(Visit::Down { node: child, rows });
        }
    }

    /// Makes the node a leaf, puts its heavier branch in its place, or keeps it.
    fn decide(&mut self, node: usize, Split { children, .. }: Split, sides: [Range<usize>; 2]) {
        let as_leaf = self.expected_errors[node];
        let as_tree = self.expected_errors[children[0]] + self.expected_errors[children[1]];
        let [left, right] = children.map(|child| self.nodes[child].total());
        let heavier = usize::from(right >= left - TIE);
        let as_branch = if self.subtree_raising {
            let others = &mut self.rows[sides[1 - heavier].clone()];
            self.estimator.errors_with(self.nodes, children[heavier], others, self.examples)
        } else {
            f64::INFINITY
        };

        if as_leaf <= as_tree.min(as_branch) + ALLOWANCE {
            self.nodes[node].split = None;
        } else if as_branch <= as_tree + ALLOWANCE {
            // The raised branch is pruned again, with all of the node's examples.
            self.nodes[node].split = self.nodes[children[heavier]].split;
            self.visits.push(Visit::Down { node, rows: sides[0].start..sides[1].end });
        } else {
            self.expected_errors[node] = as_tree;
        }
    }
}

/// Reorders `rows` into those that go left and those that go right.
fn divide<'a>(rows: &'a mut [u32], split: Split, examples: Examples<'_>) -> [&'a mut [u32]; 2] {
    let mut left = 0;
    for at in 0..rows.len() {
        let goes_left = split.goes_left(examples.rows[rows[at] as usize]);
        rows.swap(left, at);
        left += usize::from(goes_left);
    }
    rows.split_at_mut(left).into()
}

/// The z whose upper tail under the standard normal distribution is `tail`, by Newton's method.
fn normal_deviate(tail: f64) -> f64 {
    let mut z: f64 = 0.0;
    for _ in 0..40 {
        // The area from 0 to z is the density times z + z^3/3 + z^5/(3*5) + ... The series's first
        // term cancels the z in Newton's step, so the sum starts at the second.
        let mut term = z;
        let mut later_terms = 0.0;
        for k in 1..200 {
            term *= z * z / f64::from(2 * k + 1);
            later_terms += term;
        }
        z = (0.5 - tail) * TAU.sqrt() * (z * z / 2.0).exp() - later_terms;
    }
    z
}

/// Expects a leaf's error rate to be the upper confidence limit of its rate in training.
struct ErrorEstimator {
    confidence: f64,
    /// The value that a standard normal variable exceeds with the probability `confidence`.
    deviate: f64,
}

impl ErrorEstimator {
    fn new(confidence: f64) -> Self {
        Self { confidence, deviate: normal_deviate(confidence) }
    }

    /// The errors expected of `node` as a leaf.
    fn errors(&self, node: &WorkingNode) -> f64 {
        let total = node.total();
        let errors = node.errors();
        if errors >= 1.0 {
            return self.wilson_limit(total, errors);
        }
        // The limit is exact without errors, and interpolated up to one.
        let flawless = total * (1.0 - self.confidence.powf(1.0 / total));
        flawless + errors * (self.wilson_limit(total, 1.0) - flawless)
    }

    /// The upper end of Wilson's score interval, with a continuity correction, as a weight.
    fn wilson_limit(&self, total: f64, errors: f64) -> f64 {
        let corrected = errors + 0.5;
        let square = self.deviate * self.deviate;
        if corrected >= total {
            return total.max(errors);
        }
        let spread = (corrected * (1.0 - corrected / total) + square / 4.0).sqrt();
        total * (corrected + square / 2.0 + self.deviate * spread) / (total + square)
    }

    /// The errors expected of the subtree at `root` if it also took the `others`.
    fn errors_with(
        &self,
        nodes: &[WorkingNode],
        root: usize,
        others: &mut [u32],
        examples: Examples<'_>,
    ) -> f64 {
        let mut sum = 0.0;
        let mut open = vec![(root, others)];
        while let Some((at, rows)) = open.pop() {
            if let Some(split) = nodes[at].split {
                open.extend(split.children.into_iter().zip(divide(rows, split, examples)));
            } else {
                let mut leaf = nodes[at].clone();
                leaf.add(examples, rows.iter().copied());
                sum += self.errors(&leaf);
            }
        }
        sum
    }
}
