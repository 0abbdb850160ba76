//! A spotter at work on one recording.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::adaptation::{bands, expected_count};
use super::controller::{Controller, Memory};
use super::passages::standardize;
use super::scanner::Scanner;
use super::{Adaptation, Candidate, Spotter};
use crate::chain::{FeatureSink, FrontendStream, Place};
use crate::data::{Channel, Events, Interval, Recording, Time};
use crate::feed::{Consumer, feed_reader, feed_recording};
use crate::io::{RecordingReader, TableWriter};
use crate::signal::Fault;
use crate::support::error::{Error, Result};
use crate::support::job::Job;

const STATE_FORMAT: u32 = 1;

/// A spotted event.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detection {
    /// When it happened.
    pub interval: Interval,
    /// A position in the spotter's labels.
    pub label: u32,
    /// Lower is surer.
    pub distance: f64,
}

enum Gate {
    Fixed,
    /// Each label's band, and the candidates so far.
    Offline(Vec<[f64; 2]>, Vec<Candidate>),
    Online(Vec<Controller>),
}

/// The online controller's saved state.
#[derive(Serialize, Deserialize)]
struct State {
    format: u32,
    seconds_seen: f64,
    labels: BTreeMap<String, Memory>,
}

/// Takes a recording's rows in chunks of any size and gives detections in the order of their ends.
/// The chunking never changes them. Its memory is bounded unless it adapts offline.
pub struct SpotStream {
    frontend: FrontendStream,
    sieve: Sieve,
}

/// The steps from features to detections.
struct Sieve {
    spotter: Spotter,
    frame: Vec<f64>,
    scanner: Scanner,
    gate: Gate,
    seen: Time,
    /// Where the last frame ended.
    reached: Time,
    detections: Vec<Detection>,
}

impl Spotter {
    /// A stream of rows that hold `channels`: the spotter's, in any order, and any others.
    pub fn stream(&self, channels: &[Channel], adaptation: &Adaptation) -> Result<SpotStream> {
        let bands = |rates| bands(rates, self.labels(), self.limits());
        let horizon = self.0.document.threshold.horizon_events;
        let gate = match adaptation {
            Adaptation::None => Gate::Fixed,
            Adaptation::Offline(rates) => Gate::Offline(bands(rates)?, Vec::new()),
            Adaptation::Online(rates) => Gate::Online(
                self.limits()
                    .iter()
                    .zip(bands(rates)?)
                    .map(|(&limits, band)| Controller::new(limits, band, horizon))
                    .collect(),
            ),
        };
        let scanner = Scanner::new(Arc::clone(&self.0.pattern));
        let sieve = Sieve {
            spotter: self.clone(),
            frame: Vec::new(),
            scanner,
            gate,
            seen: Time::ZERO,
            reached: Time::ZERO,
            detections: Vec::new(),
        };
        Ok(SpotStream {
            frontend: FrontendStream::new(Arc::clone(&self.0.frontend), channels)?,
            sieve,
        })
    }

    /// The events in `recording`, with a column `distance`.
    pub fn spot(
        &self,
        recording: &Recording,
        adaptation: &Adaptation,
        job: &mut Job<'_>,
    ) -> Result<Events> {
        self.stream(recording.channels(), adaptation)?.spot(recording, job)
    }

    pub(super) fn events(&self, detections: &[Detection]) -> Result<Events> {
        let mut events = Events::new();
        for Detection { interval, label, .. } in detections {
            events.push(interval.start, interval.end, &self.labels()[*label as usize])?;
        }
        events.add_column(
            "distance",
            detections.iter().map(|detection| detection.distance).collect(),
        )?;
        Ok(events)
    }
}

impl SpotStream {
    /// Takes `samples` in row order, with one rising time a row and NaN for a missing value.
    /// Rows that are refused leave the stream as it was.
    pub fn push(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        self.sieve.detections.clear();
        self.frontend.push(times, samples, &mut self.sieve)
    }

    /// Ends the recording and decides what was held back. The next push starts a new recording, for
    /// which the online controller keeps its state.
    pub fn finish(&mut self) -> Result<()> {
        self.sieve.detections.clear();
        self.frontend.finish(&mut self.sieve).map(|()| self.sieve.release())
    }

    /// What the last [`push`](Self::push) or [`finish`](Self::finish) detected.
    pub fn detections(&self) -> &[Detection] {
        &self.sieve.detections
    }

