//! How regularly a channel repeats.

use serde::{Deserialize, Serialize};

use super::extractor::{Blueprint, Extractor, Input};
use super::per_channel::{ChannelFeatures, per_channel};
use crate::support::config::check_range;
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, ratio, sum_of_pairs};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Autocorrelation {
    /// Seconds at which to give the autocorrelation itself.
    lags: Vec<f64>,
    /// The longest period sought, in seconds; no more than half the span is ever searched.
    max_period: f64,
}

impl Default for Autocorrelation {
    fn default() -> Self {
        Self { lags: Vec::new(), max_period: 2.0 }
    }
}

impl Blueprint for Autocorrelation {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        input.require_length(4)?;
        check_range("max_period", self.max_period, 0.0..=86_400.0)?;
        let samples = |seconds: f64| (seconds * input.rate).round() as usize;
        for &lag in &self.lags {
            check_range("lags", lag, 0.5 / input.rate..=(input.length - 1) as f64 / input.rate)?;
        }
        let mut suffixes = vec!["regularity".to_owned(), "period".to_owned()];
        suffixes.extend(self.lags.iter().map(|lag| format!("autocorrelation_{lag}")));
        let lags = self.lags.iter().map(|&lag| samples(lag)).collect();
        let longest_period = samples(self.max_period).min(input.length / 2);
        per_channel(
            AutocorrelationFeatures { lags, longest_period, rate: input.rate },
            &suffixes,
            input,
        )
    }
}

/// The lags and the period are in samples.
struct AutocorrelationFeatures {
    lags: Vec<usize>,
    longest_period: usize,
    rate: f64,
}

impl ChannelFeatures for AutocorrelationFeatures {
    type Buffers = Vec<f64>;

    #[inline(always)]
    fn describe(&self, samples: &[f64], out: &mut [f64], centred: &mut Vec<f64>) {
        let mean = mean(samples);
        centred.clear();
        centred.extend(samples.iter().map(|value| value - mean));
        let product = |lag: usize| sum_of_pairs(centred, &centred[lag..], |a, b| a * b);
        let scale = ratio(1.0, product(0));
        // The peak is sought after the first fall below zero: at short lags any signal resembles
        // itself.
        let mut has_fallen = false;
        let mut peak = 0.0;
        let mut peak_lag = 0;
        for lag in 1..=self.longest_period {
            let value = product(lag) * scale;
            has_fallen |= value < 0.0;
            if has_fallen && value > peak {
                peak = value;
                peak_lag = lag;
            }
        }
        out[0] = peak;
        out[1] = peak_lag as f64 / self.rate;
        for (out, &lag) in out[2..].iter_mut().zip(&self.lags) {
            *out = product(lag) * scale;
        }
    }
}
