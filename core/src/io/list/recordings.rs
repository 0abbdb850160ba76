//! A list's recordings, to be read one at a time.

use std::path::{Path, PathBuf};

use super::rows::{ListRow, folder_of, locate, rows_by_recording};
use crate::data::{Recording, Time};
use crate::io::options::ReadOptions;
use crate::io::read;
use crate::support::error::Result;
use crate::support::job::Task;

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

impl ListedRecording {
    pub(super) fn new(rows: &[ListRow], folder: &Path) -> Self {
        let ListRow { subject, run, signals, .. } = &rows[0];
        let files = rows.iter().map(|row| SensorFile::new(row, folder)).collect();
        Self { subject: subject.clone(), run: run.clone(), signals: signals.clone(), files }
    }

    /// One recording per file.
    pub(crate) fn read(&self, options: &ReadOptions, task: Task<'_>) -> Result<Vec<Recording>> {
        task.map(&self.files, |file, task| file.read(options, task))
    }
}

impl SensorFile {
    pub(super) fn new(row: &ListRow, folder: &Path) -> Self {
        Self { path: locate(folder, &row.signals), sensor: row.sensor.clone(), offset: row.offset }
    }

    pub(super) fn read(&self, options: &ReadOptions, task: Task<'_>) -> Result<Recording> {
        let options = options.for_sensor(&self.sensor);
        read::recording(&self.path, &options, task)?.of_sensor(&self.sensor, self.offset)
    }
}

/// The recordings of a list, whose labels are passed over.
pub(crate) fn read_cohort(path: &Path, options: &ReadOptions) -> Result<Vec<ListedRecording>> {
    let mut table = read::table(path, options)?;
    let recordings = rows_by_recording(&mut table).map_err(|error| error.at(path.display()))?;
    Ok(recordings.iter().map(|rows| ListedRecording::new(rows, folder_of(path))).collect())
}
