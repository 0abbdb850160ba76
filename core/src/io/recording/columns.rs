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
    /// Not read, as the options ask or because it is a further column of times.
    Skipped,
    /// Not read, with a warning: it has no name, or one that shows it to be no channel.
    SkippedWithWarning,
    /// Without a name or a first value, as after a separator at the end of each row.
    Empty,
    /// Not read, with a warning: its first row holds text.
    Text,
}

/// What the columns of a recording are.
pub(super) struct Layout {
    /// One per column.
    pub(super) roles: Vec<Role>,
    pub(super) channels: Vec<Channel>,
    pub(super) text_columns: Vec<TextColumn>,
}

/// A column with [`Role::Text`].
pub(super) struct TextColumn {
    pub(super) column: usize,
    /// The error to give if the column turns out to be a channel with a bad first value.
    pub(super) error: Error,
}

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

fn is_time_key(key: &str) -> bool {
    // Beside another column of times, a lone "t" is more likely a temperature.
    (key != "t" && names::TIME.contains(&key)) || names::mentions_time(key)
}

/// The column that an option means by `name`: a heading, a heading in another spelling, or a number
/// from 1.
fn column_named(table: &Table, name: &str) -> Option<usize> {
    let columns = &table.columns;
    let key = names::key(name);
    let by_heading = columns.iter().position(|column| column.heading == name);
    let by_key = columns.iter().position(|column| column.key == key && !key.is_empty());
    let number = name.parse::<usize>().ok().filter(|number| (1..=columns.len()).contains(number));
    by_heading.or(by_key).or(number.map(|number| number - 1))
}

/// What the options ask for single columns.
struct ColumnOptions<'a> {
    skipped: Vec<usize>,
    /// New headings by column.
    renamed: HashMap<usize, &'a str>,
}

impl<'a> ColumnOptions<'a> {
    fn new(table: &mut Table, options: &'a ReadOptions) -> Self {
        let skipped =
            options.skip_columns.iter().filter_map(|name| column_named(table, name)).collect();
        let mut renamed = HashMap::new();
        for (name, heading) in &options.rename {
            if let Some(column) = column_named(table, name) {
                renamed.insert(column, heading.as_str());
            } else {
                table.warnings.push(format!("there is no column {} to rename", quoted(name)));
            }
        }
        Self { skipped, renamed }
    }
}

impl Layout {
    /// Gives each column a role, and warns of what was assumed or left out.
    pub(super) fn new(
        table: &mut Table,
        time_column: Option<usize>,
        preamble: &Preamble,
        options: &ReadOptions,
    ) -> Result<Self> {
        let asked = ColumnOptions::new(table, options);
        let holds_counts = preamble.epoch().is_some();
        let mut layout = Self { roles: Vec::new(), channels: Vec::new(), text_columns: Vec::new() };
        for column in 0..table.columns.len() {
            let role = role_of(table, column, time_column, &asked);
            match role {
                Role::Channel => layout.channels.push(channel(table, column, &asked, holds_counts)),
                Role::Text => layout.text_columns.push(TextColumn::new(table, column)),
                _ => {}
            }
            layout.roles.push(role);
        }
        layout.check(table)?;
        Channel::recognize(&mut layout.channels);
        layout.warn_of_bare_axes(table);
        if holds_counts {
            table.warnings.push("these are counts summed over epochs, and no acceleration".into());
        }
        layout.warn_of_left_out(table);
        Ok(layout)
    }

    fn check(&self, table: &Table) -> Result<()> {
        // A bad first value explains more than "there are no channels" would.
        if let Some(text) = self.text_columns.first()
            && self.channels.is_empty()
        {
            return Err(text.error.clone());
        }
        check_channels(&self.channels).map_err(|cause| table.header_fault(cause))
    }

    fn warn_of_bare_axes(&self, table: &mut Table) {
        if triads(&self.channels).iter().any(|triad| triad.name == BARE_TRIAD) {
            let warning =
                "x, y and z do not say what they measure, and count as acceleration; see --rename";
            table.warnings.push(warning.into());
        }
    }

    fn warn_of_left_out(&self, table: &mut Table) {
        let left_out: Vec<String> = (0..self.roles.len())
            .filter(|&column| matches!(self.roles[column], Role::SkippedWithWarning | Role::Text))
            .map(|column| name_in_file(table, column))
            .collect();
        if !left_out.is_empty() {
            let names = listed(left_out);
            table.warnings.push(format!("columns that are no channels were left out: {names}"));
        }
    }
}

impl TextColumn {
    fn new(table: &Table, column: usize) -> Self {
        let error = Error::data(format!("{} is not a number", shown(table.row.cell(column))));
        Self { column, error: error.at(table.place(table.row.number, column)) }
    }
}

fn role_of(
    table: &Table,
    column: usize,
    time_column: Option<usize>,
    asked: &ColumnOptions<'_>,
) -> Role {
    let key = table.columns[column].key.as_str();
    let cell = table.row.cell(column);
    // Without a header no column has a name, and only an empty last one is known to be no channel.
    let is_empty_last = column + 1 == table.columns.len() && cell.is_empty();
    let is_unnamed = key.is_empty() && (table.header_line.is_some() || is_empty_last);
    if Some(column) == time_column {
        Role::Time
    } else if is_unnamed && cell.is_empty() {
        Role::Empty
    } else if asked.renamed.contains_key(&column) {
        // Renaming is how a user keeps a column that its own name would leave out.
        Role::Channel
    } else if asked.skipped.contains(&column) || is_time_key(key) {
        Role::Skipped
    } else if is_unnamed || names::is_no_channel(key) {
        Role::SkippedWithWarning
    } else if is_text(cell) {
        Role::Text
    } else {
        Role::Channel
    }
}

/// Whether `cell` is neither a number nor missing.
fn is_text(cell: &[u8]) -> bool {
    // Infinity is no text: it is refused with its own message when the row is read.
    !(is_missing(cell) || is_number(cell) || fast_float2::parse::<f64, _>(cell).is_ok())
}

fn channel(table: &Table, column: usize, asked: &ColumnOptions<'_>, holds_counts: bool) -> Channel {
    let mut name = name_in_file(table, column);
    let mut unit = table.columns[column].unit.clone();
    if let Some(heading) = asked.renamed.get(&column) {
        let renamed = names::channel(heading);
        name = names::plain(&renamed.name);
        unit = renamed.unit.or(unit);
    }
    if holds_counts && unit.is_none() {
        unit = Some("counts".into());
    }
    Channel { name, unit }
}

/// The column's plain name, or one made of its number.
fn name_in_file(table: &Table, column: usize) -> String {
    let name = names::plain(&names::channel(&table.columns[column].heading).name);
    if name.is_empty() { format!("column_{}", column + 1) } else { name }
}
