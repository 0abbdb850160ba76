//! Feature similarity search: a candidate's distance to the training events, in selected features.

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::cluster::{centres, nearest};
use super::frames::{FrameSums, INNER, Run, Summary};
use super::segments::{FrameSegment, event_runs, random_runs};
use crate::support::config::check_range;
use crate::support::error::{Error, Result};
use crate::support::matrix::sums::{mean, ratio, sum_of_pairs, variance};

/// Random runs that stand for the embedding data.
const EMBEDDING_RUNS: usize = 1500;
/// A prototype stands for at least this many events, on average.
const EVENTS_A_PROTOTYPE: usize = 5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct SimilarityConfig {
    prototypes: usize,
    /// A feature is dropped if it correlates more than this with a better one.
    max_correlation: f64,
    /// A feature's spread over the events counts as at least this share of that over all data.
    spread_floor: f64,
    /// The share by which a candidate may be shorter or longer than any training event.
    stretch: f64,
}

impl Default for SimilarityConfig {
    fn default() -> Self {
        Self { prototypes: 1, max_correlation: 0.5, spread_floor: 0.1, stretch: 0.0 }
    }
}

impl SimilarityConfig {
    pub(super) fn check(&self) -> Result<()> {
        check_range("prototypes", self.prototypes, 1..=100)?;
        check_range("max_correlation", self.max_correlation, 0.0..=1.0)?;
        check_range("spread_floor", self.spread_floor, 1e-6..=100.0)?;
        check_range("stretch", self.stretch, 0.0..=0.9)
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Feature {
    summary: Summary,
    column: usize,
    /// 1 over its spread.
    scale: f64,
}

/// What one label's events are like.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Similarity {
    /// The fewest and most frames of a candidate.
    pub(super) lengths: [usize; 2],
    features: Vec<Feature>,
    prototypes: Vec<Vec<f64>>,
}

impl Similarity {
    /// Learns `label`, of which the segments hold at least one event. Lengths are multiples of `step`.
    pub(super) fn fit(
        segments: &[&FrameSegment<'_>],
        label: usize,
        config: &SimilarityConfig,
        (step, keep): (usize, usize),
        rng: &mut impl Rng,
    ) -> Result<Self> {
        let events: Vec<_> = event_runs(segments, label).collect();
        let (shortest, longest) = events.iter().fold((usize::MAX, 0), |(low, high), (_, run)| {
            (low.min(run.len()), high.max(run.len()))
        });
        let on_grid = |frames: f64| ((frames / step as f64).round() as usize).max(1) * step;
        let lengths = [
            on_grid(shortest as f64 * (1.0 - config.stretch)),
            on_grid(longest as f64 * (1.0 + config.stretch)),
        ];
        let mut embedding = random_runs(segments, EMBEDDING_RUNS, lengths, rng);
        embedding.retain(|(segment, run)| {
            segment.overlap_with_events(label, segment.interval(run.clone())) < 0.4
        });
        if embedding.is_empty() {
            return Err(Error::data("there is no other time to tell its events from"));
        }
        let width = segments[0].rows().next().map_or(0, <[f64]>::len);
        let mut columns = vec![Vec::new(); INNER.len() * width];
        let mut row = Vec::new();
        for (segment, run) in events.iter().chain(&embedding) {
            row.clear();
            segment.sums.parts(run.clone(), 0).describe(&INNER, &mut row);
            columns.iter_mut().zip(&row).for_each(|(column, &value)| column.push(value));
        }
        let selected = select(&columns, events.len(), keep, config.max_correlation);
        if selected.is_empty() {
            return Err(Error::data("every feature is constant"));
        }
        let spread = |values: &[f64]| variance(values, mean(values)).sqrt();
        let feature = |&at: &usize| {
            let spread = spread(&columns[at][..events.len()])
                .max(config.spread_floor * spread(&columns[at]));
            Feature { summary: INNER[at / width], column: at % width, scale: 1.0 / spread }
        };
        let features: Vec<Feature> = selected.iter().map(feature).collect();
        let scaled = |event: usize| {
            selected
                .iter()
                .zip(&features)
                .map(|(&at, feature)| columns[at][event] * feature.scale)
                .collect()
        };
        let rows: Vec<Vec<f64>> = (0..events.len()).map(scaled).collect();
        let rows: Vec<&[f64]> = rows.iter().map(Vec::as_slice).collect();
        let prototypes = centres(&rows, config.prototypes.min(events.len() / EVENTS_A_PROTOTYPE));
        Ok(Self { lengths, features, prototypes })
    }

    /// Whether a stored one can be used on frames of `width` features.
    pub(super) fn fits(&self, width: usize) -> bool {
        let is_tame = |value: &f64| value.abs() < 1e100;
        (1..=self.lengths[1]).contains(&self.lengths[0])
            && !self.features.is_empty()
            && self.features.iter().all(|feature| feature.column < width && is_tame(&feature.scale))
            && !self.prototypes.is_empty()
            && self.prototypes.iter().all(|prototype| {
                prototype.len() == self.features.len() && prototype.iter().all(is_tame)
            })
    }

    /// The Euclidean distance to the nearest prototype, over the root of the number of features.
    pub(super) fn distance(&self, sums: &FrameSums, run: Run, values: &mut Vec<f64>) -> f64 {
        let parts = sums.parts(run, 0);
        values.clear();
        values.extend(
            self.features
                .iter()
                .map(|feature| parts.value(feature.summary, feature.column) * feature.scale),
        );
        (nearest(&self.prototypes, values).1 / values.len() as f64).sqrt()
    }
}

/// The share of pairs in which the value of `first` is the larger, ties at half: Mann and Whitney's
/// U over its maximum.
fn mann_whitney(first: &[f64], second: &[f64]) -> f64 {
    let mut sorted = first.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let doubled = |&value: &f64| {
        2 * sorted.len()
            - sorted.partition_point(|&other| other < value)
            - sorted.partition_point(|&other| other <= value)
    };
    second.iter().map(doubled).sum::<usize>() as f64 / (2 * first.len() * second.len()) as f64
}

/// The `keep` columns that best tell their first `events` values from the rest, without those that
/// say the same as a better one.
fn select(columns: &[Vec<f64>], events: usize, keep: usize, max_correlation: f64) -> Vec<usize> {
    let moments: Vec<(f64, f64)> = columns
        .iter()
        .map(|column| (mean(column), variance(column, mean(column)).sqrt()))
        .collect();
    let worth: Vec<f64> = columns
        .iter()
        .map(|column| (mann_whitney(&column[..events], &column[events..]) - 0.5).abs())
        .collect();
    // Frames are standardised, so a smaller spread is rounding error.
    let mut ranking: Vec<usize> = (0..columns.len()).filter(|&at| moments[at].1 > 1e-5).collect();
    ranking.sort_by(|&a, &b| worth[b].total_cmp(&worth[a]));
    let correlation = |a: usize, b: usize| {
        let product =
            sum_of_pairs(&columns[a], &columns[b], |x, y| (x - moments[a].0) * (y - moments[b].0));
        ratio(product.abs() / columns[a].len() as f64, moments[a].1 * moments[b].1)
    };
    let mut selected: Vec<usize> = Vec::new();
    for at in ranking {
        if selected.len() < keep
            && selected.iter().all(|&better| correlation(at, better) <= max_correlation)
        {
            selected.push(at);
        }
    }
    selected
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_statistic_counts_pairs() {
        // 3 beats two and ties one, 5 beats all four, and 2 beats two.
        assert_eq!(mann_whitney(&[3.0, 5.0, 2.0], &[1.0, 3.0, 4.0, 0.0]), 8.5 / 12.0);
    }

    #[test]
    fn noise_twins_and_constants_are_passed_over() {
        let telling = vec![5.0, 6.0, 0.0, 1.0, 0.5, 0.0];
        let twin = telling.iter().map(|value| -2.0 * value).collect();
        let (noise, other) =
            (vec![0.0, 1.0, 1.0, 0.0, 0.0, 1.0], vec![0.0, 0.0, 0.0, 9.0, 1.0, 1.0]);
        assert_eq!(select(&[noise, vec![1.0; 6], telling, twin, other], 2, 2, 0.9), [2, 4]);
    }
}
