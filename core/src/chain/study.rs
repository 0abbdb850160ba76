//! A data set with its features and window labels, from which any number of models are fitted.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::backend::Backend;
use super::fit::Lesson;
use super::frontend::{Frontend, Place};
use super::labels::Labeller;
use super::{Chain, FeatureTable, Model, PredictOptions};
use crate::classify::Learner;
use crate::data::{Channel, Entry, Events, Interval, Recording};
use crate::registry::Registry;
use crate::signal::{Geometry, HealthConfig, Selection, dead_time, with_evident_units, worn_askew};
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};

/// The front end of a resolved chain for these recordings, each given as its sensors' parts. The
/// first recording names the channels; the rate is the configured one, or else their median.
pub(crate) fn frontend_for(
    chain: &Chain,
    recordings: &[&[Recording]],
    registry: &Registry,
) -> Result<Arc<Frontend>> {
    let signal = &chain.config.signal;
    let first = recordings.first().ok_or_else(|| Error::data("the data set has no recordings"))?;
    let offered: Vec<Channel> = first.iter().flat_map(with_evident_units).collect();
    let selected = Selection { patterns: &signal.channels, optional: false }
        .among(&offered)
        .map_err(|error| chain.place(error.at("signal.channels")))?;
    let channels: Vec<Channel> = selected.iter().map(|&at| offered[at].clone()).collect();
    let is_used = |part: &&Recording| {
        part.channels().iter().any(|channel| channels.iter().any(|used| used.name == channel.name))
    };
    let fastest = |parts: &&[Recording]| {
        parts.iter().filter(is_used).filter_map(Recording::rate).reduce(f64::max)
    };
    let median = || {
        let mut rates: Vec<f64> = recordings.iter().filter_map(fastest).collect();
        rates.sort_by(f64::total_cmp);
        rates.get(rates.len() / 2).copied()
    };
    let rate = signal
        .rate
        .or_else(median)
        .ok_or_else(|| Error::data("a recording needs at least two rows"))?;
    let mut chain = chain.clone();
    chain.config.signal.health.drop_dead &= !is_often_dead(recordings, &chain.config.signal.health);
    Frontend::new(&chain, channels, rate, registry).map(Arc::new)
}

/// Where a large share of the training data looks dead, as made-up or very coarse data does, that
/// is evidently how these sensors work.
fn is_often_dead(recordings: &[&[Recording]], config: &HealthConfig) -> bool {
    use rayon::prelude::*;
    let times = recordings.par_iter().copied().flatten().map(|part| {
        let span = part.span().unwrap_or_default();
        (dead_time(part, span, config), span.duration())
    });
    let (dead, all) = times.reduce(Default::default, |a, b| (a.0 + b.0, a.1 + b.1));
    dead.seconds() > 0.1 * all.seconds()
}

/// One entry of a [`Study`].
struct Prepared<'a> {
    source: &'a Entry,
    table: FeatureTable,
    /// For each window, its position in the study's labels; `None` if it is not learnt from.
    targets: Vec<Option<u32>>,
    /// The same windows with the sensors turned, for training only.
    rotated: Vec<FeatureTable>,
    /// With the chain's label mapping applied.
    truth: Cow<'a, Events>,
}

pub(crate) struct Study<'a> {
    frontend: Arc<Frontend>,
    learner: Arc<dyn Learner>,
    /// Sorted, so Null, the empty label, is the first.
    labels: Vec<String>,
    entries: Vec<Prepared<'a>>,
}

