//! What the training recordings settle about a front end: channels, units, rate, what their signals
//! are like, and whether dead sensors are dropped. None of it uses labels.

use std::borrow::Cow;
use std::sync::Arc;

use super::config::FrontendConfig;
use super::prepared::Frontend;
use crate::data::{Channel, Entry, Recording, Time};
use crate::registry::Registry;
use crate::signal::{Selection, SignalProfile, dead_time, main_rate, with_evident_units};
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::text::{listed, quoted};

/// Where more than this share of the training data looks dead, as made-up or very coarse data does,
/// that is evidently how these sensors work, and dead stretches are kept.
const MOST_DEAD_SHARE: f64 = 0.1;

/// What one recording shows.
struct Survey {
    /// That of the fastest sensor in use.
    rate: Option<f64>,
    /// Both are summed over the sensors' files.
    dead_time: Time,
    duration: Time,
    profile: SignalProfile,
    /// The channels in use that state a unit.
    with_units: Vec<Channel>,
}

impl Frontend {
    /// The front end for recordings like `entries`. The first of them names the channels.
    pub(crate) fn for_entries(
        mut config: FrontendConfig,
        entries: &[&Entry],
        registry: &Registry,
        task: Task<'_>,
    ) -> Result<Arc<Self>> {
        let first = entries.first().ok_or_else(|| Error::data("the data set has no recordings"))?;
        let mut channels = training_channels(&config, &read(first, task)?, task)?;
        let surveys = task.part(0.0).map_in_turn(entries, |entry, task| {
            Ok(Survey::of(&read(entry, task)?, &channels, &config))
        })?;
        adopt_stated_units(&mut channels, &surveys);
        let profiles: Vec<&SignalProfile> = surveys.iter().map(|survey| &survey.profile).collect();
        config.signal.profile = Some(SignalProfile::of_training(&profiles));
        Self::from_surveys(config, channels, &surveys, registry, task)
    }

    /// The front end for one recording.
    pub(crate) fn for_recording(
        mut config: FrontendConfig,
        recording: &Recording,
        registry: &Registry,
        task: Task<'_>,
    ) -> Result<Arc<Self>> {
        let sensors = std::slice::from_ref(recording);
        let channels = selected_channels(&config, sensors)?;
        let survey = Survey::of(sensors, &channels, &config);
        config.signal.profile = Some(survey.profile.clone());
        Self::from_surveys(config, channels, &[survey], registry, task)
    }

    fn from_surveys(
        mut config: FrontendConfig,
        channels: Vec<Channel>,
        surveys: &[Survey],
        registry: &Registry,
        task: Task<'_>,
    ) -> Result<Arc<Self>> {
        let rate = config.signal.rate.or_else(|| median_rate(surveys));
        let rate = rate.ok_or_else(|| Error::data("a recording needs at least two rows"))?;
        let dead_share = dead_share(surveys);
        if config.signal.health.drop_dead && dead_share > MOST_DEAD_SHARE {
            config.signal.health.drop_dead = false;
            task.warn(format!(
                "{:.0}% of the data looks stuck or not worn, so signal.health.drop_dead was turned \
                 off and such time is taken as it is; check those sensors, or set the key to false",
                100.0 * dead_share
            ));
        }
        Self::new(config, channels, rate, registry).map(Arc::new)
    }
}

impl Survey {
    fn of(sensors: &[Recording], used: &[Channel], config: &FrontendConfig) -> Self {
        let is_used = |channel: &Channel| used.iter().any(|used| used.name == channel.name);
        let channels = sensors.iter().flat_map(Recording::channels);
        let mut survey = Self {
            rate: None,
            dead_time: Time::ZERO,
            duration: Time::ZERO,
            profile: SignalProfile::of(sensors, used, &config.signal),
            with_units: channels.filter(|it| it.unit.is_some() && is_used(it)).cloned().collect(),
        };
        for sensor in sensors {
            if sensor.channels().iter().any(is_used) {
                survey.rate = survey.rate.into_iter().chain(main_rate(sensor)).reduce(f64::max);
            }
            let span = sensor.span().unwrap_or_default();
            survey.dead_time += dead_time(sensor, span, &config.signal.health);
            survey.duration += span.duration();
        }
        survey
    }
}

fn read<'a>(entry: &'a Entry, task: Task<'_>) -> Result<Cow<'a, [Recording]>> {
    entry.recordings(task).map_err(|error| error.at(&entry.name))
}

/// The channels of `sensors` that the key `signal.channels` selects.
fn selected_channels(config: &FrontendConfig, sensors: &[Recording]) -> Result<Vec<Channel>> {
    let offered: Vec<Channel> = sensors.iter().flat_map(with_evident_units).collect();
    let selection = Selection { patterns: &config.signal.channels, optional: false };
    let positions = selection
        .among(&offered)
        .map_err(|error| config.origin.place(error.at("signal.channels")))?;
    Ok(positions.into_iter().map(|position| offered[position].clone()).collect())
}

/// The selected channels, without the identifiers among arrays. A file's reader has left out its own.
fn training_channels(
    config: &FrontendConfig,
    sensors: &[Recording],
    task: Task<'_>,
) -> Result<Vec<Channel>> {
    let selected = selected_channels(config, sensors)?;
    let is_left_out = |channel: &Channel| {
        let mut identifiers = sensors.iter().flat_map(Recording::unscreened_identifiers);
        identifiers.any(|identifier| identifier.name == channel.name)
            && !config.signal.channels.contains(&channel.name)
    };
    let (left_out, kept): (Vec<Channel>, Vec<_>) = selected.iter().cloned().partition(is_left_out);
    if left_out.is_empty() || kept.is_empty() {
        return Ok(selected);
    }
    task.warn(format!(
        "columns that identify a label, subject, trial or row were left out: {}; to keep one, name \
         it in the key signal.channels, as in [\"*\", {}]",
        listed(left_out.iter().map(|channel| &channel.name)),
        quoted(&left_out[0].name)
    ));
    Ok(kept)
}

/// Gives each channel that has no unit the first one that a later recording states. Otherwise
/// recordings in different units would be mixed unconverted.
fn adopt_stated_units(channels: &mut [Channel], surveys: &[Survey]) {
    for channel in channels.iter_mut().filter(|channel| channel.unit.is_none()) {
        let mut stated = surveys.iter().flat_map(|survey| &survey.with_units);
        channel.unit = stated.find(|it| it.name == channel.name).and_then(|it| it.unit.clone());
    }
}

fn median_rate(surveys: &[Survey]) -> Option<f64> {
    let mut rates: Vec<f64> = surveys.iter().filter_map(|survey| survey.rate).collect();
    rates.sort_by(f64::total_cmp);
    rates.get(rates.len() / 2).copied()
}

fn dead_share(surveys: &[Survey]) -> f64 {
    let dead: f64 = surveys.iter().map(|survey| survey.dead_time.seconds()).sum();
    let all: f64 = surveys.iter().map(|survey| survey.duration.seconds()).sum();
    dead / all
}
