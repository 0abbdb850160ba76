//! Variation across subjects: their own results, and bootstrap intervals.

use std::collections::BTreeMap;

use rand::Rng;
use serde::Serialize;

use super::counts::Misalignment;
use super::coverage::Coverage;
use super::options::Options;
use super::pooled_counts::PooledCounts;
use super::summary::{ClassTime, Summary, SummaryTotals};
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
    /// That time, and the time without samples or without a decision.
    pub coverage: Coverage,
    /// The measures over all classes.
    pub summary: Summary,
    /// The scored time by kind of error. `None` if different labels overlap.
    pub misalignment: Option<Misalignment>,
    /// The F1 of each class that is true or predicted for the subject.
    pub class_f1: BTreeMap<String, f64>,
}

impl SubjectScores {
    pub(super) fn new(counts: &PooledCounts<'_>, options: &Options) -> Self {
        let labels = counts.labels();
        let measures = BootstrapMeasures::of_counts(counts, &labels, options);
        Self {
            scored_time: counts.coverage.scored,
            coverage: counts.coverage,
            summary: measures.summary,
            misalignment: counts.misalignment(),
            class_f1: measures.class_f1_by_label(&labels),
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
pub(super) struct BootstrapMeasures {
    pub summary: Summary,
    /// In the order of the labels that the measures were made with.
    pub class_f1: Vec<Option<f64>>,
}

impl BootstrapMeasures {
    fn of(totals: &SummaryTotals, labels: &[&str], options: &Options) -> Self {
        let class_f1 = totals.classes.iter().map(ClassTime::f1).collect();
        Self { summary: totals.summary(labels, options), class_f1 }
    }

    /// The measures of the classes `labels` in `counts`.
    pub fn of_counts(counts: &PooledCounts<'_>, labels: &[&str], options: &Options) -> Self {
        Self::of(&SummaryTotals::new(counts, labels, options), labels, options)
    }

    /// The measures of the `drawn` subjects together. One that is drawn twice counts twice.
    pub fn of_draw(
        subjects: &[SummaryTotals],
        drawn: &[usize],
        labels: &[&str],
        options: &Options,
    ) -> Self {
        let mut sum = SummaryTotals::default();
        for &subject in drawn {
            sum.add(&subjects[subject]);
        }
        Self::of(&sum, labels, options)
    }

    /// The F1 of each class for which it is defined.
    pub fn class_f1_by_label(&self, labels: &[&str]) -> BTreeMap<String, f64> {
        let labelled = labels.iter().zip(&self.class_f1);
        labelled.filter_map(|(&label, &f1)| Some((label.into(), f1?))).collect()
    }

    /// The difference in each measure, where both have it.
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
        measure: impl Fn(&[usize]) -> BootstrapMeasures,
    ) -> Result<Option<Self>> {
        if subjects < 2 || resamples == 0 {
            return Ok(None);
        }
        let mut rng = task.rng();
        let mut drawn = vec![0; subjects];
        let mut draws = Vec::with_capacity(resamples);
        for _ in 0..resamples {
            task.check()?;
            drawn.fill_with(|| rng.random_range(0..subjects));
            draws.push(measure(&drawn));
        }

        let summary =
            Summary::from_each(|pick| bounds(draws.iter().map(|draw| pick(&draw.summary))));
        let mut class_f1 = BTreeMap::new();
        for (class, &label) in labels.iter().enumerate() {
            if let Some(bounds) = bounds(draws.iter().map(|draw| draw.class_f1[class])) {
                class_f1.insert(label.into(), bounds);
            }
        }
        Ok(Some(Self { confidence: CONFIDENCE, resamples, summary, class_f1 }))
    }
}

/// The central interval that holds [`CONFIDENCE`] of the defined values, if there are any.
fn bounds(values: impl Iterator<Item = Option<f64>>) -> Option<Bounds> {
    let mut values: Vec<f64> = values.flatten().collect();
    if values.is_empty() {
        return None;
    }
    let tail = (1.0 - CONFIDENCE) / 2.0;
    Some(Bounds { low: quantile(&mut values, tail), high: quantile(&mut values, 1.0 - tail) })
}
