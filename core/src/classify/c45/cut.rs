//! The cut of one feature that gains the most information.
//!
//! A side's cost is its weight times its entropy, which only grows as examples join it. So no cut
//! within a block of examples costs less than the side before the block plus the side after it.
//! Most blocks are ruled out that way, and logarithms are taken only in the others.

use std::ops::Range;
use std::sync::LazyLock;

use super::columns::RankedRow;
use super::tree::TIE;
use crate::data::Examples;

/// The cap on the least weight that each side of a cut must have. `min_leaf` may exceed it.
const LARGEST_MINIMUM: f64 = 25.0;

#[derive(Clone, Copy)]
pub(super) struct GainCut {
    /// How many of the node's examples go left.
    pub(super) position: usize,
    /// In bits per example, less the cost of naming the cut.
    pub(super) gain: f64,
    pub(super) gain_ratio: f64,
}

/// `weight * log2(weight)`, and 0 for no weight.
#[inline]
fn times_log(weight: f64) -> f64 {
    // Unweighted examples add up to whole numbers, and most nodes are small.
    static OF_COUNTS: LazyLock<Vec<f64>> =
        LazyLock::new(|| (0..4096).map(|count| computed(count.into())).collect());
    fn computed(weight: f64) -> f64 {
        if weight > 1e-12 { weight * weight.log2() } else { 0.0 }
    }
    let count = weight as i32;
    match OF_COUNTS.get(count as usize) {
        Some(&known) if f64::from(count) == weight => known,
        _ => computed(weight),
    }
}

/// One class's weight on the left of a cut, and its terms of both sides' costs.
#[derive(Clone, Copy)]
struct ClassTerms {
    left: f64,
    /// The value of `left` for which `terms` were computed. They are reused until it changes.
    terms_for: f64,
    terms: [f64; 2],
}

/// The costs of both sides of a cut.
#[derive(Clone, Copy)]
struct SideCosts {
    left: f64,
    right: f64,
    left_weight: f64,
}

impl SideCosts {
    fn total(self) -> f64 {
        self.left + self.right
    }
}

/// The cheapest cut so far.
#[derive(Clone, Copy)]
struct Cheapest {
    position: usize,
    costs: SideCosts,
}

#[derive(Default)]
pub(super) struct CutBuffers {
    classes: Vec<ClassTerms>,
    /// A copy of `classes` for the start of each block.
    starts: Vec<ClassTerms>,
    /// Both sides' costs at each edge of a block.
    edges: Vec<SideCosts>,
}

/// What the searches of all features at one node share.
pub(super) struct CutSearch<'a> {
    examples: Examples<'a>,
    /// The weight of each class that the node has.
    totals: Vec<f64>,
    /// Each class's position in `totals`.
    slots: Vec<usize>,
    total: f64,
    /// The least weight on each side of a cut.
    least_side: f64,
}

impl<'a> CutSearch<'a> {
    pub(super) fn new(examples: Examples<'a>, class_weights: &[f64], min_leaf: f64) -> Self {
        let mut totals = Vec::new();
        let mut slots = Vec::new();
        for &weight in class_weights {
            slots.push(totals.len());
            if weight > 0.0 {
                totals.push(weight);
            }
        }
        let total: f64 = totals.iter().sum();
        // C4.5 asks each side for a tenth of the mean weight per class.
        let tenth = 0.1 * total / class_weights.len() as f64;
        let least_side = tenth.min(LARGEST_MINIMUM).max(min_leaf) - TIE;
        Self { examples, totals, slots, total, least_side }
    }

    /// The first of the best cuts of the node's sorted `entries`, if it gains anything.
    pub(super) fn best_cut(
        &self,
        entries: &[RankedRow],
        buffers: &mut CutBuffers,
    ) -> Option<GainCut> {
        let allowed = self.allowed(entries)?;
        let neighbours = entries[allowed.start - 1..].iter().zip(&entries[allowed.clone()]);
        let cuts = neighbours.filter(|(a, b)| a.rank != b.rank).count();
        if cuts == 0 {
            return None;
        }
        // C4.5's correction for numeric features: the bits that it takes to say which cut is meant.
        let naming_cost = (cuts as f64).log2();

        let block = entries.len().isqrt().max(8);
        self.note_block_edges(entries, block, buffers);
        let uncut_cost = buffers.edges[0].right;
        let Cheapest { position, costs } =
            self.cheapest_cut(entries, allowed, block, naming_cost, buffers)?;

        let gained = uncut_cost - costs.total() - naming_cost;
        let right_weight = self.total - costs.left_weight;
        let split_information =
            times_log(self.total) - times_log(costs.left_weight) - times_log(right_weight);
        (gained > TIE * self.total).then(|| GainCut {
            position,
            gain: gained / self.total,
            gain_ratio: gained / split_information,
        })
    }

