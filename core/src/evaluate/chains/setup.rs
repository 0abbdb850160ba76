//! The calls that evaluate chains, and a chain as the runner sees it.

use super::fold::{TestedWithChain, run_fold};
use super::results::Evaluation;
use super::scoring::{ChainResults, score_repeat};
use crate::chain::{Chain, ChainTrainer};
use crate::data::{Dataset, Entry, Recording};
use crate::evaluate::disturb::Disturbance;
use crate::evaluate::folds::Fold;
use crate::evaluate::method::{Detail, FinishedRepeat, FoldOutcome, Learning, Method, Summarized};
use crate::evaluate::plan::{Plan, Protocol};
use crate::evaluate::runner::{Experiment, ExperimentResults};
use crate::frontend::SensorSubset;
use crate::registry::Registry;
use crate::score::{self, Summary};
use crate::store::Shard;
use crate::support::config::without_nulls;
use crate::support::digest::PluginDigests;
use crate::support::error::Result;
use crate::support::job::{Job, Task};
use crate::training::StudyEntries;

/// What is evaluated.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Setup<'a> {
    /// What the models learn from and, without `test`, are tested on.
    pub dataset: &'a Dataset,
    /// A test set, in place of the plan's protocols.
    pub test: Option<&'a Dataset>,
    /// At least one. The first gives the main results.
    pub chains: &'a [Chain],
    /// The parts that they may name.
    pub registry: &'a Registry,
}

impl<'a> Setup<'a> {
    /// A setup with no test set.
    pub fn new(dataset: &'a Dataset, chains: &'a [Chain], registry: &'a Registry) -> Self {
        Self { dataset, test: None, chains, registry }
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
    ) -> Experiment<'a, ChainMethod<'a>> {
        let Self { dataset, test, chains, registry } = self;
        let method = |chain: &Chain| ChainMethod {
            chain: chain.clone(),
            named_in_store: chain.clone(),
            registry,
            scoring,
        };
        Experiment { methods: chains.iter().map(method).collect(), dataset, test, plan }
    }
}

/// Trains and tests as `plan` says. Nothing is fitted on a fold's test part. The chains settle what
/// unlabelled time means, whatever `scoring` says.
pub fn evaluate(
    setup: Setup<'_>,
    plan: &Plan,
    scoring: &score::Options,
    job: &mut Job<'_>,
) -> Result<Evaluation> {
    scoring.check()?;
    let ExperimentResults { main, variants } = setup.experiment(plan, scoring).run(job)?;
    let ChainResults { scores, recognized_as, predictions } = main;
    let protocol = variants[0].protocol;
    let folds = variants[0].folds;
    Ok(Evaluation { protocol, folds, scores, recognized_as, variants, predictions })
}

/// Runs and stores one shard's part of [`evaluate`], and gives its number of folds. With every
/// shard's files in the plan's store, `evaluate` gives the same results as in a single run.
pub fn evaluate_shard(
    setup: Setup<'_>,
    plan: &Plan,
    shard: Shard,
    job: &mut Job<'_>,
) -> Result<usize> {
    setup.experiment(plan, &score::Options::default()).run_shard(shard, job)
}

struct ChainMethod<'a> {
    chain: Chain,
    /// The same with all channels of a sensor subset, as released stores name it. The chain's own
    /// selection is in the store's key all the same, through the variant without a subset.
    named_in_store: Chain,
    registry: &'a Registry,
    scoring: &'a score::Options,
}

impl Method for ChainMethod<'_> {
    type Prepared<'a>
        = ChainTrainer<'a>
    where
        Self: 'a;
    type Tested = TestedWithChain;
    type Results = ChainResults;
    type Measures = Summary;

    const LEARNING: Learning = Learning::Windows;

    fn name(&self) -> &str {
        self.chain.name()
    }

    fn settings(&self) -> Result<serde_json::Value> {
        without_nulls(&self.named_in_store.config)
    }

    fn plugins(&self) -> PluginDigests {
        self.registry.plugin_digests.clone()
    }

    fn channel_patterns(&self, _: &[Recording]) -> &[String] {
        &self.chain.config.signal.channels
    }

    fn configured_for(&self, protocol: Protocol, subset: Option<SensorSubset<'_>>) -> Result<Self> {
        let mut chain = self.chain.resolved(self.registry)?;
        // Smoothing would mix a test window's decision with those of its neighbours from training.
        if protocol == Protocol::Kfold {
            chain.config.smoothing.clear();
        }
        let Some(subset) = subset else {
            return Ok(Self { named_in_store: chain.clone(), chain, ..*self });
        };
        let named_in_store = chain.with_sensors(SensorSubset { recorded: &[], ..subset });
        Ok(Self { chain: chain.with_sensors(subset), named_in_store, ..*self })
    }

    fn other_activities(&self, entry: &Entry) -> Vec<String> {
        self.chain.config.other_activities_among(entry.truth.classes())
    }

    fn prepare<'a>(
        &'a self,
        entries: &StudyEntries<'a>,
        task: Task<'_>,
    ) -> Result<ChainTrainer<'a>> {
        ChainTrainer::new(entries, &self.chain, self.registry, task)
    }

    fn run_fold(
        &self,
        trainer: &ChainTrainer<'_>,
        fold: &Fold,
        disturbances: &[Disturbance],
        task: Task<'_>,
    ) -> Result<FoldOutcome<TestedWithChain>> {
        run_fold(trainer, fold, disturbances, task)
    }

    fn summarize(
        &self,
        repeat: &FinishedRepeat<'_, TestedWithChain>,
        detail: Detail,
        task: Task<'_>,
    ) -> Result<Summarized<Self>> {
        let results = score_repeat(&self.chain, repeat, self.scoring, detail, task)?;
        let subjects = results.scores.subjects.iter();
        Ok(Summarized {
            measures: results.scores.summary,
            subjects: subjects.map(|(subject, scores)| (subject.clone(), scores.summary)).collect(),
            results,
        })
    }
}
