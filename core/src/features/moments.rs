//! Moments and energy.

use serde::{Deserialize, Serialize};

use super::extractor::{Blueprint, Extractor, Input};
use super::per_channel::{ChannelFeatures, measure_names, per_channel};
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, ratio, sum_of, variance};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum MomentMeasure {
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
    measures: Vec<MomentMeasure>,
}

impl Default for Moments {
    fn default() -> Self {
        Self {
            measures: vec![
                MomentMeasure::Mean,
                MomentMeasure::Std,
                MomentMeasure::Skewness,
                MomentMeasure::Kurtosis,
            ],
        }
    }
}

impl Blueprint for Moments {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        per_channel(self.clone(), &measure_names(&self.measures), input)
    }
}

impl ChannelFeatures for Moments {
    type Buffers = ();

    #[inline(always)]
    fn describe(&self, samples: &[f64], out: &mut [f64], (): &mut ()) {
        let mean = mean(samples);
        // The mean alone needs no second pass over the samples.
        if let [MomentMeasure::Mean] = self.measures[..] {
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
                MomentMeasure::Mean => mean,
                MomentMeasure::Std => variance.sqrt(),
                MomentMeasure::Variance => variance,
                MomentMeasure::Skewness => {
                    sum_of(samples, |value| cube(standardized(value))) / count
                }
                MomentMeasure::Kurtosis if scale == 0.0 => 0.0,
                MomentMeasure::Kurtosis => {
                    sum_of(samples, |value| square(square(standardized(value)))) / count - 3.0
                }
                MomentMeasure::Deviation => sum_of(samples, |value| (value - mean).abs()) / count,
                MomentMeasure::Energy => variance + mean * mean,
                MomentMeasure::Rms => (variance + mean * mean).sqrt(),
            };
        }
    }
}
