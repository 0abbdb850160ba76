//! The half of a chain that learns nothing: rows in, features out.

use std::sync::Arc;

use super::Chain;
use super::config::ChainConfig;
use super::wearer::WearerStages;
use crate::data::{Channel, Interval, Recording, Time, check_channels};
use crate::features::{Bank, BankScratch, Input};
use crate::feed::Told;
use crate::registry::Registry;
use crate::signal::{
    ChannelMap, Deriver, Fault, Geometry, Item, Pipeline, Rows, WindowBuffer, align,
};
use crate::support::config::check_range;
use crate::support::error::{Error, Result};
use crate::support::job::Job;
use crate::support::scratch::{PerThread, zeroed};
use crate::wearer::{Calibrator, LOWEST_RATE};

/// The most windows that are described and classified at once.
pub(crate) const BATCH: usize = 384;

/// Where a window lies in time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) window: Interval,
    /// The time that its decision stands for: the hop around its centre.
    pub(crate) covers: Interval,
    /// Whether it lacks values, and repeats the last decision.
    pub(crate) skipped: bool,
    /// Whether the detector of falls has found one there.
    pub(crate) falling: bool,
}

/// Takes what the front end makes.
pub(crate) trait FeatureSink {
    /// The next windows of a segment, with a row of features for each.
    fn windows(&mut self, places: &[Place], features: &[f64]) -> Result<()>;

    /// The segment, which had at least one window, ends at `end`.
    fn segment_end(&mut self, end: Time) -> Result<()>;
}

pub(crate) struct Frontend {
    pub(crate) config: ChainConfig,
    pub(crate) channels: Vec<Channel>,
    pub(crate) rate: f64,
    deriver: Deriver,
    pub(crate) bank: Bank,
}

impl Frontend {
    /// The front end of a resolved chain, for its selected `channels`.
    pub(crate) fn new(
        chain: &Chain,
        channels: Vec<Channel>,
        rate: f64,
        registry: &Registry,
    ) -> Result<Self> {
        let config = chain.config.clone();
        check_channels(&channels)?;
        config.signal.check(Some(rate)).map_err(|error| chain.place(error.at("signal")))?;
        let samples = |seconds: f64| ((seconds * rate).round() as usize).max(1);
        let deriver = Deriver::new(&config.signal.derive, &channels, rate)
            .map_err(|error| chain.place(error.at("signal")))?;
        let window =
            Input { channels: deriver.channels(), rate, length: samples(config.window.length) };
        let bank =
            Bank::new(&config.features, &registry.extractors, window, samples(config.window.hop()));
        let mut bank = bank.map_err(|error| chain.place(error))?;
        let wearer = WearerStages::new(&config, &channels).map_err(|error| chain.place(error))?;
        if config.falls.is_some() {
            check_range("the rate", rate, LOWEST_RATE..=1e4)
                .map_err(|error| chain.place(error.at("falls")))?;
            bank.wait_at_least(samples(wearer.fall_latency().seconds()));
        }
        Ok(Self { bank, config, channels, rate, deriver })
    }

    /// The seconds from one window to the next, which are a whole number of samples.
    pub(crate) fn hop(&self) -> f64 {
        self.bank.geometry().hop as f64 / self.rate
    }

    /// The recordings of separate sensors as one, on this front end's grid.
    pub(crate) fn join(&self, sensors: &[Recording], job: &mut Job<'_>) -> Result<Recording> {
        let (joined, warnings) = align(sensors, &self.channels, &self.config.signal, self.rate)?;
        warnings.into_iter().for_each(|warning| job.warn(warning));
        Ok(joined.into_owned())
    }

    /// The duration of a number of samples.
    pub(crate) fn time(&self, samples: f64) -> Time {
        Time::of_samples(samples, self.rate)
    }

