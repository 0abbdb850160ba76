//! Pearson's correlation between channels.

use pulp::Simd;
use serde::{Deserialize, Serialize};

use super::extractor::{Blueprint, Extractor, Input};
use super::vectorised::{Kernel, Vectorised};
use crate::data::triads;
use crate::signal::Windows;
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, ratio, sum_of_pairs, variance};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum PairChoice {
    /// The axes of one triad.
    #[default]
    Within,
    /// The axes of different triads.
    Between,
    /// Any two channels.
    All,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Correlation {
    pairs: PairChoice,
}

impl Blueprint for Correlation {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        input.require_length(2)?;
        let count = input.channels.len();
        let mut triad_of = vec![None; count];
        for (number, triad) in triads(input.channels).iter().enumerate() {
            for axis in triad.axes {
                triad_of[axis] = Some(number);
            }
        }
        let is_wanted = |a: usize, b: usize| {
            let triads = triad_of[a].zip(triad_of[b]);
            match self.pairs {
                PairChoice::All => true,
                PairChoice::Within => triads.is_some_and(|(a, b)| a == b),
                PairChoice::Between => triads.is_some_and(|(a, b)| a != b),
            }
        };
        let mut pairs = Vec::new();
        for a in 0..count {
            pairs.extend((a + 1..count).filter(|&b| is_wanted(a, b)).map(|b| [a, b]));
        }
        let name = |at: usize| &input.channels[at].name;
        let names =
            pairs.iter().map(|&[a, b]| format!("{}.correlation_{}", name(a), name(b))).collect();
        Ok((Box::new(Vectorised(CorrelationFeatures { pairs })), names))
    }
}

struct CorrelationFeatures {
    /// The two channels of each feature.
    pairs: Vec<[usize; 2]>,
}

#[derive(Clone, Copy)]
struct ChannelMoments {
    mean: f64,
    std: f64,
}

impl Kernel for CorrelationFeatures {
    type Buffers = Vec<ChannelMoments>;

    #[inline(always)]
    fn run<S: Simd>(
        &self,
        _: S,
        windows: Windows<'_>,
        out: &mut [f64],
        moments: &mut Self::Buffers,
    ) {
        for (window, row) in out.chunks_exact_mut(self.pairs.len()).enumerate() {
            moments.clear();
            for channel in 0..windows.channels.len() {
                let samples = windows.get(window, channel);
                let mean = mean(samples);
                moments.push(ChannelMoments { mean, std: variance(samples, mean).sqrt() });
            }
            for (out, &[a, b]) in row.iter_mut().zip(&self.pairs) {
                let of_a = moments[a];
                let of_b = moments[b];
                let product = |a: f64, b: f64| (a - of_a.mean) * (b - of_b.mean);
                let sum = sum_of_pairs(windows.get(window, a), windows.get(window, b), product);
                let covariance = sum / windows.length as f64;
                // Rounding can take the quotient just past 1.
                *out = ratio(covariance, of_a.std * of_b.std).clamp(-1.0, 1.0);
            }
        }
    }
}
