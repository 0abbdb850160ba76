//! What the evaluation of spotters gives.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;

use crate::evaluate::{Measures, Prediction, Variant, quotient, write_predictions};
use crate::score::Scores;
use crate::spot::adaptation::expected_count;
use crate::spot::curves::{Generalization, OperatingPoint};
use crate::spot::hits::{Passed, Trials};
use crate::spot::thresholds::Limits;
use crate::support::error::Result;

/// One label's results, pooled over the folds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LabelResult {
    /// True events in the test data.
    pub events: usize,
    /// Those per second.
    pub event_rate_hz: Option<f64>,
    /// The share of the test time that is none of them.
    pub embedding_share: Option<f64>,
    /// With the trained threshold.
    #[serde(flatten)]
    pub trained: OperatingPoint,
    /// Adapted offline to the rate learnt in training.
    pub adapted: OperatingPoint,
    /// Adapted offline to the test data's true rate.
    pub true_rate: OperatingPoint,
    /// With the best threshold for the test data: an upper bound.
    pub peak: OperatingPoint,
    /// Over rising thresholds, taken as multiples of each fold's trained one.
    pub curve: Vec<OperatingPoint>,
    /// The curve's precision with fractions of the events.
    pub generalization: Vec<Generalization>,
}

/// The mean of the labels' F1, at each of [`LabelResult`]'s points.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct MeanF1 {
    /// With the trained threshold.
    pub trained: Option<f64>,
    /// Adapted to the rate learnt in training.
    pub adapted: Option<f64>,
    /// Adapted to the true rate.
    pub true_rate: Option<f64>,
    /// With the best threshold.
    pub peak: Option<f64>,
}

/// One label's trials in one fold, with what that fold's spotter had learnt about the label.
pub(super) struct FoldTrials {
    pub(super) trials: Trials,
    pub(super) limits: Limits,
}

impl LabelResult {
    pub(super) fn pooled(folds: &[FoldTrials]) -> Self {
        // Each fold has its own scale of distances, so they are pooled as multiples of its threshold.
        let relative = |FoldTrials { trials, limits }: &FoldTrials| {
            let mut trials = trials.clone();
            for trial in &mut trials.ranked {
                trial.distance /= limits.threshold.max(f64::MIN_POSITIVE);
            }
            trials
        };
        let all = Trials::pooled(&folds.iter().map(relative).collect::<Vec<_>>());
        // The pooled point at which each fold reports the number of its nearest candidates that `count` says.
        let point = |count: fn(&Trials, &Limits) -> usize| {
            let mut passed = Passed::default();
            for FoldTrials { trials, limits } in folds {
                passed += trials.nearest(count(trials, limits));
            }
            all.point(passed)
        };
        let curve = all.curve();
        Self {
            events: all.events,
            event_rate_hz: quotient(all.events as f64, all.time.seconds()),
            embedding_share: quotient((all.time - all.event_time).seconds(), all.time.seconds()),
            trained: point(|trials, limits| {
                trials.ranked.partition_point(|trial| trial.distance <= limits.threshold)
            }),
            adapted: point(|trials, limits| {
                expected_count(0, [limits.event_rate_hz; 2], trials.time.seconds())
            }),
            true_rate: point(|trials, _| trials.events),
            peak: all.peak(),
            generalization: all.generalization(&curve),
            curve,
        }
    }
}

impl MeanF1 {
    pub(super) fn of(labels: &BTreeMap<String, LabelResult>) -> Self {
        let mean = |point: fn(&LabelResult) -> OperatingPoint| {
            let defined: Vec<f64> = labels.values().filter_map(|result| point(result).f1).collect();
            quotient(defined.iter().sum(), defined.len() as f64)
        };
        Self {
            trained: mean(|result| result.trained),
            adapted: mean(|result| result.adapted),
            true_rate: mean(|result| result.true_rate),
            peak: mean(|result| result.peak),
        }
    }
}

impl Measures for MeanF1 {
    const METHOD: &str = "spotter";

    fn from_each(mut make: impl FnMut(fn(&Self) -> Option<f64>) -> Option<f64>) -> Self {
        Self {
            trained: make(|f1| f1.trained),
            adapted: make(|f1| f1.adapted),
            true_rate: make(|f1| f1.true_rate),
            peak: make(|f1| f1.peak),
        }
    }
}

/// The outcome of [`evaluate_plan`](crate::spot::evaluate_plan). All but `variants` is about the first
/// variant's first repeat.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// The name of the [`Protocol`](crate::evaluate::Protocol).
    pub protocol: &'static str,
    /// How many spotters were trained.
    pub folds: usize,
    /// Over the labels for which it is defined.
    pub mean_f1: MeanF1,
    /// By label.
    pub labels: BTreeMap<String, LabelResult>,
    /// Ward's analysis of the detections at the trained thresholds.
    pub scores: Scores,
    /// The mean F1 of each test subject.
    pub subjects: BTreeMap<String, MeanF1>,
    /// Every spotter under every protocol and disturbance.
    pub variants: Vec<Variant<MeanF1>>,
    /// Each test recording's detections at the trained thresholds.
    #[serde(skip)]
    pub predictions: Vec<Prediction>,
}

impl Evaluation {
    /// The JSON form.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("all keys are text")
    }

    /// Writes each test recording's truth and detections into `folder`, with a `list.csv` that
    /// [`read_cases`](crate::io::read_cases) takes.
    pub fn write_predictions(&self, folder: impl AsRef<Path>) -> Result<()> {
        write_predictions(&self.predictions, folder.as_ref())
    }
}
