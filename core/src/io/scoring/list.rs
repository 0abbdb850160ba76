//! Lists of the files that are to be scored.

use std::path::{Path, PathBuf};

use super::{CaseFiles, CaseLabels};
use crate::data::{Interval, Time, lookalikes};
use crate::io::labels::Owner;
use crate::io::list::locate;
use crate::io::table::Table;
use crate::io::{ReadOptions, read};
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};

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
    table.warnings.extend(lookalikes("subjects", &subjects));
    let listed: Vec<Owner<'_>> = rows.iter().map(CaseRow::owner).collect();
    let cases = task.map(&rows, |row, task| {
        let cases = row.read_files(&listed, options, task);
        cases.map_err(|error| error.at(format_args!("line {}", row.line)))
    })?;
    Ok(cases.into_iter().flatten().collect())
}

impl CaseRow {
    fn owner(&self) -> Owner<'_> {
        let files = self.files.recording.iter().filter_map(|path| path.to_str()).collect();
        Owner { subject: self.subject.as_deref().unwrap_or_default(), run: "", files, labels: None }
    }

    /// A row gives several cases if its labels tell several recordings apart.
    fn read_files(
        &self,
        listed: &[Owner<'_>],
        options: &ReadOptions,
        task: Task<'_>,
    ) -> Result<Vec<CaseLabels>> {
        let mut sides = self.files.read_sides(options, task)?;
        for side in &mut sides {
            let had_rows = side.file.events.span().is_some();
            side.file.drop_rows_of_others(&self.owner(), listed);
            if had_rows && side.file.events.span().is_none() {
                let (path, line) = (side.path.display(), self.line);
                task.warn(format!("{path}: no rows are those of the list's line {line}"));
            }
        }
        let mut cases = self.files.cases(sides, options, task)?;
        for case in &mut cases {
            case.name = Some(match &case.name {
                Some(part) => format!("{} {part}", self.name),
                None => self.name.clone(),
            });
            case.subject = self.subject.clone().or(case.subject.take());
            case.range = self.range.or(case.range);
        }
        Ok(cases)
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