    /// The longest wait from a moment to the features of the window that covers it.
    pub(crate) fn latency(&self) -> Time {
        let Geometry { length, hop, after, .. } = self.bank.geometry();
        self.time(((length + hop).div_ceil(2) + after) as f64)
            + self.config.signal.latency(self.rate)
    }
}

/// One recording on its way through a [`Frontend`].
pub(crate) struct FrontendStream {
    pipeline: Pipeline,
    windows: Windower,
    told: Told,
}

impl FrontendStream {
    /// A stream of rows with the `offered` channels.
    pub(crate) fn new(frontend: Arc<Frontend>, offered: &[Channel]) -> Result<Self> {
        check_channels(offered)?;
        let map = ChannelMap::new(offered, &frontend.channels)?;
        let pipeline = Pipeline::new(&frontend.config.signal, frontend.rate, None, map);
        let windows = Windower {
            wearer: WearerStages::new(&frontend.config, &frontend.channels)?,
            deriver: frontend.deriver.clone(),
            derived: Vec::new(),
            buffer: WindowBuffer::new(
                frontend.bank.geometry(),
                frontend.deriver.channels().len(),
                BATCH,
            ),
            frontend,
            origin: Time::ZERO,
            buffers: PerThread::default(),
            places: Vec::with_capacity(BATCH),
            features: Vec::new(),
            short_segments: 0,
            has_described: false,
        };
        Ok(Self { pipeline, windows, told: Told::default() })
    }

    pub(super) fn use_all_threads(&mut self) {
        self.windows.buffers.use_all_threads();
    }

    /// Takes rows. If they are refused, nothing has changed.
    pub(crate) fn push(
        &mut self,
        times: &[Time],
        samples: &[f64],
        sink: &mut dyn FeatureSink,
    ) -> Result<()> {
        self.admit(times, samples)?;
        self.push_admitted(times, samples, sink)
    }

    /// Begins a push, whose rows may then be given in parts.
    pub(super) fn admit(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        self.windows.wearer.corrections.clear();
        self.pipeline.admit(times, samples)
    }

    pub(super) fn wearer(&self) -> &WearerStages {
        &self.windows.wearer
    }

    pub(super) fn calibrators(&mut self) -> &mut [Calibrator] {
        self.windows.wearer.calibrators()
    }

    /// The faults that ended in the last push, and those that go on.
    pub(crate) fn faults(&self) -> impl Iterator<Item = Fault> {
        self.pipeline.monitor.faults()
    }

    pub(super) fn push_admitted(
        &mut self,
        times: &[Time],
        samples: &[f64],
        sink: &mut dyn FeatureSink,
    ) -> Result<()> {
        self.pipeline.push(times, samples, |item| self.windows.take(item, sink))?;
        self.windows.flush(sink)
    }

    pub(crate) fn finish(&mut self, sink: &mut dyn FeatureSink) -> Result<()> {
        self.windows.wearer.corrections.clear();
        self.pipeline.finish(|item| self.windows.take(item, sink))?;
        self.windows.wearer.finish()
    }

    /// What was done to the rows so far, as far as it is news.
    pub(crate) fn take_warnings(&mut self) -> Vec<String> {
        let short = self.windows.short_segments;
        let short = (short > 0).then(|| {
            format!("there is no result for stretches shorter than a window: {short} in all")
        });
        self.told.news(
            self.pipeline
                .warnings()
                .into_iter()
                .chain(self.windows.wearer.warnings())
                .chain(short)
                .collect(),
        )
    }

    /// After a whole recording: the warnings, or an error if it gave no window.
    pub(crate) fn conclude(&mut self) -> Result<Vec<String>> {
        if self.windows.has_described { Ok(self.take_warnings()) } else { Err(self.no_window()) }
    }

    fn no_window(&self) -> Error {
        let frontend = &self.windows.frontend;
        Error::data(format!(
            "no stretch with values on every channel is as long as one window ({} s)",
            frontend.time(frontend.bank.geometry().length as f64)
        ))
    }
}