impl<'a> Study<'a> {
    /// Computes the features of `entries`, of which the first `training` settle channels and rate.
    pub(crate) fn new(
        entries: &[&'a Entry],
        training: usize,
        chain: &Chain,
        registry: &Registry,
        task: Task<'_>,
    ) -> Result<Self> {
        task.stage("computing features");
        let mut chain = chain.resolved(registry)?;
        let learner = registry.learners.build(&mut chain.config.classifier)?;
        let recordings: Vec<&[Recording]> =
            entries[..training].iter().map(|entry| &*entry.parts).collect();
        let frontend = frontend_for(&chain, &recordings, registry)?;
        let mapping = &chain.config.labels;
        let labels = || entries.iter().flat_map(|entry| entry.truth.classes()).map(String::as_str);
        mapping.unused(labels().collect()).into_iter().for_each(|warning| task.warn(warning));
        let labels: BTreeSet<&str> =
            labels().filter_map(|label| mapping.rename(label)).chain([""]).collect();
        let labels: Vec<String> = labels.into_iter().map(Into::into).collect();
        if let Some(others) = &chain.config.other_activities {
            let warning = others
                .check_labels(&labels)
                .map_err(|error| chain.place(error.at("other_activities")))?;
            warning.into_iter().for_each(|warning| task.warn(warning));
        }
        let numbered: Vec<_> = entries.iter().enumerate().collect();
        let entries = task.map(&numbered, |&(at, entry), task| {
            prepare(entry, at < training, &frontend, &labels, task)
                .map_err(|error| error.at(&entry.name))
        })?;
        Ok(Self { frontend, learner, labels, entries })
    }

    /// A model that has seen those windows of the `training` entries that `learnable` marks for
    /// each, and nothing else.
    pub(crate) fn fit(
        &self,
        training: &[usize],
        learnable: impl Fn(usize) -> Vec<bool>,
        task: Task<'_>,
    ) -> Result<Model> {
        let masked = |&at: &usize| {
            Vec::from_iter(
                self.entries[at]
                    .targets
                    .iter()
                    .zip(learnable(at))
                    .map(|(target, is_kept)| target.filter(|_| is_kept)),
            )
        };
        let targets: Vec<_> = training.iter().map(masked).collect();
        let lessons = training.iter().zip(&targets).flat_map(|(&at, targets)| {
            let Prepared { table, rotated, .. } = &self.entries[at];
            std::iter::once(table).chain(rotated).map(|table| Lesson { table, targets })
        });
        let backend = Backend::fit(
            &Vec::from_iter(lessons),
            &self.labels,
            &self.frontend.config,
            &self.learner,
            task,
        )?;
        Ok(Model::new(Arc::clone(&self.frontend), backend))
    }

    /// The labels of these entries that `model` should predict, and cannot.
    pub(crate) fn unlearnt(&self, model: &Model, entries: &[usize]) -> Vec<&String> {
        let labels: BTreeSet<&String> =
            entries.iter().flat_map(|&at| self.entries[at].truth.classes()).collect();
        labels
            .into_iter()
            .filter(|label| {
                !model.classes().contains(label) && !self.frontend.config.is_other(label)
            })
            .collect()
    }

    pub(crate) fn places(&self, entry: usize) -> &[Place] {
        self.entries[entry].table.places()
    }

    /// All the time that a window's input to the classifier comes from.
    pub(crate) fn reach(&self, place: &Place) -> Interval {
        let Geometry { hop, before, after, .. } = self.frontend.bank.geometry();
        let time = |samples: usize| {
            self.frontend.time((samples + self.learner.history() / 2 * hop) as f64)
        };
        Interval { start: place.window.start - time(before), end: place.window.end + time(after) }
    }

    /// Each window's training label, over the time that its decision covers.
    pub(crate) fn window_truth(&self, entry: usize) -> Result<Events> {
        let mut truth = Events::new();
        for (Place { covers, .. }, target) in
            self.places(entry).iter().zip(&self.entries[entry].targets)
        {
            target.map_or(Ok(()), |label| {
                truth.push(covers.start, covers.end, &self.labels[label as usize])
            })?;
        }
        Ok(truth)
    }

    /// What `model`, which this study has fitted, predicts for an entry.
    pub(crate) fn predict(
        &self,
        model: &Model,
        entry: usize,
        options: &PredictOptions,
    ) -> Result<Events> {
        let Prepared { source, table, .. } = &self.entries[entry];
        if !self.frontend.config.has_feedback() {
            return model.predict_table(table, options);
        }
        // The table's warnings have been given, so the job's may go unread.
        model.predict_quietly(&model.join(&source.parts, &mut Job::new())?, options)
    }

    /// The truth that an entry's predictions are scored against.
    pub(crate) fn truth(&self, entry: usize) -> &Events {
        &self.entries[entry].truth
    }
}

fn prepare<'a>(
    entry: &'a Entry,
    is_learnt: bool,
    frontend: &Arc<Frontend>,
    labels: &[String],
    task: Task<'_>,
) -> Result<Prepared<'a>> {
    let config = &frontend.config;
    let copies = if is_learnt { config.training.rotated_copies } else { 0 };
    let (mut rng, task) = (task.rng(), task.part(1.0 / (1 + copies) as f64));
    let (table, recording) = FeatureTable::of_entry(Arc::clone(frontend), entry, task)?;
    let mut rotated = Vec::new();
    for _ in 0..copies {
        let askew = worn_askew(&recording, config.training.max_rotation, &mut rng)?;
        let (copy, _) = FeatureTable::new(Arc::clone(frontend), &askew, task)?;
        // Turning spreads a missing value over its triad, which can lengthen a gap into a split.
        if copy.windows().eq(table.windows()) {
            rotated.push(copy);
        }
    }
    let truth = config.labels.apply(&entry.truth, entry.span())?;
    let labeller = Labeller::new(&truth, labels, config.labels.uncovered(), config.window.label);
    let step = frontend.time(1.0);
    let targets = table
        .places()
        .iter()
        .map(|place| labeller.label(place.window, step).filter(|_| !place.skipped));
    Ok(Prepared { source: entry, targets: targets.collect(), table, rotated, truth })
}
