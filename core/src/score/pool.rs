//! From counted cases to results.

use std::collections::BTreeMap;

use super::case::{Case, ScoredRecording};
use super::curves::{ClassCurves, Curves};
use super::listing::Timeline;
use super::options::Options;
use super::results::{ClassScores, Scores};
use super::subjects::{Bootstrap, Measures, SubjectScores};
use super::summary::Totals;
use super::tally::Tally;
use super::timeline::Timelines;
use super::timing::{Lags, Timing, lags};
use super::warnings::warnings;
use crate::support::error::Result;
use crate::support::job::Task;

/// All that is taken from one case.
struct Counted<'a> {
    recording: ScoredRecording,
    tally: Tally<'a>,
    lags: Vec<(&'a str, Lags)>,
    /// Kept only for curves, whose thresholds depend on all cases.
    timelines: Option<Timelines<'a>>,
}

impl<'a> Counted<'a> {
    fn new(case: &Case<'a>, options: &Options, has_curves: bool) -> Result<Self> {
        let mut recording = case.scored_recording(options)?;
        let timelines = Timelines::new(*case, recording.range, options.unlabelled);
        recording.timeline = options.timelines.then(|| Timeline::of(&timelines));
        Ok(Self {
            recording,
            tally: Tally::of(&timelines, options.collar),
            lags: lags(&timelines, options.latency)?,
            timelines: has_curves.then_some(timelines),
        })
    }
}

/// Counted cases with their sums.
pub(super) struct Pool<'a> {
    cases: &'a [Case<'a>],
    options: &'a Options,
    counted: Vec<Counted<'a>>,
    pub tally: Tally<'a>,
    subjects: BTreeMap<&'a str, Tally<'a>>,
}

impl<'a> Pool<'a> {
    pub fn count(cases: &'a [Case<'a>], options: &'a Options, task: Task<'_>) -> Result<Self> {
        options.check()?;
        let has_curves = options.curves && cases.iter().any(Case::has_scores);
        let counted = task.map(cases, |case, item| {
            let counted = Counted::new(case, options, has_curves)?;
            item.done().map(|()| counted)
        })?;
        Self::new(cases, options, counted)
    }

    /// Scores cases that need neither curves nor a bootstrap, on the calling thread.
    pub fn score_plainly(
        cases: &'a [Case<'a>],
        options: &'a Options,
        warn: impl FnMut(String),
    ) -> Result<Scores> {
        options.check()?;
        let counted = cases.iter().map(|case| Counted::new(case, options, false));
        Ok(Self::new(cases, options, counted.collect::<Result<_>>()?)?.scores(warn))
    }

    fn new(cases: &'a [Case<'a>], options: &'a Options, counted: Vec<Counted<'a>>) -> Result<Self> {
        let tally = Tally::sum(counted.iter().map(|one| &one.tally))?;
        let mut subjects = BTreeMap::<_, Tally<'_>>::new();
        for (case, one) in cases.iter().zip(&counted) {
            if let Some(subject) = case.subject {
                subjects.entry(subject).or_default().add(&one.tally);
            }
        }
        Ok(Self { cases, options, counted, tally, subjects })
    }

    /// What the bootstrap draws from: nothing, unless every case has a subject.
    pub fn subject_totals(&self, labels: &[&str]) -> Vec<Totals> {
        if self.cases.iter().any(|case| case.subject.is_none()) {
            return Vec::new();
        }
        self.subjects.values().map(|tally| Totals::new(tally, labels, self.options)).collect()
    }

    pub fn finish(self, task: Task<'_>, warn: impl FnMut(String)) -> Result<Scores> {
        let labels = self.tally.labels();
        let subjects = self.subject_totals(&labels);
        let measure = |drawn: &[usize]| Measures::pooled(&subjects, drawn, &labels, self.options);
        let bootstrap =
            Bootstrap::draw(subjects.len(), &labels, self.options.resamples, task, measure)?;
        let curves = self.curves(&labels, task)?;
        Ok(Scores { bootstrap, curves, ..self.scores(warn) })
    }

    fn curves(&self, labels: &[&str], task: Task<'_>) -> Result<Option<Curves>> {
        let cases: Vec<_> = self.counted.iter().filter_map(|one| one.timelines.as_ref()).collect();
        let classes = task.map(labels, |&label, item| {
            item.check()?;
            let time = self.tally.time_of(label);
            Ok(ClassCurves::of(&cases, label, &time).map(|curves| (label, time.truth(), curves)))
        })?;
        Ok(Curves::new(classes.into_iter().flatten().collect()))
    }

    /// The results without curves and intervals.
    fn scores(self, warn: impl FnMut(String)) -> Scores {
        let Self { cases, options, counted, tally, subjects } = self;
        let mut lags = BTreeMap::<&str, Vec<&Lags>>::new();
        for (label, class) in counted.iter().flat_map(|one| &one.lags) {
            lags.entry(label).or_default().push(class);
        }
        let classes = lags.iter().map(|(&label, parts)| {
            (label.to_owned(), ClassScores::new(&tally, label, Timing::of(parts.iter().copied())))
        });
        let (labels, classes) = (tally.labels(), classes.collect());
        let subjects =
            subjects.iter().map(|(&x, sum)| (x.into(), SubjectScores::new(sum, options)));
        let scores = Scores {
            summary: Totals::new(&tally, &labels, options).summary(&labels, options),
            classes,
            timing: Timing::of(lags.values().flatten().copied()),
            misalignment: tally.misalignment(),
            misalignment_absent: (tally.overlap.as_ref())
                .map(|place| format!("it needs one label at a time, but {place}")),
            confusion: tally.confusion(),
            segment_errors: tally.segment_errors(),
            subjects: subjects.collect(),
            bootstrap: None,
            curves: None,
            scored_time: tally.scored_time,
            ignored_time: tally.range_time - tally.scored_time,
            unlabelled: options.unlabelled,
            collar: options.collar,
            latency: options.latency,
            other: options.other.clone(),
            costs: options.costs,
            edit_score_exact: !tally.edit.banded,
            point_events: tally.point_events,
            recordings: counted.into_iter().map(|one| one.recording).collect(),
        };
        warnings(cases, &scores).for_each(warn);
        scores
    }
}
