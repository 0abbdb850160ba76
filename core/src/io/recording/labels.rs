//! A recording's own column of labels.

use super::timeline::Timeline;
use crate::data::{Events, Time};
use crate::io::labels::{label_in, warn_of_null};
use crate::io::table::Table;
use crate::io::{ReadOptions, names};
use crate::support::error::Result;
use crate::support::job::Task;

/// Each label lasts until the next row with another, and the last for one more step.
pub(in crate::io) fn labels_in(
    table: &mut Table,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Events> {
    let (column, mut timeline) = (table.require(names::LABEL)?, Timeline::new(table, options)?);
    let (mut events, mut run, mut step) = (Events::new(), None::<(Time, String)>, Time::ZERO);
    while table.advance(true)? {
        task.check()?;
        let before = timeline.clock.last();
        let Some(time) = timeline.next(table)? else { continue };
        step = time - before.unwrap_or(time);
        let label = label_in(table, column, options)?;
        if run.as_ref().is_none_or(|run| run.1 != label) {
            run.replace((time, label))
                .map_or(Ok(()), |(start, label)| events.push(start, time, &label))?;
        }
    }
    timeline.finish(table)?;
    if let Some(((start, label), last)) = run.zip(timeline.clock.last()) {
        events.push(start, Time::from_nanos((last + step).nanos())?, &label)?;
        if start == last {
            table.warnings.push(format!(
                "the last label has no end, and was given the {step} s of the step before"
            ));
        }
    }
    warn_of_null(table, &events, options);
    Ok(events)
}
