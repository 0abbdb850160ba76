//! Label files with one label a frame.

use std::path::Path;

use super::labels::{is_score, label_in, warn_of_null};
use super::table::Table;
use super::{ReadOptions, names};
use crate::data::{Events, frame_clock};
use crate::support::error::Result;
use crate::support::job::Task;

pub(super) fn read(
    path: &Path,
    rate: f64,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Events> {
    let mut table = Table::open_headless(path, options)?;
    let events =
        frames_in(&mut table, rate, options, task).map_err(|error| error.at(path.display()))?;
    warn_of_null(&mut table, &events, options);
    table.report(path, task);
    Ok(events)
}

fn frames_in(
    table: &mut Table,
    rate: f64,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Events> {
    let time = frame_clock(rate)?;
    let headings: Vec<_> =
        (0..table.columns.len()).map(|at| table.text(at)).collect::<Result<_>>()?;
    let keys: Vec<String> = headings.iter().map(|heading| names::key(heading)).collect();
    let named = names::LABEL.iter().find_map(|name| keys.iter().position(|key| key == name));
    if named.is_none() && headings.len() > 1 {
        return Err(table.fault("frames in several columns need a header that names \"label\""));
    }
    let mut line = table.row.number;
    let mut scores: Vec<(usize, Vec<f64>)> = Vec::new();
    if named.is_some() {
        line += u64::from(table.advance(true)?);
        scores.extend((0..keys.len()).filter(|&at| is_score(&headings[at])).map(|at| (at, vec![])));
    } else {
        line = 1;
    }
    // Each run's first frame and label. Scores keep the frames apart.
    let (mut runs, mut count) = (Vec::<(usize, String)>::new(), 0);
    while table.advance(true)? {
        task.check()?;
        if table.row.number != line + count as u64 {
            return Err(table.fault(
                "the line before has no label, which would shift all later frames; write Null as \
                 a word, and give --null-label",
            ));
        }
        let label = label_in(table, named.unwrap_or(0), options)?;
        if !scores.is_empty() || runs.last().is_none_or(|run| run.1 != label) {
            runs.push((count, label));
        }
        for (column, values) in &mut scores {
            values.push(table.number(*column)?);
        }
        count += 1;
    }
    table.numbers.finish()?;
    let mut events = Events::new();
    let ends = runs.iter().skip(1).map(|run| run.0).chain([count]);
    for ((start, label), end) in runs.iter().zip(ends) {
        events.push(time(*start)?, time(end)?, label)?;
    }
    scores.into_iter().try_for_each(|(at, values)| events.add_column(&headings[at], values))?;
    Ok(events)
}
