//! The output of streams that find events: models, spotters and fall detectors.

use std::io::{self, Write};

use super::feed::{RowStream, feed_in_task, feed_reader, feed_recording};
use crate::data::{Events, Interval, Recording};
use crate::io::{EventWriter, RecordingReader};
use crate::support::error::Result;
use crate::support::job::{Job, Task};

/// One row of a labels file.
#[derive(Clone, Copy)]
pub(crate) struct EventRow<'a> {
    pub(crate) interval: Interval,
    /// Empty for Null.
    pub(crate) label: &'a str,
    /// One value for each of the stream's [columns](EventOutput::columns).
    pub(crate) values: &'a [f64],
}

/// The output of a stream that finds events.
pub(crate) trait EventOutput: RowStream {
    /// The names of the numbers that come with each event, such as `distance`.
    fn columns(&self) -> Vec<String>;

    /// Hands `take` the events that the last push, or the end, made final. It is called once after
    /// each.
    fn take_events<E>(
        &mut self,
        take: impl FnMut(EventRow<'_>) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E>;
}

/// Gathers rows as [`Events`].
pub(crate) struct EventCollector {
    events: Events,
    /// Each column's name and values.
    columns: Vec<(String, Vec<f64>)>,
}

impl EventCollector {
    pub(crate) fn new(columns: Vec<String>) -> Self {
        let columns = columns.into_iter().map(|name| (name, Vec::new())).collect();
        Self { events: Events::new(), columns }
    }

    pub(crate) fn add(&mut self, row: EventRow<'_>) -> Result<()> {
        for ((_, column), &value) in self.columns.iter_mut().zip(row.values) {
            column.push(value);
        }
        self.events.push(row.interval.start, row.interval.end, row.label)
    }

    pub(crate) fn finish(mut self) -> Result<Events> {
        for (name, values) in self.columns {
            self.events.add_column(&name, values)?;
        }
        Ok(self.events)
    }
}

/// The events that `stream` finds in `recording`.
pub(crate) fn collect(
    stream: &mut impl EventOutput,
    recording: &Recording,
    job: &mut Job<'_>,
) -> Result<Events> {
    let mut collector = EventCollector::new(stream.columns());
    feed_recording(stream, recording, job, |stream| stream.take_events(|row| collector.add(row)))?;
    collector.finish()
}

/// As [`collect`], as one part of a running job. The stream's conclusion is left to the caller.
pub(crate) fn collect_in_task(
    stream: &mut impl EventOutput,
    recording: &Recording,
    task: Task<'_>,
) -> Result<Events> {
    let mut collector = EventCollector::new(stream.columns());
    feed_in_task(stream, recording, task, |stream| stream.take_events(|row| collector.add(row)))?;
    collector.finish()
}

/// Writes the events that `stream` finds in all that `reader` gives, with errors as in
/// [`feed_reader`].
pub(crate) fn write(
    stream: &mut impl EventOutput,
    reader: &mut RecordingReader,
    out: impl Write,
    job: &mut Job<'_>,
) -> io::Result<()> {
    let mut writer = EventWriter::new(out, stream.columns())?;
    // Whoever watches a live run must get each row before we wait for more input.
    writer.flush()?;
    feed_reader(stream, reader, job, |stream| {
        stream.take_events(|row| writer.write(row.interval, row.label, row.values))?;
        writer.flush()
    })
}
