//! Decides what each column of a recording is, from the header and the first row.

use std::collections::HashMap;

use super::preamble::Preamble;
use crate::data::{BARE_TRIAD, Channel, check_channels, triads};
use crate::io::number::{is_missing, is_number, shown};
use crate::io::table::Table;
use crate::io::{ReadOptions, names};
use crate::support::error::{Error, Result};
use crate::support::text::{listed, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Time,
    Channel,
    Skipped,
    /// Without a name or a first value, as after a separator at the end of each row.
    Empty,
    /// Left out for the text in its first row. A number further down shows that to be a fault.
    Text,
}

pub(super) struct Layout {
    pub(super) roles: Vec<Role>,
    pub(super) channels: Vec<Channel>,
    /// What to say of each [`Role::Text`] column if it is not one after all.
    pub(super) faults: Vec<(usize, Error)>,
}

/// The column of times, if there is one.
pub(super) fn time_column(
    table: &mut Table,
    preamble: &Preamble,
    options: &ReadOptions,
) -> Result<Option<usize>> {
    match options.time_column.as_deref() {
        Some("none") => Ok(None),
        Some(name) => named(table, name).map(Some).ok_or_else(|| table.lacks(&quoted(name), "")),
        None if table.header_line.is_some() => known_time_column(table, preamble),
        None if options.rate.is_some() => Ok(None),
        // Files that state their start and rate have either date-times or no times.
        None if preamble.start().is_some()
            && preamble.rate().is_some()
            && !table.row.cell(0).contains(&b':') =>
        {
            Ok(None)
        }
        None => {
            let warning = "there is no header, so the first column was taken for the time; \
                           give --time-column 1 to confirm that, or --rate if there is no time";
            table.warnings.push(warning.into());
            Ok(Some(0))
        }
    }
}

/// Of several columns of times, the first that states its unit, or else the best named.
fn known_time_column(table: &mut Table, preamble: &Preamble) -> Result<Option<usize>> {
    let is_time = |column: &usize| is_time_key(&table.columns[*column].key);
    let has_unit = |column: &usize| {
        table.columns[*column].unit.as_deref().and_then(names::time_unit).is_some()
            && !is_missing(table.row.cell(*column))
    };
    let candidates: Vec<usize> = (0..table.columns.len()).filter(is_time).collect();
    let chosen = match candidates.iter().copied().find(has_unit) {
        None => table.find(names::TIME)?,
        stated => stated,
    };
    let is_usable = |column: &usize| {
        !is_missing(table.row.cell(*column))
            && (table.columns[*column].key != names::FINE_TIME || !preamble.is_slashed())
    };
    let chosen = chosen.or_else(|| candidates.iter().copied().find(is_usable));
    if let (Some(column), 2..) = (chosen, candidates.len()) {
        let heading = quoted(&table.columns[column].heading);
        table
            .warnings
            .push(format!("of the columns of times, {heading} was used; see --time-column"));
    }
    Ok(chosen)
}

/// A lone "t" beside another time is more likely a temperature.
fn is_time_key(key: &str) -> bool {
    (key != "t" && names::TIME.contains(&key)) || names::mentions_time(key)
}

/// The column with the given name, or number from 1.
fn named(table: &Table, name: &str) -> Option<usize> {
    let (columns, key) = (&table.columns, names::key(name));
    let numbered = name.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    (columns.iter().position(|column| column.heading == name))
        .or_else(|| columns.iter().position(|column| column.key == key && !key.is_empty()))
        .or(numbered.filter(|&column| column < columns.len()))
}

pub(super) fn layout(
    table: &mut Table,
    time: Option<usize>,
    options: &ReadOptions,
) -> Result<Layout> {
    let skipped: Vec<_> = options.skip_columns.iter().flat_map(|name| named(table, name)).collect();
    let mut layout = Layout { roles: Vec::new(), channels: Vec::new(), faults: Vec::new() };
    let mut left_out = Vec::new();
    let mut renamed = HashMap::new();
    for (name, heading) in &options.rename {
        match named(table, name) {
            Some(column) => drop(renamed.insert(column, heading)),
            None => table.warnings.push(format!("there is no column {} to rename", quoted(name))),
        }
    }
    let holds_counts = Preamble::new(&table.preamble).epoch().is_some();
    let channel = |table: &Table, column: usize| {
        let (mut channel, heading) = (channel(table, column), renamed.get(&column));
        if let Some(Channel { name, unit }) = heading.map(|heading| names::channel(heading)) {
            channel = Channel { name: names::plain(&name), unit: unit.or(channel.unit) };
        }
        channel.unit = channel.unit.or(holds_counts.then(|| "counts".into()));
        channel
    };
    for column in 0..table.columns.len() {
        let (key, cell) = (table.columns[column].key.as_str(), table.row.cell(column));
        let is_last = column + 1 == table.columns.len();
        let is_unnamed =
            key.is_empty() && (table.header_line.is_some() || is_last && cell.is_empty());
        let role = if Some(column) == time {
            Role::Time
        } else if is_unnamed && cell.is_empty() {
            Role::Empty
        } else if renamed.contains_key(&column) {
            layout.channels.push(channel(table, column));
            Role::Channel
        } else if skipped.contains(&column) || is_time_key(key) {
            Role::Skipped
        } else if is_unnamed
            || names::LABEL.contains(&key)
            || names::REMARKS.contains(&key)
            || names::is_bookkeeping(key)
        {
            left_out.push(column);
            Role::Skipped
        } else if is_text(cell) {
            let fault = Error::data(format!("{} is not a number", shown(cell)));
            layout.faults.push((column, fault.at(table.place(table.row.number, column))));
            left_out.push(column);
            Role::Text
        } else {
            layout.channels.push(channel(table, column));
            Role::Channel
        };
        layout.roles.push(role);
    }
    if let ([], [(_, fault), ..]) = (&layout.channels[..], &layout.faults[..]) {
        return Err(fault.clone());
    }
    check_channels(&layout.channels).map_err(|cause| table.header_fault(cause))?;
    Channel::recognize(&mut layout.channels);
    if triads(&layout.channels).iter().any(|triad| triad.name == BARE_TRIAD) {
        table.warnings.push(
            "x, y and z do not say what they measure, and count as acceleration; see --rename"
                .into(),
        );
    }
    if holds_counts {
        table.warnings.push("these are counts summed over epochs, and no acceleration".into());
    }
    if !left_out.is_empty() {
        let names = listed(left_out.iter().map(|&column| channel(table, column).name));
        table.warnings.push(format!("columns that are no channels were left out: {names}"));
    }
    Ok(layout)
}

/// Whether `cell` is neither a number nor missing.
fn is_text(cell: &[u8]) -> bool {
    !(is_missing(cell) || is_number(cell) || fast_float2::parse::<f64, _>(cell).is_ok())
}

fn channel(table: &Table, column: usize) -> Channel {
    let heading = &table.columns[column];
    let name = match names::plain(&names::channel(&heading.heading).name) {
        name if name.is_empty() => format!("column_{}", column + 1),
        name => name,
    };
    Channel::new(name, heading.unit.as_deref())
}
