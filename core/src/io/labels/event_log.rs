//! Labels as a log, with one row for each start and each stop.

use std::collections::HashMap;

use super::dated::date_columns;
use super::origins::Origins;
use crate::data::{Events, Time};
use crate::io::clock::TimeColumn;
use crate::io::null_label::LabelCells;
use crate::io::number::is_number;
use crate::io::table::Table;
use crate::io::{ReadOptions, names};
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::text::quoted;

/// What a row says of its event.
#[derive(Clone, Copy)]
enum Status {
    Start,
    Stop,
    /// An event without duration.
    Point,
}

impl Status {
    fn of(cell: &[u8]) -> Option<Self> {
        match &cell.to_ascii_lowercase()[..] {
            b"start" | b"begin" | b"onset" => Some(Self::Start),
            b"stop" | b"end" | b"offset" => Some(Self::Stop),
            b"point" => Some(Self::Point),
            _ => None,
        }
    }
}

pub(super) struct LogColumns {
    time: usize,
    status: usize,
    label: usize,
}

impl LogColumns {
    /// `None` unless the table has a time, a label, and a column of words such as START.
    pub(super) fn of(table: &Table) -> Option<Self> {
        let status = status_column(table)?;
        // The column of START and STOP may itself have a name of labels, such as "event".
        let find = |keys: &[&str]| {
            keys.iter().find_map(|key| {
                (0..table.columns.len()).find(|&at| at != status && table.columns[at].key == *key)
            })
        };
        Some(Self { time: find(names::TIME)?, status, label: find(names::LABEL)? })
    }
}

fn status_column(table: &Table) -> Option<usize> {
    let has_status = |column: &usize| Status::of(table.row.cell(*column)).is_some();
    if let Some(column) = (0..table.columns.len()).rfind(has_status) {
        return Some(column);
    }
    // With BORIS's header, a mistyped first START must not make the log pass for a recording.
    let named = |key: &str| table.columns.iter().position(|column| column.key == key);
    named("behavior")?;
    let column = named("status").or(named("behavior_type"))?;
    (!is_number(table.row.cell(column))).then_some(column)
}

/// What pairs a stop with its start. Two subjects may do the same thing at once.
#[derive(PartialEq, Eq, Hash)]
struct EventKey {
    subject: String,
    /// The row's cells in the columns of origin.
    origin: Vec<String>,
    label: String,
}

/// The line and the time of a row.
#[derive(Clone, Copy)]
struct Mark {
    line: u64,
    time: Time,
}

struct LoggedEvent {
    start: Mark,
    end: Time,
    key: EventKey,
}

/// Pairs starts with stops.
#[derive(Default)]
struct Pairing {
    started: HashMap<EventKey, Mark>,
    complete: Vec<LoggedEvent>,
}

impl Pairing {
    fn add(&mut self, status: Status, key: EventKey, mark: Mark) -> Result<()> {
        let start = match status {
            Status::Start => return self.start(key, mark),
            Status::Point => mark,
            Status::Stop => self.started.remove(&key).ok_or_else(|| {
                Error::data(format!("{} stops, and has not started", quoted(&key.label)))
            })?,
        };
        self.complete.push(LoggedEvent { start, end: mark.time, key });
        Ok(())
    }

    fn start(&mut self, key: EventKey, mark: Mark) -> Result<()> {
        if let Some(earlier) = self.started.get(&key) {
            return Err(Error::data(format!(
                "{} starts again, and has not stopped since line {}",
                quoted(&key.label),
                earlier.line
            )));
        }
        self.started.insert(key, mark);
        Ok(())
    }

    /// The events in the order of the lines on which they start.
    fn finish(mut self, origins: &mut Origins) -> Result<Events> {
        if let Some((key, start)) = self.started.iter().min_by_key(|(_, start)| start.line) {
            let label = quoted(&key.label);
            let line = start.line;
            return Err(Error::data(format!("line {line}: {label} starts and never stops")));
        }
        self.complete.sort_by_key(|event| event.start.line);
        let mut events = Events::new();
        for LoggedEvent { start, end, key } in self.complete {
            origins.push(key.origin);
            events
                .push(start.time, end, &key.label)
                .map_err(|error| error.at(format_args!("line {}", start.line)))?;
        }
        Ok(events)
    }
}

pub(super) fn read(
    table: &mut Table,
    columns: &LogColumns,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<(Events, Origins)> {
    let date_column = date_columns(table, options).map(|[start, _]| start);
    let mut clock = TimeColumn::for_labels(table, columns.time, options).dated(date_column);
    let mut labels = LabelCells::new(options);
    let mut origins = Origins::of(table, options);
    // A date that completes the times may change between a start and its stop.
    if table.row.cell(columns.time).contains(&b':') {
        origins.leave_out(date_column);
    }
    // Even where subjects are read as one, each stop belongs to its own subject's start.
    let subject_column = table.find(&["subject"])?;
    let mut pairing = Pairing::default();
    while table.advance(true)? {
        task.check()?;
        let mark = Mark { line: table.row.number, time: clock.read(table)? };
        let label = labels.read(table, columns.label)?;
        clock.check_for_labels(table, options)?;
        let subject = match subject_column {
            Some(column) => table.text(column)?,
            None => String::new(),
        };
        let Some(status) = Status::of(table.row.cell(columns.status)) else {
            let word = quoted(&table.text(columns.status)?);
            return Err(table.fault(format!("{word} is not START, STOP or POINT")));
        };
        let key = EventKey { subject, origin: origins.read(table)?, label };
        pairing.add(status, key, mark).map_err(|cause| table.fault(cause))?;
    }
    table.numbers.finish()?;
    let mut events = pairing.finish(&mut origins)?;
    origins.finish(&events);
    clock.warn_of_serial_days(table, &events);
    table.warnings.extend(labels.finish(&mut events));
    Ok((events, origins))
}
