//! Reads each row's start and end, and continues clock times past midnight.

use std::collections::{BTreeSet, HashMap};

use super::dated::date_columns;
use super::intervals::IntervalColumns;
use crate::data::Time;
use crate::io::ReadOptions;
use crate::io::clock::{DAY, TimeColumn};
use crate::io::table::Table;
use crate::support::error::Result;

pub(super) struct IntervalReader {
    pub(super) start: TimeColumn,
    end: TimeColumn,
    end_is_duration: bool,
    has_date_column: bool,
    /// Whether one column gives the date of both, so that an event may end on the next day.
    shares_date: bool,
    /// The dates that completed the starts, in days since 1970.
    days: BTreeSet<i64>,
    has_passed_midnight: bool,
    /// One for each subject or recording, because each has its own midnights.
    clocks: HashMap<Vec<String>, Clock>,
}

/// What the rows so far tell of one clock, in nanoseconds.
#[derive(Default)]
struct Clock {
    /// One day for each midnight that starts without a date have passed.
    day_offset: i64,
    /// The previous row's start as it was written, and its end as it was understood.
    last_start: i64,
    last_end: i64,
}

impl IntervalReader {
    pub(super) fn new(table: &Table, columns: &IntervalColumns, options: &ReadOptions) -> Self {
        let dates = date_columns(table, options);
        let start_date = dates.map(|[start, _]| start);
        let end_date = dates.map(|[_, end]| end).filter(|_| !columns.end_is_duration);
        Self {
            start: TimeColumn::for_labels(table, columns.start, options).dated(start_date),
            end: TimeColumn::for_labels(table, columns.end, options).dated(end_date),
            end_is_duration: columns.end_is_duration,
            has_date_column: dates.is_some(),
            shares_date: start_date.is_some() && start_date == end_date,
            days: BTreeSet::new(),
            has_passed_midnight: false,
            clocks: HashMap::new(),
        }
    }

    /// The start and the end in the current row, which is on the clock of `owner`.
    pub(super) fn read(&mut self, table: &mut Table, owner: Vec<String>) -> Result<(Time, Time)> {
        let start = self.start.read(table)?;
        let mut end = self.end.read(table)?;
        if self.end_is_duration {
            end += start;
        }
        let (mut start, mut end) = (start.nanos(), end.nanos());
        if table.row.cell(self.start.column).contains(&b':') {
            let written = (start, end);
            (start, end) = self.continued(start, end, owner);
            if (start, end) != written && !self.has_passed_midnight {
                self.has_passed_midnight = true;
                let line = table.row.number;
                table.warnings.push(format!("line {line}: the clock was taken to pass midnight"));
            }
        }
        let time = |nanos: i64| Time::from_nanos(nanos).map_err(|cause| table.fault(cause));
        Ok((time(start)?, time(end)?))
    }

    /// A row's clock times, moved to the next day where midnight has come between.
    fn continued(&mut self, start: i64, mut end: i64, owner: Vec<String>) -> (i64, i64) {
        let clock = self.clocks.entry(owner).or_default();
        if passes_midnight(start, end) || (self.shares_date && lasts_overnight(start, end)) {
            end += DAY;
        }
        if passes_midnight(clock.last_start, start) {
            clock.day_offset = clock.day_offset.saturating_add(DAY);
        }
        let mut offset = clock.day_offset;
        if self.has_date_column {
            self.days.insert(start.div_euclid(DAY));
            offset += if continues_night(clock.last_end, start) { DAY } else { 0 };
        }
        clock.last_start = start;
        clock.last_end = end.saturating_add(offset);
        (start.saturating_add(offset), clock.last_end)
    }

    /// The start of the day, if a column of dates completed the times and has only one.
    pub(super) fn lone_date(&self) -> Option<Time> {
        let day = self.days.first().filter(|_| self.days.len() == 1)?;
        Time::from_nanos(day * DAY).ok()
    }
}

/// Labels may come in any order, so only a step from after 18:00 to before 6:00 counts as midnight.
fn passes_midnight(from: i64, to: i64) -> bool {
    (DAY / 4 * 3..DAY).contains(&from) && (0..DAY / 4).contains(&to)
}

/// Whether an end before its start, on one date, is the next morning's and no slip of the pen.
fn lasts_overnight(start: i64, end: i64) -> bool {
    (DAY / 3..DAY).contains(&(start - end))
}

/// Sleep diaries give a whole night the evening's date. A row belongs to the next morning if the row
/// before has ended then, and it follows that one within an hour.
fn continues_night(last_end: i64, start: i64) -> bool {
    let ended_next_day = last_end.div_euclid(DAY) == start.div_euclid(DAY) + 1;
    ended_next_day && (0..=DAY / 24).contains(&(start + DAY - last_end))
}
