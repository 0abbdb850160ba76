//! Falls, from one accelerometer on the trunk.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::Direction;
use super::sensor::Sensor;
use super::watcher::Watcher;
use crate::data::{Channel, Events, Interval, Recording, Time};
use crate::feed::{Consumer, Told, feed_reader, feed_recording};
use crate::io::{RecordingReader, TableWriter};
use crate::signal::{ChannelMap, Item, Pipeline, Row, SignalConfig, degrees_between};
use crate::support::config::{self, Presets, check_range};
use crate::support::error::{Error, Result};
use crate::support::job::Job;

const PRESETS: Presets = Presets(&[
    ("default", include_str!("presets/default.toml")),
    ("rarefall", include_str!("presets/rarefall.toml")),
]);

/// Seconds from an impact: the posture before it, the fall itself, and the posture after.
const BEFORE: Range<f64> = -2.5..-1.5;
const DURING: Range<f64> = -1.0..1.0;
const AFTER: Range<f64> = 1.0..2.0;
/// Impacts this soon after a fall are part of it.
const SAME_FALL_SECONDS: f64 = 4.0;
/// Below this rate an impact is lost between samples.
pub(crate) const LOWEST_RATE: f64 = 19.0;

/// What makes a fall: an impact that meets every condition that is set. Also a chain's `[falls]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FallConfig {
    /// It may be left out where only one has an accelerometer.
    pub sensor: Option<String>,
    /// Which way is up in standing. Unset, it is found from walking.
    pub up: Option<Direction>,
    /// What falls are called in the output.
    pub label: String,
    /// The rate in hertz that it works at.
    rate: f64,
    /// The least magnitude in g, as the mean over `impact_span` seconds.
    impact: Option<f64>,
    impact_span: f64,
    /// The least rise in g from the lowest magnitude of the second before.
    swing: Option<f64>,
    /// The least angle between the postures before and after.
    turn: Option<f64>,
    /// The least angle between upright and the posture after.
    tilt: Option<f64>,
    /// The most motion after, in g.
    unrest: Option<f64>,
}

impl Default for FallConfig {
    fn default() -> Self {
        let label = "fall".into();
        Self {
            sensor: None,
            up: None,
            label,
            rate: 20.0,
            impact: None,
            impact_span: 0.0,
            swing: None,
            turn: None,
            tilt: None,
            unrest: None,
        }
    }
}

impl FallConfig {
    /// The preset `default` or `rarefall`, or else the file at that path. What has a line break or
    /// opens with a brace is taken as the text itself.
    pub fn resolve(preset_or_path: impl AsRef<Path>) -> Result<Self> {
        let origin = PRESETS.resolve(preset_or_path.as_ref())?;
        let config: Self = PRESETS.settings(&origin)?;
        config.check().map(|()| config).map_err(|error| origin.place(error))
    }

    /// Reads a chain's `[falls]` table, which extends `default` unless it names a preset or is whole, as one with a rate is.
    pub(crate) fn of_chain<'de, D: serde::Deserializer<'de>>(
        table: D,
    ) -> std::result::Result<Option<Self>, D::Error> {
        let Some(mut table) = Option::<config::Settings>::deserialize(table)? else {
            return Ok(None);
        };
        if !["extends", "rate"].iter().any(|key| table.contains_key(*key)) {
            table.insert("extends".into(), "default".into());
        }
        PRESETS.extended(table.into()).map(Some).map_err(serde::de::Error::custom)
    }

    pub(crate) fn check(&self) -> Result<()> {
        check_range("rate", self.rate, 20.0..=1000.0)?;
        check_range("impact_span", self.impact_span, 0.0..=1.0)?;
        for (key, value, most) in [
            ("impact", self.impact, 100.0),
            ("swing", self.swing, 100.0),
            ("turn", self.turn, 180.0),
            ("tilt", self.tilt, 180.0),
            ("unrest", self.unrest, 100.0),
        ] {
            check_range(key, value.unwrap_or(0.0), 0.0..=most)?;
        }
        match (self.impact.or(self.swing), self.label.is_empty()) {
            (None, _) => Err(Error::config("set impact or swing, or extend a preset")),
            (_, true) => Err(Error::config("label is empty")),
            _ => Ok(()),
        }
    }
}

/// Takes a recording's rows in chunks of any size, and gives each fall as the two seconds around
/// its impact. It is no medical device.
pub struct FallDetector {
    pipeline: Pipeline,
    judge: Judge,
    told: Told,
}

