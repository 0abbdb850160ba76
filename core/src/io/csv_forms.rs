//! The CSV forms that actrec writes: labels, recordings, features, cohorts and lists of cases.

use std::io::{self, Write};

use super::recording::PLAUSIBLE_STEPS;
use super::writer::TableWriter;
use crate::data::{Channel, Events, Interval, Recording, Time};

const EVENT_COLUMNS: [&str; 3] = ["start", "end", "label"];

fn write_header<W: Write>(
    table: &mut TableWriter<W>,
    first: &[&str],
    more: impl IntoIterator<Item = impl AsRef<str>>,
) -> io::Result<()> {
    first.iter().try_for_each(|name| table.text(name))?;
    table.text_row(more)
}

/// Writes `start,end,label` and further columns of numbers, event by event.
pub(crate) struct EventWriter<W: Write>(TableWriter<W>);

impl<W: Write> EventWriter<W> {
    /// Writes the header.
    pub(crate) fn new(
        out: W,
        columns: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> io::Result<Self> {
        let mut table = TableWriter::new(out);
        write_header(&mut table, &EVENT_COLUMNS, columns)?;
        Ok(Self(table))
    }

    pub(crate) fn write(
        &mut self,
        interval: Interval,
        label: &str,
        values: &[f64],
    ) -> io::Result<()> {
        self.0.interval(interval)?;
        self.0.text(label)?;
        self.0.numbers(values.iter().copied())?;
        self.0.end_row()
    }

    /// Writes all of `events`, each row after the cells of `prefix`.
    fn write_all(&mut self, prefix: &[&str], events: &Events) -> io::Result<()> {
        let mut values = Vec::new();
        for (row, (interval, label)) in events.iter().enumerate() {
            prefix.iter().try_for_each(|cell| self.0.text(cell))?;
            values.clear();
            values.extend(events.columns().map(|(_, column)| column[row]));
            self.write(interval, label, &values)?;
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes `start,end,label` and the events' columns.
pub fn write_events(out: impl Write, events: &Events) -> io::Result<()> {
    let mut writer = EventWriter::new(out, events.columns().map(|(name, _)| name))?;
    writer.write_all(&[], events)?;
    writer.flush()
}

/// The events of one recording of a cohort.
pub(crate) struct CohortEvents {
    pub(crate) subject: String,
    pub(crate) run: String,
    /// Its file, as the list names it.
    pub(crate) signals: String,
    pub(crate) events: Events,
}

/// Writes `subject,run,signals,start,end,label` and `columns`, which all the events must have.
pub(crate) fn write_cohort(
    out: impl Write,
    columns: &[String],
    recordings: &[CohortEvents],
) -> io::Result<()> {
    let mut table = TableWriter::new(out);
    write_header(&mut table, &[["subject", "run", "signals"], EVENT_COLUMNS].concat(), columns)?;
    let mut writer = EventWriter(table);
    for CohortEvents { subject, run, signals, events } in recordings {
        writer.write_all(&[subject, run, signals], events)?;
    }
    writer.flush()
}

/// Writes `time` and one column per channel, chunk by chunk.
pub(crate) struct RecordingWriter<W: Write> {
    table: TableWriter<W>,
    channel_count: usize,
}

impl<W: Write> RecordingWriter<W> {
    /// Writes the header. `first_times` are those of the first rows, as far as they are known.
    pub(crate) fn new(out: W, channels: &[Channel], first_times: &[Time]) -> io::Result<Self> {
        // Our reader asks for the unit of a very long or very short step, so the header states it.
        let needs_unit = match *first_times {
            [first, second, ..] => !PLAUSIBLE_STEPS.contains(&(second - first).seconds()),
            _ => false,
        };
        let time_heading = if needs_unit { "time (s)" } else { "time" };
        let mut table = TableWriter::new(out);
        write_header(&mut table, &[time_heading], channels.iter().map(ToString::to_string))?;
        Ok(Self { table, channel_count: channels.len() })
    }

    pub(crate) fn write(&mut self, times: &[Time], samples: &[f64]) -> io::Result<()> {
        for (&time, row) in times.iter().zip(samples.chunks_exact(self.channel_count)) {
            self.table.time(time)?;
            self.table.numbers(row.iter().copied())?;
            self.table.end_row()?;
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.table.flush()
    }
}

/// Writes `time` and one column per channel.
pub fn write_recording(out: impl Write, recording: &Recording) -> io::Result<()> {
    let mut writer = RecordingWriter::new(out, recording.channels(), recording.times())?;
    writer.write(recording.times(), recording.samples())?;
    writer.flush()
}

/// Writes `start,end` and one column per feature, with one row per window.
pub(crate) fn write_features<'a>(
    out: impl Write,
    names: &[String],
    rows: impl Iterator<Item = (Interval, &'a [f64])>,
) -> io::Result<()> {
    let mut table = TableWriter::new(out);
    write_header(&mut table, &["start", "end"], names)?;
    for (window, features) in rows {
        table.interval(window)?;
        table.numbers(features.iter().copied())?;
        table.end_row()?;
    }
    table.flush()
}

/// One row of a list that [`read_cases`](super::read_cases) takes.
pub(crate) struct ListedCase<'a> {
    pub(crate) range: Interval,
    pub(crate) name: &'a str,
    pub(crate) subject: &'a str,
    pub(crate) truth_file: String,
    pub(crate) prediction_file: String,
    pub(crate) observed_file: Option<String>,
    pub(crate) undecided_file: Option<String>,
}

pub(crate) fn write_case_list(out: impl Write, cases: &[ListedCase<'_>]) -> io::Result<()> {
    let mut table = TableWriter::new(out);
    table.text_row([
        "start",
        "end",
        "name",
        "subject",
        "truth",
        "prediction",
        "observed",
        "undecided",
    ])?;
    for case in cases {
        table.interval(case.range)?;
        let observed = case.observed_file.as_deref().unwrap_or_default();
        let undecided = case.undecided_file.as_deref().unwrap_or_default();
        table.text_row([
            case.name,
            case.subject,
            &case.truth_file,
            &case.prediction_file,
            observed,
            undecided,
        ])?;
    }
    table.flush()
}
