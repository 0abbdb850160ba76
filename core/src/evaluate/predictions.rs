//! The test recordings' predictions: scoring them, and writing them out.

use std::fs;
use std::path::Path;

use crate::data::{Cover, Events, Interval};
use crate::io::{ListedCase, write_case_list, write_events, write_file};
use crate::score::{self, Case, Scores, score_in};
use crate::support::error::{Error, Result};
use crate::support::job::Task;

use super::method::Detail;

/// One test recording's truth, as it was scored, and what was predicted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// The recording's name.
    pub name: String,
    /// Who wore the sensors.
    pub subject: String,
    /// The time that it covers.
    pub span: Interval,
    /// With the `[labels]` table applied, and other activities as Null.
    pub truth: Events,
    /// A chain's decisions with their scores, or a spotter's detections with their distances.
    pub prediction: Events,
    /// The intervals in which any channel has a sample.
    pub observed: Events,
    /// The intervals that have samples but no decision.
    pub undecided: Events,
}

/// `truth` with Null in place of each label that `is_null`.
pub(crate) fn with_null_for(truth: &Events, is_null: impl Fn(&str) -> bool) -> Result<Events> {
    let mut events = Events::new();
    for (interval, label) in truth.iter() {
        events.push(interval.start, interval.end, if is_null(label) { "" } else { label })?;
    }
    Ok(events)
}

/// The scores of all `predictions`, pooled.
pub(crate) fn score_predictions(
    predictions: &[Prediction],
    options: &score::Options,
    detail: Detail,
    task: Task<'_>,
) -> Result<Scores> {
    let cases: Vec<Case<'_>> = predictions.iter().map(|it| it.case(&it.truth)).collect();
    score_cases(&cases, options, detail, task)
}

pub(super) fn score_cases(
    cases: &[Case<'_>],
    options: &score::Options,
    detail: Detail,
    task: Task<'_>,
) -> Result<Scores> {
    let mut options = options.clone();
    // Each case states its undecided time, and a spotter has no row for Null.
    options.decisions = false;
    if detail == Detail::Measures {
        options.timelines = false;
        options.curves = false;
        options.resamples = 0;
    }
    score_in(cases, &options, task)
}

impl Prediction {
    /// This prediction, to be scored against `truth`.
    pub(super) fn case<'a>(&'a self, truth: &'a Events) -> Case<'a> {
        Case::new(truth, &self.prediction)
            .name(&self.name)
            .subject(&self.subject)
            .range(self.span)
            .observed(&self.observed)
            .undecided(&self.undecided)
    }
}

/// Writes each truth and prediction into `folder`, with a `list.csv` that names them.
pub(crate) fn write_predictions(predictions: &[Prediction], folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|cause| Error::io(folder, &cause))?;
    let mut cases = Vec::new();
    // Numbered, because recordings' names need not be distinct or be valid file names.
    for (number, tested) in (1..).zip(predictions) {
        let write = |kind: &str, events: &Events| -> Result<String> {
            let file = format!("{number:04}.{kind}.csv");
            write_file(&folder.join(&file), |out| write_events(out, events))?;
            Ok(file)
        };
        let is_all_observed = Cover::of_events(&tested.observed).rest_of(tested.span).0.is_empty();
        let is_all_decided = tested.undecided.as_slice().is_empty();
        cases.push(ListedCase {
            range: tested.span,
            name: &tested.name,
            subject: &tested.subject,
            truth_file: write("truth", &tested.truth)?,
            prediction_file: write("prediction", &tested.prediction)?,
            observed_file: (!is_all_observed)
                .then(|| write("observed", &tested.observed))
                .transpose()?,
            undecided_file: (!is_all_decided)
                .then(|| write("undecided", &tested.undecided))
                .transpose()?,
        });
    }
    write_file(&folder.join("list.csv"), |out| write_case_list(out, &cases))
}
