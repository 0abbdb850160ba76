//! Training and testing a spotter on separate data.

use std::collections::BTreeMap;

use serde::Serialize;

use super::adaptation::expected_count;
use super::curves::quotient;
use super::hits::Trials;
use super::passages::Passage;
use super::scanner::Scanner;
use super::train::SpotStudy;
use super::{Config, Detection, Generalization, Limits, OperatingPoint, Spotter};
use crate::data::{Dataset, Entry, Events, Time};
use crate::evaluate::folds::{self, Fold};
use crate::registry::Registry;
use crate::score::{self, Case, Scores};
use crate::support::error::Result;
use crate::support::job::{Job, Task};

/// One label's results, pooled over the folds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LabelResult {
    /// True events in the test data.
    pub events: usize,
    /// Those a second.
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

/// The outcome of [`evaluate`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// `test`, `loso`, or for a single subject `runs`.
    pub protocol: &'static str,
    /// How many spotters were trained.
    pub folds: usize,
    /// Over the labels for which it is defined.
    pub mean_f1: MeanF1,
    /// By label.
    pub labels: BTreeMap<String, LabelResult>,
    /// Ward's analysis of the detections at the trained thresholds.
    pub scores: Scores,
}

impl Evaluation {
    /// The JSON form.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("all keys are text")
    }
}

struct Tested {
    limits: Vec<Limits>,
    latency: Time,
    /// For each label.
    trials: Vec<Trials>,
    /// For each test entry.
    detections: Vec<Events>,
}

/// Trains a spotter for `labels` on `dataset` and tests it on `test`. Without that, each subject is
/// left out in turn, or each run if there is only one subject.
pub fn evaluate(
    dataset: &Dataset,
    test: Option<&Dataset>,
    labels: &[String],
    (config, scoring): (&Config, &score::Options),
    registry: &Registry,
    job: &mut Job<'_>,
) -> Result<Evaluation> {
    job.run("evaluating", |task| {
        let entries: Vec<&Entry> =
            dataset.entries().iter().chain(test.into_iter().flat_map(Dataset::entries)).collect();
        let (protocol, folds) = match test {
            Some(test) => ("test", vec![folds::given(dataset, test)?]),
            None if dataset.subjects().len() == 1 => ("runs", folds::by_run(dataset)?),
            None => ("loso", folds::by_subject(dataset)?),
        };
        let study = SpotStudy::new(
            &entries,
            dataset.entries().len(),
            labels,
            config,
            registry,
            task.part(0.1),
        )?;
        task.stage("training and testing");
        let tested = task.part(0.9).map_in_turn(&folds, |fold, item| {
            let spotter = study.fit(&fold.training, item.with_seed(task.seed()));
            spotter
                .and_then(|spotter| test_on(&study, &spotter, fold, item))
                .map_err(|error| error.at(&fold.name))
        })?;
        let labels: BTreeMap<String, LabelResult> = study
            .labels
            .iter()
            .enumerate()
            .map(|(at, label)| (label.clone(), pool(&tested, at)))
            .collect();
        let mean = |point: fn(&LabelResult) -> OperatingPoint| {
            let defined: Vec<f64> = labels.values().filter_map(|result| point(result).f1).collect();
            quotient(defined.iter().sum(), defined.len() as f64)
        };
        let mean_f1 = MeanF1 {
            trained: mean(|it| it.trained),
            adapted: mean(|it| it.adapted),
            true_rate: mean(|it| it.true_rate),
            peak: mean(|it| it.peak),
        };
        let mut scoring = scoring.clone();
        scoring.unlabelled = config.document.labels.uncovered();
        let scores = ward_scores(&study, &folds, &tested, &scoring, task.part(0.0))?;
        Ok(Evaluation { protocol, folds: folds.len(), mean_f1, labels, scores })
    })
}

fn test_on(
    study: &SpotStudy<'_>,
    spotter: &Spotter,
    fold: &Fold,
    task: Task<'_>,
) -> Result<Tested> {
    let (labels, limits) = (spotter.labels(), spotter.limits());
    let outcomes = task.map(&fold.test, |&at, _| {
        let (source, mut candidates) = (&study.entries[at], Vec::new());
        for windows in source.table.segments() {
            candidates.extend(Scanner::scan(
                &spotter.0.pattern,
                &Passage::new(source, windows, &[], &spotter.0.standardizer),
            )?);
        }
        let span = source.entry.span().unwrap_or_default();
        let judge = |(at, label): (usize, &String)| {
            Trials::new(&candidates, at, &source.events(label, span), &source.known, span)
        };
        let trials: Vec<Trials> = labels.iter().enumerate().map(judge).collect();
        candidates.retain(|candidate| candidate.distance <= limits[candidate.label].threshold);
        Ok((trials, spotter.events(&Vec::from_iter(candidates.into_iter().map(Detection::from)))?))
    })?;
    let (trials, detections): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
    let trials = (0..labels.len())
        .map(|label| Trials::pooled(trials.iter().map(|of_entry| &of_entry[label])))
        .collect();
    Ok(Tested { limits: limits.to_vec(), latency: spotter.latency(), trials, detections })
}

fn pool(tested: &[Tested], label: usize) -> LabelResult {
    let relative = |fold: &Tested| {
        let (mut trials, threshold) =
            (fold.trials[label].clone(), fold.limits[label].threshold.max(f64::MIN_POSITIVE));
        trials.marks.iter_mut().for_each(|mark| mark.0 /= threshold);
        trials
    };
    let all = Trials::pooled(&Vec::from_iter(tested.iter().map(relative)));
    let point = |count: fn(&Trials, &Limits) -> usize| {
        let counts = tested.iter().map(|fold| {
            fold.trials[label].nearest(count(&fold.trials[label], &fold.limits[label]))
        });
        all.point(counts.fold((0, 0), |sum, next| (sum.0 + next.0, sum.1 + next.1)))
    };
    let curve = all.curve();
    LabelResult {
        events: all.events,
        event_rate_hz: quotient(all.events as f64, all.time.seconds()),
        embedding_share: quotient((all.time - all.event_time).seconds(), all.time.seconds()),
        trained: point(|trials, limits| {
            trials.marks.partition_point(|mark| mark.0 <= limits.threshold)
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

fn ward_scores(
    study: &SpotStudy<'_>,
    folds: &[Fold],
    tested: &[Tested],
    options: &score::Options,
    task: Task<'_>,
) -> Result<Scores> {
    let mut lists = Vec::new();
    for (fold, tested) in folds.iter().zip(tested) {
        for (&at, detections) in fold.test.iter().zip(&tested.detections) {
            let (source, mut truth, mut detections) =
                (&study.entries[at], Events::new(), detections.clone());
            // All other activities are embedding data.
            for (interval, label) in source.truth.iter() {
                let is_spotted = study.labels.iter().any(|spotted| spotted == label);
                truth.push(interval.start, interval.end, if is_spotted { label } else { "" })?;
            }
            let reported = detections
                .iter()
                .map(|(interval, _)| (interval.end + tested.latency).seconds())
                .collect();
            detections.add_column("reported", reported)?;
            lists.push((source.entry, truth, detections));
        }
    }
    let cases: Vec<Case<'_>> = lists
        .iter()
        .map(|(entry, truth, detections)| Case::of_entry(entry, truth, detections))
        .collect();
    score::score_in(&cases, options, task)
}
