//! Data-set lists.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::table::Table;
use super::{ReadOptions, labels, names, read};
use crate::data::{Dataset, Entry, Events, Recording, RecordingFiles, Time};
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};
use crate::support::text::quoted;

/// Reads a data-set list and, in parallel, the files that it names.
pub fn read_dataset(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    job: &mut Job<'_>,
) -> Result<Dataset> {
    let path = path.as_ref();
    job.run("reading", |task| read_table(read::table(path, options)?, path, options, task))
}

/// As [`read_dataset`], but keeps at most `memory_bytes` of samples. The other entries have no `parts`:
/// their files are read again whenever training or an evaluation needs them, with the same results.
pub fn open_dataset(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    memory_bytes: usize,
    job: &mut Job<'_>,
) -> Result<Dataset> {
    let path = path.as_ref();
    job.run("reading", |task| {
        read_list(read::table(path, options)?, path, options, memory_bytes, task)
    })
}

pub(super) fn read_table(
    table: Table,
    path: &Path,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Dataset> {
    read_list(table, path, options, usize::MAX, task)
}

fn read_list(
    mut table: Table,
    path: &Path,
    options: &ReadOptions,
    memory_bytes: usize,
    task: Task<'_>,
) -> Result<Dataset> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let dataset = (rows_in(&mut table).and_then(group))
        .and_then(|groups| check_distinct(&groups, folder).map(|()| groups))
        .and_then(|groups| read_groups(&groups, folder, options, memory_bytes, task))
        .map_err(|error| error.at(path.display()))?;
    let classes: BTreeSet<&String> =
        dataset.entries().iter().flat_map(|entry| entry.truth.classes()).collect();
    table.warnings.extend(labels::lookalikes("labels", &Vec::from_iter(classes)));
    table.warnings.extend(labels::lookalikes("subjects", &dataset.subjects()));
    table.report(path, task);
    Ok(dataset)
}

#[derive(PartialEq)]
enum Truth {
    File(String),
    /// One label for the whole recording; empty for Null.
    Activity(String),
    /// A column of the recording, as the list has none for labels.
    Inside,
    Unstated,
}

struct ListRow {
    line: u64,
    subject: String,
    run: String,
    sensor: String,
    /// What is added to the file's times to bring them onto the labels' clock.
    offset: Time,
    signals: String,
    truth: Truth,
}

impl ListRow {
    fn blame(&self, error: Error) -> Error {
        error.at(format_args!("line {}", self.line))
    }
}

fn rows_in(table: &mut Table) -> Result<Vec<ListRow>> {
    let (subject, signals) = (table.require(&["subject"])?, table.require(names::SIGNALS)?);
    let (labels, activity) = (table.find(&["labels"])?, table.find(&["activity"])?);
    let (run, sensor) = (table.find(&["run"])?, table.find(&["sensor"])?);
    let columns =
        [Some(subject), run, sensor, Some(signals), labels, activity, table.find(&["offset"])?];
    let mut lines_by_file = HashMap::new();
    let mut rows = Vec::new();
    while table.advance(true)? {
        let [subject, run, sensor, signals, file, label, offset] =
            columns.map(|column| column.map_or(Ok(String::new()), |column| table.text(column)));
        let truth = match (file?, label?) {
            _ if labels.or(activity).is_none() => Truth::Inside,
            (file, label) if file.is_empty() && activity.is_some() => Truth::Activity(label),
            (file, _) if file.is_empty() => Truth::Unstated,
            (file, label) if label.is_empty() => Truth::File(file),
            _ => return Err(table.fault("there are both labels and an activity; keep one")),
        };
        let offset = match offset?.replace(',', ".").as_str() {
            "" => Time::ZERO,
            seconds => seconds.parse().map_err(|error| table.fault(format!("offset: {error}")))?,
        };
        let (line, sensor) = (table.row.number, names::plain(&sensor?));
        let row = ListRow {
            line,
            subject: subject?,
            run: run?,
            sensor,
            offset,
            signals: signals?,
            truth,
        };
        for (name, cell) in [("subject", &row.subject), ("signals", &row.signals)] {
            if cell.is_empty() {
                return Err(table.fault(format!("the cell \"{name}\" is empty")));
            }
        }
        if let Some(earlier) = lines_by_file.insert(row.signals.clone(), line) {
            let file = quoted(&row.signals);
            table.warnings.push(format!("line {line}: {file} is also listed on line {earlier}"));
        }
        rows.push(row);
    }
    if rows.is_empty() { Err(Error::data("the list names no recordings")) } else { Ok(rows) }
}

