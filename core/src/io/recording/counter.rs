//! A column that numbers the rows, and so shows those that were lost.

use crate::data::{Repair, RepairCounts, counter_wrap};
use crate::io::table::Table;
use crate::support::error::Result;

/// A double holds every whole number below this.
const COUNT_LIMIT: f64 = 9e15;

pub(super) struct Counter {
    column: usize,
    /// The first and the last count, as they were written.
    first: Option<i64>,
    last: Option<i64>,
    /// The sum of the periods of all wraps so far.
    wrap_offset: i64,
}

impl Counter {
    pub(super) fn at(column: usize) -> Self {
        Self { column, first: None, last: None, wrap_offset: 0 }
    }

    /// How many steps the current row lies after the first. Wraps are counted in `repairs`.
    pub(super) fn read(&mut self, table: &mut Table, repairs: &mut RepairCounts) -> Result<f64> {
        let count = table.number(self.column)?;
        if !(0.0..COUNT_LIMIT).contains(&count) || count.fract() != 0.0 {
            return Err(table
                .fault("the counter is no whole number; give --time-column none to count rows"));
        }
        let count = count as i64;
        if let Some(last) = self.last.replace(count)
            && let Some(period) = counter_wrap(last, count)
        {
            self.wrap_offset = self.wrap_offset.saturating_add(period);
            repairs.add(Repair::Wrap, table.row.number);
        }
        let first = *self.first.get_or_insert(count);
        Ok((count.saturating_add(self.wrap_offset) - first) as f64)
    }
}
