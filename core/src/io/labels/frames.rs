//! Labels with one row per frame.

use super::origin_watch::OriginWatch;
use crate::data::{Events, frame_clock, is_missing_label};
use crate::io::null_label::LabelCells;
use crate::io::table::Table;
use crate::io::{ReadOptions, names};
use crate::support::error::Result;
use crate::support::job::Task;

struct FrameColumns {
    label: usize,
    scores: Vec<ScoreColumn>,
    origins: OriginWatch,
    /// The line of the first frame.
    first_line: u64,
}

struct ScoreColumn {
    column: usize,
    heading: String,
    values: Vec<f64>,
}

/// Consecutive frames that make one event.
struct LabelRun {
    first_frame: usize,
    end_frame: usize,
    label: String,
}

/// Reads a [headless](Table::headless) table with `rate` frames per second from time 0.
pub(in crate::io) fn from_frames(
    table: &mut Table,
    rate: f64,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Events> {
    let time_of = frame_clock(rate)?;
    let mut columns = read_header(table, options)?;
    let mut labels = LabelCells::new(options);
    let runs = read_runs(table, &mut columns, &mut labels, task)?;
    table.numbers.finish()?;
    let mut events = Events::new();
    for run in &runs {
        events.push_samples(time_of(run.first_frame)?, time_of(run.end_frame)?, &run.label)?;
    }
    events.set_frames(runs.last().map_or(0, |run| run.end_frame), rate);
    for score in columns.scores {
        events.add_column(&score.heading, score.values)?;
    }
    table.warnings.extend(labels.finish(&mut events));
    Ok(events)
}

/// Reads the first row if it names a column of labels. Otherwise that row is the first frame.
fn read_header(table: &mut Table, options: &ReadOptions) -> Result<FrameColumns> {
    let headings: Vec<String> =
        (0..table.columns.len()).map(|column| table.text(column)).collect::<Result<_>>()?;
    let keys: Vec<String> = headings.iter().map(|heading| names::key(heading)).collect();
    let named = names::LABEL.iter().find_map(|name| keys.iter().position(|key| key == name));
    let Some(label) = named else {
        if headings.len() > 1 {
            return Err(table.fault("frames in several columns need a header that names \"label\""));
        }
        let origins = OriginWatch::new([].iter(), options);
        return Ok(FrameColumns { label: 0, scores: Vec::new(), origins, first_line: 1 });
    };
    let first_line = table.row.number + 1;
    table.advance(true)?;
    let origins = OriginWatch::new(headings.iter(), options);
    let mut scores = Vec::new();
    for (column, heading) in headings.into_iter().enumerate() {
        if names::is_score(&heading) {
            scores.push(ScoreColumn { column, heading, values: Vec::new() });
        }
    }
    Ok(FrameColumns { label, scores, origins, first_line })
}

/// Reads all frames, and adds their scores to `columns`.
fn read_runs(
    table: &mut Table,
    columns: &mut FrameColumns,
    labels: &mut LabelCells,
    task: Task<'_>,
) -> Result<Vec<LabelRun>> {
    // Each frame has its own scores, so frames with scores are never joined.
    let joins_frames = columns.scores.is_empty();
    let mut runs: Vec<LabelRun> = Vec::new();
    let mut frame = 0;
    while table.advance(true)? {
        task.check()?;
        columns.origins.check(table);
        // The table passes over empty lines, which shows only in the line numbers.
        if table.row.number != columns.first_line + frame as u64 {
            return Err(table.fault(
                "the line before has no label, which would shift all later frames; write Null as \
                 a word, and give --null-label",
            ));
        }
        let label = labels.read_of_sample(table, columns.label)?;
        for score in columns.scores.iter_mut().filter(|_| !is_missing_label(&label)) {
            score.values.push(table.number(score.column)?);
        }
        match runs.last_mut() {
            Some(run) if joins_frames && run.label == label => run.end_frame += 1,
            _ => runs.push(LabelRun { first_frame: frame, end_frame: frame + 1, label }),
        }
        frame += 1;
    }
    Ok(runs)
}