    /// What was done to the rows so far, as far as it is news.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.frontend.take_warnings()
    }

    /// The sensor faults that ended in the last push, and then those that go on.
    pub fn faults(&self) -> impl Iterator<Item = Fault> {
        self.frontend.faults()
    }

    /// The threshold that each label has now.
    pub fn thresholds(&self) -> Vec<f64> {
        match &self.sieve.gate {
            Gate::Online(controllers) => {
                controllers.iter().map(|controller| controller.memory.threshold).collect()
            }
            _ => self.sieve.spotter.limits().iter().map(|limits| limits.threshold).collect(),
        }
    }

    /// The online controller's state as JSON, for [`restore`](Self::restore).
    pub fn state(&self) -> Result<String> {
        let Gate::Online(controllers) = &self.sieve.gate else { return Err(not_online()) };
        let memories = controllers.iter().map(|controller| controller.memory.clone());
        let labels = self.sieve.spotter.labels().iter().cloned().zip(memories).collect();
        let state = State { format: STATE_FORMAT, seconds_seen: self.sieve.seen.seconds(), labels };
        serde_json::to_string(&state).map_err(|cause| Error::model(cause.to_string()))
    }

    /// Lets the online controller go on from a saved state of the same spotter.
    pub fn restore(&mut self, state: &str) -> Result<()> {
        let Sieve { gate: Gate::Online(controllers), spotter, seen, .. } = &mut self.sieve else {
            return Err(not_online());
        };
        let State { format, seconds_seen, labels } = serde_json::from_str(state)
            .map_err(|cause| Error::model(format!("this is no controller's state: {cause}")))?;
        if format != STATE_FORMAT {
            return Err(Error::model(format!(
                "the state has format {format}; a newer actrec may open it"
            )));
        }
        let fits = labels.keys().eq(spotter.labels())
            && controllers
                .iter()
                .zip(labels.values())
                .all(|(controller, memory)| controller.could_remember(memory, seconds_seen + 1e-6));
        if !fits || seconds_seen < 0.0 {
            return Err(Error::model("the state is that of another spotter"));
        }
        *seen = Time::from_seconds(seconds_seen)?;
        controllers
            .iter_mut()
            .zip(labels.into_values())
            .for_each(|(controller, memory)| controller.memory = memory);
        Ok(())
    }

    /// As [`Spotter::spot`], from the state that this stream has. `recording` must have its channels.
    pub fn spot(&mut self, recording: &Recording, job: &mut Job<'_>) -> Result<Events> {
        let mut found = Vec::new();
        feed_recording(self, recording, job, |stream| {
            found.extend_from_slice(stream.detections());
            Ok(())
        })?;
        self.sieve.spotter.events(&found)
    }

    /// Writes the events in all that `reader` gives as CSV. Each row is flushed before more input is
    /// awaited. Errors other than `out`'s are an [`Error`] inside the `io::Error`.
    pub fn spot_to_csv(
        &mut self,
        reader: &mut RecordingReader,
        out: impl Write,
        job: &mut Job<'_>,
    ) -> io::Result<()> {
        let mut table = TableWriter::new(out);
        table.text_row(["start", "end", "label", "distance"])?;
        feed_reader(self, reader, job, |stream| {
            for &Detection { interval, label, distance } in stream.detections() {
                table.event(
                    interval,
                    &stream.sieve.spotter.labels()[label as usize],
                    &[distance],
                )?;
            }
            table.flush()
        })
    }
}

impl Consumer for SpotStream {
    const STAGE: &str = "spotting";

    fn take(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        self.push(times, samples)
    }

    fn end(&mut self) -> Result<()> {
        self.finish()
    }

    fn conclude(&mut self) -> Result<Vec<String>> {
        self.frontend.conclude()
    }
}

fn not_online() -> Error {
    Error::argument("only a stream that adapts online has a state")
}

impl From<Candidate> for Detection {
    fn from(Candidate { label, interval, distance }: Candidate) -> Self {
        Self { interval, label: label as u32, distance }
    }
}

impl Sieve {
    fn sift(&mut self) {
        for candidate in self.scanner.survivors.drain(..) {
            let passes = match &mut self.gate {
                Gate::Fixed => {
                    candidate.distance <= self.spotter.limits()[candidate.label].threshold
                }
                Gate::Online(controllers) => {
                    controllers[candidate.label].accepts(candidate.distance, self.seen.seconds())
                }
                Gate::Offline(_, kept) => {
                    kept.push(candidate);
                    false
                }
            };
            self.detections.extend(passes.then(|| Detection::from(candidate)));
        }
    }

    /// At the recording's end, reports the expected number of the kept candidates.
    fn release(&mut self) {
        let Gate::Offline(bands, kept) = &mut self.gate else { return };
        kept.sort_by(|a, b| a.label.cmp(&b.label).then(a.distance.total_cmp(&b.distance)));
        for ranked in kept.chunk_by(|a, b| a.label == b.label) {
            let label = ranked[0].label;
            let unadapted = ranked.partition_point(|candidate| {
                candidate.distance <= self.spotter.limits()[label].threshold
            });
            let count = expected_count(unadapted, bands[label], self.seen.seconds());
            self.detections
                .extend(ranked.iter().take(count).map(|&candidate| Detection::from(candidate)));
        }
        self.detections.sort_by_key(|detection| (detection.interval.end, detection.label));
        kept.clear();
        self.seen = Time::ZERO;
    }
}

impl FeatureSink for Sieve {
    fn windows(&mut self, places: &[Place], features: &[f64]) -> Result<()> {
        for (place, row) in places.iter().zip(features.chunks_exact(features.len() / places.len()))
        {
            self.frame.clear();
            standardize(&self.spotter.0.standardizer, row, &mut self.frame);
            self.seen += place.covers.duration();
            self.reached = place.covers.end;
            self.scanner.push(place.covers, &self.frame)?;
            self.sift();
        }
        Ok(())
    }

    fn segment_end(&mut self, end: Time) -> Result<()> {
        self.seen += end - self.reached;
        self.scanner.end_segment().map(|()| self.sift())
    }
}
