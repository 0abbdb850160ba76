//! Events in the form in which parts of long work keep them.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::data::{Cover, Events, Time};
use crate::support::encoding::{damaged, ensure_stored};
use crate::support::error::Result;

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredEvents {
    classes: Vec<String>,
    /// Start and end in nanoseconds, and the class.
    rows: Vec<(i64, i64, Option<u32>)>,
    columns: Vec<(String, Vec<f64>)>,
}

impl StoredEvents {
    /// The parts of `events` that lie in `region`.
    pub(crate) fn within(events: &Events, region: &Cover) -> Self {
        let pieces = events.as_slice().iter().enumerate().flat_map(|(at, event)| {
            region.parts_of(event.interval).map(move |part| (at, part, event.class))
        });
        let (sources, rows): (Vec<usize>, Vec<_>) = pieces
            .map(|(at, part, class)| (at, (part.start.nanos(), part.end.nanos(), class)))
            .unzip();
        let columns = events
            .columns()
            .map(|(name, values)| (name.into(), sources.iter().map(|&at| values[at]).collect()));
        Self { classes: events.classes().to_vec(), rows, columns: columns.collect() }
    }

    /// All rows of `parts`, by time. A part that lacks a column has its lowest score there, or 0.
    pub(crate) fn joined<'a>(parts: impl Iterator<Item = &'a Self>) -> Result<Events> {
        let parts: Vec<&Self> = parts.collect();
        ensure_stored(
            parts
                .iter()
                .all(|part| part.columns.iter().all(|column| column.1.len() == part.rows.len())),
            "the stored rows and columns",
        )?;
        let mut order: Vec<(usize, usize)> = parts
            .iter()
            .enumerate()
            .flat_map(|(at, part)| (0..part.rows.len()).map(move |row| (at, row)))
            .collect();
        order.sort_by_key(|&(part, row)| parts[part].rows[row].0);
        let mut events = Events::new();
        for &(part, row) in &order {
            let (start, end, class) = parts[part].rows[row];
            let label = class.map_or(Some(""), |class| {
                parts[part].classes.get(class as usize).map(String::as_str)
            });
            events.push(
                Time::from_nanos(start)?,
                Time::from_nanos(end)?,
                label.ok_or_else(|| damaged("a stored class is unknown"))?,
            )?;
        }
        let lowest: Vec<f64> = parts
            .iter()
            .map(|part| {
                part.columns.iter().flat_map(|column| &column.1).copied().fold(0.0, f64::min)
            })
            .collect();
        for name in parts
            .iter()
            .flat_map(|part| &part.columns)
            .map(|column| &column.0)
            .collect::<BTreeSet<_>>()
        {
            let own: Vec<_> = parts
                .iter()
                .map(|part| part.columns.iter().find(|column| column.0 == *name))
                .collect();
            events.add_column(
                name,
                order
                    .iter()
                    .map(|&(part, row)| own[part].map_or(lowest[part], |column| column.1[row]))
                    .collect(),
            )?;
        }
        Ok(events)
    }
}
