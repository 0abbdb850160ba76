//! Cuts a grown tree back.

use std::f64::consts::TAU;
use std::ops::Range;

use super::tree::{Draft, Node, Split};
use super::{C45, TIE};
use crate::classify::Examples;
use crate::support::error::Result;
use crate::support::job::Task;

/// The simpler tree wins unless it is expected to make this many more errors.
const ALLOWANCE: f64 = 0.1;
/// A subtree must get this much more training weight right than a leaf.
const LEAST_BENEFIT: f64 = 1e-3;

/// Makes a leaf of each subtree that gets no more training examples right than a leaf would.
pub(super) fn collapse(Draft(nodes): &mut Draft) {
    let mut errors: Vec<f64> = nodes.iter().map(Node::errors).collect();
    for (at, node) in nodes.iter_mut().enumerate().rev() {
        let Some(Split { children: [left, right], .. }) = node.split else { continue };
        errors[at] = errors[left] + errors[right];
        if errors[at] >= node.errors() - LEAST_BENEFIT {
            node.split = None;
        }
    }
}

enum Step {
    /// Hands a node's examples down.
    Enter(usize, Range<usize>),
    /// Judges a split whose sides, with these examples, are pruned.
    Judge(usize, Split, [Range<usize>; 2]),
}

/// From the leaves up, replaces each subtree by a leaf or by its heavier branch where that is
/// expected to do as well on new data.
pub(super) fn prune(
    Draft(nodes): &mut Draft,
    examples: Examples<'_>,
    settings: C45,
    task: Task<'_>,
) -> Result<()> {
    let pessimist = Pessimist::new(settings.confidence);
    let mut rows = Vec::from_iter(0..examples.rows.len() as u32);
    let (mut expected, mut steps) = (vec![0.0; nodes.len()], vec![Step::Enter(0, 0..rows.len())]);
    while let Some(step) = steps.pop() {
        task.check()?;
        match step {
            Step::Enter(at, range) => {
                nodes[at].weights = Node::of(examples, rows[range.clone()].iter().copied()).weights;
                expected[at] = pessimist.errors(&nodes[at]);
                let Some(split) = nodes[at].split else { continue };
                let middle =
                    range.start + divide(&mut rows[range.clone()], split, examples)[0].len();
                let sides = [range.start..middle, middle..range.end];
                steps.push(Step::Judge(at, split, sides.clone()));
                steps.extend(
                    [0, 1].map(|side| Step::Enter(split.children[side], sides[side].clone())),
                );
            }
            Step::Judge(at, Split { children, .. }, sides) => {
                let as_tree = expected[children[0]] + expected[children[1]];
                let [left, right] = children.map(|child| nodes[child].total());
                let heavier = usize::from(right >= left - TIE);
                let as_branch = if settings.subtree_raising {
                    let others = &mut rows[sides[1 - heavier].clone()];
                    pessimist.errors_with(nodes, children[heavier], others, examples)
                } else {
                    f64::INFINITY
                };
                if expected[at] <= as_tree.min(as_branch) + ALLOWANCE {
                    nodes[at].split = None;
                } else if as_branch <= as_tree + ALLOWANCE {
                    nodes[at].split = nodes[children[heavier]].split;
                    steps.push(Step::Enter(at, sides[0].start..sides[1].end));
                } else {
                    expected[at] = as_tree;
                }
            }
        }
    }
    Ok(())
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

/// Expects a leaf's error rate to be the upper confidence limit of its rate in training.
struct Pessimist {
    confidence: f64,
    deviate: f64,
}

impl Pessimist {
    fn new(confidence: f64) -> Self {
        // Newton's method on the normal distribution's series, for the upper tail `confidence`.
        let deviate = (0..40).fold(0.0, |z: f64, _| {
            let terms = (1..200).scan(z, |term, k| {
                *term *= z * z / f64::from(2 * k + 1);
                Some(*term)
            });
            (0.5 - confidence) * TAU.sqrt() * (z * z / 2.0).exp() - terms.sum::<f64>()
        });
        Self { confidence, deviate }
    }

    /// The errors expected of `node` as a leaf.
    fn errors(&self, node: &Node) -> f64 {
        let (total, errors) = (node.total(), node.errors());
        if errors >= 1.0 {
            return self.wilson_limit(total, errors);
        }
        // The limit is exact without errors, and interpolated up to one.
        let flawless = total * (1.0 - self.confidence.powf(1.0 / total));
        flawless + errors * (self.wilson_limit(total, 1.0) - flawless)
    }

    fn wilson_limit(&self, total: f64, errors: f64) -> f64 {
        let (corrected, square) = (errors + 0.5, self.deviate * self.deviate);
        if corrected >= total {
            return total.max(errors);
        }
        let spread = (corrected * (1.0 - corrected / total) + square / 4.0).sqrt();
        total * (corrected + square / 2.0 + self.deviate * spread) / (total + square)
    }

    /// The errors expected of the subtree at `root` if it also took the `others`.
    fn errors_with(
        &self,
        nodes: &[Node],
        root: usize,
        others: &mut [u32],
        examples: Examples<'_>,
    ) -> f64 {
        let (mut sum, mut open) = (0.0, vec![(root, others)]);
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
