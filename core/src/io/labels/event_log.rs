//! Labels as a log with a row for each start and each stop.

use std::collections::HashMap;

use super::clock::Clock;
use super::labels::{UNIT_OPTION, label_in};
use super::number::is_number;
use super::table::Table;
use super::{ReadOptions, names};
use crate::data::{Events, Time};
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::text::quoted;

#[derive(Clone, Copy)]
enum Edge {
    Start,
    Stop,
    Point,
}

fn edge(cell: &[u8]) -> Option<Edge> {
    match &cell.to_ascii_lowercase()[..] {
        b"start" | b"begin" | b"onset" => Some(Edge::Start),
        b"stop" | b"end" | b"offset" => Some(Edge::Stop),
        b"point" => Some(Edge::Point),
        _ => None,
    }
}

/// The columns of a log.
pub(super) struct Log {
    time: usize,
    edge: usize,
    label: usize,
}

impl Log {
    /// `None` unless the first row has a time, a label, and a word such as START.
    pub(super) fn of(table: &Table) -> Option<Self> {
        let named = |key: &str| table.columns.iter().position(|column| column.key == key);
        // A mistyped first START must not turn a log into a label a row.
        let by_header = named("behavior")
            .and(named("status").or(named("behavior_type")))
            .filter(|&at| !is_number(table.row.cell(at)));
        let edge = (0..table.columns.len())
            .rfind(|&at| edge(table.row.cell(at)).is_some())
            .or(by_header)?;
        let find = |keys: &[&str]| {
            keys.iter().find_map(|key| {
                (0..table.columns.len()).find(|&at| at != edge && table.columns[at].key == *key)
            })
        };
        Some(Self { time: find(names::TIME)?, edge, label: find(names::LABEL)? })
    }

    pub(super) fn read(
        &self,
        table: &mut Table,
        options: &ReadOptions,
        task: Task<'_>,
    ) -> Result<Events> {
        let mut clock =
            Clock::new(table, self.time, options.label_time_unit, options.date_order, UNIT_OPTION);
        let subject = table.find(&["subject"])?;
        // Two subjects may do the same thing at once.
        let mut open = HashMap::<(String, String), (u64, Time)>::new();
        let mut found = Vec::new();
        while table.advance(true)? {
            task.check()?;
            let (line, time, label) =
                (table.row.number, clock.read(table)?, label_in(table, self.label, options)?);
            clock.check_for_labels(table, options)?;
            let key = (subject.map_or(Ok(String::new()), |at| table.text(at))?, label.clone());
            match (edge(table.row.cell(self.edge)), open.get(&key).copied()) {
                (Some(Edge::Point), _) => found.push((line, time, time, label)),
                (Some(Edge::Start), None) => drop(open.insert(key, (line, time))),
                (Some(Edge::Stop), Some((line, start))) => {
                    open.remove(&key);
                    found.push((line, start, time, label));
                }
                (Some(Edge::Start), Some((earlier, _))) => {
                    return Err(table.fault(format!(
                        "{} starts again, and has not stopped since line {earlier}",
                        quoted(&label)
                    )));
                }
                (Some(Edge::Stop), None) => {
                    return Err(
                        table.fault(format!("{} stops, and has not started", quoted(&label)))
                    );
                }
                (None, _) => {
                    let word = quoted(&table.text(self.edge)?);
                    return Err(table.fault(format!("{word} is not START, STOP or POINT")));
                }
            }
        }
        table.numbers.finish()?;
        if let Some(((_, label), (line, _))) = open.iter().min_by_key(|(_, start)| **start) {
            return Err(Error::data(format!(
                "line {line}: {} starts and never stops",
                quoted(label)
            )));
        }
        found.sort_by_key(|event| event.0);
        let mut events = Events::new();
        for (line, start, end, label) in found {
            events
                .push(start, end, &label)
                .map_err(|error| error.at(format_args!("line {line}")))?;
        }
        Ok(events)
    }
}
