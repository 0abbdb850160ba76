//! Pearson's correlation between channels.

use pulp::Simd;
use serde::{Deserialize, Serialize};

use super::vectorised::{Kernel, Vectorised};
use super::{Blueprint, Extractor, Input};
use crate::data::triads;
use crate::signal::Windows;
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, ratio, sum_of_pairs, variance};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Pairs {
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
    pairs: Pairs,
}

impl Blueprint for Correlation {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        input.require_length(2)?;
        let count = input.channels.len();
        let mut triad_of = vec![None; count];
        for (number, triad) in triads(input.channels).iter().enumerate() {
            triad.axes.iter().for_each(|&axis| triad_of[axis] = Some(number));
        }
        let is_wanted = |&(a, b): &(usize, usize)| match (self.pairs, triad_of[a].zip(triad_of[b]))
        {
            (Pairs::All, _) => true,
            (Pairs::Within, triads) => triads.is_some_and(|(a, b)| a == b),
            (Pairs::Between, triads) => triads.is_some_and(|(a, b)| a != b),
        };
        let pairs: Vec<_> = (0..count)
            .flat_map(|a| (a + 1..count).map(move |b| (a, b)))
            .filter(is_wanted)
            .collect();
        let name = |at: usize| &input.channels[at].name;
        let names =
            pairs.iter().map(|&(a, b)| format!("{}.correlation_{}", name(a), name(b))).collect();
        Ok((Box::new(Vectorised(PairList(pairs))), names))
    }
}

struct PairList(Vec<(usize, usize)>);

impl Kernel for PairList {
    /// Each channel's mean and standard deviation.
    type Buffers = Vec<(f64, f64)>;

    #[inline(always)]
    fn run<S: Simd>(
        &self,
        _: S,
        windows: Windows<'_>,
        out: &mut [f64],
        moments: &mut Self::Buffers,
    ) {
        for (window, row) in out.chunks_exact_mut(self.0.len()).enumerate() {
            moments.clear();
            for channel in 0..windows.channels.len() {
                let samples = windows.get(window, channel);
                let mean = mean(samples);
                moments.push((mean, variance(samples, mean).sqrt()));
            }
            for (out, &(a, b)) in row.iter_mut().zip(&self.0) {
                let ((mean_a, std_a), (mean_b, std_b)) = (moments[a], moments[b]);
                let product =
                    sum_of_pairs(windows.get(window, a), windows.get(window, b), |a, b| {
                        (a - mean_a) * (b - mean_b)
                    });
                *out = ratio(product / windows.length as f64, std_a * std_b).clamp(-1.0, 1.0);
            }
        }
    }
}
