//! The features of a whole recording.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use super::Chain;
use super::frontend::{BATCH, FeatureSink, Frontend, FrontendStream, Place};
use super::study::frontend_for;
use crate::data::{Entry, Interval, Recording, Time};
use crate::registry::Registry;
use crate::signal::align;
use crate::support::error::Result;
use crate::support::job::{Job, Task};

/// A row of features for each window of a recording.
pub struct FeatureTable {
    frontend: Arc<Frontend>,
    places: Vec<Place>,
    values: Vec<f64>,
    /// Each unbroken segment's windows, and its end.
    segments: Vec<(Range<usize>, Time)>,
}

impl Chain {
    /// The features that this chain computes for `recording`, before any fitted transform.
    pub fn features(
        &self,
        recording: &Recording,
        registry: &Registry,
        job: &mut Job<'_>,
    ) -> Result<FeatureTable> {
        let chain = self.resolved(registry)?;
        job.run("computing features", |task| {
            let frontend = frontend_for(&chain, &[std::slice::from_ref(recording)], registry)?;
            let (table, mut stream) = FeatureTable::new(frontend, recording, task)?;
            stream.conclude()?.into_iter().for_each(|warning| task.warn(warning));
            Ok(table)
        })
    }
}

impl FeatureTable {
    /// The table, and the finished stream, which knows what the user should be told.
    pub(crate) fn new(
        frontend: Arc<Frontend>,
        recording: &Recording,
        task: Task<'_>,
    ) -> Result<(Self, FrontendStream)> {
        let mut stream = FrontendStream::new(Arc::clone(&frontend), recording.channels())?;
        stream.use_all_threads();
        let mut table =
            Self { frontend, places: Vec::new(), values: Vec::new(), segments: Vec::new() };
        let piece = task.part(1.0 / recording.pieces().len().max(1) as f64);
        for (times, samples) in recording.pieces() {
            stream.push(times, samples, &mut table)?;
            piece.done()?;
        }
        stream.finish(&mut table)?;
        table.values.shrink_to_fit();
        Ok((table, stream))
    }

    /// The table of a data set's entry, and its sensors joined into one recording. An entry that
    /// gives no window only draws a warning.
    pub(crate) fn of_entry<'a>(
        frontend: Arc<Frontend>,
        entry: &'a Entry,
        task: Task<'_>,
    ) -> Result<(Self, Cow<'a, Recording>)> {
        let (recording, mut warnings) =
            align(&entry.parts, &frontend.channels, &frontend.config.signal, frontend.rate)?;
        let (table, mut stream) = Self::new(frontend, &recording, task)?;
        warnings.extend(stream.conclude().unwrap_or_else(|error| vec![error.to_string()]));
        warnings.into_iter().for_each(|warning| task.warn(format!("{}: {warning}", entry.name)));
        Ok((table, recording))
    }

    /// The name of each column.
    pub fn names(&self) -> &[String] {
        self.frontend.bank.names()
    }

    /// The time of each row's window.
    pub fn windows(&self) -> impl ExactSizeIterator<Item = Interval> + Clone {
        self.places.iter().map(|place| place.window)
    }

    /// All values, row after row.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Writes CSV: `start`, `end`, then a column a feature.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let mut table = crate::io::TableWriter::new(out);
        table.text_row(
            ["start", "end"].into_iter().chain(self.names().iter().map(String::as_str)),
        )?;
        for (window, row) in self.windows().zip(self.values.chunks_exact(self.names().len())) {
            table.time(window.start)?;
            table.time(window.end)?;
            row.iter().try_for_each(|&value| table.number(value))?;
            table.end_row()?;
        }
        table.flush()
    }

    pub(crate) fn places(&self) -> &[Place] {
        &self.places
    }

    /// The windows of each unbroken segment.
    pub(crate) fn segments(&self) -> impl Iterator<Item = Range<usize>> {
        self.segments.iter().map(|(windows, _)| windows.clone())
    }

    pub(crate) fn rows(&self, windows: Range<usize>) -> &[f64] {
        let width = self.names().len();
        &self.values[windows.start * width..windows.end * width]
    }

    /// Hands `sink` what the stream handed this table.
    pub(crate) fn replay(&self, sink: &mut dyn FeatureSink) -> Result<()> {
        for (windows, end) in &self.segments {
            for start in windows.clone().step_by(BATCH) {
                let batch = start..windows.end.min(start + BATCH);
                sink.windows(&self.places[batch.clone()], self.rows(batch))?;
            }
            sink.segment_end(*end)?;
        }
        Ok(())
    }
}

impl FeatureSink for FeatureTable {
    fn windows(&mut self, places: &[Place], features: &[f64]) -> Result<()> {
        self.places.extend_from_slice(places);
        self.values.extend_from_slice(features);
        Ok(())
    }

    fn segment_end(&mut self, end: Time) -> Result<()> {
        let start = self.segments.last().map_or(0, |(windows, _)| windows.end);
        self.segments.push((start..self.places.len(), end));
        Ok(())
    }
}
