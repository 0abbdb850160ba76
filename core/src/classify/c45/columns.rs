//! The examples in the order of each feature, sorted once and kept so while nodes split.

use std::ops::Range;

use rayon::prelude::*;

use crate::data::Examples;
use crate::support::error::Result;
use crate::support::job::Task;

/// A thread is given at least about this many entries.
const GRAIN: usize = 8192;

#[derive(Clone, Copy, Default)]
pub(super) struct RankedRow {
    pub(super) row: u32,
    /// The position of its value among the feature's distinct values.
    pub(super) rank: u32,
}

/// A node's examples lie in the same range of every column.
#[derive(Clone)]
pub(super) struct SortedColumns(Vec<Vec<RankedRow>>);

impl SortedColumns {
    pub(super) fn new(examples: Examples<'_>, task: Task<'_>) -> Result<Self> {
        let features = Vec::from_iter(0..examples.shape.features);
        let columns = task.map(&features, |&feature, task| {
            let column = sorted_column(examples.rows, feature);
            task.done()?;
            Ok(column)
        })?;
        Ok(Self(columns))
    }

    pub(super) fn get(&self, feature: usize) -> &[RankedRow] {
        &self.0[feature]
    }

    /// What `work` makes of each column's `range`, with buffers that a thread reuses.
    pub(super) fn map<B: Default, T: Send>(
        &self,
        range: Range<usize>,
        work: impl Fn(&[RankedRow], &mut B) -> T + Sync,
    ) -> Vec<T> {
        (self.0.par_iter().with_min_len(GRAIN.div_ceil(range.len())))
            .map_init(B::default, |buffers, column| work(&column[range.clone()], buffers))
            .collect()
    }

    /// Moves the rows that go left to the front of `range`, and keeps both sides sorted.
    pub(super) fn partition(&mut self, range: Range<usize>, goes_left: &[bool]) {
        let spare = || vec![RankedRow::default(); range.len()];
        let columns = self.0.par_iter_mut().with_min_len(GRAIN.div_ceil(range.len()));
        columns.for_each_init(spare, |spare, column| {
            let entries = &mut column[range.clone()];
            let mut left = 0;
            for at in 0..entries.len() {
                // Writing to both sides saves a branch that cannot be predicted.
                let entry = entries[at];
                entries[left] = entry;
                spare[at - left] = entry;
                left += usize::from(goes_left[entry.row as usize]);
            }
            entries[left..].copy_from_slice(&spare[..range.len() - left]);
        });
    }
}

fn sorted_column(rows: &[&[f64]], feature: usize) -> Vec<RankedRow> {
    let mut keyed: Vec<(i64, u32)> =
        rows.iter().map(|row| sort_key(row[feature])).zip(0..).collect();
    keyed.sort_unstable_by_key(|&(key, _)| key);
    let mut column = Vec::with_capacity(keyed.len());
    for (equals, rank) in keyed.chunk_by(|(a, _), (b, _)| a == b).zip(0..) {
        column.extend(equals.iter().map(|&(_, row)| RankedRow { row, rank }));
    }
    column
}

/// An integer with the order of `value`, which sorts faster.
#[inline]
fn sort_key(value: f64) -> i64 {
    // Adding zero removes the sign of zero.
    let bits = (value + 0.0).to_bits() as i64;
    // Negative values run backwards as integers, so all their bits but the sign are flipped.
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}
