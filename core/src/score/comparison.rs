//! Two systems on the same truth.

use std::collections::BTreeMap;

use serde::Serialize;

use super::case::Case;
use super::options::Options;
use super::pool::CountedCases;
use super::results::Scores;
use super::subjects::{Bootstrap, BootstrapMeasures};
use super::summary::Summary;
use crate::data::Events;
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};
use crate::support::text::counted;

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
        let message = format!(
            "{} came with {}",
            counted(cases.len(), "case"),
            counted(second.len(), "second prediction")
        );
        return Err(Error::argument(message));
    }
    let (first, second): (Vec<_>, Vec<_>) =
        cases.iter().zip(second).map(|(case, other)| case.against(other)).unzip();
    job.run("scoring", |task| compare_in(&first, &second, options, task))
}

fn compare_in(
    first: &[Case<'_>],
    second: &[Case<'_>],
    options: &Options,
    task: Task<'_>,
) -> Result<Comparison> {
    let half = task.part(0.5);
    let first = CountedCases::count(first, options, half)?;
    let second = CountedCases::count(second, options, half)?;

    // Both systems are measured over the same labels, so that their classes line up.
    let mut labels = [first.total.labels(), second.total.labels()].concat();
    labels.sort_unstable();
    labels.dedup();
    let overall =
        |system: &CountedCases<'_>| BootstrapMeasures::of_counts(&system.total, &labels, options);
    let difference = overall(&second).minus(&overall(&first));

    let first_subjects = first.subject_totals(&labels);
    let second_subjects = second.subject_totals(&labels);
    let difference_in_draw = |drawn: &[usize]| {
        let of_first = BootstrapMeasures::of_draw(&first_subjects, drawn, &labels, options);
        let of_second = BootstrapMeasures::of_draw(&second_subjects, drawn, &labels, options);
        of_second.minus(&of_first)
    };
    let bootstrap = Bootstrap::draw(
        first_subjects.len(),
        &labels,
        options.resamples,
        task,
        difference_in_draw,
    )?;

    Ok(Comparison {
        difference: difference.summary,
        class_f1_difference: difference.class_f1_by_label(&labels),
        bootstrap,
        first: first.finish(task, |text| task.warn(format!("first system: {text}")))?,
        second: second.finish(task, |text| task.warn(format!("second system: {text}")))?,
    })
}
