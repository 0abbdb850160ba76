//! From a data set to a spotter.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::config::{Document, Medium};
use super::hits::Trials;
use super::model::Trained;
use super::passages::{Described, Passage, event_runs};
use super::pattern::{Pattern, Recipe};
use super::scanner::Scanner;
use super::{Config, Spotter};
use crate::chain::{Frontend, frontend_for};
use crate::data::{Cover, Dataset, Entry, Interval, Recording};
use crate::features::Standardizer;
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};

use crate::registry::Registry;
use crate::support::text::{listed, quoted};

const FEWEST_EVENTS: usize = 3;

impl Spotter {
    /// Learns to spot the events of `labels` in recordings like those of `dataset`.
    pub fn train(
        dataset: &Dataset,
        labels: &[String],
        config: &Config,
        registry: &Registry,
        job: &mut Job<'_>,
    ) -> Result<Self> {
        job.run("training", |task| {
            let entries: Vec<&Entry> = dataset.entries().iter().collect();
            let study =
                SpotStudy::new(&entries, entries.len(), labels, config, registry, task.part(0.2))?;
            task.stage("training");
            study.fit(&Vec::from_iter(0..entries.len()), task.part(0.8))
        })
    }
}

/// A data set as frames, from which any number of spotters are fitted.
pub(super) struct SpotStudy<'a> {
    recorded_rate: f64,
    document: Document,
    medium: Medium,
    registry: &'a Registry,
    frontend: Arc<Frontend>,
    pub(super) labels: Vec<String>,
    pub(super) entries: Vec<Described<'a>>,
}

