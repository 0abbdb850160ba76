//! How a channel runs over time: slope, crossings and integrals.

use serde::{Deserialize, Serialize};

use super::extractor::{Blueprint, Extractor, Input};
use super::per_channel::{ChannelFeatures, measure_names, per_channel};
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, slope, sum_of, sum_of_pairs};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum TrendMeasure {
    /// The slope of the least-squares line, per second.
    Slope,
    /// Crossings of the mean, per second.
    MeanCrossings,
    ZeroCrossings,
    /// By the trapezoid rule.
    Integral,
    AbsoluteIntegral,
    /// The distance that the value travels, per second.
    Change,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Trend {
    measures: Vec<TrendMeasure>,
}

impl Default for Trend {
    fn default() -> Self {
        Self {
            measures: vec![TrendMeasure::Slope, TrendMeasure::MeanCrossings, TrendMeasure::Change],
        }
    }
}

impl Blueprint for Trend {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        input.require_length(2)?;
        let features = TrendFeatures { measures: self.measures.clone(), rate: input.rate };
        per_channel(features, &measure_names(&self.measures), input)
    }
}

struct TrendFeatures {
    measures: Vec<TrendMeasure>,
    rate: f64,
}

impl ChannelFeatures for TrendFeatures {
    type Buffers = ();

    #[inline(always)]
    fn describe(&self, samples: &[f64], out: &mut [f64], (): &mut ()) {
        let last = samples.len() - 1;
        let seconds = last as f64 / self.rate;
        let crossings = |level: f64| {
            let crosses = |a: f64, b: f64| if (a > level) == (b > level) { 0.0 } else { 1.0 };
            sum_of_pairs(samples, &samples[1..], crosses) / seconds
        };
        // The trapezoid rule counts the first and the last sample at half.
        let integral = |sum: f64, ends: f64| (sum - ends / 2.0) / self.rate;
        for (out, measure) in out.iter_mut().zip(&self.measures) {
            *out = match measure {
                TrendMeasure::Slope => slope(samples) * self.rate,
                TrendMeasure::MeanCrossings => crossings(mean(samples)),
                TrendMeasure::ZeroCrossings => crossings(0.0),
                TrendMeasure::Integral => {
                    integral(sum_of(samples, |value| value), samples[0] + samples[last])
                }
                TrendMeasure::AbsoluteIntegral => {
                    integral(sum_of(samples, f64::abs), samples[0].abs() + samples[last].abs())
                }
                TrendMeasure::Change => {
                    sum_of_pairs(samples, &samples[1..], |a, b| (b - a).abs()) / seconds
                }
            };
        }
    }
}
