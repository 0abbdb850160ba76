//! Equal pieces of the span, which show in what order things happen.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::per_channel::{ChannelFeatures, per_channel, spelt};
use super::{Blueprint, Extractor, Input};
use crate::support::config::check_range;
use crate::support::error::Result;
use crate::support::matrix::sums::{mean, variance};

const MOST_PIECES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Measure {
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
    measures: Vec<Measure>,
}

impl Default for Pieces {
    fn default() -> Self {
        Self { pieces: 4, measures: vec![Measure::Mean, Measure::Std, Measure::Rise] }
    }
}

impl Blueprint for Pieces {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        let pieces = self.pieces;
        check_range("pieces", pieces, 2..=MOST_PIECES)?;
        input.require_length(pieces)?;
        let mut suffixes = Vec::new();
        for (&measure, name) in self.measures.iter().zip(spelt(&self.measures)) {
            match measure {
                Measure::Rise => suffixes.push(format!("{name}_over_{pieces}")),
                _ => {
                    suffixes.extend((1..=pieces).map(|piece| format!("{name}_{piece}_of_{pieces}")))
                }
            }
        }
        let edge = |at: usize| at * input.length / pieces;
        let ranges = (0..pieces).map(|at| edge(at)..edge(at + 1)).collect();
        per_channel(Cut { ranges, measures: self.measures.clone() }, &suffixes, input)
    }
}

struct Cut {
    ranges: Vec<Range<usize>>,
    measures: Vec<Measure>,
}

impl ChannelFeatures for Cut {
    type Buffers = Vec<f64>;

    #[inline(always)]
    fn describe(&self, samples: &[f64], mut out: &mut [f64], means: &mut Vec<f64>) {
        let (count, piece) = (self.ranges.len(), |at: usize| &samples[self.ranges[at].clone()]);
        means.resize(count, 0.0);
        for (at, value) in means.iter_mut().enumerate() {
            *value = mean(piece(at));
        }
        let overall = mean(means);
        for measure in &self.measures {
            let values;
            (values, out) = out.split_at_mut(if *measure == Measure::Rise { 1 } else { count });
            for (at, value) in values.iter_mut().enumerate() {
                *value = match measure {
                    Measure::Mean => means[at],
                    Measure::Std => variance(piece(at), means[at]).sqrt(),
                    Measure::Offset => means[at] - overall,
                    Measure::Rise => means[count - 1] - means[0],
                };
            }
        }
    }
}
