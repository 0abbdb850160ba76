//! Labels with one row per event: its start, its end or duration, and its label.

use super::interval_times::IntervalReader;
use super::origins::Origins;
use crate::data::Events;
use crate::io::clock::LABEL_UNIT_OPTION;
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
        let cells = origins.read(table)?;
        let (start, end) = times.read(table, origins.clock_of(&cells))?;
        times.start.check_for_labels(table, options)?;
        let label = labels.read(table, columns.label)?;
        events.push(start, end, &label).map_err(|cause| table.fault(cause))?;
        origins.push(cells);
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
    origins.lone_date = times.lone_date();
    times.start.warn_of_serial_days(table, &events);
    table.warnings.extend(labels.finish(&mut events));
    Ok((events, origins))
}

pub(super) struct IntervalColumns {
    pub(super) start: usize,
    pub(super) end: usize,
    /// Whether the column `end` holds durations.
    pub(super) end_is_duration: bool,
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
