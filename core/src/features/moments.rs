//! Moments and energy.

use serde::{Deserialize, Serialize};

use super::per_channel::{ChannelFeatures, per_channel, spelt};
use super::{Blueprint, Extractor, Input};
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, ratio, sum_of, variance};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Measure {
    Mean,
    Std,
    Variance,
    Skewness,
    /// Excess kurtosis, and 0 for a constant.
    Kurtosis,
    /// The mean distance from the mean.
    Deviation,
    /// The mean square.
    Energy,
    Rms,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Moments {
    measures: Vec<Measure>,
}

impl Default for Moments {
    fn default() -> Self {
        Self { measures: vec![Measure::Mean, Measure::Std, Measure::Skewness, Measure::Kurtosis] }
    }
}

impl Blueprint for Moments {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        per_channel(self.clone(), &spelt(&self.measures), input)
    }
}

impl ChannelFeatures for Moments {
    type Buffers = ();

    #[inline(always)]
    fn describe(&self, samples: &[f64], out: &mut [f64], (): &mut ()) {
        let mean = mean(samples);
        if let [Measure::Mean] = self.measures[..] {
            out[0] = mean;
            return;
        }
        let variance = variance(samples, mean);
        let count = samples.len() as f64;
        let scale = ratio(1.0, variance.sqrt());
        let standardized = |value: f64| (value - mean) * scale;
        // Unlike `powi`, this is vectorised.
        let square = |value: f64| value * value;
        let cube = |value: f64| value * square(value);
        for (out, measure) in out.iter_mut().zip(&self.measures) {
            *out = match measure {
                Measure::Mean => mean,
                Measure::Std => variance.sqrt(),
                Measure::Variance => variance,
                Measure::Skewness => sum_of(samples, |value| cube(standardized(value))) / count,
                Measure::Kurtosis if scale == 0.0 => 0.0,
                Measure::Kurtosis => {
                    sum_of(samples, |value| square(square(standardized(value)))) / count - 3.0
                }
                Measure::Deviation => sum_of(samples, |value| (value - mean).abs()) / count,
                Measure::Energy => variance + mean * mean,
                Measure::Rms => (variance + mean * mean).sqrt(),
            };
        }
    }
}
