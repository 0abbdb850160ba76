//! The examples in the order of each feature, sorted once and kept so while nodes split.

use std::ops::Range;

use rayon::prelude::*;

use crate::classify::Examples;
use crate::support::error::Result;
use crate::support::job::Task;

/// A thread is given at least about this many entries.
const GRAIN: usize = 8192;

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub(super) row: u32,
    /// Equal for equal values.
    pub(super) rank: u32,
}

/// A node's examples lie in the same range of every column.
#[derive(Clone)]
pub(super) struct Columns(Vec<Vec<Entry>>);

impl Columns {
    pub(super) fn new(examples: Examples<'_>, task: Task<'_>) -> Result<Self> {
        let features = Vec::from_iter(0..examples.shape.features);
        let columns = task.map(&features, |&feature, task| {
            // Integers with the values' order sort faster. Adding zero removes the sign of zero.
            let key = |row: &&[f64]| {
                let bits = (row[feature] + 0.0).to_bits() as i64;
                bits ^ ((bits >> 63) as u64 >> 1) as i64
            };
            let mut values: Vec<(i64, u32)> = examples.rows.iter().map(key).zip(0..).collect();
            values.sort_unstable_by_key(|value| value.0);
            let mut column = Vec::with_capacity(values.len());
            for (equals, rank) in values.chunk_by(|a, b| a.0 == b.0).zip(0..) {
                column.extend(equals.iter().map(|&(_, row)| Entry { row, rank }));
            }
            task.done().map(|()| column)
        })?;
        Ok(Self(columns))
    }

    pub(super) fn get(&self, feature: usize) -> &[Entry] {
        &self.0[feature]
    }

    /// What `work` makes of each column's `range`, with buffers that a thread reuses.
    pub(super) fn map<B: Default, T: Send>(
        &self,
        range: Range<usize>,
        work: impl Fn(&[Entry], &mut B) -> T + Sync,
    ) -> Vec<T> {
        (self.0.par_iter().with_min_len(GRAIN.div_ceil(range.len())))
            .map_init(B::default, |buffers, column| work(&column[range.clone()], buffers))
            .collect()
    }

    /// Moves the rows that go left to the front of `range`, and keeps both sides sorted.
    pub(super) fn partition(&mut self, range: Range<usize>, goes_left: &[bool]) {
        let spare = || vec![Entry::default(); range.len()];
        let columns = self.0.par_iter_mut().with_min_len(GRAIN.div_ceil(range.len()));
        columns.for_each_init(spare, |spare, column| {
            let (entries, mut left) = (&mut column[range.clone()], 0);
            for at in 0..entries.len() {
                // Writing to both sides saves a branch that cannot be predicted.
                let entry = entries[at];
                (entries[left], spare[at - left]) = (entry, entry);
                left += usize::from(goes_left[entry.row as usize]);
            }
            entries[left..].copy_from_slice(&spare[..range.len() - left]);
        });
    }
}
