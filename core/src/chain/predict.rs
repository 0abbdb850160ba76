//! Predicting a whole recording, which is pushing it through a stream.

use std::io::{self, Write};

use super::decider::Decider;
use super::stream::Pooled;
use super::{Decision, FeatureTable, Model};
use crate::data::{Events, Interval, Recording};
use crate::feed::{feed_reader, feed_recording};
use crate::io::{RecordingReader, TableWriter};
use crate::support::error::Result;
use crate::support::job::Job;

/// What a prediction holds. By default it is one row an event, with Null left out.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PredictOptions {
    /// One row a decision. Null has the empty label.
    pub decisions: bool,
    /// One row a decision, with a column `score_CLASS` for each class.
    pub scores: bool,
}

/// Joins decisions into rows.
struct Rows {
    options: PredictOptions,
    open: Option<(Interval, Option<u32>)>,
}

impl Rows {
    fn new(options: PredictOptions) -> Self {
        Self { options, open: None }
    }

    /// The row that `decision` completes, if any.
    fn take<'a>(&mut self, mut decision: Decision<'a>) -> Option<Decision<'a>> {
        if !self.options.scores {
            decision.scores = &[];
        }
        if self.options.scores || self.options.decisions {
            return Some(decision);
        }
        if let Some((interval, class)) = &mut self.open
            && (interval.end, *class) == (decision.interval.start, decision.class)
        {
            interval.end = decision.interval.end;
            return None;
        }
        let ended = self.finish();
        self.open = Some((decision.interval, decision.class));
        ended
    }

    fn finish(&mut self) -> Option<Decision<'static>> {
        let (interval, class) = self.open.take()?;
        class.map(|_| Decision { interval, class, scores: &[] })
    }
}

/// Gathers decisions as [`Events`].
struct Collector<'a> {
    model: &'a Model,
    rows: Rows,
    events: Events,
    columns: Vec<Vec<f64>>,
}

impl<'a> Collector<'a> {
    fn new(model: &'a Model, options: PredictOptions) -> Self {
        let columns = vec![Vec::new(); model.score_columns(options).count()];
        Self { model, rows: Rows::new(options), events: Events::new(), columns }
    }

    fn extend<'d>(&mut self, mut decisions: impl Iterator<Item = Decision<'d>>) -> Result<()> {
        decisions.try_for_each(|decision| {
            let row = self.rows.take(decision);
            self.add(row)
        })
    }

    fn add(&mut self, row: Option<Decision<'_>>) -> Result<()> {
        let Some(row) = row else { return Ok(()) };
        self.columns.iter_mut().zip(row.scores).for_each(|(column, &score)| column.push(score));
        self.events.push(row.interval.start, row.interval.end, self.model.label(row.class))
    }

    fn finish(mut self) -> Result<Events> {
        let last = self.rows.finish();
        self.add(last)?;
        for (name, values) in self.model.score_columns(self.rows.options).zip(self.columns) {
            self.events.add_column(&name, values)?;
        }
        Ok(self.events)
    }
}

impl Model {
    /// The activities in `recording`.
    pub fn predict(
        &self,
        recording: &Recording,
        options: &PredictOptions,
        job: &mut Job<'_>,
    ) -> Result<Events> {
        let (stream, mut collector) =
            (self.stream(recording.channels())?, Collector::new(self, *options));
        job.with_pool(|job, pool| {
            feed_recording(&mut Pooled::new(stream, pool), recording, job, |pooled| {
                collector.extend(pooled.stream.decisions())
            })
        })??;
        collector.finish()
    }

    /// The activities in `recording`, however few, with no progress and no warnings. It is for use
    /// within a running job.
    pub(crate) fn predict_quietly(
        &self,
        recording: &Recording,
        options: &PredictOptions,
    ) -> Result<Events> {
        let (mut stream, mut collector) =
            (self.stream(recording.channels())?, Collector::new(self, *options));
        stream.use_all_threads();
        stream.push(recording.times(), recording.samples())?;
        collector.extend(stream.decisions())?;
        stream.finish()?;
        collector.extend(stream.decisions()).and_then(|()| collector.finish())
    }

    /// Joins the recordings of sensors that have their own files, rates and sampling times into
    /// one that [`predict`](Self::predict) takes. They must be on one clock.
    pub fn join(&self, sensors: &[Recording], job: &mut Job<'_>) -> Result<Recording> {
        self.frontend.join(sensors, job)
    }

    /// Writes the activities in what `reader` gives as CSV, in constant memory. Each row is flushed
    /// before more input is awaited. Errors other than `out`'s are an [`Error`](crate::Error) inside the
    /// `io::Error`.
    pub fn predict_to_csv(
        &self,
        reader: &mut RecordingReader,
        options: &PredictOptions,
        out: impl Write,
        job: &mut Job<'_>,
    ) -> io::Result<()> {
        let stream = self
            .stream(reader.channels())
            .map_err(|error| io::Error::other(error.at(reader.name())))?;
        let (mut table, mut rows) = (TableWriter::new(out), Rows::new(*options));
        let header = ["start", "end", "label"].map(String::from);
        table.text_row(header.into_iter().chain(self.score_columns(*options)))?;
        let write = |table: &mut TableWriter<_>, row: Decision<'_>| {
            table.event(row.interval, self.label(row.class), row.scores)
        };
        table.flush()?;
        let write_news = |Pooled { stream, .. }: &Pooled<'_>| {
            stream
                .decisions()
                .filter_map(|decision| rows.take(decision))
                .try_for_each(|row| write(&mut table, row))?;
            table.flush()
        };
        job.with_pool(|job, pool| {
            feed_reader(&mut Pooled::new(stream, pool), reader, job, write_news)
        })
        .map_err(io::Error::other)??;
        rows.finish().map_or(Ok(()), |row| write(&mut table, row))?;
        table.flush()
    }

    /// What [`predict`](Self::predict) gives for the recording that `table` was computed from.
    /// It is for use within a running job.
    pub(crate) fn predict_table(
        &self,
        table: &FeatureTable,
        options: &PredictOptions,
    ) -> Result<Events> {
        let mut stream = Decider::new(self);
        stream.use_all_threads();
        table.replay(&mut stream)?;
        let mut collector = Collector::new(self, *options);
        collector.extend(stream.decisions().iter())?;
        collector.finish()
    }

    fn label(&self, class: Option<u32>) -> &str {
        class.map_or("", |class| &self.classes()[class as usize])
    }

    fn score_columns(&self, options: PredictOptions) -> impl Iterator<Item = String> {
        self.classes().iter().filter(move |_| options.scores).map(|class| format!("score_{class}"))
    }
}
