//! A model at work on one recording.

use std::sync::Arc;

use rayon::ThreadPool;

use super::decider::Decider;
use super::frontend::FrontendStream;
use super::{Decision, Model};
use crate::data::{Channel, Time};
use crate::feed::Consumer;
use crate::signal::Fault;
use crate::support::error::Result;
use crate::wearer::Correction;

/// Decisions are handed back to the calibration at least this often.
const FEEDBACK_SECONDS: f64 = 1.0;

/// Takes a recording's rows in chunks of any size and gives decisions as they become final. The
/// chunking never changes them, and a warm stream does not allocate.
pub struct Stream {
    frontend: FrontendStream,
    decider: Decider,
    /// The model, if its decisions drive a calibration.
    feedback: Option<Model>,
}

impl Model {
    /// A stream of rows that hold `channels`: the model's, in any order, and any others.
    pub fn stream(&self, channels: &[Channel]) -> Result<Stream> {
        let mut frontend = FrontendStream::new(Arc::clone(&self.frontend), channels)?;
        // By then a moment's decision has come back, however the rows are chunked and whatever gap is open.
        let waits = FEEDBACK_SECONDS + self.frontend.config.signal.max_gap.max(1.5 / self.rate());
        let delay = self.latency() + Time::of_samples(waits, 1.0);
        frontend.calibrators().iter_mut().for_each(|calibrator| calibrator.wait_for_marks(delay));
        Ok(Stream {
            frontend,
            decider: Decider::new(self),
            feedback: self.frontend.config.has_feedback().then(|| self.clone()),
        })
    }
}

impl Stream {
    /// For a stream within a running job. It then allocates as it goes.
    pub(super) fn use_all_threads(&mut self) {
        self.frontend.use_all_threads();
        self.decider.use_all_threads();
    }

    /// Takes `samples` in row order, with one rising time a row and NaN for a missing value.
    /// Rows that are refused leave the stream as it was.
    pub fn push(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        self.decider.clear_decisions();
        let Some(model) = &self.feedback else {
            return self.frontend.push(times, samples, &mut self.decider);
        };
        self.frontend.admit(times, samples)?;
        let (width, mut start) = (samples.len() / times.len().max(1), 0);
        while let Some(&first) = times.get(start) {
            let end = times.partition_point(|&time| (time - first).seconds() < FEEDBACK_SECONDS);
            let known = self.decider.decisions().iter().len();
            self.frontend.push_admitted(
                &times[start..end],
                &samples[start * width..end * width],
                &mut self.decider,
            )?;
            for Decision { interval, class, .. } in self.decider.decisions().iter().skip(known) {
                let label = class.map_or("", |class| &model.classes()[class as usize]);
                self.frontend
                    .calibrators()
                    .iter_mut()
                    .try_for_each(|calibrator| calibrator.mark(interval, label))?;
            }
            start = end;
        }
        Ok(())
    }

    /// Ends the recording and decides what was held back. The next push starts a new recording.
    pub fn finish(&mut self) -> Result<()> {
        self.decider.clear_decisions();
        self.frontend.finish(&mut self.decider)
    }

    /// The decisions that the last [`push`](Self::push) or [`finish`](Self::finish) made final.
    pub fn decisions(&self) -> impl ExactSizeIterator<Item = Decision<'_>> + Clone {
        self.decider.decisions().iter()
    }

    /// The sensor faults that ended in the last push, and then those that go on.
    pub fn faults(&self) -> impl Iterator<Item = Fault> {
        self.frontend.faults()
    }

    /// The corrections of orientation that the last push made, each with its sensor.
    pub fn corrections(&self) -> impl Iterator<Item = (&str, Correction)> {
        let wearer = self.frontend.wearer();
        wearer
            .corrections
            .iter()
            .map(|&(calibrator, correction)| (wearer.sensor(calibrator), correction))
    }

    /// What was done to the rows so far, such as resampling or filling gaps, as far as it is news.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.frontend.take_warnings()
    }
}

/// A stream that shares its batches among a job's threads.
pub(super) struct Pooled<'a> {
    pub(super) stream: Stream,
    pool: &'a ThreadPool,
}

impl<'a> Pooled<'a> {
    pub(super) fn new(mut stream: Stream, pool: &'a ThreadPool) -> Self {
        pool.install(|| stream.use_all_threads());
        Self { stream, pool }
    }
}

impl Consumer for Pooled<'_> {
    const STAGE: &'static str = "predicting";

    fn take(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        self.pool.install(|| self.stream.push(times, samples))
    }

    fn end(&mut self) -> Result<()> {
        self.pool.install(|| self.stream.finish())
    }

    fn conclude(&mut self) -> Result<Vec<String>> {
        self.stream.frontend.conclude()
    }
}
