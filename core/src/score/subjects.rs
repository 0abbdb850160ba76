//! Variation across subjects: their own results, and bootstrap intervals.

use std::collections::BTreeMap;

use rand::Rng;
use serde::Serialize;

use super::counts::Misalignment;
use super::options::Options;
use super::summary::{ClassTime, Summary, Totals};
use super::tally::Tally;
use super::timing::quantile;
use crate::data::Time;
use crate::support::error::Result;
use crate::support::job::Task;

const CONFIDENCE: f64 = 0.95;

/// One subject's results, pooled over their recordings.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SubjectScores {
    /// The time that was scored.
    pub scored_time: Time,
    /// The measures over all classes.
    pub summary: Summary,
    /// The scored time by kind of error. `None` if different labels overlap.
    pub misalignment: Option<Misalignment>,
    /// The F1 of each class that is true or predicted for the subject.
    pub class_f1: BTreeMap<String, f64>,
}

impl SubjectScores {
    pub(super) fn new(tally: &Tally<'_>, options: &Options) -> Self {
        let labels = tally.labels();
        let measures = Measures::of(&Totals::new(tally, &labels, options), &labels, options);
        let class_f1 = labels.iter().zip(measures.class_f1);
        Self {
            scored_time: tally.scored_time,
            summary: measures.summary,
            misalignment: tally.misalignment(),
            class_f1: class_f1.filter_map(|(&label, f1)| Some((label.into(), f1?))).collect(),
        }
    }
}

/// The ends of a confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Bounds {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

/// Percentile intervals from drawing the subjects again with replacement. A draw in which a
/// measure is undefined is left out of its interval.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bootstrap {
    /// The share of the draws that each interval holds: 0.95.
    pub confidence: f64,
    /// The number of draws.
    pub resamples: usize,
    /// The intervals of the measures over all classes.
    pub summary: Summary<Option<Bounds>>,
    /// The interval of each class's F1.
    pub class_f1: BTreeMap<String, Bounds>,
}

/// The measures that get intervals.
pub(super) struct Measures {
    pub summary: Summary,
    pub class_f1: Vec<Option<f64>>,
}

impl Measures {
    pub fn of(totals: &Totals, labels: &[&str], options: &Options) -> Self {
        let class_f1 = totals.classes.iter().map(ClassTime::f1).collect();
        Self { summary: totals.summary(labels, options), class_f1 }
    }

    /// Those of the `drawn` subjects together.
    pub fn pooled(subjects: &[Totals], drawn: &[usize], labels: &[&str], how: &Options) -> Self {
        let mut sum = Totals::default();
        drawn.iter().for_each(|&at| sum.add(&subjects[at]));
        Self::of(&sum, labels, how)
    }

    pub fn minus(&self, other: &Self) -> Self {
        let class_f1 = self.class_f1.iter().zip(&other.class_f1);
        Self {
            summary: Summary::from_each(|pick| Some(pick(&self.summary)? - pick(&other.summary)?)),
            class_f1: class_f1.map(|(&own, &other)| Some(own? - other?)).collect(),
        }
    }
}

impl Bootstrap {
    /// `measure` gets the positions of each draw's subjects. `None` if there is nothing to draw.
    pub(super) fn draw(
        subjects: usize,
        labels: &[&str],
        resamples: usize,
        task: Task<'_>,
        measure: impl Fn(&[usize]) -> Measures,
    ) -> Result<Option<Self>> {
        if subjects < 2 || resamples == 0 {
            return Ok(None);
        }
        let (mut rng, mut drawn) = (task.rng(), vec![0; subjects]);
        let draws = (0..resamples).map(|_| {
            drawn.fill_with(|| rng.random_range(0..subjects));
            task.check().map(|()| measure(&drawn))
        });
        let draws: Vec<Measures> = draws.collect::<Result<_>>()?;
        let class_f1 = labels.iter().enumerate().filter_map(|(at, &label)| {
            Some((label.into(), bounds(draws.iter().map(|draw| draw.class_f1[at]))?))
        });
        Ok(Some(Self {
            confidence: CONFIDENCE,
            resamples,
            summary: Summary::from_each(|pick| bounds(draws.iter().map(|x| pick(&x.summary)))),
            class_f1: class_f1.collect(),
        }))
    }
}

fn bounds(values: impl Iterator<Item = Option<f64>>) -> Option<Bounds> {
    let mut values: Vec<f64> = values.flatten().collect();
    let tail = (1.0 - CONFIDENCE) / 2.0;
    (!values.is_empty()).then(|| Bounds {
        low: quantile(&mut values, tail),
        high: quantile(&mut values, 1.0 - tail),
    })
}
