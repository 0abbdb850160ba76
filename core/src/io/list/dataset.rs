//! From a list and the files that it names to a data set.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::recordings::{ListedRecording, SensorFile};
use super::rows::{LabelSource, ListRow, folder_of, locate, rows_by_recording};
use crate::data::{Dataset, Entry, Events, Interval, Recording, RecordingFiles, lookalikes};
use crate::io::labels::Owner;
use crate::io::null_label::LabelCells;
use crate::io::options::ReadOptions;
use crate::io::read;
use crate::io::table::Table;
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};
use crate::support::text::{agreeing, quoted};

/// Reads a data-set list and, in parallel, the files that it names.
pub fn read_dataset(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    job: &mut Job<'_>,
) -> Result<Dataset> {
    open_dataset(path, options, usize::MAX, job)
}

/// As [`read_dataset`], but keeps at most `memory_bytes` of samples. The other entries have no
/// `parts`: their files are read again whenever training or an evaluation needs them, with the same
/// results.
pub fn open_dataset(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    memory_bytes: usize,
    job: &mut Job<'_>,
) -> Result<Dataset> {
    let path = path.as_ref();
    let reader = DatasetReader { path, options, free_bytes: memory_bytes.into() };
    job.run("reading", |task| reader.read(read::table(path, options)?, task))
}

/// As [`read_dataset`], for a list that is already open.
pub(in crate::io) fn read_table(
    table: Table,
    path: &Path,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Dataset> {
    DatasetReader { path, options, free_bytes: usize::MAX.into() }.read(table, task)
}

struct DatasetReader<'a> {
    /// The list's own file.
    path: &'a Path,
    options: &'a ReadOptions,
    /// How much memory is left for samples.
    free_bytes: AtomicUsize,
}

