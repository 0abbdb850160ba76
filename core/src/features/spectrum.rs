//! Features of the periodogram, after the mean is removed.

use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex64;
use realfft::{RealFftPlanner, RealToComplex};
use serde::{Deserialize, Serialize};

use super::per_channel::{ChannelFeatures, per_channel, spelt};
use super::{Blueprint, Extractor, Input};
use crate::support::config::check_range;
use crate::support::error::{Error, Result};
use crate::support::matrix::sums::{extremes, mean, ratio, sum_of, sum_of_pairs};
use crate::support::scratch::zeroed;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Measure {
    /// The power at all frequencies above 0.
    Energy,
    /// That power in decibels.
    Level,
    /// From 0 for one tone to 1 for white noise.
    Entropy,
    Centroid,
    /// The strongest frequency.
    Peak,
    /// The strongest frequency's share of the power.
    PeakShare,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Spectrum {
    measures: Vec<Measure>,
    /// Each gives the power above its first frequency, up to and including its second.
    bands: Vec<[f64; 2]>,
    /// How many bands of equal width in octaves to give the shares of, in decibels.
    log_bands: usize,
}

impl Default for Spectrum {
    fn default() -> Self {
        let measures = vec![Measure::Entropy, Measure::Centroid, Measure::Peak, Measure::PeakShare];
        Self { measures, bands: Vec::new(), log_bands: 0 }
    }
}

impl Blueprint for Spectrum {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        check_range("log_bands", self.log_bands, 0..=200)?;
        input.require_length(4.max(2 * self.log_bands))?;
        let spacing = input.rate / input.length as f64;
        let frequencies: Vec<f64> =
            (1..=input.length / 2).map(|bin| bin as f64 * spacing).collect();
        let bands = self.bands.iter().map(|&band| band_bins(band, input)).collect::<Result<_>>()?;
        let measures = spelt(&self.measures).into_iter().map(|name| format!("spectral_{name}"));
        let suffixes: Vec<String> = measures
            .chain(self.bands.iter().map(|[low, high]| format!("band_{low}_{high}")))
            .chain(
                (1..=self.log_bands).map(|band| format!("log_band_{band}_of_{}", self.log_bands)),
            )
            .collect();
        let fft = RealFftPlanner::new().plan_fft_forward(input.length);
        per_channel(
            Periodogram {
                fft,
                frequencies,
                measures: self.measures.clone(),
                bands,
                log_bands: log_bins(self.log_bands, input.length / 2),
            },
            &suffixes,
            input,
        )
    }
}

/// `count` runs of `bins`, each a constant factor wider than the last but at least one bin wide.
fn log_bins(count: usize, bins: usize) -> Vec<Range<usize>> {
    let edge = |band: usize| {
        (((bins + 1) as f64).powf(band as f64 / count as f64).round() as usize - 1).max(band)
    };
    (0..count).map(|band| edge(band)..edge(band + 1)).collect()
}

/// Silence has the finite level of -200 dB.
fn decibels(power: f64) -> f64 {
    10.0 * power.max(1e-20).log10()
}

fn band_bins([low, high]: [f64; 2], input: Input<'_>) -> Result<Range<usize>> {
    let spacing = input.rate / input.length as f64;
    let bins_up_to = |frequency: f64| ((frequency / spacing + 1e-9) as usize).min(input.length / 2);
    let problem = if !(0.0 <= low && low < high && high <= input.rate / 2.0) {
        format!("must rise, from 0 at least to half the rate ({} Hz) at most", input.rate / 2.0)
    } else if bins_up_to(low) == bins_up_to(high) {
        format!("holds no frequency of this window, whose resolution is {spacing:.3} Hz")
    } else {
        return Ok(bins_up_to(low)..bins_up_to(high));
    };
    Err(Error::config(format!("bands: the band from {low} to {high} Hz {problem}")))
}

struct Periodogram {
    fft: Arc<dyn RealToComplex<f64>>,
    frequencies: Vec<f64>,
    measures: Vec<Measure>,
    bands: Vec<Range<usize>>,
    log_bands: Vec<Range<usize>>,
}

#[derive(Default)]
struct Buffers {
    centred: Vec<f64>,
    bins: Vec<Complex64>,
    work: Vec<Complex64>,
    power: Vec<f64>,
}

impl Periodogram {
    /// The power at each frequency above 0, which adds up to the variance.
    #[inline(always)]
    fn power<'a>(&self, samples: &[f64], buffers: &'a mut Buffers) -> &'a [f64] {
        let Buffers { centred, bins, work, power } = buffers;
        let mean = mean(samples);
        centred.clear();
        centred.extend(samples.iter().map(|value| value - mean));
        let bins = zeroed(bins, self.fft.complex_len());
        work.resize(self.fft.get_scratch_len(), Complex64::default());
        self.fft
            .process_with_scratch(centred, bins, work)
            .expect("the buffers have the plan's sizes");
        let scale = 2.0 / (samples.len() as f64).powi(2);
        power.clear();
        power.extend(bins[1..].iter().map(|bin| bin.norm_sqr() * scale));
        if let (Some(highest), 0) = (power.last_mut(), samples.len() % 2) {
            *highest /= 2.0;
        }
        power
    }
}

impl ChannelFeatures for Periodogram {
    type Buffers = Buffers;

    #[inline(always)]
    fn describe(&self, samples: &[f64], out: &mut [f64], buffers: &mut Buffers) {
        let power = self.power(samples, buffers);
        let total = sum_of(power, |power| power);
        let scale = ratio(1.0, total);
        let [_, peak_power] = extremes(power);
        let peak = power.iter().position(|&power| power == peak_power && power > 0.0);
        let surprise = |share: f64| if share > 0.0 { -share * share.ln() } else { 0.0 };
        let measures = self.measures.iter().map(|measure| match measure {
            Measure::Energy => total,
            Measure::Level => decibels(total),
            Measure::Entropy => {
                sum_of(power, |power| surprise(power * scale)) / (power.len() as f64).ln()
            }
            Measure::Centroid => {
                sum_of_pairs(power, &self.frequencies, |power, at| power * at) * scale
            }
            Measure::Peak => peak.map_or(0.0, |bin| self.frequencies[bin]),
            Measure::PeakShare => peak_power * scale,
        });
        let bands = self.bands.iter().map(|bins| sum_of(&power[bins.clone()], |power| power));
        let shares = self
            .log_bands
            .iter()
            .map(|bins| decibels(sum_of(&power[bins.clone()], |power| power) * scale));
        for (out, value) in out.iter_mut().zip(measures.chain(bands).chain(shares)) {
            *out = value;
        }
    }
}
