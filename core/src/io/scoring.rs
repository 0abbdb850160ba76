//! The files of recordings that are to be scored, and lists of them.

use std::path::{Path, PathBuf};

use super::list::locate;
use super::table::Table;
use super::{ReadOptions, labels, read};
use crate::data::{Events, Interval, Time};
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};

/// Where one recording's labels are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseFiles {
    /// The true labels.
    pub truth: PathBuf,
    /// The predicted labels.
    pub prediction: PathBuf,
    /// A second system's prediction.
    pub versus: Option<PathBuf>,
    /// The recording, of which only the span is used.
    pub recording: Option<PathBuf>,
}

/// One recording's labels. [`Case::from`](crate::score::Case) makes them ready to score.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseLabels {
    /// What the list calls it.
    pub name: Option<String>,
    /// Who wore the sensors.
    pub subject: Option<String>,
    /// The time to score, if it is known.
    pub range: Option<Interval>,
    /// What really happened.
    pub truth: Events,
    /// What was predicted.
    pub prediction: Events,
    /// What a second system predicted.
    pub versus: Option<Events>,
}

impl CaseFiles {
    /// The two files that every case has.
    pub fn new(truth: impl Into<PathBuf>, prediction: impl Into<PathBuf>) -> Self {
        Self { truth: truth.into(), prediction: prediction.into(), versus: None, recording: None }
    }

    /// Reads the files. Those with a label a frame must be equally long.
    pub fn read(&self, options: &ReadOptions, job: &mut Job<'_>) -> Result<CaseLabels> {
        job.run("reading", |task| self.read_in(options, task))
    }

    fn read_in(&self, options: &ReadOptions, task: Task<'_>) -> Result<CaseLabels> {
        let truth = read::labels(&self.truth, options, task)?;
        let predicted = |path: &Path| {
            let events = read::labels(path, options, task)?;
            if let Some(rate) = options.frames.filter(|_| events.span() != truth.span()) {
                let frames = |all: &Events| all.span().unwrap_or_default().end.seconds() * rate;
                let (found, expected) = (frames(&events), frames(&truth));
                let cause = format!("it has {found:.0} frames, but the truth has {expected:.0}");
                return Err(Error::data(cause).at(path.display()));
            }
            Ok(events)
        };
        let span = |path: &Path| {
            let too_short =
                || Error::data("a recording needs at least two rows").at(path.display());
            read::recording(path, options, task)?.span().ok_or_else(too_short)
        };
        Ok(CaseLabels {
            name: None,
            subject: None,
            prediction: predicted(&self.prediction)?,
            versus: self.versus.as_deref().map(predicted).transpose()?,
            range: self.recording.as_deref().map(span).transpose()?,
            truth,
        })
    }
}

struct ListRow {
    line: u64,
    name: String,
    subject: Option<String>,
    range: Option<Interval>,
    files: CaseFiles,
}

/// Reads a list with the columns `truth` and `prediction`, and the files that it names. It may also
/// have `subject`, `name`, `versus`, and either `recording` or `start` and `end`.
pub fn read_cases(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    job: &mut Job<'_>,
) -> Result<Vec<CaseLabels>> {
    let path = path.as_ref();
    job.run("reading", |task| {
        let mut table = read::table(path, options)?;
        let cases = rows_in(&mut table, path.parent().unwrap_or(Path::new(""))).and_then(|rows| {
            let mut subjects: Vec<_> = rows.iter().filter_map(|row| row.subject.as_ref()).collect();
            subjects.sort_unstable();
            subjects.dedup();
            table.warnings.extend(labels::lookalikes("subjects", &subjects));
            task.map(&rows, |row, task| read_row(row, options, task))
        });
        table.report(path, task);
        cases.map_err(|error| error.at(path.display()))
    })
}

fn read_row(row: &ListRow, options: &ReadOptions, task: Task<'_>) -> Result<CaseLabels> {
    let read = row.files.read_in(options, task);
    let case = read.map_err(|error| error.at(format_args!("line {}", row.line)))?;
    let (name, subject) = (Some(row.name.clone()), row.subject.clone());
    Ok(CaseLabels { name, subject, range: row.range.or(case.range), ..case })
}

fn rows_in(table: &mut Table, folder: &Path) -> Result<Vec<ListRow>> {
    let (truth, prediction) =
        (table.require(&["truth", "labels"])?, table.require(&["prediction"])?);
    let [name, subject, versus, start, end] =
        ["name", "subject", "versus", "start", "end"].map(|key| table.find(&[key]));
    let (name, subject, versus) = (name?.unwrap_or(truth), subject?, versus?);
    let recording = table.find(&["recording", "signals"])?;
    let bounds = match (start?, end?) {
        (None, None) => None,
        _ => Some((table.require(&["start"])?, table.require(&["end"])?)),
    };
    if bounds.is_some() && recording.is_some() {
        return Err(table.header_fault("there is both a recording and a start and end; keep one"));
    }
    let mut rows = Vec::new();
    while table.advance(true)? {
        let mut file = |column| filled(table, column).map(|name| locate(folder, &name));
        let files = CaseFiles {
            truth: file(truth)?,
            prediction: file(prediction)?,
            versus: versus.map(&mut file).transpose()?,
            recording: recording.map(&mut file).transpose()?,
        };
        rows.push(ListRow {
            line: table.row.number,
            name: filled(table, name)?,
            subject: subject.map(|column| filled(table, column)).transpose()?,
            range: bounds.map(|(start, end)| range(table, start, end)).transpose()?,
            files,
        });
    }
    if rows.is_empty() { Err(Error::data("the list names no recordings")) } else { Ok(rows) }
}

fn filled(table: &mut Table, column: usize) -> Result<String> {
    let text = table.text(column)?;
    if text.is_empty() {
        return Err(table.fault(format!("the cell \"{}\" is empty", table.columns[column].key)));
    }
    Ok(text)
}

fn range(table: &mut Table, start: usize, end: usize) -> Result<Interval> {
    let (start, end) = (filled(table, start)?, filled(table, end)?);
    let time = |text: String| text.replace(',', ".").parse::<Time>();
    let range = time(start).and_then(|start| Interval::new(start, time(end)?));
    range.map_err(|cause| table.fault(cause))
}
