//! Finds a recording's column of times.

use super::column_options::column_named;
use super::preamble::Preamble;
use crate::io::number::is_missing;
use crate::io::table::Table;
use crate::io::{ReadOptions, names};
use crate::support::error::Result;
use crate::support::text::quoted;

/// The column of times, if there is one.
pub(super) fn time_column(
    table: &mut Table,
    preamble: &Preamble,
    options: &ReadOptions,
) -> Result<Option<usize>> {
    match options.time_column.as_deref() {
        Some("none") => Ok(None),
        Some(name) => match column_named(table, name) {
            Some(column) => Ok(Some(column)),
            None => Err(table.lacks(&quoted(name), "")),
        },
        None if table.header_line.is_some() => time_column_by_header(table, preamble),
        None => Ok(time_column_without_header(table, preamble, options)),
    }
}

/// The first column of times that states its unit, or else the one with the most usual name, or
/// else the first that can be used.
fn time_column_by_header(table: &mut Table, preamble: &Preamble) -> Result<Option<usize>> {
    let candidates: Vec<usize> =
        (0..table.columns.len()).filter(|&at| is_time_key(&table.columns[at].key)).collect();
    let mut chosen = candidates.iter().copied().find(|&at| is_time_with_unit(table, at));
    if chosen.is_none() {
        chosen = table.find(names::TIME)?;
    }
    if chosen.is_none() {
        chosen = candidates.iter().copied().find(|&at| is_usable_time(table, at, preamble));
    }
    if let Some(column) = chosen
        && candidates.len() > 1
    {
        let heading = quoted(&table.columns[column].heading);
        let warning = format!("of the columns of times, {heading} was used; see --time-column");
        table.warnings.push(warning);
    }
    Ok(chosen)
}

fn is_time_with_unit(table: &Table, column: usize) -> bool {
    let unit = table.columns[column].unit.as_deref().and_then(names::time_unit);
    unit.is_some() && !is_missing(table.row.cell(column))
}

fn is_usable_time(table: &Table, column: usize, preamble: &Preamble) -> bool {
    // This column is read as microseconds, but MT Manager counts tenths of milliseconds in it.
    let has_other_unit =
        table.columns[column].key == names::FINE_TIME && preamble.is_from_mt_manager();
    !is_missing(table.row.cell(column)) && !has_other_unit
}

/// The first column, unless the rows are to be counted at a rate.
fn time_column_without_header(
    table: &mut Table,
    preamble: &Preamble,
    options: &ReadOptions,
) -> Option<usize> {
    // Files that state their start and rate have either date-times or no times.
    let states_clock = preamble.start().is_some() && preamble.rate().is_some();
    let has_date_time = table.row.cell(0).contains(&b':');
    if options.rate.is_some() || (states_clock && !has_date_time) {
        return None;
    }
    let warning = "there is no header, so the first column was taken for the time; \
                   give --time-column 1 to confirm that, or --rate if there is no time";
    table.warnings.push(warning.into());
    Some(0)
}

pub(super) fn is_time_key(key: &str) -> bool {
    // Beside another column of times, a lone "t" is more likely a temperature.
    (key != "t" && names::TIME.contains(&key)) || names::mentions_time(key)
}
