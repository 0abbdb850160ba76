//! Two systems on the same truth.

use std::collections::BTreeMap;

use serde::Serialize;

use super::case::Case;
use super::options::Options;
use super::pool::Pool;
use super::results::Scores;
use super::subjects::{Bootstrap, Measures};
use super::summary::{Summary, Totals};
use crate::data::Events;
use crate::support::error::{Error, Result};
use crate::support::job::Job;

/// Two systems, scored over the same time. Each difference is the second minus the first.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The difference in each measure over all classes.
    pub difference: Summary,
    /// The difference in each class's F1, where both are defined.
    pub class_f1_difference: BTreeMap<String, f64>,
    /// Paired intervals of the differences: both systems get the same draws of the subjects.
    pub bootstrap: Option<Bootstrap>,
    /// The results of the cases' own predictions.
    pub first: Scores,
    /// The results of the other predictions.
    pub second: Scores,
}

impl Comparison {
    /// The results as indented JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key is text")
    }
}

/// Scores `cases`, and the same cases with the predictions `second`. A case without a range is
/// scored over the span of all three lists.
pub fn compare(
    cases: &[Case<'_>],
    second: &[&Events],
    options: &Options,
    job: &mut Job<'_>,
) -> Result<Comparison> {
    if cases.len() != second.len() {
        let (cases, second) = (cases.len(), second.len());
        return Err(Error::argument(format!("{cases} cases have {second} second predictions")));
    }
    let (first, second): (Vec<_>, Vec<_>) =
        cases.iter().zip(second).map(|(case, other)| case.against(other)).unzip();
    job.run("scoring", |task| {
        let half = task.part(0.5);
        let pools = [Pool::count(&first, options, half)?, Pool::count(&second, options, half)?];
        let mut labels = pools.each_ref().map(|pool| pool.tally.labels()).concat();
        labels.sort_unstable();
        labels.dedup();
        let [a, b] = pools.each_ref().map(|pool| {
            Measures::of(&Totals::new(&pool.tally, &labels, options), &labels, options)
        });
        let difference = b.minus(&a);
        let subjects = pools.each_ref().map(|pool| pool.subject_totals(&labels));
        let bootstrap =
            Bootstrap::draw(subjects[0].len(), &labels, options.resamples, task, |drawn| {
                let [a, b] =
                    subjects.each_ref().map(|x| Measures::pooled(x, drawn, &labels, options));
                b.minus(&a)
            })?;
        let class_f1 = labels.iter().zip(difference.class_f1);
        let [first, second] = pools;
        Ok(Comparison {
            difference: difference.summary,
            class_f1_difference: class_f1.filter_map(|(&x, f1)| Some((x.into(), f1?))).collect(),
            bootstrap,
            first: first.finish(task, |text| task.warn(format!("first system: {text}")))?,
            second: second.finish(task, |text| task.warn(format!("second system: {text}")))?,
        })
    })
}