/// Gathers the rows of each recording: one, or one a sensor.
fn group(rows: Vec<ListRow>) -> Result<Vec<Vec<ListRow>>> {
    let mut groups: Vec<Vec<ListRow>> = Vec::new();
    let mut positions = HashMap::new();
    for row in rows {
        let position = match row.sensor.as_str() {
            "" => groups.len(),
            _ => *positions.entry((row.subject.clone(), row.run.clone())).or_insert(groups.len()),
        };
        if position == groups.len() {
            groups.push(Vec::new());
        }
        for other in &groups[position] {
            let both_state = row.truth != Truth::Unstated && other.truth != Truth::Unstated;
            let clash = if other.sensor == row.sensor {
                "and the same sensor"
            } else if both_state && other.truth != row.truth {
                "but other labels"
            } else {
                continue;
            };
            return Err(row.blame(Error::data(format!(
                "line {} has the same subject and run {clash}; give each recording its own \"run\"",
                other.line
            ))));
        }
        groups[position].push(row);
    }
    Ok(groups)
}

/// One file under two subjects would be trained on and tested on at once.
fn check_distinct(groups: &[Vec<ListRow>], folder: &Path) -> Result<()> {
    let mut seen = HashMap::new();
    for row in groups.iter().flatten() {
        let Ok(file) = locate(folder, &row.signals).canonicalize() else { continue };
        let first: &ListRow = seen.entry(file).or_insert(row);
        if first.subject != row.subject {
            let (file, subjects) =
                (quoted(&row.signals), [first, row].map(|row| quoted(&row.subject)));
            let problem = format!(
                "{file} is listed under the subject {} here, and under {} on line {}",
                subjects[1], subjects[0], first.line
            );
            return Err(row.blame(Error::data(problem)));
        }
    }
    Ok(())
}

/// One recording of a list, not yet read.
pub(crate) struct ListedRecording {
    pub(crate) subject: String,
    pub(crate) run: String,
    /// Its first file, as the list names it.
    pub(crate) signals: String,
    pub(crate) files: Vec<SensorFile>,
}

pub(crate) struct SensorFile {
    pub(crate) path: PathBuf,
    /// Empty where one file holds all sensors.
    pub(crate) sensor: String,
    /// What is added to the file's times to bring them onto the labels' clock.
    pub(crate) offset: Time,
}

/// What reads an entry that was left on disk.
struct EntryFiles {
    recording: ListedRecording,
    options: ReadOptions,
}

impl RecordingFiles for EntryFiles {
    fn read(&self, task: Task<'_>) -> Result<Vec<Recording>> {
        // The warnings were given when the files were first read.
        self.recording.read(&self.options, task.without_warnings())
    }
}

impl ListedRecording {
    fn new(rows: &[ListRow], folder: &Path) -> Self {
        let file = |row: &ListRow| SensorFile {
            path: locate(folder, &row.signals),
            sensor: row.sensor.clone(),
            offset: row.offset,
        };
        let ListRow { subject, run, signals, .. } = &rows[0];
        let files = rows.iter().map(file).collect();
        Self { subject: subject.clone(), run: run.clone(), signals: signals.clone(), files }
    }

    pub(crate) fn read(&self, options: &ReadOptions, task: Task<'_>) -> Result<Vec<Recording>> {
        task.map(&self.files, |SensorFile { path, sensor, offset }, task| {
            read::recording(path, options, task)?.of_sensor(sensor, *offset)
        })
    }
}

