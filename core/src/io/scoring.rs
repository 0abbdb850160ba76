//! The files of recordings that are to be scored, and lists of them.

use std::path::{Path, PathBuf};

use super::intervals::read_intervals;
use super::list::locate;
use super::table::Table;
use super::{ReadOptions, labels, read};
use crate::data::{Cover, Events, Interval, Recording, Time};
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
    /// The recording, which gives the range and the time with samples.
    pub recording: Option<PathBuf>,
    /// The intervals in which there are samples.
    pub observed: Option<PathBuf>,
    /// The intervals for which the prediction has no decision.
    pub undecided: Option<PathBuf>,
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
    /// The intervals in which there are samples, if they are known.
    pub observed: Option<Events>,
    /// The intervals for which the prediction has no decision, if they are known.
    pub undecided: Option<Events>,
}

impl CaseFiles {
    /// The two files that every case has.
    pub fn new(truth: impl Into<PathBuf>, prediction: impl Into<PathBuf>) -> Self {
        Self {
            truth: truth.into(),
            prediction: prediction.into(),
            versus: None,
            recording: None,
            observed: None,
            undecided: None,
        }
    }

    /// Reads the files. Those with one label per frame must be equally long.
    pub fn read(&self, options: &ReadOptions, job: &mut Job<'_>) -> Result<CaseLabels> {
        job.run("reading", |task| self.read_in(options, task))
    }

    fn read_in(&self, options: &ReadOptions, task: Task<'_>) -> Result<CaseLabels> {
        let truth = read::labels(&self.truth, options, task)?;
        let predicted = |path: &Path| read_prediction(path, &truth, options, task);
        let prediction = predicted(&self.prediction)?;
        let versus = self.versus.as_deref().map(predicted).transpose()?;
        let recording = self
            .recording
            .as_deref()
            .map(|path| read_recording(path, options, task))
            .transpose()?;
        let intervals = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| read_intervals(path, options, task)).transpose()
        };
        // With both the recording and intervals, the time that both cover is observed.
        let covers = [recording.as_ref().map(Recording::observed), intervals(&self.observed)?];
        let observed = covers.into_iter().flatten().reduce(|a, b| a.intersection(&b));
        Ok(CaseLabels {
            name: None,
            subject: None,
            range: recording.as_ref().and_then(Recording::span),
            truth,
            prediction,
            versus,
            observed: observed.as_ref().map(Cover::to_events),
            undecided: intervals(&self.undecided)?.as_ref().map(Cover::to_events),
        })
    }
}

