//! Scoring predictions against the truth.

use std::path::Path;

use actrec_core::io::{self, ReadOptions};
use actrec_core::score::{self, Case};
use actrec_core::{Interval, Time};

use crate::boundary::*;
use crate::comparison::Comparison;
use crate::events::Events;
use crate::options::Options;
use crate::recording::Recording;
use crate::scores::Scores;

/// The truth and the prediction for one recording.
#[derive_ReprC(rename = "actrec_case")]
#[repr(C)]
pub struct CCase {
    /// sizeof(actrec_case_t).
    struct_size: usize,
    /// What really happened.
    truth: *const Events,
    /// What was predicted.
    prediction: *const Events,
    /// NULL, or the recording's name in results and messages.
    name: Chars,
    /// NULL, or who wore the sensors.
    subject: Chars,
    /// Where the scored time starts: usually the recording's start.
    start: f64,
    /// Where it ends. If both are 0, it is the span of the truth and the prediction together.
    end: f64,
    /// For actrec_compare: what a second system predicted.
    versus: *const Events,
    /// NULL, or the recording. Time in which it has no samples is not scored. If `start` and `end`
    /// are 0, its span takes their place.
    recording: *const Recording,
    /// NULL, or the intervals in which there are samples, with any labels. No other time is scored.
    observed: *const Events,
    /// NULL, or the intervals for which `prediction` has no decision. They are missed where the
    /// truth has an activity, and left out where it is Null.
    undecided: *const Events,
}

// SAFETY: numbers and raw pointers after the size, with no padding at the end.
unsafe impl Growable for CCase {}

impl CCase {
    fn checked(&self) -> Result<Case<'_>> {
        // SAFETY: the fields are the caller's pointers, under the rules for arguments.
        let (truth, prediction, name, subject) = unsafe {
            (
                named::<&Events>("truth", self.truth)?,
                named::<&Events>("prediction", self.prediction)?,
                named::<Option<&str>>("name", self.name)?,
                named::<Option<&str>>("subject", self.subject)?,
            )
        };
        // SAFETY: the same.
        let (recording, observed, undecided) = unsafe {
            (
                named::<Option<&Recording>>("recording", self.recording)?,
                named::<Option<&Events>>("observed", self.observed)?,
                named::<Option<&Events>>("undecided", self.undecided)?,
            )
        };
        let mut case = Case::new(&truth.core, &prediction.core);
        case = recording.map_or(case, |recording| case.recording(&recording.core));
        case = observed.map_or(case, |intervals| case.observed(&intervals.core));
        case = undecided.map_or(case, |intervals| case.undecided(&intervals.core));
        case = name.map_or(case, |name| case.name(name));
        case = subject.map_or(case, |subject| case.subject(subject));
        if (self.start, self.end) == (0.0, 0.0) {
            return Ok(case);
        }
        Ok(case
            .range(Interval::new(Time::from_seconds(self.start)?, Time::from_seconds(self.end)?)?))
    }
}

fn pooled(cases: &[Case<'_>], options: &Options) -> Result<score::Scores> {
    let how = options.scoring()?;
    options.run(|job| score::score(cases, &how, job))
}

/// Scores a prediction over the span of both lists. actrec_score_cases takes another span, or the
/// recording, so that time without samples is not scored.
///
/// Free the result with actrec_scores_free. Threads: any.
#[apply(export)]
fn actrec_score(
    truth: &Events,
    prediction: &Events,
    options: Options,
    scores: New<Scores>,
) -> Result<()> {
    scores.give(pooled(&[Case::new(&truth.core, &prediction.core)], &options)?);
    Ok(())
}

/// Scores `count` recordings, adding up their counts before any is divided.
///
/// Free the result with actrec_scores_free. Threads: any.
#[apply(export)]
fn actrec_score_cases(
    cases: Array<CCase>,
    count: usize,
    options: Options,
    scores: New<Scores>,
) -> Result<()> {
    // SAFETY: the caller's count.
    let given = unsafe { cases.structs("cases", count) }?;
    scores.give(pooled(&each(&given, CCase::checked)?, &options)?);
    Ok(())
}

fn each<'a, T>(cases: &'a [CCase], check: impl Fn(&'a CCase) -> Result<T>) -> Result<Vec<T>> {
    let checked = |(at, case)| check(case).map_err(|error| error.at(format_args!("cases[{at}]")));
    cases.iter().enumerate().map(checked).collect()
}

/// Scores the recordings in a list, as `actrec score --list` does. `format` is NULL, or reading
/// options as a JSON object.
///
/// Free the result with actrec_scores_free. Threads: any.
#[apply(export)]
fn actrec_score_list(
    path: &Path,
    format: ReadOptions,
    options: Options,
    scores: New<Scores>,
) -> Result<()> {
    let labels = options.run(|job| io::read_cases(path, &format, job))?;
    scores.give(pooled(&Vec::from_iter(labels.iter().map(Case::from)), &options)?);
    Ok(())
}

/// Scores each case's `prediction` and its `versus` over the same time.
///
/// Free the result with actrec_comparison_free. Threads: any.
#[apply(export)]
fn actrec_compare(
    cases: Array<CCase>,
    count: usize,
    options: Options,
    comparison: New<Comparison>,
) -> Result<()> {
    // SAFETY: the caller's count.
    let given = unsafe { cases.structs("cases", count) }?;
    // SAFETY: the field is the caller's pointer, under the rules for arguments.
    let second =
        each(&given, |case| Ok(&unsafe { named::<&Events>("versus", case.versus) }?.core))?;
    let (cases, how) = (each(&given, CCase::checked)?, options.scoring()?);
    comparison.give(options.run(|job| score::compare(&cases, &second, &how, job))?);
    Ok(())
}

/// As actrec_score_list, for a list with the column `versus`.
///
/// Free the result with actrec_comparison_free. Threads: any.
#[apply(export)]
fn actrec_compare_list(
    path: &Path,
    format: ReadOptions,
    options: Options,
    comparison: New<Comparison>,
) -> Result<()> {
    let (labels, how) =
        (options.run(|job| io::read_cases(path, &format, job))?, options.scoring()?);
    let cases: Vec<_> = labels.iter().map(Case::from).collect();
    let second: Vec<_> = labels.iter().filter_map(|case| case.versus.as_ref()).collect();
    comparison.give(options.run(|job| score::compare(&cases, &second, &how, job))?);
    Ok(())
}
