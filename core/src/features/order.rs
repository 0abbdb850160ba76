//! Order statistics.

use pulp::Simd;
use serde::{Deserialize, Serialize};

use super::per_channel::{channel_names, spelt};
use super::ranking::{Buffers, LANES, Lanes, Ranking};
use super::vectorised::{Kernel, Vectorised};
use super::{Blueprint, Extractor, Input};
use crate::signal::Windows;
use crate::support::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Measure {
    Min,
    Max,
    Range,
    Median,
    P10,
    P25,
    P75,
    P90,
    Iqr,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Order {
    measures: Vec<Measure>,
}

impl Default for Order {
    fn default() -> Self {
        Self { measures: vec![Measure::Min, Measure::Max, Measure::Median, Measure::Iqr] }
    }
}

impl Measure {
    /// The quantile that it is, and the one that is taken off that.
    fn shares(self) -> (f64, Option<f64>) {
        match self {
            Self::Min => (0.0, None),
            Self::Max => (1.0, None),
            Self::Range => (1.0, Some(0.0)),
            Self::Median => (0.5, None),
            Self::P10 => (0.1, None),
            Self::P25 => (0.25, None),
            Self::P75 => (0.75, None),
            Self::P90 => (0.9, None),
            Self::Iqr => (0.75, Some(0.25)),
        }
    }
}

/// Lies `weight` of the way from one rank to the next.
#[derive(Clone, Copy)]
struct Quantile {
    ranks: [usize; 2],
    weight: f64,
}

impl Quantile {
    fn new(share: f64, length: usize) -> Self {
        let position = share * (length - 1) as f64;
        Self { ranks: [position as usize, position.ceil() as usize], weight: position.fract() }
    }

    #[inline(always)]
    fn of(self, ranked: &[Lanes], lane: usize) -> f64 {
        let [low, high] = self.ranks.map(|rank| ranked[rank].0[lane]);
        low + (high - low) * self.weight
    }
}

struct Quantiles {
    measures: Vec<(Quantile, Option<Quantile>)>,
    ranking: Ranking,
}

impl Blueprint for Order {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        let quantile = |share| Quantile::new(share, input.length);
        let shares = self.measures.iter().map(|measure| measure.shares());
        let measures: Vec<_> =
            shares.map(|(upper, lower)| (quantile(upper), lower.map(quantile))).collect();
        let quantiles = measures.iter().flat_map(|&(upper, lower)| [Some(upper), lower]).flatten();
        let ranking = Ranking::new(input.length, quantiles.flat_map(|quantile| quantile.ranks));
        Ok((
            Box::new(Vectorised(Quantiles { measures, ranking })),
            channel_names(&spelt(&self.measures), input)?,
        ))
    }
}

impl Kernel for Quantiles {
    type Buffers = Buffers;

    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, windows: Windows<'_>, out: &mut [f64], buffers: &mut Buffers) {
        let (channels, width) = (windows.channels.len(), self.measures.len());
        for (first, out) in (0..).step_by(LANES).zip(out.chunks_mut(LANES * width)) {
            // Spare lanes repeat the last series.
            let last = first + out.len() / width - 1;
            let series = std::array::from_fn(|lane| {
                let at = last.min(first + lane);
                windows.get(at / channels, at % channels)
            });
            let ranked = self.ranking.apply(simd, series, buffers);
            for (lane, out) in out.chunks_exact_mut(width).enumerate() {
                for (out, (upper, lower)) in out.iter_mut().zip(&self.measures) {
                    *out = upper.of(ranked, lane) - lower.map_or(0.0, |it| it.of(ranked, lane));
                }
            }
        }
    }
}