fn read_prediction(
    path: &Path,
    truth: &Events,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Events> {
    let prediction = read::labels(path, options, task)?;
    // Frames have no times of their own, so files of different lengths cannot be lined up.
    if let Some(cause) = prediction.frame_mismatch(truth) {
        return Err(Error::data(cause).at(path.display()));
    }
    Ok(prediction)
}

fn read_recording(path: &Path, options: &ReadOptions, task: Task<'_>) -> Result<Recording> {
    let recording = read::recording(path, options, task)?;
    if recording.times().len() < 2 {
        return Err(Error::data("a recording needs at least two rows").at(path.display()));
    }
    Ok(recording)
}

/// One row of a list of cases.
struct CaseRow {
    line: u64,
    name: String,
    subject: Option<String>,
    range: Option<Interval>,
    files: CaseFiles,
}

/// Reads a list with the columns `truth` and `prediction`, and the files that it names. It may also
/// have `subject`, `name`, `versus`, `observed`, `undecided`, and either `recording` or `start` and
/// `end`.
pub fn read_cases(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    job: &mut Job<'_>,
) -> Result<Vec<CaseLabels>> {
    let path = path.as_ref();
    job.run("reading", |task| {
        let mut table = read::table(path, options)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let cases = read_listed(&mut table, folder, options, task);
        // The warnings may explain a failure, so they are passed on first.
        table.report(path, task);
        cases.map_err(|error| error.at(path.display()))
    })
}

fn read_listed(
    table: &mut Table,
    folder: &Path,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Vec<CaseLabels>> {
    let columns = CaseColumns::of(table)?;
    let mut rows = Vec::new();
    while table.advance(true)? {
        rows.push(columns.read_row(table, folder)?);
    }
    if rows.is_empty() {
        return Err(Error::data("the list names no recordings"));
    }
    let mut subjects: Vec<_> = rows.iter().filter_map(|row| row.subject.as_ref()).collect();
    subjects.sort_unstable();
    subjects.dedup();
    table.warnings.extend(labels::lookalikes("subjects", &subjects));
    task.map(&rows, |row, task| row.read_files(options, task))
}

impl CaseRow {
    fn read_files(&self, options: &ReadOptions, task: Task<'_>) -> Result<CaseLabels> {
        let outcome = self.files.read_in(options, task);
        let mut case = outcome.map_err(|error| error.at(format_args!("line {}", self.line)))?;
        case.name = Some(self.name.clone());
        case.subject = self.subject.clone();
        case.range = self.range.or(case.range);
        Ok(case)
    }
}

struct CaseColumns {
    truth: usize,
    prediction: usize,
    name: usize,
    subject: Option<usize>,
    versus: Option<usize>,
    recording: Option<usize>,
    observed: Option<usize>,
    undecided: Option<usize>,
    range: Option<RangeColumns>,
}

impl CaseColumns {
    fn of(table: &Table) -> Result<Self> {
        let truth = table.require(&["truth", "labels"])?;
        let columns = Self {
            truth,
            prediction: table.require(&["prediction"])?,
            name: table.find(&["name"])?.unwrap_or(truth),
            subject: table.find(&["subject"])?,
            versus: table.find(&["versus"])?,
            recording: table.find(&["recording", "signals"])?,
            observed: table.find(&["observed"])?,
            undecided: table.find(&["undecided"])?,
            range: RangeColumns::of(table)?,
        };
        if columns.range.is_some() && columns.recording.is_some() {
            let cause = "there is both a recording and a start and end; keep one";
            return Err(table.header_fault(cause));
        }
        Ok(columns)
    }

    fn read_row(&self, table: &mut Table, folder: &Path) -> Result<CaseRow> {
        // Only some recordings may have gaps, so these two cells may be empty.
        let mut optional_file = |column: Option<usize>| -> Result<Option<PathBuf>> {
            let name = column.map(|column| table.text(column)).transpose()?;
            Ok(name.filter(|name| !name.is_empty()).map(|name| locate(folder, &name)))
        };
        let observed = optional_file(self.observed)?;
        let undecided = optional_file(self.undecided)?;
        let mut file = |column| required_text(table, column).map(|name| locate(folder, &name));
        let files = CaseFiles {
            truth: file(self.truth)?,
            prediction: file(self.prediction)?,
            versus: self.versus.map(&mut file).transpose()?,
            recording: self.recording.map(&mut file).transpose()?,
            observed,
            undecided,
        };
        Ok(CaseRow {
            line: table.row.number,
            name: required_text(table, self.name)?,
            subject: self.subject.map(|column| required_text(table, column)).transpose()?,
            range: self.range.map(|columns| columns.read(table)).transpose()?,
            files,
        })
    }
}

#[derive(Clone, Copy)]
struct RangeColumns {
    start: usize,
    end: usize,
}

impl RangeColumns {
    /// `None` if the table has neither column.
    fn of(table: &Table) -> Result<Option<Self>> {
        let start = table.find(&["start"])?;
        let end = table.find(&["end"])?;
        if start.is_none() && end.is_none() {
            return Ok(None);
        }
        Ok(Some(Self { start: table.require(&["start"])?, end: table.require(&["end"])? }))
    }

    fn read(self, table: &mut Table) -> Result<Interval> {
        let start = required_text(table, self.start)?;
        let end = required_text(table, self.end)?;
        let time = |text: String| text.replace(',', ".").parse::<Time>();
        let range = time(start).and_then(|start| Interval::new(start, time(end)?));
        range.map_err(|cause| table.fault(cause))
    }
}

/// The current row's text in `column`, which must not be empty.
fn required_text(table: &mut Table, column: usize) -> Result<String> {
    let text = table.text(column)?;
    if text.is_empty() {
        return Err(table.fault(format!("the cell \"{}\" is empty", table.columns[column].key)));
    }
    Ok(text)
}
