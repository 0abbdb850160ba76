//! Labels and predictions in tables, with one module per layout.

mod by_recording;
mod dated;
mod event_log;
mod frames;
mod interval_times;
mod intervals;
mod origin_watch;
mod origins;
mod own_rows;

pub(super) use self::by_recording::{RecordingLabels, Side, by_recording};
use self::event_log::LogColumns;
pub(super) use self::frames::from_frames;
pub(super) use self::origin_watch::OriginWatch;
pub(super) use self::origins::Origins;
pub(super) use self::own_rows::Owner;
use super::number::is_number;
use super::table::Table;
use super::{ReadOptions, names, recording};
use crate::data::Events;
use crate::support::error::Result;
use crate::support::job::Task;

/// Reads the labels in the layout that the table's header and first row show.
pub(super) fn from_table(
    table: &mut Table,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<(Events, Origins)> {
    let has =
        |keys: &[&str]| table.columns.iter().any(|column| keys.contains(&column.key.as_str()));
    // A table that fits no layout is read as intervals, so that the error names a missing column.
    let has_one_time_per_row = has(names::LABEL) && !has(names::START) && !has(names::END);
    if !has_one_time_per_row {
        return intervals::read(table, options, task);
    }
    match LogColumns::of(table) {
        Some(columns) => event_log::read(table, &columns, options, task),
        None => Ok((recording::labels_in(table, options, task)?, Origins::default())),
    }
}

/// Whether the table holds labels in a layout that [`Table::form`] would take for a recording.
pub(super) fn is_log_or_tiers(table: &Table) -> bool {
    if LogColumns::of(table).is_some() {
        return true;
    }
    intervals::tier_columns(table).is_some_and(|tier| !is_number(table.row.cell(tier.label)))
}
