//! The calls that evaluate spotters, and a spotter as the runner sees it.

use std::collections::{BTreeMap, BTreeSet};

use super::fold::{TestedWithSpotter, run_fold};
use super::results::{Evaluation, FoldTrials, LabelResult, MeanF1};
use crate::data::{Dataset, Entry};
use crate::evaluate::{
    Detail, Disturbance, Experiment, FinishedRepeat, Fold, FoldOutcome, Learning, Method, Plan,
    Prediction, Protocol, Summarized, score_predictions, with_null_for,
};
use crate::registry::Registry;
use crate::score::{self, Scores};
use crate::spot::config::Config;
use crate::spot::hits::Trials;
use crate::spot::train::{SpotterTrainer, sorted_labels};
use crate::store::{Shard, StoredEvents};
use crate::support::config::without_nulls;
use crate::support::encoding::damaged;
use crate::support::error::Result;
use crate::support::job::{Job, Task};
use crate::training::StudyEntries;

/// Which spotters are evaluated, and on what.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Setup<'a> {
    /// What the spotters learn from and, without `test`, are tested on.
    pub dataset: &'a Dataset,
    /// A test set, in place of the plan's protocols.
    pub test: Option<&'a Dataset>,
    /// The labels to spot.
    pub labels: &'a [String],
    /// At least one. The first gives the main results.
    pub configs: &'a [Config],
    /// The parts that they may name.
    pub registry: &'a Registry,
}

impl<'a> Setup<'a> {
    /// A setup with no test set.
    pub fn new(
        dataset: &'a Dataset,
        labels: &'a [String],
        configs: &'a [Config],
        registry: &'a Registry,
    ) -> Self {
        Self { dataset, test: None, labels, configs, registry }
    }

    /// Sets or removes the test set.
    #[must_use]
    pub fn test(self, test: Option<&'a Dataset>) -> Self {
        Self { test, ..self }
    }

    fn experiment(
        self,
        plan: &'a Plan,
        scoring: &'a score::Options,
    ) -> Experiment<'a, SpotterMethod<'a>> {
        let Self { dataset, test, labels, configs, registry } = self;
        let method = |config: &Config| SpotterMethod {
            config: config.clone(),
            labels: sorted_labels(labels),
            registry,
            scoring,
        };
        Experiment { methods: configs.iter().map(method).collect(), dataset, test, plan }
    }
}

/// Trains and tests spotters as `plan` says. With no protocol and no test set, each subject is left out
/// in turn, or each run if there is only one subject. The spotters settle what unlabelled time means,
/// whatever `scoring` says.
pub fn evaluate_plan(
    setup: Setup<'_>,
    plan: &Plan,
    scoring: &score::Options,
    job: &mut Job<'_>,
) -> Result<Evaluation> {
    scoring.check()?;
    let results = setup.experiment(plan, scoring).run(job)?;
    let SpotterResults { labels, scores, predictions } = results.main;
    let first = &results.variants[0];
    Ok(Evaluation {
        protocol: first.protocol.name(),
        folds: first.folds,
        mean_f1: MeanF1::of(&labels),
        labels,
        scores,
        subjects: first.subjects.clone(),
        variants: results.variants,
        predictions,
    })
}

/// [`evaluate_plan`] for one spotter, with the default plan.
pub fn evaluate(
    dataset: &Dataset,
    test: Option<&Dataset>,
    labels: &[String],
    (config, scoring): (&Config, &score::Options),
    registry: &Registry,
    job: &mut Job<'_>,
) -> Result<Evaluation> {
    let setup = Setup::new(dataset, labels, std::slice::from_ref(config), registry).test(test);
    evaluate_plan(setup, &Plan::default(), scoring, job)
}

/// Runs and stores one shard's part of [`evaluate_plan`], and gives its number of folds.
pub fn evaluate_shard(
    setup: Setup<'_>,
    plan: &Plan,
    shard: Shard,
    job: &mut Job<'_>,
) -> Result<usize> {
    setup.experiment(plan, &score::Options::default()).run_shard(shard, job)
}

struct SpotterMethod<'a> {
    config: Config,
    /// Those to spot, in the order that a trained spotter has them.
    labels: Vec<String>,
    registry: &'a Registry,
    scoring: &'a score::Options,
}

struct SpotterResults {
    labels: BTreeMap<String, LabelResult>,
    scores: Scores,
    predictions: Vec<Prediction>,
}

