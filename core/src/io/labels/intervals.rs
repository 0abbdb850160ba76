//! Label files, which predictions are too.

use std::collections::HashMap;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use super::clock::{Clock, DAY};
use super::event_log::Log;
use super::number::is_value;
use super::table::Table;
use super::{ReadOptions, names, recording};
use crate::data::{Events, Time};
use crate::support::error::Result;
use crate::support::job::{Job, Task};
use crate::support::text::quoted;

pub(super) const UNIT_OPTION: &str = "--label-time-unit";
/// Labels that usually stand for Null.
const NULL_LIKE: [&str; 3] = ["0", "null", "none"];

/// Reads labels or predictions. Further columns of numbers become [`Events::columns`].
pub fn read_events(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    job: &mut Job<'_>,
) -> Result<Events> {
    let path = path.as_ref();
    job.run("reading", |task| read(path, options, task))
}

pub(super) fn read(path: &Path, options: &ReadOptions, task: Task<'_>) -> Result<Events> {
    match options.frames {
        Some(rate) => super::frames::read(path, rate, options, task),
        None => read_table(Table::open(path, options)?, path, options, task),
    }
}

pub(super) fn read_table(
    mut table: Table,
    path: &Path,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Events> {
    let has =
        |keys: &[&str]| table.columns.iter().any(|column| keys.contains(&column.key.as_str()));
    let events = if table.header_line.is_none()
        || has(names::START)
        || has(names::END)
        || !has(names::LABEL)
    {
        events_in(&mut table, options, task)
    } else if let Some(log) = Log::of(&table) {
        log.read(&mut table, options, task)
    } else {
        recording::labels_in(&mut table, options, task)
    };
    let events = events.map_err(|error| error.at(path.display()))?;
    table.warnings.extend(lookalikes("labels", events.classes()));
    table.report(path, task);
    Ok(events)
}

struct Layout {
    start: Clock,
    /// The end, or else the duration.
    end: Clock,
    has_end: bool,
    label: usize,
    /// The nanoseconds of the midnights that clock times have passed, and the last start.
    days: i64,
    last_start: i64,
}

/// The columns of the start and end in a headerless export such as ELAN's: names of tiers, then
/// the start, the end and perhaps the duration, each in the same spellings, then the label.
pub(super) fn tier_times(table: &Table) -> Option<(usize, usize)> {
    let (label, cell) = (table.row.filled_width().checked_sub(1)?, |at| table.row.cell(at));
    let first = (0..label)
        .find(|&at| is_value(cell(at)))
        .filter(|&first| first > 0 && table.header_line.is_none())?;
    let is_stamp = |at: &usize| cell(*at).contains(&b':');
    let spellings = match label - first {
        2 | 3 => 1,
        _ if is_stamp(&first) => (first + 1..label).find(is_stamp)? - first,
        _ => 2,
    };
    let fits = [2, 3].map(|times| times * spellings).contains(&(label - first));
    (fits && (first..label).all(|at| is_value(cell(at)))).then_some((first, first + spellings))
}

impl Layout {
    fn of(table: &Table, options: &ReadOptions) -> Result<Self> {
        let (start, end, has_end, label) = match table.header_line {
            None if table.columns.len() == 3 => (0, 1, true, 2),
            None => {
                let found = table.row.filled_width();
                let (start, end) = tier_times(table).ok_or_else(|| {
                    table.fault(format!(
                        "labels without a header have the 3 columns start, end and label, or a \
                         tier's name before them, and this has {found}"
                    ))
                })?;
                if options.label_time_unit.is_none()
                    && table.row.cell(end).iter().all(u8::is_ascii_digit)
                {
                    return Err(table.fault(format!(
                        "whole numbers may be seconds or milliseconds; give {UNIT_OPTION}"
                    )));
                }
                (start, end, true, found - 1)
            }
            Some(_) => {
                let start = table.require(names::START)?;
                let (end, has_end) = match (table.find(names::END)?, table.find(names::DURATION)?) {
                    (None, Some(duration)) => (duration, false),
                    _ => (table.require(names::END)?, true),
                };
                (start, end, has_end, table.require(names::LABEL)?)
            }
        };
        let clock = |column| {
            Clock::new(table, column, options.label_time_unit, options.date_order, UNIT_OPTION)
        };
        Ok(Self { start: clock(start), end: clock(end), has_end, label, days: 0, last_start: 0 })
    }

    fn interval(&mut self, table: &mut Table) -> Result<(Time, Time)> {
        let (start, end) = (self.start.read(table)?, self.end.read(table)?);
        let (start, mut end) =
            (start.nanos(), if self.has_end { end } else { start + end }.nanos());
        // Only a fall from the late evening to the early morning is taken for midnight.
        let is_clock = table.row.cell(self.start.column).contains(&b':');
        let passes_midnight = |from: i64, to: i64| {
            is_clock && (DAY / 4 * 3..DAY).contains(&from) && (0..DAY / 4).contains(&to)
        };
        let passes = [passes_midnight(self.last_start, start), passes_midnight(start, end)];
        if passes.contains(&true) && self.days == 0 {
            table
                .warnings
                .push(format!("line {}: the clock was taken to pass midnight", table.row.number));
        }
        self.days = self.days.saturating_add(DAY * i64::from(passes[0]));
        (self.last_start, end) = (start, end + DAY * i64::from(passes[1]));
        let time = |nanos: i64| {
            Time::from_nanos(nanos.saturating_add(self.days)).map_err(|cause| table.fault(cause))
        };
        Ok((time(start)?, time(end)?))
    }
}

fn events_in(table: &mut Table, options: &ReadOptions, task: Task<'_>) -> Result<Events> {
    let mut layout = Layout::of(table, options)?;
    let used = [layout.start.column, layout.end.column, layout.label];
    let mut extras: Vec<(usize, Vec<f64>)> = (0..table.columns.len())
        .filter(|column| !used.contains(column) && !table.columns[*column].heading.is_empty())
        .map(|column| (column, Vec::new()))
        .collect();
    let mut events = Events::new();
    while table.advance(true)? {
        task.check()?;
        let (start, end) = layout.interval(table)?;
        layout.start.check_for_labels(table, options)?;
        let label = label_in(table, layout.label, options)?;
        events.push(start, end, &label).map_err(|cause| table.fault(cause))?;
        read_extras(table, &mut extras)?;
    }
    table.numbers.finish()?;
    for (column, values) in extras {
        let name = &table.columns[column].heading;
        if is_score(name) || values.is_empty() || values.iter().any(|value| !value.is_nan()) {
            events.add_column(name, values).map_err(|cause| table.header_fault(cause))?;
        }
    }
    Ok(events)
}

/// The row's label, which is empty for Null.
pub(super) fn label_in(table: &mut Table, column: usize, options: &ReadOptions) -> Result<String> {
    let label = table.text(column)?;
    Ok(if options.null_label.as_ref() == Some(&label) { String::new() } else { label })
}

/// For labels that come one a row, where Null needs a word of its own.
pub(super) fn warn_of_null(table: &mut Table, events: &Events, options: &ReadOptions) {
    let null_like = events.classes().iter().find(|x| NULL_LIKE.contains(&&*x.to_lowercase()));
    if let (None, Some(label)) = (&options.null_label, null_like) {
        let label = quoted(label);
        table.warnings.push(format!("{label} counts as a class; if it is Null, give --null-label"));
    }
}

pub(super) fn is_score(heading: &str) -> bool {
    heading.starts_with("score_") || heading == "distance" || heading == "reported"
}

/// Adds the row's numbers. A column with text in it is dropped, unless it is one of ours.
fn read_extras(table: &mut Table, extras: &mut Vec<(usize, Vec<f64>)>) -> Result<()> {
    let mut outcome = Ok(());
    extras.retain_mut(|(column, values)| match table.number(*column) {
        Ok(value) => {
            values.push(value);
            true
        }
        Err(error) => {
            if outcome.is_ok() && is_score(&table.columns[*column].heading) {
                outcome = Err(error);
            }
            false
        }
    });
    outcome
}

/// A warning for each name that differs from an earlier one only as a slip of typing would.
pub(super) fn lookalikes<S: AsRef<str>>(what: &str, names: &[S]) -> Vec<String> {
    let mut seen: HashMap<String, &str> = HashMap::new();
    let mut warnings = Vec::new();
    for name in names.iter().map(AsRef::as_ref) {
        let letters = name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase);
        let key = letters.filter(|&c| !c.is_whitespace() && c != '_').collect();
        let first = *seen.entry(key).or_insert(name);
        if first != name {
            let (first, name) = (quoted(first), quoted(name));
            warnings.push(format!("{first} and {name} look alike, but count as two {what}"));
        }
    }
    warnings
}
