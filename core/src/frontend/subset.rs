//! Narrowing a selection of channels to some sensors.

use crate::data::{Channel, Recording};
use crate::signal::{Selection, SignalConfig, matches};

/// The sensors that a method is limited to.
#[derive(Clone, Copy)]
pub(crate) struct SensorSubset<'a> {
    pub(crate) sensors: &'a [String],
    /// A recording of the study, with all its sensors.
    pub(crate) recorded: &'a [Recording],
}

impl SensorSubset<'_> {
    /// Makes `signal` select only those of its channels that are of these sensors.
    pub(crate) fn narrow(self, signal: &mut SignalConfig) {
        // Patterns cannot be intersected, so the sensors' take the place of those that select, and
        // each channel that this would add is left out by its name.
        let before = signal.channels.clone();
        signal.channels.retain(|pattern| pattern.starts_with('!'));
        signal.channels.extend(self.sensors.iter().map(|sensor| pattern_of(sensor)));
        let selects = |patterns: &[String], channel: &Channel| {
            Selection { patterns, optional: true }.includes(channel)
        };
        for channel in self.recorded.iter().flat_map(Recording::channels) {
            if selects(&signal.channels, channel) && !selects(&before, channel) {
                signal.channels.push(format!("!{}", channel.name));
            }
        }
    }
}

pub(crate) fn is_of_sensor(channel: &Channel, sensor: &str) -> bool {
    matches(&pattern_of(sensor), &channel.name)
}

fn pattern_of(sensor: &str) -> String {
    format!("{sensor}_*")
}
