//! Fitting a back end. It sees nothing but the lessons that it is given.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::FeatureTable;
use super::backend::{Backend, Fitted, MOST_CLASSES, class_names};
use super::config::ChainConfig;
use super::frontend::BATCH;
use super::history::History;
use crate::classify::{Classifier, Examples, Learner, OtherModel, Shape, best};
use crate::decide::{NullRule, Thresholds, Transitions};
use crate::features::{Transform, separation};
use crate::support::config::check_range;
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::scratch::Scratch;

/// The `[training]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TrainingConfig {
    /// From 0, where every window weighs the same, to 1, where every class does.
    balance: f64,
    /// Extra copies of each recording, in which every sensor is turned at random.
    pub(super) rotated_copies: usize,
    /// The largest such turn, in degrees.
    pub(super) max_rotation: f64,
}

impl TrainingConfig {
    pub(super) fn check(&self) -> Result<()> {
        check_range("balance", self.balance, 0.0..=1.0)?;
        check_range("rotated_copies", self.rotated_copies, 0..=20)?;
        let least = if self.rotated_copies > 0 { 0.1 } else { 0.0 };
        check_range("max_rotation", self.max_rotation, least..=180.0)
    }

    fn weights(&self, labels: &[u32], classes: usize) -> Vec<f64> {
        let mut counts = vec![0.0f64; classes];
        labels.iter().for_each(|&label| counts[label as usize] += 1.0);
        let total: f64 = counts.iter().map(|count| count.powf(1.0 - self.balance)).sum();
        let of_class: Vec<f64> = counts
            .iter()
            .map(|count| count.powf(-self.balance) * labels.len() as f64 / total)
            .collect();
        labels.iter().map(|&label| of_class[label as usize]).collect()
    }
}

/// One recording to learn from, with a label's position for each window that counts.
#[derive(Clone, Copy)]
pub(super) struct Lesson<'a> {
    pub(super) table: &'a FeatureTable,
    pub(super) targets: &'a [Option<u32>],
}

/// An unbroken run of windows, with the class of each that counts.
struct Segment<'a> {
    rows: std::borrow::Cow<'a, [f64]>,
    classes: Vec<Option<u32>>,
}

/// The rows whose class is below `limit`, with those classes.
fn labelled<'a>(
    rows: impl Iterator<Item = &'a [f64]>,
    segments: &[Segment<'_>],
    limit: usize,
) -> (Vec<&'a [f64]>, Vec<u32>) {
    let classes = segments.iter().flat_map(|segment| &segment.classes);
    rows.zip(classes)
        .filter_map(|(row, class)| Some((row, class.filter(|&class| (class as usize) < limit)?)))
        .unzip()
}

