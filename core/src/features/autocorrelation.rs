//! How regularly a channel repeats.

use serde::{Deserialize, Serialize};

use super::per_channel::{ChannelFeatures, per_channel};
use super::{Blueprint, Extractor, Input};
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
        let at_lags = self.lags.iter().map(|lag| format!("autocorrelation_{lag}"));
        let suffixes: Vec<String> =
            ["regularity", "period"].map(String::from).into_iter().chain(at_lags).collect();
        let lags = self.lags.iter().map(|&lag| samples(lag)).collect();
        let longest = samples(self.max_period).min(input.length / 2);
        per_channel(Lags { lags, longest, rate: input.rate }, &suffixes, input)
    }
}

struct Lags {
    lags: Vec<usize>,
    longest: usize,
    rate: f64,
}

impl ChannelFeatures for Lags {
    type Buffers = Vec<f64>;

    #[inline(always)]
    fn describe(&self, samples: &[f64], out: &mut [f64], centred: &mut Vec<f64>) {
        let mean = mean(samples);
        centred.clear();
        centred.extend(samples.iter().map(|value| value - mean));
        let product = |lag: usize| sum_of_pairs(centred, &centred[lag..], |a, b| a * b);
        let scale = ratio(1.0, product(0));
        // The highest value after the first fall below zero; before that, any signal resembles itself.
        let values = (1..=self.longest).map(|lag| (product(lag) * scale, lag));
        let peak = values
            .skip_while(|&(value, _)| value >= 0.0)
            .fold((0.0, 0), |best, next| if next.0 > best.0 { next } else { best });
        (out[0], out[1]) = (peak.0, peak.1 as f64 / self.rate);
        for (out, &lag) in out[2..].iter_mut().zip(&self.lags) {
            *out = product(lag) * scale;
        }
    }
}
