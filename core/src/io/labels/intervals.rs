//! Labels with one row per event: its start, its end or duration, and its label.

use super::dated::date_columns;
use super::origins::Origins;
use crate::data::{Events, Time};
use crate::io::clock::{DAY, LABEL_UNIT_OPTION, TimeColumn};
use crate::io::null_label::LabelCells;
use crate::io::number::is_number_or_time;
use crate::io::table::Table;
use crate::io::{ReadOptions, names};
use crate::support::error::Result;
use crate::support::job::Task;

pub(super) fn read(
    table: &mut Table,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<(Events, Origins)> {
    let columns = IntervalColumns::of(table, options)?;
    let mut times = IntervalReader::new(table, &columns, options);
    let mut extras = extra_columns(table, &columns);
    let mut labels = LabelCells::new(options);
    let mut origins = Origins::of(table, options);
    let mut events = Events::new();
    while table.advance(true)? {
        task.check()?;
        let (start, end) = times.read(table)?;
        times.start.check_for_labels(table, options)?;
        let label = labels.read(table, columns.label)?;
        events.push(start, end, &label).map_err(|cause| table.fault(cause))?;
        origins.push(origins.read(table)?);
        read_extras(table, &mut extras)?;
    }
    table.numbers.finish()?;
    for ExtraColumn { column, values, has_text } in extras {
        let name = &table.columns[column].heading;
        let is_blank = !values.is_empty() && values.iter().all(|value| value.is_nan());
        if names::is_score(name) || !(has_text || is_blank) {
            events.add_column(name, values).map_err(|cause| table.header_fault(cause))?;
        }
    }
    origins.finish(&events);
    times.start.warn_of_serial_days(table, &events);
    table.warnings.extend(labels.finish(&mut events));
    Ok((events, origins))
}

pub(super) struct IntervalColumns {
    start: usize,
    end: usize,
    /// Whether the column `end` holds durations.
    end_is_duration: bool,
    pub(super) label: usize,
}

impl IntervalColumns {
    fn of(table: &Table, options: &ReadOptions) -> Result<Self> {
        if table.header_line.is_some() {
            Self::by_name(table)
        } else if table.columns.len() == 3 {
            Ok(Self { start: 0, end: 1, end_is_duration: false, label: 2 })
        } else {
            Self::of_tiers(table, options)
        }
    }

    fn by_name(table: &Table) -> Result<Self> {
        let start = table.require(names::START)?;
        let stated_end = table.find(names::END)?;
        let duration = table.find(names::DURATION)?.filter(|_| stated_end.is_none());
        let end = match duration {
            Some(duration) => duration,
            None => table.require(names::END)?,
        };
        let label = table.require(names::LABEL)?;
        Ok(Self { start, end, end_is_duration: duration.is_some(), label })
    }

    fn of_tiers(table: &Table, options: &ReadOptions) -> Result<Self> {
        let Some(columns) = tier_columns(table) else {
            return Err(table.fault(format!(
                "labels without a header have the 3 columns start, end and label, or a \
                 tier's name before them, and this has {}",
                table.row.filled_width()
            )));
        };
        let is_whole_number = table.row.cell(columns.end).iter().all(u8::is_ascii_digit);
        if is_whole_number && options.label_time_unit.is_none() {
            return Err(table.fault(format!(
                "whole numbers may be seconds or milliseconds; give {LABEL_UNIT_OPTION}"
            )));
        }
        Ok(columns)
    }
}

/// The columns of an export without a header, such as ELAN's, if the table is one. Its rows have
/// the names of tiers, then the start, the end and perhaps the duration, and then the label. Each
/// of those times may fill several columns, one per spelling.
pub(super) fn tier_columns(table: &Table) -> Option<IntervalColumns> {
    let row = &table.row;
    let label = row.filled_width().checked_sub(1)?;
    let start = (0..label).find(|&column| is_number_or_time(row.cell(column)))?;
    if start == 0 || table.header_line.is_some() {
        return None;
    }
    let is_clock_time = |column: usize| row.cell(column).contains(&b':');
    let time_cells = label - start;
    let spellings = if time_cells == 2 || time_cells == 3 {
        1
    } else if is_clock_time(start) {
        // The end begins with the same spelling as the start.
        (start + 1..label).find(|&column| is_clock_time(column))? - start
    } else {
        2
    };
    let has_two_or_three_times = time_cells == 2 * spellings || time_cells == 3 * spellings;
    if !has_two_or_three_times || !(start..label).all(|column| is_number_or_time(row.cell(column)))
    {
        return None;
    }
    Some(IntervalColumns { start, end: start + spellings, end_is_duration: false, label })
}

/// Reads each row's start and end, and continues clock times past midnight.
struct IntervalReader {
    start: TimeColumn,
    end: TimeColumn,
    end_is_duration: bool,
    /// Whether one column gives the date of both, so that an event may end on the next day.
    shares_date: bool,
    has_passed_midnight: bool,
    /// One day, in nanoseconds, for each midnight that the starts have passed.
    day_offset: i64,
    /// The previous row's start in nanoseconds, as it was written.
    last_start: i64,
}

impl IntervalReader {
    fn new(table: &Table, columns: &IntervalColumns, options: &ReadOptions) -> Self {
        let dates = date_columns(table, options);
        let start_date = dates.map(|[start, _]| start);
        let end_date = dates.map(|[_, end]| end).filter(|_| !columns.end_is_duration);
        Self {
            start: TimeColumn::for_labels(table, columns.start, options).dated(start_date),
            end: TimeColumn::for_labels(table, columns.end, options).dated(end_date),
            shares_date: start_date.is_some() && start_date == end_date,
            has_passed_midnight: false,
            end_is_duration: columns.end_is_duration,
            day_offset: 0,
            last_start: 0,
        }
    }

    /// The start and the end in the current row.
    fn read(&mut self, table: &mut Table) -> Result<(Time, Time)> {
        let start = self.start.read(table)?;
        let mut end = self.end.read(table)?;
        if self.end_is_duration {
            end += start;
        }
        let start = start.nanos();
        let mut end = end.nanos();

        let is_clock_time = table.row.cell(self.start.column).contains(&b':');
        let starts_next_day = is_clock_time && passes_midnight(self.last_start, start);
        let ends_next_day = is_clock_time
            && (passes_midnight(start, end) || (self.shares_date && lasts_overnight(start, end)));
        if (starts_next_day || ends_next_day) && !self.has_passed_midnight {
            self.has_passed_midnight = true;
            let line = table.row.number;
            table.warnings.push(format!("line {line}: the clock was taken to pass midnight"));
        }
        if starts_next_day {
            self.day_offset = self.day_offset.saturating_add(DAY);
        }
        if ends_next_day {
            end += DAY;
        }
        self.last_start = start;

        let time = |nanos: i64| {
            Time::from_nanos(nanos.saturating_add(self.day_offset))
                .map_err(|cause| table.fault(cause))
        };
        Ok((time(start)?, time(end)?))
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

/// A further named column, which is kept if it holds numbers.
struct ExtraColumn {
    column: usize,
    values: Vec<f64>,
    has_text: bool,
}

fn extra_columns(table: &Table, columns: &IntervalColumns) -> Vec<ExtraColumn> {
    let used = [columns.start, columns.end, columns.label];
    (0..table.columns.len())
        .filter(|column| !used.contains(column) && !table.columns[*column].heading.is_empty())
        .map(|column| ExtraColumn { column, values: Vec::new(), has_text: false })
        .collect()
}

/// Adds the current row's numbers. Text is an error only in a column of scores.
fn read_extras(table: &mut Table, extras: &mut [ExtraColumn]) -> Result<()> {
    for extra in extras.iter_mut().filter(|extra| !extra.has_text) {
        match table.number(extra.column) {
            Ok(value) => extra.values.push(value),
            Err(error) if names::is_score(&table.columns[extra.column].heading) => {
                return Err(error);
            }
            Err(_) => extra.has_text = true,
        }
    }
    Ok(())
}