fn rows_of<'a>(segments: &'a [Segment<'_>], width: usize) -> impl Iterator<Item = &'a [f64]> {
    segments.iter().flat_map(move |segment| segment.rows.chunks_exact(width))
}

/// The classes that some window has, the number of backgrounds after them, and the lessons'
/// segments with positions among those.
fn segments<'a>(
    lessons: &[Lesson<'a>],
    labels: &[String],
    config: &ChainConfig,
) -> Result<(Vec<String>, usize, Vec<Segment<'a>>)> {
    let mut is_used = vec![false; labels.len()];
    lessons
        .iter()
        .flat_map(|lesson| lesson.targets)
        .flatten()
        .for_each(|&label| is_used[label as usize] = true);
    let (mut backgrounds, used): (Vec<usize>, Vec<usize>) = (0..labels.len())
        .filter(|&label| is_used[label])
        .partition(|&label| label == 0 || config.is_other(&labels[label]));
    if config.other_activities.as_ref().is_none_or(|others| others.model != OtherModel::AllSeparate)
    {
        backgrounds.truncate(1);
    }
    match used.len() + backgrounds.len().saturating_sub(1) {
        _ if used.is_empty() => return Err(Error::data("no training window has a label")),
        count if count > MOST_CLASSES => {
            return Err(Error::data(format!(
                "there are {count} classes; the limit is {MOST_CLASSES}"
            )));
        }
        _ => {}
    }
    let background_of = |label: usize| used.len() + backgrounds.binary_search(&label).unwrap_or(0);
    let class_of = |label: u32| {
        used.binary_search(&(label as usize)).unwrap_or_else(|_| background_of(label as usize))
            as u32
    };
    let segments = lessons.iter().flat_map(|lesson| {
        lesson.table.segments().map(|windows| Segment {
            rows: lesson.table.rows(windows.clone()).into(),
            classes: lesson.targets[windows].iter().map(|target| target.map(class_of)).collect(),
        })
    });
    Ok((
        used.iter().map(|&label| labels[label].clone()).collect(),
        backgrounds.len(),
        segments.collect(),
    ))
}

impl Backend {
    /// `labels`, which the lessons' targets point into, is sorted and starts with Null.
    pub(super) fn fit(
        lessons: &[Lesson<'_>],
        labels: &[String],
        config: &ChainConfig,
        learner: &Arc<dyn Learner>,
        task: Task<'_>,
    ) -> Result<Self> {
        let (classes, backgrounds, mut segments) = segments(lessons, labels, config)?;
        let backgrounds = if config.decision.null == NullRule::Class { backgrounds } else { 0 };
        let (null, learnt) = (classes.len() as u32, classes.len() + backgrounds);
        let mut width = lessons[0].table.names().len();
        let targets = labelled(rows_of(&segments, width), &segments, learnt).1;
        let weights = config.training.weights(&targets, learnt);
        let plain = |width| Shape { features: width, history: 1, classes: learnt };

        let (mut transforms, mut usefulness) = (Vec::new(), None);
        for transform in &config.transforms {
            let rows = labelled(rows_of(&segments, width), &segments, learnt).0;
            let examples =
                Examples { shape: plain(width), rows: &rows, labels: &targets, weights: &weights };
            usefulness.get_or_insert_with(|| separation(examples));
            let transform = transform.fit(examples, task.part(0.0))?;
            width = transform_all(&transform, &mut segments, width)?;
            transforms.push(transform);
        }

        let learner = config.whole_learner(
            learner,
            lessons[0].table.names(),
            &class_names(&classes, backgrounds),
        )?;
        let shape = Shape::new(width, learnt, &*learner)?;
        let histories = histories(&segments, shape);
        let inputs = || -> Box<dyn Iterator<Item = &[f64]>> {
            match shape.history {
                1 => Box::new(rows_of(&segments, width)),
                _ => Box::new(histories.iter().flat_map(History::runs)),
            }
        };
        let rows = labelled(inputs(), &segments, learnt).0;
        let classifier = learner
            .fit(Examples { shape, rows: &rows, labels: &targets, weights: &weights }, task)?;
        let usefulness = usefulness
            .or_else(|| classifier.importances().filter(|_| shape.history == 1))
            .unwrap_or_else(|| {
                let rows = labelled(rows_of(&segments, width), &segments, learnt).0;
                separation(Examples {
                    shape: plain(width),
                    rows: &rows,
                    labels: &targets,
                    weights: &weights,
                })
            });

        let thresholds = match config.decision.null {
            NullRule::Class => None,
            rule => {
                let (rows, truth) = labelled(inputs(), &segments, classes.len() + 1);
                Some(Thresholds::fit(
                    &best_scores(&*classifier, shape, &rows, &truth, task)?,
                    learnt,
                    rule,
                ))
            }
        };
        let sequences = segments
            .iter()
            .map(|segment| segment.classes.iter().flatten().map(|&class| class.min(null)));
        let transitions = Transitions::count(sequences, classes.len() + 1);
        let fitted =
            Fitted { classes, backgrounds, transforms, thresholds, transitions, usefulness };
        Ok(Self { fitted, shape, classifier })
    }
}

/// Replaces the segments' rows, and gives their new width.
fn transform_all(
    transform: &Transform,
    segments: &mut [Segment<'_>],
    width: usize,
) -> Result<usize> {
    use rayon::prelude::*;
    segments.par_iter_mut().for_each(|segment| {
        let mut rows = Vec::new();
        segment.rows.chunks_exact(width).for_each(|row| transform.apply(row, &mut rows));
        segment.rows = rows.into();
    });
    transform
        .width(width)
        .filter(|&width| width > 0)
        .ok_or_else(|| Error::data("the transforms leave no feature"))
}

/// None for a classifier that looks at one row, which saves a copy of them all.
fn histories(segments: &[Segment<'_>], shape: Shape) -> Vec<History> {
    let whole = |segment: &Segment<'_>| {
        let mut history = History::new(shape.features / shape.history, shape.history);
        history.push(&segment.rows);
        history.end_segment();
        history
    };
    segments.iter().filter(|_| shape.history > 1).map(whole).collect()
}

/// Each row's true class, best class and that class's raw score.
fn best_scores(
    classifier: &dyn Classifier,
    shape: Shape,
    rows: &[&[f64]],
    truth: &[u32],
    task: Task<'_>,
) -> Result<Vec<(u32, u32, f64)>> {
    let batches: Vec<_> = rows.chunks(BATCH).zip(truth.chunks(BATCH)).collect();
    let found = task.part(0.0).map(&batches, |&(rows, truth), _| {
        let mut scores = vec![0.0; rows.len() * shape.classes];
        classifier.score(&rows.concat(), &mut scores, &mut Scratch::default())?;
        let ranked = scores.chunks_exact(shape.classes).zip(truth);
        let best =
            |(scores, &truth): (&[f64], _)| (truth, best(scores) as u32, scores[best(scores)]);
        Ok(Vec::from_iter(ranked.map(best)))
    })?;
    Ok(found.concat())
}
