//! Feature similarity search: a candidate's distance to the training events, in selected features.

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::cluster::{centres, nearest};
use super::frames::{FrameSums, INNER, Run, Statistic};
use super::segments::{FrameSegment, SegmentRun, event_runs, random_runs};
use super::selection::{select, spread};
use crate::support::config::check_range;
use crate::support::error::{Error, Result};

/// How many random runs are drawn as a sample of the embedding data: the time that is not an event
/// of the label.
const EMBEDDING_RUNS: usize = 1500;
/// A random run is dropped from that sample if its intersection over union with an event of the
/// label is at least this.
const MOST_EMBEDDING_OVERLAP: f64 = 0.4;
/// A prototype stands for at least this many events, on average.
const EVENTS_PER_PROTOTYPE: usize = 5;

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
struct SelectedFeature {
    summary: Statistic,
    /// The frame feature that it sums up.
    column: usize,
    /// 1 over its spread.
    scale: f64,
}

/// What one label's events are like.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Similarity {
    /// The fewest and most frames of a candidate.
    pub(super) lengths: [usize; 2],
    features: Vec<SelectedFeature>,
    prototypes: Vec<Vec<f64>>,
}

impl Similarity {
    /// Learns `label`, of which the segments hold at least one event. It keeps up to `keep`
    /// features, and its candidates' lengths are multiples of `step`.
    pub(super) fn fit(
        segments: &[&FrameSegment<'_>],
        label: usize,
        config: &SimilarityConfig,
        step: usize,
        keep: usize,
        rng: &mut impl Rng,
    ) -> Result<Self> {
        let events: Vec<SegmentRun<'_>> = event_runs(segments, label).collect();
        let lengths = candidate_lengths(&events, config.stretch, step);
        let mut embedding = random_runs(segments, EMBEDDING_RUNS, lengths, rng);
        embedding.retain(|run| run.overlap_with_events(label) < MOST_EMBEDDING_OVERLAP);
        if embedding.is_empty() {
            return Err(Error::data("there is no other time to tell its events from"));
        }

        let width = segments[0].width();
        let columns = describe_by_column(events.iter().chain(&embedding), width);
        let selected = select(&columns, events.len(), keep, config.max_correlation);
        if selected.is_empty() {
            return Err(Error::data("every feature is constant"));
        }
        let mut features = Vec::new();
        let mut event_rows = vec![Vec::new(); events.len()];
        for position in selected {
            let of_all = &columns[position];
            let of_events = &of_all[..events.len()];
            // Without the floor, a feature on which a few events happen to agree would dominate the
            // distance.
            let scale = 1.0 / spread(of_events).max(config.spread_floor * spread(of_all));
            features.push(SelectedFeature {
                summary: INNER[position / width],
                column: position % width,
                scale,
            });
            for (row, value) in event_rows.iter_mut().zip(of_events) {
                row.push(value * scale);
            }
        }

        let event_rows: Vec<&[f64]> = event_rows.iter().map(Vec::as_slice).collect();
        let prototype_count = config.prototypes.min(events.len() / EVENTS_PER_PROTOTYPE);
        Ok(Self { lengths, features, prototypes: centres(&event_rows, prototype_count) })
    }

    /// Whether a stored one can be used on frames of `width` features.
    pub(super) fn fits(&self, width: usize) -> bool {
        // Larger values could overflow when they are squared.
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
        let (_, squared_distance) = nearest(&self.prototypes, values);
        (squared_distance / values.len() as f64).sqrt()
    }
}

/// The fewest and most frames of a candidate: those of the `events`, widened by `stretch`, in whole
/// `step`s.
fn candidate_lengths(events: &[SegmentRun<'_>], stretch: f64, step: usize) -> [usize; 2] {
    let lengths = || events.iter().map(|event| event.run.len());
    let shortest = lengths().min().unwrap_or(1) as f64 * (1.0 - stretch);
    let longest = lengths().max().unwrap_or(1) as f64 * (1.0 + stretch);
    [shortest, longest].map(|frames| ((frames / step as f64).round() as usize).max(1) * step)
}

/// One column per statistic and frame feature, each with one value per run.
fn describe_by_column<'a>(
    runs: impl Iterator<Item = &'a SegmentRun<'a>>,
    width: usize,
) -> Vec<Vec<f64>> {
    let mut columns = vec![Vec::new(); INNER.len() * width];
    let mut row = Vec::new();
    for SegmentRun { segment, run } in runs {
        row.clear();
        segment.sums.parts(run.clone(), 0).describe(&INNER, &mut row);
        for (column, &value) in columns.iter_mut().zip(&row) {
            column.push(value);
        }
    }
    columns
}