impl SpotterMethod<'_> {
    fn is_spotted(&self, label: &str) -> bool {
        self.labels.iter().any(|spotted| spotted == label)
    }

    /// Each label's results on the test recordings that are `included`.
    fn label_results(
        &self,
        repeat: &FinishedRepeat<'_, TestedWithSpotter>,
        included: impl Fn(&Entry) -> bool,
    ) -> Result<BTreeMap<String, LabelResult>> {
        let mut results = BTreeMap::new();
        for (label, name) in self.labels.iter().enumerate() {
            let mut folds = Vec::new();
            for fold in repeat.by_fold() {
                let tested = fold.filter(|(entry, _)| included(entry)).map(|(_, tested)| tested);
                folds.extend(fold_trials(repeat, tested, label)?);
            }
            results.insert(name.clone(), LabelResult::pooled(&folds));
        }
        Ok(results)
    }

    /// Each test recording's truth and detections, joined from the folds that tested it.
    fn predictions(
        &self,
        repeat: &FinishedRepeat<'_, TestedWithSpotter>,
    ) -> Result<Vec<Prediction>> {
        let mut predictions = Vec::new();
        for recording in repeat.by_recording() {
            let entry = recording.entry;
            let span = entry.span();
            let truth = self.config.document.labels.apply(&entry.truth, span)?;
            let findings = recording.parts.iter().map(|part| repeat.pick(&part.findings));
            let findings = findings.collect::<Result<Vec<_>>>()?;
            predictions.push(Prediction {
                name: entry.name.clone(),
                subject: entry.subject.clone(),
                span: span.unwrap_or_default(),
                // All other activities are embedding data.
                truth: with_null_for(&truth, |label| !self.is_spotted(label))?,
                prediction: StoredEvents::joined(findings.iter().map(|found| &found.detections))?,
            });
        }
        Ok(predictions)
    }
}

/// The trials of `label` in some of one fold's test recordings; `None` if there are none of those.
fn fold_trials<'a>(
    repeat: &FinishedRepeat<'_, TestedWithSpotter>,
    recordings: impl Iterator<Item = &'a TestedWithSpotter>,
    label: usize,
) -> Result<Option<FoldTrials>> {
    let lacking = || damaged("a stored fold lacks a label");
    let mut trials = Vec::new();
    let mut limits = None;
    for tested in recordings {
        trials.push(repeat.pick(&tested.findings)?.trials.get(label).ok_or_else(lacking)?);
        limits = Some(*tested.limits.get(label).ok_or_else(lacking)?);
    }
    Ok(limits.map(|limits| FoldTrials { trials: Trials::pooled(trials), limits }))
}

impl Method for SpotterMethod<'_> {
    type Prepared<'a>
        = SpotterTrainer<'a>
    where
        Self: 'a;
    type Tested = TestedWithSpotter;
    type Results = SpotterResults;
    type Measures = MeanF1;

    const LEARNING: Learning = Learning::Events;

    fn name(&self) -> &str {
        self.config.name()
    }

    fn settings(&self) -> Result<serde_json::Value> {
        without_nulls(&("spotter", self.config.spelt_out(self.registry)?, &self.labels))
    }

    fn adapted(&self, _: Protocol, sensors: Option<&[String]>) -> Result<Self> {
        let config = match sensors {
            Some(sensors) => self.config.with_sensors(sensors),
            None => self.config.clone(),
        };
        Ok(Self { config, labels: self.labels.clone(), ..*self })
    }

    fn other_activities(&self, entry: &Entry) -> Vec<String> {
        let label_config = &self.config.document.labels;
        let renamed = entry.truth.classes().iter().filter_map(|label| label_config.rename(label));
        renamed
            .filter(|label| !label.is_empty() && !self.is_spotted(label))
            .map(Into::into)
            .collect()
    }

    fn prepare<'a>(
        &'a self,
        entries: &StudyEntries<'a>,
        task: Task<'_>,
    ) -> Result<SpotterTrainer<'a>> {
        SpotterTrainer::new(entries, &self.labels, &self.config, self.registry, task)
    }

    fn run_fold(
        &self,
        trainer: &SpotterTrainer<'_>,
        fold: &Fold,
        disturbances: &[Disturbance],
        task: Task<'_>,
    ) -> Result<FoldOutcome<TestedWithSpotter>> {
        run_fold(trainer, fold, disturbances, task)
    }

    fn summarize(
        &self,
        repeat: &FinishedRepeat<'_, TestedWithSpotter>,
        detail: Detail,
        task: Task<'_>,
    ) -> Result<Summarized<Self>> {
        let labels = self.label_results(repeat, |_| true)?;
        let predictions = self.predictions(repeat)?;
        let mut subjects = BTreeMap::new();
        for subject in predictions.iter().map(|it| &it.subject).collect::<BTreeSet<_>>() {
            let own_results = self.label_results(repeat, |entry| entry.subject == *subject)?;
            subjects.insert(subject.clone(), MeanF1::of(&own_results));
        }
        let mut scoring = self.scoring.clone();
        scoring.unlabelled = self.config.document.labels.uncovered();
        let scores = score_predictions(&predictions, &scoring, detail, task)?;
        let measures = MeanF1::of(&labels);
        Ok(Summarized {
            results: SpotterResults { labels, scores, predictions },
            measures,
            subjects,
        })
    }
}
