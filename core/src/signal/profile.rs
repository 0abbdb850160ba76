//! The plain facts about a model's training signals that other recordings are checked against.

use serde::{Deserialize, Serialize};

use super::SignalConfig;
use super::gravity::GravityMeter;
use super::rates::{RateTally, longest_step};
use super::source::Source;
use crate::data::{Channel, Recording, Time};

/// A channel is slow by nature, as a heart rate is, if it takes new values at less than this many
/// hertz, and at less than this share of the recording's rate.
const SLOW_HZ: f64 = 10.0;
const SLOW_SHARE: f64 = 0.25;

/// Each triad's and lone channel's rate, and whether an accelerometer has gravity. A model stores
/// it; those of the first release have none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SignalProfile {
    sources: Vec<SourceProfile>,
    #[serde(skip)]
    pub(super) basis: Basis,
}

/// Where a profile comes from, which decides how a departure from it is worded.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Basis {
    #[default]
    TrainingData,
    /// The recording that is being checked.
    OwnRecording,
    /// The needs of some work, such as "finding falls".
    Work(&'static str),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SourceProfile {
    name: String,
    /// In hertz. `None` if it is slow by nature, so that any rate will do.
    pub(super) rate: Option<f64>,
    /// `None` if it is no accelerometer, or if that cannot be told without a unit.
    pub(super) has_gravity: Option<bool>,
}

impl SignalProfile {
    /// What one recording, which may come as one part per sensor, shows of the `used` channels.
    pub(crate) fn of(sensors: &[Recording], used: &[Channel], config: &SignalConfig) -> Self {
        let rates: Vec<Option<f64>> = sensors.iter().map(Recording::rate).collect();
        let fastest = rates.iter().flatten().copied().fold(0.0, f64::max);
        let mut sources = Vec::new();
        for (sensor, rate) in sensors.iter().zip(rates) {
            let Some(rate) = rate else { continue };
            let max_gap = Time::of_samples(longest_step(config, rate), 1.0);
            let channels = as_taken(sensor.channels(), used);
            for source in Source::all_of(&channels) {
                let is_used = |&at: &usize| used.iter().any(|it| it.name == channels[at].name);
                if source.columns.iter().any(is_used) {
                    sources.push(SourceProfile {
                        rate: rate_of(&source, sensor, max_gap, fastest),
                        has_gravity: gravity_of(&source, sensor, &channels),
                        name: source.name,
                    });
                }
            }
        }
        Self { sources, basis: Basis::OwnRecording }
    }

    /// What most of the training recordings show.
    pub(crate) fn of_training(recordings: &[&Self]) -> Self {
        let mut sources: Vec<SourceProfile> = Vec::new();
        for SourceProfile { name, .. } in recordings.iter().flat_map(|it| &it.sources) {
            if sources.iter().all(|known| known.name != *name) {
                let all = || recordings.iter().filter_map(|it| it.source(name));
                sources.push(SourceProfile {
                    name: name.clone(),
                    rate: median(all().map(|source| source.rate)),
                    has_gravity: median(all().map(|source| source.has_gravity)),
                });
            }
        }
        Self { sources, basis: Basis::TrainingData }
    }

    /// A stand-in for a model that has no profile: it expects `rate` of accelerometers and
    /// gyroscopes, and of other sources the rate that they mostly have in this recording.
    pub(super) fn presumed(sensors: &[Recording], used: &[Channel], rate: f64) -> Self {
        let mut sources = Self::of(sensors, used, &SignalConfig::default()).sources;
        let motion = Source::all_of(used).into_iter().filter(|source| source.measures_motion);
        let motion: Vec<String> = motion.map(|source| source.name).collect();
        for source in &mut sources {
            source.has_gravity = None;
            if motion.contains(&source.name) {
                source.rate = Some(rate);
            }
        }
        Self { sources, basis: Basis::TrainingData }
    }

    /// For `work` that needs the accelerometer `triad` with gravity, and at about `rate` hertz.
    pub(crate) fn for_work(work: &'static str, triad: &str, rate: Option<f64>) -> Self {
        let source = SourceProfile { name: triad.into(), rate, has_gravity: Some(true) };
        Self { sources: vec![source], basis: Basis::Work(work) }
    }

    pub(super) fn source(&self, name: &str) -> Option<&SourceProfile> {
        self.sources.iter().find(|source| source.name == name)
    }
}

/// The `offered` channels. Those that state no unit get the one of their namesake in `used`.
fn as_taken(offered: &[Channel], used: &[Channel]) -> Vec<Channel> {
    let taken = |channel: &Channel| {
        let namesake = used.iter().find(|it| it.name == channel.name);
        namesake.filter(|_| channel.unit.is_none()).unwrap_or(channel).clone()
    };
    offered.iter().map(taken).collect()
}

/// The source's main rate, unless it is slow by nature beside a sensor of `fastest` hertz.
fn rate_of(source: &Source, sensor: &Recording, max_gap: Time, fastest: f64) -> Option<f64> {
    let mut tally = RateTally::new(max_gap);
    let (mut samples, mut changes, mut last_value) = (0u64, 0u64, f64::NAN);
    for (time, row) in sensor.rows().filter(|(_, row)| source.is_in(row)) {
        tally.add(time);
        let value = row[source.columns[0]];
        samples += 1;
        changes += u64::from(value != last_value);
        last_value = value;
    }
    let rate = tally.main_rate()?;
    // Many loggers repeat a slow channel's value in every row.
    let rate_of_changes = rate * changes as f64 / samples as f64;
    let is_slow_by_nature =
        !source.measures_motion && rate_of_changes < SLOW_HZ.min(SLOW_SHARE * fastest);
    (!is_slow_by_nature).then_some(rate)
}

fn gravity_of(source: &Source, sensor: &Recording, channels: &[Channel]) -> Option<bool> {
    let triad = source.accelerometer.as_ref()?;
    let mut meter = GravityMeter::new(source.unit_in_g(channels));
    sensor.rows().for_each(|(time, row)| meter.add(time, triad.vector(row)));
    meter.shows_gravity()
}

/// The upper median, in which `None` is the least value.
fn median<T: PartialOrd + Copy>(values: impl Iterator<Item = Option<T>>) -> Option<T> {
    let mut values: Vec<Option<T>> = values.collect();
    values.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    *values.get(values.len() / 2)?
}
