//! The second stage: a classifier judges the search's best proposals, with their surroundings.

use std::sync::Arc;

use rand::Rng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::frames::{FrameSums, INNER, OUTER, Run};
use super::segments::{FrameSegment, event_runs, random_runs};
use super::similarity::Similarity;
use crate::classify::{Classifier, Examples, Learner, Shape};
use crate::registry::Registry;
use crate::support::config::{Component, check_range};
use crate::support::error::{Error, Result};
use crate::support::job::Task;

/// A run is an example of an event with which it shares this much, and of none below the next.
const ALIKE: f64 = 0.7;
const UNLIKE: f64 = 0.5;
/// Copies of each event with shifted bounds: those near it are examples, the others counter-examples.
const SHIFTED_COPIES: usize = 24;
const MOST_SHIFTED: usize = 12_000;
/// As many proposals are learnt from for being nearest, as for being drawn, and as runs from anywhere.
const PROPOSALS_LEARNT: usize = 2000;

/// The `[verifier]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct VerifierConfig {
    /// Candidates that are verified at each point.
    pub(super) proposals: usize,
    /// The time on each side that it sees, as a share of the median event.
    context: f64,
    classifier: Component,
}

impl Default for VerifierConfig {
    fn default() -> Self {
        Self { proposals: 3, context: 0.4, classifier: Component::named("extra_trees") }
    }
}

impl VerifierConfig {
    /// Checks the settings and spells them out.
    pub(super) fn resolve(&mut self, registry: &Registry) -> Result<Arc<dyn Learner>> {
        check_range("proposals", self.proposals, 1..=1000)?;
        check_range("context", self.context, 0.0..=10.0)?;
        let learner = registry
            .learners
            .build(&mut self.classifier)
            .map_err(|error| error.at("classifier"))?;
        if learner.history() != 1 {
            return Err(Error::config(
                "a candidate is one row, and this classifier needs a run of them",
            )
            .at("classifier"));
        }
        Ok(learner)
    }
}

/// Its classes are the labels, and then all else.
pub(super) struct Verifier {
    pub(super) proposals: usize,
    /// Frames on each side.
    pub(super) context: usize,
    pub(super) shape: Shape,
    pub(super) classifier: Box<dyn Classifier>,
}

/// Hands `take` each label's candidates that end at `end`: label, run and distance.
pub(super) fn search_at(
    patterns: &[Similarity],
    sums: &FrameSums,
    (end, step): (usize, usize),
    values: &mut Vec<f64>,
    mut take: impl FnMut(usize, Run, f64),
) {
    for (label, pattern) in patterns.iter().enumerate() {
        for length in (pattern.lengths[0]..=pattern.lengths[1].min(end)).step_by(step) {
            take(label, end - length..end, pattern.distance(sums, end - length..end, values));
        }
    }
}

/// Keeps in `best` the `most` nearest runs, nearest first, each once whichever labels propose it.
pub(super) fn keep_nearest(best: &mut Vec<(Run, f64)>, most: usize, run: Run, distance: f64) {
    if let Some(at) = best.iter().position(|kept| kept.0 == run) {
        if best[at].1 <= distance {
            return;
        }
        best.remove(at);
    }
    best.insert(best.partition_point(|kept| kept.1 <= distance), (run, distance));
    best.truncate(most);
}

impl Verifier {
    pub(super) fn shape(width: usize, labels: usize) -> Shape {
        Shape { features: (INNER.len() + OUTER.len()) * width + 1, history: 1, classes: labels + 1 }
    }

    /// Appends the classifier's row for `run`.
    pub(super) fn describe(sums: &FrameSums, run: Run, context: usize, rows: &mut Vec<f64>) {
        rows.push((run.len() as f64).ln());
        let parts = sums.parts(run, context);
        parts.describe(&INNER, rows);
        parts.describe(&OUTER, rows);
    }

