//! Takes rows down flat trees, and adds up their leaves' votes.
//!
//! Neighbouring windows mostly go the same way, so they descend as a group: a node compares all of
//! them at once, and hands each side a mask of its rows. A few rows walk alone.

use std::hint::select_unpredictable;
use std::iter::successors;

use pulp::{Arch, Simd, WithSimd};

use crate::data::Shape;

/// Rows per group, one for each bit of a mask.
const GROUP: usize = u32::BITS as usize;
/// Fewer rows than this are quicker one by one.
const LEAST_GROUP: usize = 12;
/// How many trees a group, or a lone row, descends at once. That hides the wait for memory.
const TREES_PER_GROUP: usize = 64;
const TREES_PER_ROW: usize = 8;

/// A split's children lie at `next` and `next + 1`. A leaf leads to itself.
#[derive(Clone, Copy, Default)]
pub(super) struct FlatNode {
    pub(super) threshold: f64,
    pub(super) feature: u32,
    pub(super) next: u32,
}

/// What a leaf adds to one class's score.
#[derive(Clone, Copy, Default)]
pub(super) struct Vote {
    pub(super) share: f64,
    pub(super) class: u32,
    /// Where the leaf's next vote lies; 0 after its last.
    pub(super) next: u32,
}

/// All trees of an ensemble in one array of nodes.
pub(super) struct FlatTrees {
    pub(super) shape: Shape,
    pub(super) roots: Vec<u32>,
    pub(super) nodes: Vec<FlatNode>,
    /// Each leaf's first vote at the leaf's own position, and after all those the further votes.
    pub(super) votes: Vec<Vote>,
}

/// One value of each row of a group.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct GroupValues([f64; GROUP]);

/// The rows of a group that have reached a node.
#[derive(Clone, Copy, Default)]
struct RowsAtNode {
    node: u32,
    /// A mask with one bit per row.
    rows: u32,
}

#[derive(Default)]
pub(super) struct DescentBuffers {
    /// The group's rows, by feature.
    features: Vec<GroupValues>,
    /// The group's votes, by class.
    sums: Vec<GroupValues>,
    /// The nodes of this level, those of the next, and the leaves that have been reached.
    lists: [Vec<RowsAtNode>; 3],
}

impl FlatTrees {
    /// Rounds each share to a multiple of about 1e-15 of the largest possible sum. Every sum of
    /// shares is then exact, so a row's scores do not depend on the order in which its votes are
    /// added.
    pub(super) fn make_sums_exact(&mut self) {
        let largest = self.votes.iter().map(|vote| vote.share.abs()).fold(1e-30, f64::max);
        let bound = 2.0 * largest * self.roots.len() as f64;
        let unit = bound.next_up() - bound;
        for vote in &mut self.votes {
            vote.share = (vote.share / unit).round() * unit;
        }
    }

    /// Fills `sums` with each row's votes for each class.
    pub(super) fn add_up_votes(
        &self,
        rows: &[f64],
        sums: &mut [f64],
        buffers: &mut DescentBuffers,
    ) {
        let Shape { features, classes, .. } = self.shape;
        // Made on the first call whatever its size, so that a warm stream does not allocate.
        buffers.features.resize(features, GroupValues::default());
        buffers.sums.resize(classes, GroupValues::default());
        for list in &mut buffers.lists {
            // The spare entry takes the write that `descend` does not keep.
            list.resize(TREES_PER_GROUP * GROUP + 1, RowsAtNode::default());
        }
        for (rows, sums) in rows.chunks(GROUP * features).zip(sums.chunks_mut(GROUP * classes)) {
            if rows.len() < LEAST_GROUP * features {
                self.walk_alone(rows, sums);
            } else {
                Arch::new().dispatch(GroupDescent { flat: self, rows, sums, buffers });
            }
        }
    }

    #[inline(always)]
    fn votes_of(&self, leaf: u32) -> impl Iterator<Item = Vote> {
        let next = |vote: &Vote| (vote.next > 0).then(|| self.votes[vote.next as usize]);
        successors(Some(self.votes[leaf as usize]), next)
    }

    fn walk_alone(&self, rows: &[f64], sums: &mut [f64]) {
        let Shape { features, classes, .. } = self.shape;
        sums.fill(0.0);
        for roots in self.roots.chunks(TREES_PER_ROW) {
            // Spare lanes repeat the last tree, and their votes are not counted.
            let starts = std::array::from_fn(|lane| roots[lane.min(roots.len() - 1)]);
            for (row, sums) in rows.chunks_exact(features).zip(sums.chunks_exact_mut(classes)) {
                for &leaf in &self.leaves(starts, row)[..roots.len()] {
                    for vote in self.votes_of(leaf) {
                        sums[vote.class as usize] += vote.share;
                    }
                }
            }
        }
    }