    /// Searches the blocks whose edges, as noted in `buffers`, do not rule them out.
    #[inline]
    fn cheapest_cut(
        &self,
        entries: &[RankedRow],
        allowed: Range<usize>,
        block: usize,
        naming_cost: f64,
        buffers: &mut CutBuffers,
    ) -> Option<Cheapest> {
        let CutBuffers { starts, edges, .. } = buffers;
        let is_cut = |at: usize| allowed.contains(&at) && entries[at - 1].rank != entries[at].rank;
        let class = |at: usize| self.examples.labels[entries[at].row as usize];
        let uncut_cost = edges[0].right;
        let tie = TIE * self.total;

        // The best cut must gain something, and is no dearer than any cut at a block's edge.
        let cuts_at_edges = edges.iter().enumerate().filter(|(edge, _)| is_cut(edge * block));
        let ceiling =
            cuts_at_edges.map(|(_, costs)| costs.total()).fold(uncut_cost - naming_cost, f64::min);

        let mut least_cost = uncut_cost;
        let mut cheapest = None;
        for (index, classes) in starts.chunks_exact_mut(self.totals.len()).enumerate() {
            let lower_bound = edges[index].left + edges[index + 1].right;
            if lower_bound > ceiling.min(least_cost) + tie {
                continue;
            }
            let in_block =
                entries[..allowed.end].iter().enumerate().skip(index * block).take(block);
            for (at, &entry) in in_block {
                // Along a run of one class the cost is concave, so it is least at an end.
                let is_in_run = || class(at - 1) == class(at) && is_cut(at - 1) && is_cut(at + 1);
                if is_cut(at) && !is_in_run() {
                    let costs = self.costs(classes);
                    if costs.total() < least_cost - tie {
                        least_cost = costs.total();
                        cheapest = Some(Cheapest { position: at, costs });
                    }
                }
                self.move_left(entry, classes);
            }
        }
        cheapest
    }

    /// The positions that leave enough weight on both sides.
    fn allowed(&self, entries: &[RankedRow]) -> Option<Range<usize>> {
        let reaches_least = || {
            let mut sum = 0.0;
            move |entry: &RankedRow| {
                sum += self.examples.weights[entry.row as usize];
                sum >= self.least_side
            }
        };
        let first = entries.iter().position(reaches_least())? + 1;
        let last = entries.iter().rposition(reaches_least())?;
        (first <= last && entries.len() as f64 >= 2.0 * self.least_side).then_some(first..last + 1)
    }

    /// Notes the costs and the classes' weights at the edges of the blocks.
    fn note_block_edges(&self, entries: &[RankedRow], block: usize, buffers: &mut CutBuffers) {
        let CutBuffers { classes, starts, edges } = buffers;
        classes.clear();
        // No weight is negative, so the first terms are always computed.
        classes
            .resize(self.totals.len(), ClassTerms { left: 0.0, terms_for: -1.0, terms: [0.0; 2] });
        starts.clear();
        edges.clear();
        edges.push(self.costs(classes));
        for block in entries.chunks(block) {
            starts.extend_from_slice(classes);
            for &entry in block {
                self.move_left(entry, classes);
            }
            edges.push(self.costs(classes));
        }
    }

    fn move_left(&self, entry: RankedRow, classes: &mut [ClassTerms]) {
        let row = entry.row as usize;
        classes[self.slots[self.examples.labels[row] as usize]].left += self.examples.weights[row];
    }

    /// A side of weight w costs `w log w` less the sum of the same over its classes.
    #[inline]
    fn costs(&self, classes: &mut [ClassTerms]) -> SideCosts {
        let mut left_weight = 0.0;
        let mut sums = [0.0; 2];
        for (class, total) in classes.iter_mut().zip(&self.totals) {
            if class.terms_for != class.left {
                class.terms_for = class.left;
                class.terms = [times_log(class.left), times_log(total - class.left)];
            }
            left_weight += class.left;
            sums = [sums[0] + class.terms[0], sums[1] + class.terms[1]];
        }
        SideCosts {
            left: times_log(left_weight) - sums[0],
            right: times_log(self.total - left_weight) - sums[1],
            left_weight,
        }
    }
}
