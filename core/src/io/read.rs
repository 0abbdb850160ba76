//! Reads a whole file of any format. Errors and warnings name the file.

use std::path::Path;

use super::format::{Format, LabelFile};
use super::input::Input;
use super::table::Table;
use super::{ReadOptions, RecordingReader, formats};
use crate::data::{Events, Recording, lookalikes};
use crate::support::error::Result;
use crate::support::job::{Job, Task};

/// Reads a whole recording. The format is detected by content.
pub fn read_recording(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    job: &mut Job<'_>,
) -> Result<Recording> {
    // One file is one thread's work, and starting a pool takes as long as reading a short file.
    const STAGE: &str = "reading";
    job.tick(STAGE, 0.0)?;
    let mut reader = RecordingReader::open(path, options)?;
    let outcome = reader.read_rest(|share| job.tick(STAGE, share.min(0.99)));
    // The warnings may explain a failure, so they are passed on first.
    for warning in reader.take_warnings() {
        job.warn(warning);
    }
    let recording = outcome?;
    job.tick(STAGE, 1.0)?;
    Ok(recording)
}

/// Reads labels or predictions. Further columns of numbers become [`Events::columns`].
pub fn read_events(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    job: &mut Job<'_>,
) -> Result<Events> {
    let path = path.as_ref();
    job.run("reading", |task| Ok(as_one_recording(labels(path, options, task)?, path, task)))
}

/// As [`read_recording`], within a running job.
pub(super) fn recording(path: &Path, options: &ReadOptions, task: Task<'_>) -> Result<Recording> {
    RecordingReader::open(path, options)?.read_all(task)
}

/// Reads labels within a running job. They may be those of several recordings.
pub(super) fn labels(path: &Path, options: &ReadOptions, task: Task<'_>) -> Result<LabelFile> {
    let file = with_format(path, |format, input| format.labels(input, options, task))?;
    report(&file, path, task);
    Ok(file)
}

/// Reads the labels that a recording's own file holds.
pub(super) fn labels_of_recording(
    path: &Path,
    options: &ReadOptions,
    task: Task<'_>,
) -> Result<Events> {
    let file = with_format(path, |format, input| format.labels_of_recording(input, options, task))?;
    warn(path, &file.warnings, task);
    Ok(file.events)
}

/// Opens a list of files. The errors of its rows, which come later, do not name it.
pub(super) fn table(path: &Path, options: &ReadOptions) -> Result<Table> {
    with_format(path, |format, input| format.table(input, options))
}

/// Opens the file, and calls `read` with its format and its bytes.
pub(super) fn with_format<T>(
    path: &Path,
    read: impl FnOnce(&dyn Format, Input) -> Result<T>,
) -> Result<T> {
    let outcome = Input::open(path).and_then(|mut input| {
        let format = formats::detect(&mut input)?;
        read(format, input)
    });
    outcome.map_err(|error| error.at(path.display()))
}

/// Gives `task` the file's warnings, and one for each label that looks mistyped.
pub(super) fn report(file: &LabelFile, path: &Path, task: Task<'_>) {
    warn(path, &file.warnings, task);
    warn(path, &lookalikes("labels", file.events.classes()), task);
}

/// All events of a file that is read by itself, with the warnings that need no other file.
pub(super) fn as_one_recording(file: LabelFile, path: &Path, task: Task<'_>) -> Events {
    let LabelFile { mut events, origins, .. } = file;
    warn(path, origins.warning_of_merging(&events).as_slice(), task);
    warn(path, Events::unused_null_label([&events].into_iter()).as_slice(), task);
    events.set_null_label(None);
    events
}

fn warn(path: &Path, warnings: &[String], task: Task<'_>) {
    for warning in warnings {
        task.warn_about(&path.display().to_string(), warning.clone());
    }
}
