//! Grows the full tree.

use super::TIE;
use super::columns::{Columns, Entry};
use super::cut::{Cut, Search};
use super::tree::{Draft, Node, Split};
use crate::classify::Examples;
use crate::support::error::Result;
use crate::support::job::Task;

/// A gain this far below the average, in bits, still counts as average.
const NEARLY_AVERAGE: f64 = 1e-3;

pub(super) fn grow(
    examples: Examples<'_>,
    mut columns: Columns,
    min_leaf: f64,
    task: Task<'_>,
) -> Result<Draft> {
    let count = examples.rows.len();
    let (mut nodes, mut open) = (vec![Node::default()], vec![(0, 0..count)]);
    let mut goes_left = vec![false; count];
    let mut values = vec![None; examples.shape.features];
    while let Some((at, range)) = open.pop() {
        task.check()?;
        let node = Node::of(examples, columns.get(0)[range.clone()].iter().map(|entry| entry.row));
        let chosen = (node.errors() > TIE).then(|| {
            let search = Search::new(examples, &node.weights, min_leaf);
            choose(&columns.map(range.clone(), |entries, own| search.best_cut(entries, own)))
        });
        nodes[at] = node;
        let Some((feature, cut)) = chosen.flatten() else {
            task.part(range.len() as f64 / count as f64).done()?;
            continue;
        };
        let entries = &columns.get(feature)[range.clone()];
        for (position, entry) in entries.iter().enumerate() {
            goes_left[entry.row as usize] = position < cut.position;
        }
        let value = |entry: Entry| examples.rows[entry.row as usize][feature];
        let values = values[feature].get_or_insert_with(|| by_rank(columns.get(feature), value));
        let threshold = threshold(values, entries[cut.position - 1], entries[cut.position]);
        let (children, gain) = ([nodes.len(), nodes.len() + 1], cut.gain * nodes[at].total());
        nodes[at].split = Some(Split { feature, threshold, gain, children });
        nodes.resize_with(nodes.len() + 2, Node::default);
        columns.partition(range.clone(), &goes_left);
        let middle = range.start + cut.position;
        open.extend([(children[1], middle..range.end), (children[0], range.start..middle)]);
    }
    Ok(Draft(nodes))
}

/// The first feature with the best gain ratio, among those of at least average gain.
fn choose(cuts: &[Option<Cut>]) -> Option<(usize, Cut)> {
    let found = || cuts.iter().enumerate().filter_map(|(feature, cut)| Some((feature, (*cut)?)));
    let average = found().map(|(_, cut)| cut.gain).sum::<f64>() / found().count() as f64;
    found()
        .filter(|(_, cut)| cut.gain >= average - NEARLY_AVERAGE)
        .reduce(|best, next| if next.1.gain_ratio > best.1.gain_ratio + TIE { next } else { best })
}

/// A feature's distinct values, rising.
fn by_rank(column: &[Entry], value: impl Fn(Entry) -> f64) -> Vec<f64> {
    let mut values =
        vec![0.0; column.iter().map(|entry| entry.rank as usize + 1).fold(0, usize::max)];
    column.iter().for_each(|&entry| values[entry.rank as usize] = value(entry));
    values
}

/// The largest training value that is not beyond the middle between two entries.
fn threshold(values: &[f64], below: Entry, above: Entry) -> f64 {
    let between = &values[below.rank as usize..above.rank as usize];
    let (low, high) = (between[0], values[above.rank as usize]);
    // A value that is the middle but for rounding counts as it.
    let middle = (0.5 - 1e-9) * low + (0.5 + 1e-9) * high;
    between[between[1..].partition_point(|&value| value <= middle)]
}
