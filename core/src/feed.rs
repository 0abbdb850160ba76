//! Pushes a whole recording, or all that a reader gives, through any kind of stream.

use std::io;

use crate::data::{Recording, Time};
use crate::io::{RecordingReader, TableWriter};
use crate::support::error::{Error, Result};
use crate::support::job::Job;

/// A stream, as far as feeding it goes.
pub(crate) trait Consumer {
    /// What progress reports call its work.
    const STAGE: &str;

    fn take(&mut self, times: &[Time], samples: &[f64]) -> Result<()>;

    /// The recording has ended.
    fn end(&mut self) -> Result<()>;

    /// After the end: the warnings, or an error if the recording was of no use.
    fn conclude(&mut self) -> Result<Vec<String>>;
}

/// Calls `take` after each piece and after the end, to take the stream's output.
pub(crate) fn feed_recording<S: Consumer>(
    stream: &mut S,
    recording: &Recording,
    job: &mut Job<'_>,
    mut take: impl FnMut(&S) -> Result<()>,
) -> Result<()> {
    let count = recording.pieces().len() + 1;
    for (index, rows) in recording.pieces().map(Some).chain([None]).enumerate() {
        job.tick(S::STAGE, index as f64 / count as f64)?;
        consume(stream, rows)?;
        take(stream)?;
    }
    conclude(stream, job)
}

/// As [`feed_recording`], in constant memory. Errors other than `take`'s are an [`Error`] inside
/// the `io::Error`.
pub(crate) fn feed_reader<S: Consumer>(
    stream: &mut S,
    reader: &mut RecordingReader,
    job: &mut Job<'_>,
    mut take: impl FnMut(&S) -> io::Result<()>,
) -> io::Result<()> {
    let name = reader.name().to_owned();
    let placed = |error: Error| io::Error::other(error.at(&name));
    loop {
        job.tick(S::STAGE, reader.read_share().min(0.99)).map_err(placed)?;
        let chunk = reader.next_chunk();
        reader.take_warnings().into_iter().for_each(|warning| job.warn(warning));
        let chunk = chunk.map_err(io::Error::other)?;
        consume(stream, chunk.as_ref().map(|chunk| (chunk.times(), chunk.samples())))
            .map_err(placed)?;
        take(stream)?;
        if chunk.is_none() {
            return conclude(stream, job).map_err(placed);
        }
    }
}

fn consume(stream: &mut impl Consumer, rows: Option<(&[Time], &[f64])>) -> Result<()> {
    match rows {
        Some((times, samples)) => stream.take(times, samples),
        None => stream.end(),
    }
}

fn conclude<S: Consumer>(stream: &mut S, job: &mut Job<'_>) -> Result<()> {
    stream.conclude()?.into_iter().for_each(|warning| job.warn(warning));
    job.tick(S::STAGE, 1.0)
}

/// The warnings that a stream has given already.
#[derive(Default)]
pub(crate) struct Told(Vec<String>);

impl Told {
    /// Those of the `current` warnings that were not current last time.
    pub(crate) fn news(&mut self, mut current: Vec<String>) -> Vec<String> {
        let told = std::mem::replace(&mut self.0, current.clone());
        current.retain(|warning| !told.contains(warning));
        current
    }
}

/// A stream that changes rows in place, with no delay.
pub(crate) trait Rewriter {
    /// Takes at least one row.
    fn rewrite(&mut self, times: &[Time], samples: &mut [f64]) -> Result<()>;

    /// After the end: the warnings, or an error if the recording was of no use.
    fn conclude(&mut self) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

/// A rewriter with its latest rows.
struct Rewriting<R> {
    rewriter: R,
    times: Vec<Time>,
    samples: Vec<f64>,
}

impl<R: Rewriter> Consumer for Rewriting<R> {
    const STAGE: &str = "calibrating";

    fn take(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        times.clone_into(&mut self.times);
        samples.clone_into(&mut self.samples);
        self.rewriter.rewrite(times, &mut self.samples)
    }

    fn end(&mut self) -> Result<()> {
        self.times.clear();
        self.samples.clear();
        Ok(())
    }

    fn conclude(&mut self) -> Result<Vec<String>> {
        self.rewriter.conclude()
    }
}

pub(crate) fn rewrite_recording(
    rewriter: impl Rewriter,
    recording: &Recording,
    job: &mut Job<'_>,
) -> Result<Recording> {
    let (mut stream, mut samples) =
        (Rewriting { rewriter, times: Vec::new(), samples: Vec::new() }, Vec::new());
    feed_recording(&mut stream, recording, job, |stream| {
        samples.extend_from_slice(&stream.samples);
        Ok(())
    })?;
    Recording::new(recording.channels().to_vec(), recording.times().to_vec(), samples)
}

/// Writes the rewritten rows as CSV, with errors as in [`feed_reader`].
pub(crate) fn rewrite_reader(
    rewriter: impl Rewriter,
    reader: &mut RecordingReader,
    out: impl io::Write,
    job: &mut Job<'_>,
) -> io::Result<()> {
    let (mut table, width) = (TableWriter::new(out), reader.channels().len());
    table.recording_header(reader.channels(), &[])?;
    feed_reader(
        &mut Rewriting { rewriter, times: Vec::new(), samples: Vec::new() },
        reader,
        job,
        |stream| {
            stream
                .times
                .iter()
                .zip(stream.samples.chunks_exact(width))
                .try_for_each(|(&time, row)| table.sample_row(time, row))?;
            table.flush()
        },
    )
}
