//! The rows of a list, and which of them belong to one recording.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::data::Time;
use crate::io::names;
use crate::io::table::Table;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

/// Where a row says that its labels are.
#[derive(PartialEq)]
pub(super) enum LabelSource {
    File(String),
    /// One label for the whole recording; empty for Null.
    Activity(String),
    /// A column of the recording, because the list has no column for labels.
    Inside,
    /// The cell is empty. Another sensor's row may fill it.
    Unstated,
}

pub(super) struct ListRow {
    pub(super) line: u64,
    pub(super) subject: String,
    pub(super) run: String,
    pub(super) sensor: String,
    /// What is added to the file's times to bring them onto the labels' clock.
    pub(super) offset: Time,
    pub(super) signals: String,
    pub(super) labels: LabelSource,
}

impl ListRow {
    /// `error`, with this row's line in front.
    pub(super) fn place(&self, error: Error) -> Error {
        error.at(format_args!("line {}", self.line))
    }
}

/// The positions of a list's columns.
struct ListColumns {
    subject: usize,
    signals: usize,
    labels: Option<usize>,
    activity: Option<usize>,
    run: Option<usize>,
    sensor: Option<usize>,
    offset: Option<usize>,
}

impl ListColumns {
    fn find(table: &mut Table) -> Result<Self> {
        Ok(Self {
            subject: table.require(&["subject"])?,
            signals: table.require(names::SIGNALS)?,
            labels: table.find(&["labels"])?,
            activity: table.find(&["activity"])?,
            run: table.find(&["run"])?,
            sensor: table.find(&["sensor"])?,
            offset: table.find(&["offset"])?,
        })
    }

    /// The table's current row.
    fn read(&self, table: &mut Table) -> Result<ListRow> {
        let labels = self.label_source(table)?;
        // Spreadsheets in many languages write a decimal comma.
        let offset = match text_or_empty(table, self.offset)?.replace(',', ".").as_str() {
            "" => Time::ZERO,
            seconds => seconds.parse().map_err(|error| table.fault(format!("offset: {error}")))?,
        };
        let row = ListRow {
            line: table.row.number,
            subject: table.text(self.subject)?,
            run: text_or_empty(table, self.run)?,
            sensor: names::plain(&text_or_empty(table, self.sensor)?),
            offset,
            signals: table.text(self.signals)?,
            labels,
        };
        for (name, cell) in [("subject", &row.subject), ("signals", &row.signals)] {
            if cell.is_empty() {
                return Err(table.fault(format!("the cell \"{name}\" is empty")));
            }
        }
        Ok(row)
    }

    fn label_source(&self, table: &mut Table) -> Result<LabelSource> {
        if self.labels.is_none() && self.activity.is_none() {
            return Ok(LabelSource::Inside);
        }
        let file = text_or_empty(table, self.labels)?;
        let activity = text_or_empty(table, self.activity)?;
        if file.is_empty() {
            // An empty activity is a statement too: the whole recording is Null.
            let has_activities = self.activity.is_some();
            return Ok(if has_activities {
                LabelSource::Activity(activity)
            } else {
                LabelSource::Unstated
            });
        }
        if !activity.is_empty() {
            return Err(table.fault("there are both labels and an activity; keep one"));
        }
        Ok(LabelSource::File(file))
    }
}

fn text_or_empty(table: &mut Table, column: Option<usize>) -> Result<String> {
    column.map_or(Ok(String::new()), |column| table.text(column))
}

/// For each recording of the list, its rows: one, or one per sensor.
pub(super) fn rows_by_recording(table: &mut Table) -> Result<Vec<Vec<ListRow>>> {
    let mut recordings: Vec<Vec<ListRow>> = Vec::new();
    let mut positions = HashMap::new();
    for row in read_rows(table)? {
        // Only rows that name a sensor share a recording, with those of the same subject and run.
        let position = match row.sensor.as_str() {
            "" => recordings.len(),
            _ => {
                *positions.entry((row.subject.clone(), row.run.clone())).or_insert(recordings.len())
            }
        };
        if position == recordings.len() {
            recordings.push(Vec::new());
        }
        recordings[position].iter().try_for_each(|other| check_compatible(&row, other))?;
        recordings[position].push(row);
    }
    Ok(recordings)
}

fn read_rows(table: &mut Table) -> Result<Vec<ListRow>> {
    let columns = ListColumns::find(table)?;
    let mut lines_by_file = HashMap::new();
    let mut rows = Vec::new();
    while table.advance(true)? {
        let row = columns.read(table)?;
        if let Some(earlier) = lines_by_file.insert(row.signals.clone(), row.line) {
            let file = quoted(&row.signals);
            table
                .warnings
                .push(format!("line {}: {file} is also listed on line {earlier}", row.line));
        }
        rows.push(row);
    }
    if rows.is_empty() { Err(Error::data("the list names no recordings")) } else { Ok(rows) }
}

/// Fails unless the two rows can be two sensors of one recording.
fn check_compatible(row: &ListRow, other: &ListRow) -> Result<()> {
    let both_state_labels =
        row.labels != LabelSource::Unstated && other.labels != LabelSource::Unstated;
    let clash = if other.sensor == row.sensor {
        "and the same sensor"
    } else if both_state_labels && other.labels != row.labels {
        "but other labels"
    } else {
        return Ok(());
    };
    Err(row.place(Error::data(format!(
        "line {} has the same subject and run {clash}; give each recording its own \"run\"",
        other.line
    ))))
}

/// The folder that the paths in the list at `path` are relative to.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// The file that a list means, also if it was written on Windows.
pub(in crate::io) fn locate(folder: &Path, name: &str) -> PathBuf {
    let path = folder.join(name);
    if path.exists() { path } else { folder.join(name.replace('\\', "/")) }
}
