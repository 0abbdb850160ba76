//! Recordings, whole or piece by piece.

mod columns;
mod counter;
mod labels;
mod plain;
mod preamble;
mod text;
mod timeline;
mod wav;

use std::io::Read;
use std::path::Path;

pub(super) use self::labels::labels_in;
use self::text::TextRows;
pub(super) use self::timeline::PLAUSIBLE_STEPS;
use self::wav::WavRows;
use super::ReadOptions;
use super::source::{self, Advance, Source};
use super::table::Table;
use crate::data::{Channel, Recording, Time};
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};

/// Rows on their way into a [`Recording`].
#[derive(Default)]
struct Rows {
    times: Vec<Time>,
    samples: Vec<f64>,
}

/// A form of file that holds a recording.
trait Format {
    fn channels(&self) -> &[Channel];

    /// Waits for one row, and adds it and those that came with it. False at the end.
    fn fill(&mut self, rows: &mut Rows) -> Result<bool>;

    fn take_warnings(&mut self) -> Vec<String> {
        Vec::new()
    }
}

/// Reads a CSV or WAV recording piece by piece, in constant memory.
pub struct RecordingReader {
    name: String,
    format: Box<dyn Format>,
    failure: Option<Error>,
    /// The share of the file read so far; it stays 0 for a pipe.
    pub(super) read_share: Advance,
}

impl RecordingReader {
    /// Opens the file and reads up to its first row.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let (source, read_share) =
            source::open(path, options).map_err(|error| error.at(path.display()))?;
        Ok(Self { read_share, ..Self::new(source, path.display().to_string(), options)? })
    }

    /// Reads `input` up to its first row. Messages call it `name`.
    pub fn from_reader(
        input: impl Read + 'static,
        name: &str,
        options: &ReadOptions,
    ) -> Result<Self> {
        let source = Source::new(Box::new(input), options).map_err(|error| error.at(name))?;
        Self::new(source, name.into(), options)
    }

    pub(super) fn new(source: Source, name: String, options: &ReadOptions) -> Result<Self> {
        match source {
            Source::Wav(bytes) => Self::of(WavRows::new(bytes), name),
            Source::Text(text) => {
                let table = Table::new(text, options).map_err(|error| error.at(&name))?;
                Self::of_table(table, name, options)
            }
        }
    }

    pub(super) fn of_table(table: Table, name: String, options: &ReadOptions) -> Result<Self> {
        Self::of(TextRows::new(table, options), name)
    }

    fn of(format: Result<impl Format + 'static>, name: String) -> Result<Self> {
        let format = Box::new(format.map_err(|error| error.at(&name))?);
        Ok(Self { name, format, failure: None, read_share: Advance::default() })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn read_share(&self) -> f64 {
        self.read_share.get()
    }

    /// The columns of every chunk.
    pub fn channels(&self) -> &[Channel] {
        self.format.channels()
    }

    /// The next rows, at least one; `None` at the end. It waits only while no row has arrived. The
    /// rows before a bad one are handed over first, and from then on each call fails.
    pub fn next_chunk(&mut self) -> Result<Option<Recording>> {
        let mut rows = Rows::default();
        let filled = self.fill(&mut rows);
        if rows.times.is_empty() { filled.map(|_| None) } else { self.finish(rows).map(Some) }
    }

    /// Hands over the warnings gathered so far. Some come only at the end.
    pub fn take_warnings(&mut self) -> Vec<String> {
        super::placed(&self.name, self.format.take_warnings()).collect()
    }

    fn fill(&mut self, rows: &mut Rows) -> Result<bool> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        self.format.fill(rows).map_err(|error| self.failure.insert(error.at(&self.name)).clone())
    }

    fn finish(&self, Rows { times, mut samples }: Rows) -> Result<Recording> {
        // A row that failed may have left some of its values.
        samples.truncate(times.len() * self.channels().len());
        Recording::new(self.channels().to_vec(), times, samples)
            .map_err(|error| error.at(&self.name))
    }

    /// All that is left. `advance` is told each share of the file that has been read.
    fn read_rest(&mut self, mut advance: impl FnMut(f64) -> Result<()>) -> Result<Recording> {
        let mut rows = Rows::default();
        while self.fill(&mut rows)? {
            advance(self.read_share.take())?;
        }
        if rows.times.is_empty() {
            return Err(Error::data("there are no samples").at(&self.name));
        }
        rows.times.shrink_to_fit();
        rows.samples.shrink_to_fit();
        self.finish(rows)
    }

    pub(super) fn read_all(mut self, task: Task<'_>) -> Result<Recording> {
        let recording = self.read_rest(|share| task.part(share).done());
        self.take_warnings().into_iter().for_each(|warning| task.warn(warning));
        recording
    }
}

/// Reads a whole CSV or WAV recording.
pub fn read_recording(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    job: &mut Job<'_>,
) -> Result<Recording> {
    // One file is one thread's work, and starting others takes as long as a short one.
    const STAGE: &str = "reading";
    job.tick(STAGE, 0.0)?;
    let (mut reader, mut done) = (RecordingReader::open(path, options)?, 0.0);
    let recording = reader.read_rest(|share| {
        done += share;
        job.tick(STAGE, f64::min(done, 0.99))
    });
    reader.take_warnings().into_iter().for_each(|warning| job.warn(warning));
    recording.and_then(|recording| job.tick(STAGE, 1.0).map(|()| recording))
}

pub(super) fn read(path: &Path, options: &ReadOptions, task: Task<'_>) -> Result<Recording> {
    RecordingReader::open(path, options)?.read_all(task)
}
