//! Files of plain intervals, such as the time in which a sensor was on.

use std::path::Path;

use super::clock::TimeColumn;
use super::table::Table;
use super::{ReadOptions, labels, names, read};
use crate::data::{Cover, Interval};
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::text::listed;

/// Reads `start,end`, or labels that all have the same label.
pub(super) fn read_intervals(path: &Path, options: &ReadOptions, task: Task<'_>) -> Result<Cover> {
    let mut table = read::table(path, options)?;
    let cover = from_table(&mut table, options, task);
    table.report(path, task);
    cover.map_err(|error| error.at(path.display()))
}

fn from_table(table: &mut Table, options: &ReadOptions, task: Task<'_>) -> Result<Cover> {
    let has_header = table.header_line.is_some();
    let has_labels =
        if has_header { table.find(names::LABEL)?.is_some() } else { table.columns.len() > 2 };
    if has_labels {
        return from_labels(table, options, task);
    }
    let start = if has_header { table.require(names::START)? } else { 0 };
    let end = if has_header { table.require(names::END)? } else { 1 };
    if table.columns.len() < 2 {
        return Err(Error::data("intervals need the columns start and end"));
    }
    let mut starts = TimeColumn::for_labels(table, start, options);
    let mut ends = TimeColumn::for_labels(table, end, options);
    let mut intervals = Vec::new();
    while table.advance(true)? {
        task.check()?;
        let interval = Interval::new(starts.read(table)?, ends.read(table)?);
        starts.check_for_labels(table, options)?;
        intervals.push(interval.map_err(|cause| table.fault(cause))?);
    }
    table.numbers.finish()?;
    Ok(Cover::new(intervals))
}

fn from_labels(table: &mut Table, options: &ReadOptions, task: Task<'_>) -> Result<Cover> {
    let (events, origins) = labels::from_table(table, options, task)?;
    table.warnings.extend(origins.warning_of_merging(&events));
    // With labels such as "wear" and "non-wear", taking every row would be a guess.
    if events.classes().len() > 1 {
        return Err(Error::data(format!(
            "the intervals have the labels {}; keep only the rows that are meant",
            listed(events.classes())
        )));
    }
    Ok(Cover::of_events(&events))
}
