//! A recording's own column of labels.

use super::timeline::RowTimer;
use crate::data::{Events, Time};
use crate::io::labels::OriginWatch;
use crate::io::null_label::LabelCells;
use crate::io::table::Table;
use crate::io::{ReadOptions, names};
use crate::support::error::Result;
use crate::support::job::Task;

/// An event whose end has not been read yet.
struct OpenEvent {
    start: Time,
    label: String,
}

/// Each label lasts until the next row with another label. The last one lasts one step beyond the
/// last row.
pub(in crate::io) fn labels_in(
    table: &mut Table,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Events> {
    let column = table.require(names::LABEL)?;
    let mut timeline = RowTimer::new(table, options)?;
    let mut origins = OriginWatch::new(table.columns.iter().map(|it| &it.heading), options);
    let mut labels = LabelCells::new(options);
    let mut events = Events::new();
    let mut open: Option<OpenEvent> = None;
    let mut step = Time::ZERO;
    while table.advance(true)? {
        task.check()?;
        origins.check(table);
        let previous = timeline.clock.last();
        // A row that repeats a time has no time of its own at which a label could start.
        let Some(time) = timeline.next(table)? else { continue };
        step = time - previous.unwrap_or(time);
        let label = labels.read_of_sample(table, column)?;
        if open.as_ref().is_some_and(|event| event.label == label) {
            continue;
        }
        let ended = open.replace(OpenEvent { start: time, label });
        if let Some(OpenEvent { start, label }) = ended {
            events.push_samples(start, time, &label)?;
        }
    }
    timeline.finish(table)?;
    if let Some(OpenEvent { start, label }) = open
        && let Some(last) = timeline.clock.last()
    {
        // The sum may lie outside the range of times, which `from_nanos` checks.
        let end = Time::from_nanos((last + step).nanos())?;
        events.push_samples(start, end, &label)?;
        if start == last {
            table.warnings.push(format!(
                "the last label has no end, and was given the {step} s of the step before"
            ));
        }
    }
    table.warnings.extend(labels.finish(&mut events));
    Ok(events)
}