/// The recordings of a list, whose labels are passed over.
pub(crate) fn read_cohort(path: &Path, options: &ReadOptions) -> Result<Vec<ListedRecording>> {
    let (mut table, folder) = (read::table(path, options)?, path.parent().unwrap_or(Path::new("")));
    let groups = rows_in(&mut table).and_then(group).map_err(|error| error.at(path.display()))?;
    Ok(groups.iter().map(|rows| ListedRecording::new(rows, folder)).collect())
}

fn read_groups(
    groups: &[Vec<ListRow>],
    folder: &Path,
    options: &ReadOptions,
    memory_bytes: usize,
    task: Task<'_>,
) -> Result<Dataset> {
    let free_bytes = AtomicUsize::new(memory_bytes);
    let entries = task.map_in_turn(groups, |rows, task| {
        let mut entry = read_entry(rows, folder, options, task)?;
        let bytes = entry.bytes_in_memory();
        let fits =
            free_bytes.fetch_update(Relaxed, Relaxed, |free| free.checked_sub(bytes)).is_ok();
        let recording = ListedRecording::new(rows, folder);
        // A pipe cannot be read twice.
        if !fits && recording.files.iter().all(|file| file.path.is_file()) {
            let files = Arc::new(EntryFiles { recording, options: options.clone() });
            entry
                .leave_on_disk(files)
                .map_err(|error| rows[0].blame(error.at(&rows[0].signals)))?;
        }
        Ok(entry)
    })?;
    let mut dataset = Dataset::new();
    for (rows, entry) in groups.iter().zip(entries) {
        dataset.push(entry).map_err(|error| rows[0].blame(error))?;
    }
    Ok(dataset)
}

fn read_entry(
    rows: &[ListRow],
    folder: &Path,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Entry> {
    let parts = task.map(rows, |row, task| {
        read::recording(&locate(folder, &row.signals), options, task)
            .and_then(|part| part.of_sensor(&row.sensor, row.offset))
            .map_err(|error| row.blame(error))
    })?;
    let mut entry = Entry::new(&rows[0].signals, &rows[0].subject, parts, Events::new());
    entry.run = Some(rows[0].run.clone()).filter(|run| !run.is_empty());
    let row = rows.iter().find(|row| row.truth != Truth::Unstated).unwrap_or(&rows[0]);
    // An entry without a span is refused when it joins the data set.
    let span = entry.span().unwrap_or_default();
    match &row.truth {
        Truth::Unstated => return Err(row.blame(Error::data("the cell \"labels\" is empty"))),
        Truth::Activity(label) => entry.truth.push(span.start, span.end, label)?,
        Truth::Inside => {
            let hint = "the list has no column \"labels\" or \"activity\", so the recording needs one of labels";
            entry.truth = labels_inside(row, folder, options, task)
                .map_err(|error| row.blame(error.at(hint)))?;
        }
        Truth::File(file) if *file == row.signals => {
            entry.truth =
                labels_inside(row, folder, options, task).map_err(|error| row.blame(error))?;
        }
        Truth::File(file) => {
            let path = locate(folder, file);
            entry.truth = read::labels(&path, options, task).map_err(|error| row.blame(error))?;
            let events = entry.truth.iter().map(|(event, _)| event);
            let outside = events.filter(|at| at.start > span.end || at.end < span.start).count();
            if outside > 0 && outside < entry.truth.iter().len() {
                task.warn(format!(
                    "{}: {outside} of the labels lie outside the recording ({} to {} s)",
                    path.display(),
                    span.start,
                    span.end
                ));
            }
        }
    }
    Ok(entry)
}

/// The labels in the row's own recording, which move with its offset.
fn labels_inside(
    row: &ListRow,
    folder: &Path,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Events> {
    let path = locate(folder, &row.signals);
    let found = read::labels_of_recording(&path, options, task)?;
    let mut moved = Events::new();
    for (event, label) in found.iter() {
        let [start, end] =
            [event.start, event.end].map(|time| Time::from_nanos((time + row.offset).nanos()));
        moved.push(start?, end?, label)?;
    }
    Ok(moved)
}

/// The file that a list means, also if it was written on Windows.
pub(super) fn locate(folder: &Path, name: &str) -> PathBuf {
    let path = folder.join(name);
    if path.exists() { path } else { folder.join(name.replace('\\', "/")) }
}