    /// The leaves that `row` reaches from the nodes `at`.
    fn leaves(&self, mut at: [u32; TREES_PER_ROW], row: &[f64]) -> [u32; TREES_PER_ROW] {
        let step = |at: u32| {
            let node = self.nodes[at as usize];
            node.next + u32::from(row[node.feature as usize] > node.threshold)
        };
        loop {
            // Each round takes two steps. A leaf leads to itself, so the walk is over when no
            // second step has moved.
            let mut moved = 0;
            for at in &mut at {
                let halfway = step(*at);
                *at = step(halfway);
                moved |= halfway ^ *at;
            }
            if moved == 0 {
                return at;
            }
        }
    }
}

struct GroupDescent<'a> {
    flat: &'a FlatTrees,
    rows: &'a [f64],
    sums: &'a mut [f64],
    buffers: &'a mut DescentBuffers,
}

impl WithSimd for GroupDescent<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { flat, rows, sums: out, buffers } = self;
        let DescentBuffers { features, sums, lists } = buffers;
        // Transposed, one feature of all rows can be compared at once.
        for (lane, row) in (0..GROUP).zip(rows.chunks_exact(features.len())) {
            for (GroupValues(values), &value) in features.iter_mut().zip(row) {
                values[lane] = value;
            }
        }
        sums.fill(GroupValues::default());
        let all_rows = u32::MAX >> (GROUP - rows.len() / features.len());
        for roots in flat.roots.chunks(TREES_PER_GROUP) {
            for (reached, &node) in lists[0].iter_mut().zip(roots) {
                *reached = RowsAtNode { node, rows: all_rows };
            }
            let leaves = descend(simd, &flat.nodes, features, lists, roots.len());
            for &RowsAtNode { node, rows } in leaves {
                for Vote { share, class, .. } in flat.votes_of(node) {
                    for (lane, sum) in sums[class as usize].0.iter_mut().enumerate() {
                        let is_elsewhere = u64::from(rows) & 1 << lane == 0;
                        *sum += if is_elsewhere { 0.0 } else { share };
                    }
                }
            }
        }
        for (lane, out) in (0..GROUP).zip(out.chunks_exact_mut(sums.len())) {
            for (out, GroupValues(values)) in out.iter_mut().zip(&*sums) {
                *out = values[lane];
            }
        }
    }
}

/// Takes the first `open` entries of the first list down to their leaves, one level per round.
#[inline(always)]
fn descend<'a, S: Simd>(
    simd: S,
    nodes: &[FlatNode],
    features: &[GroupValues],
    [from, to, arrived]: &'a mut [Vec<RowsAtNode>; 3],
    mut open: usize,
) -> &'a [RowsAtNode] {
    let mut from = &mut from[..];
    let mut to = &mut to[..];
    let arrived = &mut arrived[..];
    let mut done = 0;
    while open > 0 {
        let mut kept = 0;
        for &reached in &from[..open] {
            // Every entry is written to the next free place, but the count advances only if it is
            // to be kept. That avoids branches which cannot be predicted.
            let FlatNode { threshold, feature, next } = nodes[reached.node as usize];
            let is_leaf = next == reached.node;
            arrived[done] = reached;
            done += usize::from(is_leaf);
            let going_on = select_unpredictable(is_leaf, 0, reached.rows);
            let right = above(simd, &features[feature as usize], threshold);
            for (node, rows) in [(next, going_on & !right), (next + 1, going_on & right)] {
                to[kept] = RowsAtNode { node, rows };
                kept += usize::from(rows != 0);
            }
        }
        open = kept;
        std::mem::swap(&mut from, &mut to);
    }
    &arrived[..done]
}

/// The mask of the `values` that exceed `threshold`.
#[inline(always)]
fn above<S: Simd>(simd: S, values: &GroupValues, threshold: f64) -> u32 {
    // Each lane's bit as a double, so that the mask can be summed in the same registers.
    const BITS: [f64; GROUP] = {
        let mut bits = [1.0; GROUP];
        let mut lane = 1;
        while lane < GROUP {
            bits[lane] = 2.0 * bits[lane - 1];
            lane += 1;
        }
        bits
    };
    let threshold = simd.splat_f64s(threshold);
    let mut mask = simd.splat_f64s(0.0);
    let (value_registers, _) = S::as_simd_f64s(&values.0);
    let (bit_registers, _) = S::as_simd_f64s(&BITS);
    for (&values, &bits) in value_registers.iter().zip(bit_registers) {
        let is_above = simd.greater_than_f64s(values, threshold);
        mask = simd.add_f64s(mask, simd.select_f64s(is_above, bits, simd.splat_f64s(0.0)));
    }
    // Adding 2^52 puts a whole number into a double's lowest bits.
    (simd.reduce_sum_f64s(mask) + (1u64 << 52) as f64).to_bits() as u32
}