impl DatasetReader<'_> {
    fn folder(&self) -> &Path {
        folder_of(self.path)
    }

    fn read(&self, mut table: Table, task: Task<'_>) -> Result<Dataset> {
        let dataset =
            self.read_entries(&mut table, task).map_err(|error| error.at(self.path.display()))?;
        let classes: BTreeSet<&String> =
            dataset.entries().iter().flat_map(|entry| entry.truth.classes()).collect();
        table.warnings.extend(lookalikes("labels", &Vec::from_iter(classes)));
        table.warnings.extend(lookalikes("subjects", &dataset.subjects()));
        table.report(self.path, task);
        Ok(dataset)
    }

    fn read_entries(&self, table: &mut Table, task: Task<'_>) -> Result<Dataset> {
        let recordings = rows_by_recording(table)?;
        self.check_subjects_share_no_file(&recordings)?;
        let listed: Vec<Owner<'_>> = recordings.iter().map(|rows| owner_of(rows)).collect();
        // In turn, so that few recordings are in memory beyond those that are kept.
        let entries = task.map_in_turn(&recordings, |rows, task| {
            let mut entry = self.read_entry(rows, &listed, task)?;
            self.keep_within_memory(&mut entry, rows)?;
            Ok(entry)
        })?;
        table.warnings.extend(Events::unused_null_label(entries.iter().map(|entry| &entry.truth)));
        let mut dataset = Dataset::new();
        for (rows, mut entry) in recordings.iter().zip(entries) {
            // Scoring would otherwise warn of it again, and for any part of the data set.
            entry.truth.set_null_label(None);
            dataset.push(entry).map_err(|error| rows[0].place(error))?;
        }
        Ok(dataset)
    }

    /// One file under two subjects would be trained on and tested on at once.
    fn check_subjects_share_no_file(&self, recordings: &[Vec<ListRow>]) -> Result<()> {
        let mut first_rows = HashMap::new();
        for row in recordings.iter().flatten() {
            // A file that is absent gets its own error when it is read.
            let Ok(file) = locate(self.folder(), &row.signals).canonicalize() else { continue };
            let first: &ListRow = first_rows.entry(file).or_insert(row);
            if first.subject != row.subject {
                return Err(row.place(Error::data(format!(
                    "{} is listed under the subject {} here, and under {} on line {}",
                    quoted(&row.signals),
                    quoted(&row.subject),
                    quoted(&first.subject),
                    first.line
                ))));
            }
        }
        Ok(())
    }

    fn read_entry(&self, rows: &[ListRow], listed: &[Owner<'_>], task: Task<'_>) -> Result<Entry> {
        let parts = task.map(rows, |row, task| {
            let part = SensorFile::new(row, self.folder()).read(self.options, task);
            part.map_err(|error| row.place(error))
        })?;
        let first = &rows[0];
        let mut entry = Entry::new(&first.signals, &first.subject, parts, Events::new());
        entry.run = Some(first.run.clone()).filter(|run| !run.is_empty());
        let labelled = rows.iter().find(|row| row.labels != LabelSource::Unstated).unwrap_or(first);
        let truth = self.read_truth(labelled, &entry, &owner_of(rows), listed, task);
        entry.truth = truth.map_err(|error| labelled.place(error))?;
        Ok(entry)
    }

    fn read_truth(
        &self,
        row: &ListRow,
        entry: &Entry,
        owner: &Owner<'_>,
        listed: &[Owner<'_>],
        task: Task<'_>,
    ) -> Result<Events> {
        match &row.labels {
            LabelSource::Unstated => Err(Error::data("the cell \"labels\" is empty")),
            LabelSource::Activity(label) => {
                // An entry without a span is refused when it joins the data set.
                let span = entry.span().unwrap_or_default();
                let mut truth = Events::new();
                let mut labels = LabelCells::new(self.options);
                truth.push(span.start, span.end, &labels.or_null(label.clone()))?;
                for warning in labels.finish(&mut truth) {
                    task.warn(format!("{}: {warning}", self.path.display()));
                }
                Ok(truth)
            }
            LabelSource::Inside => self.read_labels_inside(row, task).map_err(|error| {
                error.at(
                    "the list has no column \"labels\" or \"activity\", so the recording needs one \
                     of labels",
                )
            }),
            LabelSource::File(file) if *file == row.signals => self.read_labels_inside(row, task),
            LabelSource::File(file) => {
                let path = locate(self.folder(), file);
                let mut file = read::labels(&path, self.options, task)?;
                file.keep_rows_of(owner, listed).map_err(|error| error.at(path.display()))?;
                let span = entry.whole_span().unwrap_or_default();
                file.drop_date_for(span, &path, task)?;
                warn_of_frame_count(&file.events, span, &path, task);
                warn_of_labels_outside(&file.events, span, &path, task);
                Ok(file.events)
            }
        }
    }

    /// The labels in the row's own recording, which move with its offset.
    fn read_labels_inside(&self, row: &ListRow, task: Task<'_>) -> Result<Events> {
        let mut truth =
            read::labels_of_recording(&locate(self.folder(), &row.signals), self.options, task)?;
        truth.shift(row.offset)?;
        Ok(truth)
    }

    /// Keeps the samples in memory if they fit into `free_bytes`, and else leaves them on disk.
    /// Which entries are kept depends on the timing of the threads, but no result does.
    fn keep_within_memory(&self, entry: &mut Entry, rows: &[ListRow]) -> Result<()> {
        let bytes = entry.bytes_in_memory();
        if self.free_bytes.fetch_update(Relaxed, Relaxed, |free| free.checked_sub(bytes)).is_ok() {
            return Ok(());
        }
        let recording = ListedRecording::new(rows, self.folder());
        // A pipe cannot be read twice.
        if !recording.files.iter().all(|file| file.path.is_file()) {
            return Ok(());
        }
        let files = Arc::new(EntryFiles { recording, options: self.options.clone() });
        entry.leave_on_disk(files).map_err(|error| rows[0].place(error.at(&rows[0].signals)))
    }
}

/// What the list calls the recording with these rows.
fn owner_of(rows: &[ListRow]) -> Owner<'_> {
    let files = rows.iter().map(|row| row.signals.as_str()).collect();
    let labels = rows.iter().find_map(|row| match &row.labels {
        LabelSource::File(file) => Some(file.as_str()),
        _ => None,
    });
    Owner { subject: &rows[0].subject, run: &rows[0].run, files, labels }
}

/// One label per frame must last as long as the recording, or its end would pass for Null.
fn warn_of_frame_count(truth: &Events, span: Interval, path: &Path, task: Task<'_>) {
    /// Frames that are slower than the rows may well differ by a part of one.
    const TOLERATED_SHARE: f64 = 0.01;
    let Some(frames) = truth.span_of_frames() else { return };
    if (frames.end - span.end).seconds().abs() > TOLERATED_SHARE * span.duration().seconds() {
        let warning = format!(
            "the frames end at {} s and the recording at {} s; check the rate in --frames. Time \
             without a frame counts as unlabelled",
            frames.end, span.end
        );
        task.warn_about(&path.display().to_string(), warning);
    }
}

fn warn_of_labels_outside(truth: &Events, span: Interval, path: &Path, task: Task<'_>) {
    let is_outside =
        |(event, _): &(Interval, &str)| event.start > span.end || event.end < span.start;
    let outside = truth.iter().filter(is_outside).count();
    // If all of them are, the entry is refused when it joins the data set.
    if outside > 0 && outside < truth.iter().len() {
        task.warn(format!(
            "{}: {outside} of the labels {} outside the recording ({} to {} s)",
            path.display(),
            agreeing(outside, "lies", "lie"),
            span.start,
            span.end
        ));
    }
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
