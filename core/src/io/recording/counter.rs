//! Clocks and counters that start again from zero.

use crate::data::Time;
use crate::io::table::Table;
use crate::support::error::Result;

/// The widths of the counters that devices use.
const BITS: [u32; 5] = [8, 16, 24, 31, 32];
/// A fall is a wrap if the step across it is at most this part of the period, or a few ticks.
const LONGEST_STEP: i64 = 100;
const FEW_TICKS: i64 = 16;

/// Continues values that wrap.
#[derive(Default)]
pub(super) struct Unwrapper {
    last: Option<i64>,
    pub(super) offset: i64,
    /// The line of the first wrap, and how many there were.
    wraps: Option<(u64, u64)>,
}

impl Unwrapper {
    /// The periods of counters whose tick is `tick`.
    pub(super) fn counter_periods(tick: i64) -> [i64; 5] {
        BITS.map(|bits| tick.saturating_mul(1 << bits))
    }

    /// Says what the last value was, where rows have been read without it.
    pub(super) fn follow(&mut self, last: Option<Time>) {
        self.last = last.map(|last| last.nanos() - self.offset);
    }

    /// `value`, with one of `periods` added for each wrap so far.
    pub(super) fn next(&mut self, value: i64, periods: &[i64], line: u64) -> i64 {
        if let Some(last) = self.last.replace(value).filter(|last| (0..*last).contains(&value)) {
            let fits = |period: &&i64| {
                last < **period
                    && **period - last + value <= (**period / LONGEST_STEP).max(FEW_TICKS)
            };
            if let Some(period) = periods.iter().find(fits) {
                self.offset = self.offset.saturating_add(*period);
                self.wraps.get_or_insert((line, 0)).1 += 1;
            }
        }
        value.saturating_add(self.offset)
    }

    pub(super) fn warn(&mut self, table: &mut Table) {
        if let Some((line, count)) = self.wraps.take() {
            table.warnings.push(format!(
                "line {line}: the clock starts again from 0 and was continued, {count} times in all"
            ));
        }
    }
}

/// A column that numbers the rows, and so shows those that were lost.
pub(super) struct Counter {
    column: usize,
    first: Option<i64>,
}

impl Counter {
    pub(super) fn at(column: usize) -> Self {
        Self { column, first: None }
    }

    /// How many steps the current row lies after the first.
    pub(super) fn read(&mut self, table: &mut Table, unwrapper: &mut Unwrapper) -> Result<f64> {
        let count = table.number(self.column)?;
        if !(0.0..9e15).contains(&count) || count.fract() != 0.0 {
            return Err(table
                .fault("the counter is no whole number; give --time-column none to count rows"));
        }
        let count = unwrapper.next(count as i64, &Unwrapper::counter_periods(1), table.row.number);
        Ok((count - *self.first.get_or_insert(count)) as f64)
    }
}
