//! Grows one randomised tree.

use std::ops::Range;

use rand::Rng;

use super::bins::Bins;
use super::ensemble::Tree;
use super::splits::{BinCut, ClassSamples, Histogram, NodeView, random_cut};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Growth {
    /// Whether each feature is cut at random, as in extra trees, and not at its best place.
    pub(crate) random_cuts: bool,
    /// Features that compete at each node.
    pub(crate) candidates: usize,
    pub(crate) max_depth: usize,
    /// A node with fewer samples is a leaf.
    pub(crate) min_split: usize,
}

/// The examples that one tree learns from, sorted by class.
#[derive(Default)]
pub(crate) struct Sample {
    pub(crate) rows: Vec<u32>,
    pub(crate) weights: Vec<f32>,
}

pub(crate) fn grow(
    bins: &Bins,
    labels: &[u32],
    sample: Sample,
    growth: Growth,
    rng: &mut impl Rng,
) -> Tree {
    let count = sample.rows.len();
    let mut grower = Grower {
        bins,
        labels,
        growth,
        features: (0..bins.features()).collect(),
        runs: Vec::new(),
        codes: vec![0; count],
        best_codes: vec![0; count],
        histogram: Histogram::default(),
        spill: Sample { rows: vec![0; count], weights: vec![0.0; count] },
        sample,
    };
    let mut tree = Tree::default();
    let mut open = vec![OpenNode { samples: 0..count, depth: 0 }];
    while let Some(OpenNode { samples, depth }) = open.pop() {
        grower.find_runs(samples.clone());
        let total: f32 = grower.runs.iter().map(|run| run.weight).sum();
        let may_split =
            grower.runs.len() > 1 && depth < growth.max_depth && samples.len() >= growth.min_split;
        if may_split && let Some((feature, cut)) = grower.choose(samples.clone(), rng) {
            let squares: f32 = grower.runs.iter().map(|run| run.weight * run.weight).sum();
            let gain = cut.purity - squares / total;
            tree.split(feature, bins.edge(feature, cut.bin), gain);
            let middle = grower.partition(samples.clone(), cut.bin);
            // The left side is pushed last, because a tree is stored in preorder.
            open.push(OpenNode { samples: middle..samples.end, depth: depth + 1 });
            open.push(OpenNode { samples: samples.start..middle, depth: depth + 1 });
        } else {
            tree.leaf(grower.runs.iter().map(|run| (run.class, run.weight / total)));
        }
    }
    tree
}

/// A node that has not been made a split or a leaf yet.
struct OpenNode {
    samples: Range<usize>,
    depth: usize,
}

struct Grower<'a> {
    bins: &'a Bins,
    labels: &'a [u32],
    growth: Growth,
    /// Each open node owns a range of it, still sorted by class.
    sample: Sample,
    /// All features, shuffled as they are drawn.
    features: Vec<usize>,
    /// The current node's classes.
    runs: Vec<ClassSamples>,
    /// The current node's bins of the feature that is being tried, and of the best one so far.
    codes: Vec<u8>,
    best_codes: Vec<u8>,
    histogram: Histogram,
    /// Holds the samples that go right while a node is partitioned.
    spill: Sample,
}

impl Grower<'_> {
    fn find_runs(&mut self, node: Range<usize>) {
        let rows = &self.sample.rows[node.clone()];
        let weights = &self.sample.weights[node];
        self.runs.clear();
        let mut start = 0;
        while let Some(&row) = rows.get(start) {
            let class = self.labels[row as usize];
            let end =
                start + rows[start..].partition_point(|&row| self.labels[row as usize] == class);
            self.runs.push(ClassSamples { class, end, weight: weights[start..end].iter().sum() });
            start = end;
        }
    }

    /// The best cut of some random features. Those that are constant here do not count.
    fn choose(&mut self, node: Range<usize>, rng: &mut impl Rng) -> Option<(usize, BinCut)> {
        let rows = &self.sample.rows[node.clone()];
        let weights = &self.sample.weights[node];
        self.histogram.prepare(&self.runs);
        let mut best: Option<(usize, BinCut)> = None;
        let mut tried = 0;
        for drawn in 0..self.features.len() {
            // A Fisher-Yates shuffle that goes only as far as features are needed.
            let pick = rng.random_range(drawn as u32..self.features.len() as u32);
            self.features.swap(drawn, pick as usize);
            let feature = self.features[drawn];
            let column = self.bins.column(feature);
            let codes = &mut self.codes[..rows.len()];
            for (code, &row) in codes.iter_mut().zip(rows) {
                *code = column[row as usize];
            }
            let view = NodeView { codes, weights, runs: &self.runs };
            let cut = if self.growth.random_cuts {
                random_cut(view, rng)
            } else {
                self.histogram.best_cut(view)
            };
            let Some(cut) = cut else { continue };
            if best.is_none_or(|(_, best)| cut.purity > best.purity) {
                best = Some((feature, cut));
                std::mem::swap(&mut self.codes, &mut self.best_codes);
            }
            tried += 1;
            if tried == self.growth.candidates {
                break;
            }
        }
        best
    }

    /// Moves the samples that go left to the front, keeping their order, and gives their end.
    fn partition(&mut self, node: Range<usize>, bin: u8) -> usize {
        let rows = &mut self.sample.rows[node.clone()];
        let weights = &mut self.sample.weights[node.clone()];
        let mut left = 0;
        let mut right = 0;
        for (at, &code) in self.best_codes[..rows.len()].iter().enumerate() {
            // Writing to both sides avoids a branch that cannot be predicted.
            let row = rows[at];
            let weight = weights[at];
            rows[left] = row;
            weights[left] = weight;
            self.spill.rows[right] = row;
            self.spill.weights[right] = weight;
            left += usize::from(code <= bin);
            right += usize::from(code > bin);
        }
        rows[left..].copy_from_slice(&self.spill.rows[..right]);
        weights[left..].copy_from_slice(&self.spill.weights[..right]);
        node.start + left
    }
}