impl<'a> SpotStudy<'a> {
    /// Describes `entries`, of which the first `training` settle channels and rate.
    pub(super) fn new(
        entries: &[&'a Entry],
        training: usize,
        labels: &[String],
        config: &Config,
        registry: &'a Registry,
        task: Task<'_>,
    ) -> Result<Self> {
        task.stage("computing features");
        let labels = Vec::from_iter(BTreeSet::from_iter(labels.iter().cloned()));
        let mapping = &config.document.labels;
        let present = entries[..training]
            .iter()
            .flat_map(|entry| entry.truth.classes())
            .filter_map(|label| mapping.rename(label));
        let present: BTreeSet<&str> = present.filter(|label| !label.is_empty()).collect();
        if labels.is_empty() {
            return Err(Error::argument(format!(
                "name a label to spot; the data set has {}",
                listed(present)
            )));
        }
        if let Some(absent) = labels.iter().find(|label| !present.contains(label.as_str())) {
            return Err(Error::data(format!(
                "the label {} does not occur; the data set has {}",
                quoted(absent),
                listed(present)
            )));
        }
        let recordings: Vec<&[Recording]> =
            entries[..training].iter().map(|entry| &*entry.parts).collect();
        let rate = recordings[0].iter().filter_map(Recording::rate).fold(0.0, f64::max);
        let mut config = config.clone();
        let (medium, frontend) = config
            .resolve_for(rate, registry, |chain| frontend_for(chain, &recordings, registry))?;

        let entries = task.map(entries, |&entry, task| {
            Described::new(entry, &frontend, task).map_err(|error| error.at(&entry.name))
        })?;
        Ok(Self {
            recorded_rate: rate,
            document: config.document,
            medium,
            registry,
            frontend,
            labels,
            entries,
        })
    }

    /// A spotter that has seen the entries at the given positions and nothing else.
    pub(super) fn fit(&self, training: &[usize], task: Task<'_>) -> Result<Spotter> {
        let Self { document, medium, registry, frontend, labels, .. } = self;
        let sources: Vec<&Described<'_>> = training.iter().map(|&at| &self.entries[at]).collect();
        let width = frontend.bank.names().len();
        let rows: Vec<&[f64]> =
            sources.iter().flat_map(|source| source.table.values().chunks_exact(width)).collect();
        if rows.is_empty() {
            return Err(Error::data("no training recording is as long as one frame"));
        }
        let standardizer = Standardizer::fit(&rows);
        let passage = |source, windows| Passage::new(source, windows, labels, &standardizer);
        let whole: Vec<Passage<'_>> = sources
            .iter()
            .flat_map(|&source| {
                source.table.segments().map(move |windows| passage(source, windows))
            })
            .collect();
        let whole: Vec<&Passage<'_>> = whole.iter().collect();
        if let Some((label, count)) = scarce(&whole, labels, FEWEST_EVENTS) {
            return Err(Error::data(format!(
                "the label {} has {count} training events with a length, and needs {FEWEST_EVENTS}",
                quoted(label)
            )));
        }

        let recipe = Recipe { document, medium, registry, labels, width, hop: frontend.hop() };
        let folds = document.threshold.folds;
        let share = 1.0 / (1 + folds) as f64;
        let pattern = Arc::new(Pattern::fit(&whole, recipe, task.part(share))?);
        let trials = if folds == 0 {
            vec![try_out(&pattern, &whole, task)?]
        } else {
            let parts: Vec<(usize, Passage<'_>)> = split(&sources, labels, folds)
                .into_iter()
                .map(|(fold, source, windows)| (fold, passage(source, windows)))
                .collect();
            task.part(1.0 - share).map(&Vec::from_iter(0..folds), |&fold, task| {
                let part = |is_held: bool| parts.iter().filter(|part| (part.0 == fold) == is_held).map(|part| &part.1).collect::<Vec<_>>();
                if let Some((label, _)) = scarce(&part(false), labels, 1) {
                    return Err(Error::data(format!(
                        "all events of {} lie in one of the {folds} parts that are held out in turn; add \
                         events elsewhere, or set threshold.folds = 0",
                        quoted(label)
                    )));
                }
                try_out(&Arc::new(Pattern::fit(&part(false), recipe, task)?), &part(true), task)
            })?
        };
        let limits = (0..labels.len())
            .map(|label| {
                document
                    .threshold
                    .fit(&Trials::pooled(trials.iter().map(|of_fold| &of_fold[label])))
            })
            .collect();
        let (document, frontend, labels) = (document.clone(), Arc::clone(frontend), labels.clone());
        Ok(Spotter(Arc::new(Trained {
            recorded_rate: self.recorded_rate,
            document,
            frontend,
            labels,
            standardizer: standardizer.clone(),
            pattern,
            limits,
        })))
    }
}

/// The first label with fewer than `least` events, and their number.
fn scarce<'a>(
    passages: &[&Passage<'_>],
    labels: &'a [String],
    least: usize,
) -> Option<(&'a String, usize)> {
    labels
        .iter()
        .enumerate()
        .map(|(at, label)| (label, event_runs(passages, at).count()))
        .find(|&(_, count)| count < least)
}

/// Each label's candidates in the passages, judged.
fn try_out(
    pattern: &Arc<Pattern>,
    passages: &[&Passage<'_>],
    task: Task<'_>,
) -> Result<Vec<Trials>> {
    let found = task.map(passages, |passage, _| {
        let (candidates, span) =
            (Scanner::scan(pattern, passage)?, passage.interval(0..passage.len()));
        let (known, busy) = (&passage.source.known, Cover::new(passage.events.concat()));
        let judge = |(label, events): (usize, &Vec<_>)| {
            Trials::new(&candidates, label, events, known, span).with_idle(
                &candidates,
                label,
                known,
                (&busy, span),
            )
        };
        Ok(passage.events.iter().enumerate().map(judge).collect::<Vec<_>>())
    })?;
    Ok((0..pattern.labels)
        .map(|label| Trials::pooled(found.iter().map(|of_passage| &of_passage[label])))
        .collect())
}

/// Deals the sources' windows to `folds` parts: by subject if enough of them have every label, else
/// in blocks of time that hold about as many events each.
fn split<'a>(
    sources: &[&'a Described<'a>],
    labels: &[String],
    folds: usize,
) -> Vec<(usize, &'a Described<'a>, Range<usize>)> {
    let subjects_with = |label: &String| {
        sources
            .iter()
            .filter(|source| source.truth.classes().contains(label))
            .map(|source| &source.entry.subject)
            .collect::<BTreeSet<_>>()
    };
    let subjects =
        Vec::from_iter(sources.iter().map(|source| &source.entry.subject).collect::<BTreeSet<_>>());
    let fold_of = |subject: &String| subjects.partition_point(|&other| other < subject) % folds;
    let is_spread = |label| {
        subjects_with(label).into_iter().map(fold_of).collect::<BTreeSet<_>>().len() == folds
    };
    let segments = sources
        .iter()
        .flat_map(|&source| source.table.segments().map(move |windows| (source, windows)));
    if labels.iter().all(is_spread) {
        return segments
            .map(|(source, windows)| (fold_of(&source.entry.subject), source, windows))
            .collect();
    }
    let cuts = |source: &Described<'_>, windows: Range<usize>| {
        let places = &source.table.places()[windows.clone()];
        let span = places[0].covers.hull(places[places.len() - 1].covers);
        let mut events: Vec<_> =
            labels.iter().flat_map(|label| source.events(label, span)).collect();
        events.sort_unstable();
        // After each event but the last, halfway to the next.
        let between = events
            .windows(2)
            .map(|pair| Interval { start: pair[0].end, end: pair[1].start }.middle());
        let mut cuts: Vec<usize> = between
            .map(|time| windows.start + places.partition_point(|place| place.covers.start < time))
            .collect();
        cuts.extend(events.last().map(|_| windows.end));
        cuts
    };
    let segments: Vec<_> = segments
        .map(|(source, windows)| (source, cuts(source, windows.clone()), windows))
        .collect();
    let total: usize = segments.iter().map(|segment| segment.1.len()).sum();
    let (mut parts, mut events_before) = (Vec::<(usize, &Described<'_>, Range<usize>)>::new(), 0);
    for (source, cuts, windows) in segments {
        let mut start = windows.start;
        for (at, &end) in cuts.iter().enumerate() {
            let fold = |event: usize| event * folds / total;
            if (at + 1 == cuts.len() || fold(events_before + 1) != fold(events_before))
                && start < end
            {
                parts.push((fold(events_before), source, start..end));
                start = end;
            }
            events_before += 1;
        }
        if cuts.is_empty() {
            parts.push((parts.len() % folds, source, windows));
        }
    }
    parts
}
