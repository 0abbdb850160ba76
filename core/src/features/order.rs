//! Order statistics.

use pulp::Simd;
use serde::{Deserialize, Serialize};

use super::extractor::{Blueprint, Extractor, Input};
use super::per_channel::{channel_names, measure_names};
use super::ranking::{LANES, LaneValues, Ranking, RankingBuffers};
use super::vectorised::{Kernel, Vectorised};
use crate::signal::Windows;
use crate::support::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum OrderMeasure {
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
    measures: Vec<OrderMeasure>,
}

impl Default for Order {
    fn default() -> Self {
        Self {
            measures: vec![
                OrderMeasure::Min,
                OrderMeasure::Max,
                OrderMeasure::Median,
                OrderMeasure::Iqr,
            ],
        }
    }
}

impl OrderMeasure {
    /// How the measure is read from a sorted series of `length` values.
    fn formula(self, length: usize) -> QuantileFormula {
        let quantile = |share| Quantile::new(share, length);
        let single = |share| QuantileFormula { quantile: quantile(share), minus: None };
        let between =
            |low, high| QuantileFormula { quantile: quantile(high), minus: Some(quantile(low)) };
        match self {
            Self::Min => single(0.0),
            Self::Max => single(1.0),
            Self::Range => between(0.0, 1.0),
            Self::Median => single(0.5),
            Self::P10 => single(0.1),
            Self::P25 => single(0.25),
            Self::P75 => single(0.75),
            Self::P90 => single(0.9),
            Self::Iqr => between(0.25, 0.75),
        }
    }
}

/// A quantile, which lies `weight` of the way from the value at one rank to that at the next.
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
    fn of(self, ranked: &[LaneValues], lane: usize) -> f64 {
        let [low, high] = self.ranks.map(|rank| ranked[rank].0[lane]);
        low + (high - low) * self.weight
    }
}

/// One quantile, or the difference of two.
#[derive(Clone, Copy)]
struct QuantileFormula {
    quantile: Quantile,
    minus: Option<Quantile>,
}

impl QuantileFormula {
    /// The ranks that it reads.
    fn ranks(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.quantile).chain(self.minus).flat_map(|quantile| quantile.ranks)
    }

    #[inline(always)]
    fn of(&self, ranked: &[LaneValues], lane: usize) -> f64 {
        self.quantile.of(ranked, lane) - self.minus.map_or(0.0, |minus| minus.of(ranked, lane))
    }
}

struct OrderFeatures {
    measures: Vec<QuantileFormula>,
    ranking: Ranking,
}

impl Blueprint for Order {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        let names = channel_names(&measure_names(&self.measures), input)?;
        let measures: Vec<_> =
            self.measures.iter().map(|measure| measure.formula(input.length)).collect();
        let ranking = Ranking::new(input.length, measures.iter().flat_map(QuantileFormula::ranks));
        Ok((Box::new(Vectorised(OrderFeatures { measures, ranking })), names))
    }
}

impl Kernel for OrderFeatures {
    type Buffers = RankingBuffers;

    #[inline(always)]
    fn run<S: Simd>(
        &self,
        simd: S,
        windows: Windows<'_>,
        out: &mut [f64],
        buffers: &mut RankingBuffers,
    ) {
        let channels = windows.channels.len();
        let width = self.measures.len();
        // A series is one channel of one window. They are ranked `LANES` at a time.
        for (first, out) in (0..).step_by(LANES).zip(out.chunks_mut(LANES * width)) {
            // Spare lanes repeat the last series.
            let last = first + out.len() / width - 1;
            let series = std::array::from_fn(|lane| {
                let at = last.min(first + lane);
                windows.get(at / channels, at % channels)
            });
            let ranked = self.ranking.apply(simd, series, buffers);
            for (lane, out) in out.chunks_exact_mut(width).enumerate() {
                for (out, measure) in out.iter_mut().zip(&self.measures) {
                    *out = measure.of(ranked, lane);
                }
            }
        }
    }
}