/// The steps from rows on the grid to falls.
struct Judge {
    config: FallConfig,
    watcher: Watcher,
    /// The segment's latest samples.
    recent: VecDeque<(Time, DVec3)>,
    /// How many at their end are still to be judged as impacts.
    unjudged: usize,
    up: Option<DVec3>,
    quiet_until: Option<Time>,
    falls: Vec<Interval>,
}

impl FallDetector {
    /// A detector for rows that hold `channels`.
    pub fn new(channels: &[Channel], config: &FallConfig) -> Result<Self> {
        config.check()?;
        let sensor = Sensor::find(channels, config.sensor.as_deref())?;
        let map = ChannelMap::new(
            channels,
            &sensor.acceleration.axes.map(|axis| channels[axis].clone()),
        )?;
        let judge = Judge {
            watcher: Watcher::new(&sensor),
            recent: VecDeque::new(),
            unjudged: 0,
            up: config.up.map(Direction::unit),
            quiet_until: None,
            falls: Vec::with_capacity(4),
            config: config.clone(),
        };
        // Lying still after a fall must not pass for a dead sensor.
        let mut signal = SignalConfig::default();
        signal.health.drop_dead = false;
        Ok(Self {
            pipeline: Pipeline::new(&signal, config.rate, None, map),
            judge,
            told: Told::default(),
        })
    }

    /// What it calls falls.
    pub fn label(&self) -> &str {
        &self.judge.config.label
    }

    /// The longest wait from a fall's start to its report, for rows at 20 Hz or more.
    pub fn latency(&self) -> Time {
        Time::of_samples(AFTER.end - DURING.start + 0.3, 1.0)
    }

    /// Takes `samples` in row order, with one rising time a row and NaN for a missing value.
    pub fn push(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        self.judge.falls.clear();
        self.pipeline.admit(times, samples)?;
        self.pipeline.push(times, samples, |item| self.judge.take(item))
    }

    /// Ends the recording and judges what was held back. The next push starts a new one.
    pub fn finish(&mut self) -> Result<()> {
        self.split().and_then(|()| self.judge.watcher.check_gravity(true))
    }

    /// Judges what was held back, at a gap.
    pub(crate) fn split(&mut self) -> Result<()> {
        self.judge.falls.clear();
        self.pipeline.finish(|item| self.judge.take(item))
    }

    /// The falls that the last [`push`](Self::push) or [`finish`](Self::finish) found.
    pub fn falls(&self) -> &[Interval] {
        &self.judge.falls
    }

    /// What the user should know about the rows so far, as far as it is news.
    pub fn take_warnings(&mut self) -> Vec<String> {
        let slow = self.pipeline.input_rate().filter(|&rate| rate < LOWEST_RATE);
        let slow = slow.map(|rate| {
            format!("at {rate:.1} Hz impacts are lost between samples; finding falls needs 20 Hz")
        });
        self.told.news(self.pipeline.data_warnings().into_iter().chain(slow).collect())
    }

    /// The falls in `recording`.
    pub fn detect(&mut self, recording: &Recording, job: &mut Job<'_>) -> Result<Events> {
        let mut events = Events::new();
        feed_recording(self, recording, job, |it| {
            it.falls().iter().try_for_each(|fall| events.push(fall.start, fall.end, it.label()))
        })?;
        Ok(events)
    }

    /// Writes the falls in all that `reader` gives as CSV, in constant memory. Errors other than
    /// `out`'s are an [`Error`] inside the `io::Error`.
    pub fn detect_to_csv(
        &mut self,
        reader: &mut RecordingReader,
        out: impl Write,
        job: &mut Job<'_>,
    ) -> io::Result<()> {
        let mut table = TableWriter::new(out);
        table.text_row(["start", "end", "label"])?;
        feed_reader(self, reader, job, |it| {
            it.falls().iter().try_for_each(|&fall| table.event(fall, it.label(), &[]))?;
            table.flush()
        })
    }
}

impl Consumer for FallDetector {
    const STAGE: &str = "finding falls";

    fn take(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        self.push(times, samples)
    }

    fn end(&mut self) -> Result<()> {
        self.finish()
    }

    fn conclude(&mut self) -> Result<Vec<String>> {
        Ok(self.take_warnings())
    }
}

