//! How a channel runs over time: slope, crossings and integrals.

use serde::{Deserialize, Serialize};

use super::per_channel::{ChannelFeatures, per_channel, spelt};
use super::{Blueprint, Extractor, Input};
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, slope, sum_of, sum_of_pairs};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Measure {
    /// Of the least-squares line, a second.
    Slope,
    /// Crossings of the mean, a second.
    MeanCrossings,
    ZeroCrossings,
    /// By the trapezoid rule.
    Integral,
    AbsoluteIntegral,
    /// The distance that the value travels, a second.
    Change,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Trend {
    measures: Vec<Measure>,
}

impl Default for Trend {
    fn default() -> Self {
        Self { measures: vec![Measure::Slope, Measure::MeanCrossings, Measure::Change] }
    }
}

impl Blueprint for Trend {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        input.require_length(2)?;
        per_channel(
            AtRate { measures: self.measures.clone(), rate: input.rate },
            &spelt(&self.measures),
            input,
        )
    }
}

struct AtRate {
    measures: Vec<Measure>,
    rate: f64,
}

impl ChannelFeatures for AtRate {
    type Buffers = ();

    #[inline(always)]
    fn describe(&self, samples: &[f64], out: &mut [f64], (): &mut ()) {
        let last = samples.len() - 1;
        let seconds = last as f64 / self.rate;
        let crossings =
            |level: f64| {
                sum_of_pairs(samples, &samples[1..], |a, b| {
                    if (a > level) == (b > level) { 0.0 } else { 1.0 }
                }) / seconds
            };
        let integral = |sum: f64, ends: f64| (sum - ends / 2.0) / self.rate;
        for (out, measure) in out.iter_mut().zip(&self.measures) {
            *out = match measure {
                Measure::Slope => slope(samples) * self.rate,
                Measure::MeanCrossings => crossings(mean(samples)),
                Measure::ZeroCrossings => crossings(0.0),
                Measure::Integral => {
                    integral(sum_of(samples, |value| value), samples[0] + samples[last])
                }
                Measure::AbsoluteIntegral => {
                    integral(sum_of(samples, f64::abs), samples[0].abs() + samples[last].abs())
                }
                Measure::Change => {
                    sum_of_pairs(samples, &samples[1..], |a, b| (b - a).abs()) / seconds
                }
            };
        }
    }
}
