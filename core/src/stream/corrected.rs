//! The output of streams that correct samples: the calibrators.

use std::io::{self, Write};

use super::feed::{RowStream, feed_reader, feed_recording};
use crate::data::{Recording, Time};
use crate::io::{RecordingReader, RecordingWriter};
use crate::support::error::Result;
use crate::support::job::Job;

/// The output of a stream that gives each row back at once, corrected.
pub(crate) trait CorrectedOutput: RowStream {
    /// The rows of the last push; none after the end.
    fn corrected(&self) -> &CorrectedRows;
}

/// A copy of the pushed rows, which the stream then corrects in place.
#[derive(Default)]
pub(crate) struct CorrectedRows {
    times: Vec<Time>,
    samples: Vec<f64>,
}

impl CorrectedRows {
    /// Replaces the rows, and lends their samples for correcting.
    pub(crate) fn replace(&mut self, times: &[Time], samples: &[f64]) -> &mut [f64] {
        times.clone_into(&mut self.times);
        samples.clone_into(&mut self.samples);
        &mut self.samples
    }

    pub(crate) fn clear(&mut self) {
        self.times.clear();
        self.samples.clear();
    }
}

/// `recording` as `stream` corrects it.
pub(crate) fn collect(
    stream: &mut impl CorrectedOutput,
    recording: &Recording,
    job: &mut Job<'_>,
) -> Result<Recording> {
    let mut samples = Vec::with_capacity(recording.samples().len());
    feed_recording(stream, recording, job, |stream| {
        samples.extend_from_slice(&stream.corrected().samples);
        Ok(())
    })?;
    Recording::new(recording.channels().to_vec(), recording.times().to_vec(), samples)
}

/// Writes all that `reader` gives as `stream` corrects it, with errors as in [`feed_reader`].
pub(crate) fn write(
    stream: &mut impl CorrectedOutput,
    reader: &mut RecordingReader,
    out: impl Write,
    job: &mut Job<'_>,
) -> io::Result<()> {
    let mut writer = RecordingWriter::new(out, reader.channels(), &[])?;
    feed_reader(stream, reader, job, |stream| {
        let CorrectedRows { times, samples } = stream.corrected();
        writer.write(times, samples)?;
        writer.flush()
    })
}
