//! Features of the periodogram, after the mean is removed.

use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex64;
use realfft::{RealFftPlanner, RealToComplex};
use serde::{Deserialize, Serialize};

use super::extractor::{Blueprint, Extractor, Input};
use super::per_channel::{ChannelFeatures, measure_names, per_channel};
use crate::support::config::check_range;
use crate::support::error::{Error, Result};
use crate::support::matrix::sums::{extremes, mean, ratio, sum_of, sum_of_pairs};
use crate::support::scratch::zeroed;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SpectralMeasure {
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
    measures: Vec<SpectralMeasure>,
    /// Each gives the power above its first frequency, up to and including its second.
    bands: Vec<[f64; 2]>,
    /// A number of bands of equal width in octaves. Each gives its share of the power in decibels.
    log_bands: usize,
}

impl Default for Spectrum {
    fn default() -> Self {
        let measures = vec![
            SpectralMeasure::Entropy,
            SpectralMeasure::Centroid,
            SpectralMeasure::Peak,
            SpectralMeasure::PeakShare,
        ];
        Self { measures, bands: Vec::new(), log_bands: 0 }
    }
}

impl Spectrum {
    /// The names of one channel's features, in the order in which they are computed.
    fn suffixes(&self) -> Vec<String> {
        let measures =
            measure_names(&self.measures).into_iter().map(|name| format!("spectral_{name}"));
        let bands = self.bands.iter().map(|[low, high]| format!("band_{low}_{high}"));
        let count = self.log_bands;
        let log_bands = (1..=count).map(|band| format!("log_band_{band}_of_{count}"));
        measures.chain(bands).chain(log_bands).collect()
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
        let periodogram = Periodogram {
            fft: RealFftPlanner::new().plan_fft_forward(input.length),
            frequencies,
            measures: self.measures.clone(),
            bands,
            log_bands: log_bins(self.log_bands, input.length / 2),
        };
        per_channel(periodogram, &self.suffixes(), input)
    }
}

/// Divides `bins` into `count` bands. Each is a constant factor wider than the one before, but at
/// least one bin wide.
fn log_bins(count: usize, bins: usize) -> Vec<Range<usize>> {
    let edge = |band: usize| {
        let geometric = ((bins + 1) as f64).powf(band as f64 / count as f64);
        (geometric.round() as usize - 1).max(band)
    };
    (0..count).map(|band| edge(band)..edge(band + 1)).collect()
}

/// Silence has the finite level of -200 dB.
fn decibels(power: f64) -> f64 {
    10.0 * power.max(1e-20).log10()
}

/// The bins above `low` and up to `high` hertz. The first bin is the lowest frequency above 0.
fn band_bins([low, high]: [f64; 2], input: Input<'_>) -> Result<Range<usize>> {
    let spacing = input.rate / input.length as f64;
    // The margin keeps a frequency that lies on a bin from being rounded down past it.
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
    measures: Vec<SpectralMeasure>,
    bands: Vec<Range<usize>>,
    log_bands: Vec<Range<usize>>,
}

#[derive(Default)]
struct FftBuffers {
    centred: Vec<f64>,
    bins: Vec<Complex64>,
    work: Vec<Complex64>,
    power: Vec<f64>,
}

impl Periodogram {
    /// The power at each frequency above 0, which adds up to the variance.
    #[inline(always)]
    fn power<'a>(&self, samples: &[f64], buffers: &'a mut FftBuffers) -> &'a [f64] {
        let FftBuffers { centred, bins, work, power } = buffers;
        let mean = mean(samples);
        centred.clear();
        centred.extend(samples.iter().map(|value| value - mean));
        let bins = zeroed(bins, self.fft.complex_len());
        work.resize(self.fft.get_scratch_len(), Complex64::default());
        self.fft
            .process_with_scratch(centred, bins, work)
            .expect("the buffers have the plan's sizes");
        // Each bin also stands for its negative frequency, which doubles its power.
        let scale = 2.0 / (samples.len() as f64).powi(2);
        power.clear();
        power.extend(bins[1..].iter().map(|bin| bin.norm_sqr() * scale));
        // The bin at half the rate has no such twin.
        if samples.len().is_multiple_of(2)
            && let Some(highest) = power.last_mut()
        {
            *highest /= 2.0;
        }
        power
    }
}

impl ChannelFeatures for Periodogram {
    type Buffers = FftBuffers;

    #[inline(always)]
    fn describe(&self, samples: &[f64], out: &mut [f64], buffers: &mut FftBuffers) {
        let power = self.power(samples, buffers);
        let total = sum_of(power, |power| power);
        let scale = ratio(1.0, total);
        let [_, peak_power] = extremes(power);
        let peak = power.iter().position(|&power| power == peak_power && power > 0.0);
        let entropy_term = |share: f64| if share > 0.0 { -share * share.ln() } else { 0.0 };
        let measures = self.measures.iter().map(|measure| match measure {
            SpectralMeasure::Energy => total,
            SpectralMeasure::Level => decibels(total),
            SpectralMeasure::Entropy => {
                sum_of(power, |power| entropy_term(power * scale)) / (power.len() as f64).ln()
            }
            SpectralMeasure::Centroid => {
                sum_of_pairs(power, &self.frequencies, |power, at| power * at) * scale
            }
            SpectralMeasure::Peak => peak.map_or(0.0, |bin| self.frequencies[bin]),
            SpectralMeasure::PeakShare => peak_power * scale,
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
