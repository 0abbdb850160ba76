//! Grows the full tree.

use super::columns::{RankedRow, SortedColumns};
use super::cut::{CutSearch, GainCut};
use super::tree::{Split, TIE, WorkingNode, WorkingTree};
use crate::data::Examples;
use crate::support::error::Result;
use crate::support::job::Task;

/// A gain this far below the average, in bits, still counts as average.
const NEARLY_AVERAGE: f64 = 1e-3;

pub(super) fn grow(
    examples: Examples<'_>,
    mut columns: SortedColumns,
    min_leaf: f64,
    task: Task<'_>,
) -> Result<WorkingTree> {
    let count = examples.rows.len();
    let mut nodes = vec![WorkingNode::default()];
    // Each node that is still to be grown, with its range in the columns.
    let mut open = vec![(0, 0..count)];
    let mut goes_left = vec![false; count];
    // Each feature's distinct values, found when a split first needs them.
    let mut values = vec![None; examples.shape.features];
    while let Some((at, range)) = open.pop() {
        task.check()?;
        let node =
            WorkingNode::of(examples, columns.get(0)[range.clone()].iter().map(|entry| entry.row));
        let mut chosen = None;
        if node.errors() > TIE {
            let search = CutSearch::new(examples, &node.weights, min_leaf);
            let cuts =
                columns.map(range.clone(), |entries, buffers| search.best_cut(entries, buffers));
            chosen = choose(&cuts);
        }
        nodes[at] = node;
        let Some((feature, cut)) = chosen else {
            // Progress is the share of the examples that have reached their leaves.
            task.part(range.len() as f64 / count as f64).done()?;
            continue;
        };
        let entries = &columns.get(feature)[range.clone()];
        for (position, entry) in entries.iter().enumerate() {
            goes_left[entry.row as usize] = position < cut.position;
        }
        let value = |entry: RankedRow| examples.rows[entry.row as usize][feature];
        let values = values[feature].get_or_insert_with(|| by_rank(columns.get(feature), value));
        let threshold = threshold(values, entries[cut.position - 1], entries[cut.position]);
        let children = [nodes.len(), nodes.len() + 1];
        let gain = cut.gain * nodes[at].total();
        nodes[at].split = Some(Split { feature, threshold, gain, children });
        nodes.resize_with(nodes.len() + 2, WorkingNode::default);
        columns.partition(range.clone(), &goes_left);
        let middle = range.start + cut.position;
        open.extend([(children[1], middle..range.end), (children[0], range.start..middle)]);
    }
    Ok(WorkingTree { nodes })
}

/// The first feature with the best gain ratio, among those of at least average gain.
fn choose(cuts: &[Option<GainCut>]) -> Option<(usize, GainCut)> {
    let found = || cuts.iter().enumerate().filter_map(|(feature, cut)| Some((feature, (*cut)?)));
    let average = found().map(|(_, cut)| cut.gain).sum::<f64>() / found().count() as f64;
    found().filter(|(_, cut)| cut.gain >= average - NEARLY_AVERAGE).reduce(
        |best @ (_, best_cut), next @ (_, cut)| {
            if cut.gain_ratio > best_cut.gain_ratio + TIE { next } else { best }
        },
    )
}

/// A feature's distinct values, rising.
fn by_rank(column: &[RankedRow], value: impl Fn(RankedRow) -> f64) -> Vec<f64> {
    let distinct = column.iter().map(|entry| entry.rank as usize + 1).fold(0, usize::max);
    let mut values = vec![0.0; distinct];
    for &entry in column {
        values[entry.rank as usize] = value(entry);
    }
    values
}

/// The largest training value that is not beyond the middle between two entries.
fn threshold(values: &[f64], below: RankedRow, above: RankedRow) -> f64 {
    let between = &values[below.rank as usize..above.rank as usize];
    let low = between[0];
    let high = values[above.rank as usize];
    // The margin takes in a value that only rounding puts beyond the middle.
    let middle = (0.5 - 1e-9) * low + (0.5 + 1e-9) * high;
    between[between[1..].partition_point(|&value| value <= middle)]
}