impl Judge {
    fn samples(&self, seconds: f64) -> isize {
        (seconds * self.config.rate).round() as isize
    }

    /// The positions in `recent` that lie within `seconds` of `at`, at least one.
    fn around(&self, at: usize, seconds: Range<f64>) -> Range<usize> {
        let position = |seconds: f64| at.saturating_add_signed(self.samples(seconds));
        let start = position(seconds.start).min(self.recent.len() - 1);
        start..position(seconds.end).clamp(start + 1, self.recent.len())
    }

    fn vectors(&self, range: Range<usize>) -> impl ExactSizeIterator<Item = DVec3> + Clone {
        self.recent.range(range).map(|sample| sample.1)
    }

    fn take(&mut self, item: Item<'_>) -> Result<()> {
        let Item::Rows(rows) = item else {
            // A recording may end soon after a fall, but some of the posture after must be seen.
            self.judge_down_to(self.samples(0.5) as usize);
            self.recent.clear();
            self.watcher.restart();
            (self.unjudged, self.quiet_until) = (0, None);
            return Ok(());
        };
        rows.iter().try_for_each(|row| self.take_row(row))
    }

    fn take_row(&mut self, row: Row<'_>) -> Result<()> {
        let vector = DVec3::from_slice(row.values);
        if let Some(block) = self.watcher.push(row.time, vector) {
            self.watcher.check_gravity(false)?;
            // With no turn to go by, the first posture must stand in until there is walking.
            let first = Some(block.mean).filter(|_| self.config.turn.is_none());
            self.up = self
                .config
                .up
                .map(Direction::unit)
                .or_else(|| self.watcher.walking())
                .or(self.up)
                .or(first);
        }
        self.recent.push_back((row.time, vector));
        self.unjudged += 1;
        self.judge_down_to(self.samples(AFTER.end) as usize);
        if self.recent.len() > self.samples(AFTER.end - BEFORE.start) as usize {
            self.recent.pop_front();
        }
        Ok(())
    }

    fn judge_down_to(&mut self, left: usize) {
        while self.unjudged > left {
            let at = self.recent.len() - self.unjudged;
            let (time, during) = (self.recent[at].0, self.around(at, DURING));
            self.unjudged -= 1;
            if self.quiet_until.is_none_or(|until| time >= until) && self.is_fall(at) {
                self.quiet_until = Some(time + Time::of_samples(SAME_FALL_SECONDS, 1.0));
                let end = self.recent[during.end - 1].0 + Time::of_samples(1.0, self.config.rate);
                self.falls.push(Interval { start: self.recent[during.start].0, end });
            }
        }
    }

    /// The mean magnitude over the impact's span around `at`.
    fn impact(&self, at: usize) -> f64 {
        let reach = (self.samples(self.config.impact_span) / 2) as usize;
        let vectors = self.vectors(at.saturating_sub(reach)..self.recent.len().min(at + reach + 1));
        vectors.clone().map(DVec3::length).sum::<f64>() / vectors.len() as f64
    }

    fn is_fall(&self, at: usize) -> bool {
        let (Some(one_g), FallConfig { impact, swing, turn, tilt, unrest, .. }) =
            (self.watcher.one_g(), &self.config)
        else {
            return false;
        };
        let peak = self.impact(at);
        let lowest = || {
            self.vectors(self.around(at, DURING.start..0.0))
                .map(DVec3::length)
                .fold(f64::MAX, f64::min)
        };
        let is_impact = peak >= impact.or(*swing).unwrap_or(0.0) * one_g
            && swing.is_none_or(|swing| peak - lowest() > swing * one_g)
            && self.around(at, DURING).all(|other| self.impact(other) <= peak);
        if !is_impact {
            return false;
        }
        let after = self.around(at, AFTER);
        let after = self.vectors(
            after.start.min(after.end.saturating_sub(self.samples(0.25) as usize))..after.end,
        );
        let posture = after.clone().sum::<DVec3>() / after.len() as f64;
        let motion = (after.clone().map(|vector| vector.distance_squared(posture)).sum::<f64>()
            / after.len() as f64)
            .sqrt();
        turn.is_none_or(|turn| {
            degrees_between(self.vectors(self.around(at, BEFORE)).sum(), posture) > turn
        }) && tilt.zip(self.up).is_none_or(|(tilt, up)| degrees_between(up, posture) > tilt)
            && unrest.is_none_or(|unrest| motion < unrest * one_g)
    }
}