    pub(super) fn fit(
        segments: &[&FrameSegment<'_>],
        patterns: &[Similarity],
        step: usize,
        (config, learner): (&VerifierConfig, &dyn Learner),
        task: Task<'_>,
    ) -> Result<Self> {
        let mut rng = task.rng();
        let events: Vec<_> = (0..patterns.len())
            .flat_map(|label| event_runs(segments, label).map(move |event| (event, label)))
            .collect();
        let mut lengths: Vec<usize> = events.iter().map(|((_, run), _)| run.len()).collect();
        lengths.sort_unstable();
        let context = (config.context * lengths[lengths.len() / 2] as f64).round() as usize;

        let mut runs = proposals(segments, patterns, step, config.proposals, task)?;
        runs.extend(random_runs(
            segments,
            PROPOSALS_LEARNT,
            [lengths[0], lengths[lengths.len() - 1]],
            &mut rng,
        ));
        for copy in 0..SHIFTED_COPIES.min(MOST_SHIFTED / events.len()) {
            let reach = if copy % 2 == 0 { 0.15 } else { 0.6 };
            runs.extend(events.iter().map(|((segment, run), _)| {
                (*segment, shifted(run.clone(), reach, segment.len(), &mut rng))
            }));
        }
        let judged = runs
            .into_iter()
            .filter_map(|(segment, run)| Some(((segment, run.clone()), class_of(segment, run)?)));
        let (mut values, mut labels) = (Vec::new(), Vec::new());
        let mut sources = Vec::new();
        for ((segment, run), class) in events.into_iter().chain(judged) {
            Self::describe(&segment.sums, run, context, &mut values);
            labels.push(class as u32);
            sources.push(segment.recording.source);
        }
        if !labels.contains(&(patterns.len() as u32)) {
            return Err(Error::data("there is no other time to tell the events from"));
        }
        let shape = Shape {
            features: values.len() / labels.len(),
            history: 1,
            classes: patterns.len() + 1,
        };
        let rows: Vec<&[f64]> = values.chunks_exact(shape.features).collect();
        let classifier = learner.fit(
            Examples {
                shape,
                rows: &rows,
                labels: &labels,
                weights: &vec![1.0; rows.len()],
                sources: &sources,
            },
            task,
        )?;
        Ok(Self { proposals: config.proposals, context, shape, classifier })
    }
}

/// Of what the search proposes in known time, the nearest and a random draw of the rest.
fn proposals<'a>(
    segments: &[&'a FrameSegment<'a>],
    patterns: &[Similarity],
    step: usize,
    most: usize,
    task: Task<'_>,
) -> Result<Vec<(&'a FrameSegment<'a>, Run)>> {
    let found = task.map(segments, |&segment, _| {
        let (mut values, mut best, mut found) = (Vec::new(), Vec::new(), Vec::new());
        for end in (step..=segment.len()).step_by(step) {
            search_at(patterns, &segment.sums, (end, step), &mut values, |_, run, distance| {
                keep_nearest(&mut best, most, run, distance)
            });
            let known = best.drain(..).filter(|(run, _)| {
                segment.recording.known.covers_most(segment.interval(run.clone()))
            });
            found.extend(known.map(|(run, distance)| (segment, run, distance)));
        }
        Ok(found)
    })?;
    let mut found: Vec<_> = found.into_iter().flatten().collect();
    found.sort_by(|a, b| a.2.total_cmp(&b.2));
    let nearest = PROPOSALS_LEARNT.min(found.len());
    found[nearest..].shuffle(&mut task.rng());
    Ok(found
        .into_iter()
        .take(2 * PROPOSALS_LEARNT)
        .map(|(segment, run, _)| (segment, run))
        .collect())
}

/// `run` with each bound moved by up to `reach` of its length, within `frames` frames.
fn shifted(run: Run, reach: f64, frames: usize, rng: &mut impl Rng) -> Run {
    let mut moved = |bound: usize| {
        (bound as f64 + rng.random_range(-reach..=reach) * run.len() as f64).round() as usize
    };
    let start = moved(run.start).min(frames - 1);
    start..moved(run.end).clamp(start + 1, frames)
}

/// The label that `run` is an example of, or the class after the labels; `None` if it is in between.
fn class_of(segment: &FrameSegment<'_>, run: Run) -> Option<usize> {
    let (labels, interval) = (segment.events.len(), segment.interval(run));
    let (label, likeness) = (0..labels)
        .map(|label| (label, segment.overlap_with_events(label, interval)))
        .max_by(|a, b| a.1.total_cmp(&b.1))?;
    match likeness {
        ALIKE.. => Some(label),
        UNLIKE.. => None,
        _ => Some(labels),
    }
}
