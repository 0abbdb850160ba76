//! Equal pieces of the span, which show in what order things happen.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::extractor::{Blueprint, Extractor, Input};
use super::per_channel::{ChannelFeatures, measure_names, per_channel};
use crate::support::config::check_range;
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, variance};

const MOST_PIECES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum PieceMeasure {
    Mean,
    Std,
    /// The piece's mean minus the mean of all pieces' means.
    Offset,
    /// The last piece's mean minus the first's: one value.
    Rise,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Pieces {
    pieces: usize,
    measures: Vec<PieceMeasure>,
}

impl Default for Pieces {
    fn default() -> Self {
        Self {
            pieces: 4,
            measures: vec![PieceMeasure::Mean, PieceMeasure::Std, PieceMeasure::Rise],
        }
    }
}

impl Blueprint for Pieces {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        let pieces = self.pieces;
        check_range("pieces", pieces, 2..=MOST_PIECES)?;
        input.require_length(pieces)?;
        let mut suffixes = Vec::new();
        for (&measure, name) in self.measures.iter().zip(measure_names(&self.measures)) {
            if measure == PieceMeasure::Rise {
                suffixes.push(format!("{name}_over_{pieces}"));
            } else {
                suffixes.extend((1..=pieces).map(|piece| format!("{name}_{piece}_of_{pieces}")));
            }
        }
        let edge = |at: usize| at * input.length / pieces;
        let ranges = (0..pieces).map(|at| edge(at)..edge(at + 1)).collect();
        per_channel(PieceFeatures { ranges, measures: self.measures.clone() }, &suffixes, input)
    }
}

struct PieceFeatures {
    ranges: Vec<Range<usize>>,
    measures: Vec<PieceMeasure>,
}

impl ChannelFeatures for PieceFeatures {
    type Buffers = Vec<f64>;

    #[inline(always)]
    fn describe(&self, samples: &[f64], mut out: &mut [f64], means: &mut Vec<f64>) {
        let count = self.ranges.len();
        let piece = |at: usize| &samples[self.ranges[at].clone()];
        means.resize(count, 0.0);
        for (at, value) in means.iter_mut().enumerate() {
            *value = mean(piece(at));
        }
        let overall = mean(means);
        for measure in &self.measures {
            let width = if *measure == PieceMeasure::Rise { 1 } else { count };
            let (values, rest) = out.split_at_mut(width);
            out = rest;
            for (at, value) in values.iter_mut().enumerate() {
                *value = match measure {
                    PieceMeasure::Mean => means[at],
                    PieceMeasure::Std => variance(piece(at), means[at]).sqrt(),
                    PieceMeasure::Offset => means[at] - overall,
                    PieceMeasure::Rise => means[count - 1] - means[0],
                };
            }
        }
    }
}
