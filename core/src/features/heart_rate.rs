//! The mean and gradient of heart rate.

use serde::{Deserialize, Serialize};

use super::{Blueprint, Extractor, Input};
use crate::data::{Channel, Quantity, Unit};
use crate::signal::Windows;
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, slope};
use crate::support::scratch::Scratch;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct HeartRate {}

fn is_heart_rate(channel: &Channel) -> bool {
    let name = channel.name.to_lowercase();
    channel
        .unit
        .as_deref()
        .and_then(Unit::parse)
        .is_some_and(|unit| unit.quantity == Quantity::Pulse)
        || name.split('_').any(|word| ["hr", "heart", "heartrate", "pulse"].contains(&word))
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
        Ok((Box::new(Pulses { channels, rate: input.rate }), names))
    }
}

struct Pulses {
    channels: Vec<usize>,
    rate: f64,
}

impl Extractor for Pulses {
    fn extract(&self, windows: Windows<'_>, out: &mut [f64], _: &mut Scratch) -> Result<()> {
        for (window, row) in out.as_chunks_mut().0.chunks_exact_mut(self.channels.len()).enumerate()
        {
            for (out, &channel) in row.iter_mut().zip(&self.channels) {
                let samples = windows.get(window, channel);
                *out = [mean(samples), slope(samples) * self.rate];
            }
        }
        Ok(())
    }
}