struct Windower {
    wearer: WearerStages,
    deriver: Deriver,
    /// Rows of the recorded and the derived channels.
    derived: Vec<f64>,
    frontend: Arc<Frontend>,
    buffer: WindowBuffer,
    /// The time of the segment's first row.
    origin: Time,
    buffers: PerThread<BankScratch>,
    places: Vec<Place>,
    features: Vec<f64>,
    short_segments: u64,
    has_described: bool,
}

impl Windower {
    fn take(&mut self, item: Item<'_>, sink: &mut dyn FeatureSink) -> Result<()> {
        let Item::Rows(mut rows) = item else { return self.end_segment(sink) };
        if self.buffer.rows() == 0 {
            self.origin = rows.times[0];
        }
        while rows.len() > 0 {
            let count = self.buffer.make_room().min(rows.len());
            self.store(rows.part(0..count))?;
            rows = rows.part(count..rows.len());
            if self.buffer.is_full() {
                self.flush(sink)?;
            }
        }
        Ok(())
    }

    fn store<'a>(&'a mut self, mut rows: Rows<'a>) -> Result<()> {
        if !(self.wearer.is_empty() && self.deriver.is_empty()) {
            let width = self.deriver.channels().len();
            let values = zeroed(&mut self.derived, rows.len() * width);
            for (row, out) in rows.iter().zip(values.chunks_exact_mut(width)) {
                let recorded = &mut out[..rows.width];
                recorded.copy_from_slice(row.values);
                self.wearer.row(row.time, recorded)?;
                self.deriver.apply(out);
            }
            rows = Rows { width, values, ..rows };
        }
        self.buffer.push(rows);
        Ok(())
    }

    fn end_segment(&mut self, sink: &mut dyn FeatureSink) -> Result<()> {
        self.wearer.split()?;
        self.deriver.restart();
        let rows = self.buffer.rows();
        self.buffer.end_segment();
        let outcome = if rows < self.frontend.bank.geometry().length {
            self.short_segments += u64::from(rows > 0);
            Ok(())
        } else {
            self.flush(sink).and_then(|()| sink.segment_end(self.time(rows as f64)))
        };
        self.buffer.start_segment();
        self.wearer.start_segment();
        outcome
    }

    fn flush(&mut self, sink: &mut dyn FeatureSink) -> Result<()> {
        loop {
            let windows = self.buffer.take_ready(BATCH);
            if windows.is_empty() {
                return Ok(());
            }
            self.has_described = true;
            self.places.clear();
            for window in windows.clone() {
                let place = self.place(window);
                self.places.push(place);
            }
            let bank = &self.frontend.bank;
            let features = zeroed(&mut self.features, windows.len() * bank.names().len());
            self.buffers.fill(windows.len(), features, |part, out, scratch| {
                bank.extract(
                    &self.buffer,
                    windows.start + part.start..windows.start + part.end,
                    out,
                    scratch,
                )
            })?;
            sink.windows(&self.places, features)?;
        }
    }

    fn time(&self, sample: f64) -> Time {
        self.origin + self.frontend.time(sample)
    }

    fn place(&mut self, window: usize) -> Place {
        let Geometry { length, hop, .. } = self.frontend.bank.geometry();
        let (start, length, hop) = ((window * hop) as f64, length as f64, hop as f64);
        // On whole samples, so that every sample has one decision.
        let covered = start + ((length - hop) / 2.0).floor();
        let covers_start = if window == 0 { self.origin } else { self.time(covered) };
        Place {
            window: Interval { start: self.time(start), end: self.time(start + length) },
            covers: Interval { start: covers_start, end: self.time(covered + hop) },
            skipped: self.frontend.config.signal.skips_gaps() && self.buffer.has_filled(window),
            falling: self.wearer.is_falling(self.time(start + length / 2.0)),
        }
    }
}
