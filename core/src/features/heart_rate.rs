//! The mean and gradient of heart rate.

use serde::{Deserialize, Serialize};

use super::extractor::{Blueprint, Extractor, Input};
use crate::data::{Channel, Quantity, Unit};
use crate::signal::Windows;
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, slope};
use crate::support::scratch::Scratch;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct HeartRate {}

fn is_heart_rate(channel: &Channel) -> bool {
    let unit = channel.unit.as_deref().and_then(Unit::parse);
    let has_pulse_unit = unit.is_some_and(|unit| unit.quantity == Quantity::Pulse);
    let is_pulse_word = |word: &str| ["hr", "heart", "heartrate", "pulse"].contains(&word);
    has_pulse_unit || channel.name.to_lowercase().split('_').any(is_pulse_word)
}

impl Blueprint for HeartRate {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        input.require_length(2)?;
        let channels: Vec<usize> =
            (0..input.channels.len()).filter(|&at| is_heart_rate(&input.channels[at])).collect();
        let names = |&at: &usize| {
            ["mean", "gradient"]
                .map(|measure| format!("{}.pulse_{measure}", input.channels[at].name))
        };
        let names = channels.iter().flat_map(names).collect();
        Ok((Box::new(HeartRateFeatures { channels, rate: input.rate }), names))
    }
}

struct HeartRateFeatures {
    channels: Vec<usize>,
    rate: f64,
}

impl Extractor for HeartRateFeatures {
    fn extract(&self, windows: Windows<'_>, out: &mut [f64], _: &mut Scratch) -> Result<()> {
        let (per_channel, _) = out.as_chunks_mut::<2>();
        for (window, row) in per_channel.chunks_exact_mut(self.channels.len()).enumerate() {
            for (out, &channel) in row.iter_mut().zip(&self.channels) {
                let samples = windows.get(window, channel);
                *out = [mean(samples), slope(samples) * self.rate];
            }
        }
        Ok(())
    }
}
