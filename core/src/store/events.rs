//! Events in the form in which a store keeps them.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::data::{Cover, Events, Interval, Time, canonical_label};
use crate::support::encoding::{damaged, ensure_stored};
use crate::support::error::Result;

/// Start and end in nanoseconds, and a position in the classes or `None` for Null.
type StoredRow = (i64, i64, Option<u32>);

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredEvents {
    classes: Vec<String>,
    rows: Vec<StoredRow>,
    /// Each column's name and values.
    columns: Vec<(String, Vec<f64>)>,
}

impl StoredEvents {
    /// All of `events`.
    pub(crate) fn of(events: &Events) -> Self {
        Self::of_pieces(events, |event| [event])
    }

    /// The parts of `events` that lie in `region`. An event that it cuts gives several rows.
    pub(crate) fn within(events: &Events, region: &Cover) -> Self {
        Self::of_pieces(events, |event| region.parts_of(event))
    }

    fn of_pieces<P: IntoIterator<Item = Interval>>(
        events: &Events,
        pieces_of: impl Fn(Interval) -> P,
    ) -> Self {
        let mut rows = Vec::new();
        let mut source_rows = Vec::new();
        for (source_row, event) in events.as_slice().iter().enumerate() {
            for piece in pieces_of(event.interval) {
                rows.push((piece.start.nanos(), piece.end.nanos(), event.class));
                source_rows.push(source_row);
            }
        }
        let picked = |values: &[f64]| source_rows.iter().map(|&row| values[row]).collect();
        let columns =
            events.columns().map(|(name, values)| (name.into(), picked(values))).collect();
        Self { classes: events.classes().to_vec(), rows, columns }
    }

    /// The events, with their rows and columns in the stored order.
    pub(crate) fn to_events(&self) -> Result<Events> {
        self.check()?;
        let mut events = Events::new();
        for row in 0..self.rows.len() {
            self.push_row(row, &mut events)?;
        }
        for (name, values) in &self.columns {
            events.add_column(name, values.clone())?;
        }
        Ok(events)
    }

    /// The rows of all `parts`, sorted by their start, with the columns of all, sorted by name.
    pub(crate) fn joined<'a>(parts: impl Iterator<Item = &'a Self>) -> Result<Events> {
        let parts: Vec<&Self> = parts.collect();
        parts.iter().try_for_each(|part| part.check())?;
        let mut order: Vec<(usize, usize)> = Vec::new();
        for (part, stored) in parts.iter().enumerate() {
            order.extend((0..stored.rows.len()).map(|row| (part, row)));
        }
        order.sort_by_key(|&(part, row)| {
            let (start, ..) = parts[part].rows[row];
            start
        });
        let mut events = Events::new();
        for &(part, row) in &order {
            parts[part].push_row(row, &mut events)?;
        }

        // A fold's model has no score for a class that it never saw, and found it least likely.
        let lowest_scores: Vec<f64> = parts.iter().map(|part| part.lowest_value()).collect();
        let names: BTreeSet<String> = parts
            .iter()
            .flat_map(|part| &part.columns)
            .map(|(name, _)| one_spelling(name))
            .collect();
        for name in &names {
            let columns: Vec<Option<&[f64]>> = parts.iter().map(|part| part.column(name)).collect();
            let value = |&(part, row): &(usize, usize)| match columns[part] {
                Some(values) => values[row],
                None => lowest_scores[part],
            };
            events.add_column(name, order.iter().map(value).collect())?;
        }
        Ok(events)
    }

    fn check(&self) -> Result<()> {
        let fits = self.columns.iter().all(|(_, values)| values.len() == self.rows.len());
        ensure_stored(fits, "the stored rows and columns")
    }

    fn push_row(&self, row: usize, events: &mut Events) -> Result<()> {
        let (start, end, class) = self.rows[row];
        let label = match class {
            Some(class) => self.classes.get(class as usize).map(String::as_str),
            None => Some(""),
        };
        let label = label.ok_or_else(|| damaged("a stored class is unknown"))?;
        events.push(Time::from_nanos(start)?, Time::from_nanos(end)?, label)
    }

    fn column(&self, wanted: &str) -> Option<&[f64]> {
        self.columns
            .iter()
            .find(|(name, _)| one_spelling(name) == wanted)
            .map(|(_, values)| values.as_slice())
    }

    /// The lowest value in any column, but at most 0.
    fn lowest_value(&self) -> f64 {
        self.columns.iter().flat_map(|(_, values)| values).copied().fold(0.0, f64::min)
    }
}

/// A column's name with its class in the one spelling. The first release stored `score_1.0`.
fn one_spelling(column: &str) -> String {
    match column.strip_prefix("score_") {
        Some(class) => format!("score_{}", canonical_label(class)),
        None => column.into(),
    }
}
