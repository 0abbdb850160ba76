//! What is scored: the truth and the prediction for one recording.

use crate::data::{Cover, Events, Interval, Recording};
use crate::io::CaseLabels;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

/// The truth and the prediction for one recording.
#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    pub(super) truth: &'a Events,
    pub(super) prediction: &'a Events,
    pub(super) name: Option<&'a str>,
    pub(super) subject: Option<&'a str>,
    pub(super) range: Option<Interval>,
    recording: Option<&'a Recording>,
    observed: Option<&'a Events>,
    /// What is kept of a recording that was read from a file.
    standstills: Option<&'a Cover>,
    pub(super) undecided: Option<&'a Events>,
    /// The other system's prediction in a comparison. Both must be scored over the same range.
    pub(super) compared_with: Option<&'a Events>,
}

impl<'a> Case<'a> {
    /// A case that is scored over the span of both lists.
    pub fn new(truth: &'a Events, prediction: &'a Events) -> Self {
        Self {
            truth,
            prediction,
            name: None,
            subject: None,
            range: None,
            recording: None,
            observed: None,
            standstills: None,
            undecided: None,
            compared_with: None,
        }
    }

    /// Names the recording in results and messages.
    #[must_use]
    pub fn name(self, name: &'a str) -> Self {
        Self { name: Some(name), ..self }
    }

    /// Says who wore the sensors.
    #[must_use]
    pub fn subject(self, subject: &'a str) -> Self {
        Self { subject: Some(subject), ..self }
    }

    /// Gives the recording's span. No time outside it is scored.
    #[must_use]
    pub fn range(self, range: Interval) -> Self {
        Self { range: Some(range), ..self }
    }

    /// Gives the recording itself. Its span is the [range](Self::range), unless one is given, and
    /// time in which it has no samples is not scored.
    #[must_use]
    pub fn recording(self, recording: &'a Recording) -> Self {
        Self { recording: Some(recording), range: self.range.or_else(|| recording.span()), ..self }
    }

    /// Gives the intervals in which there are samples. No other time is scored. Their labels play
    /// no part.
    #[must_use]
    pub fn observed(self, intervals: &'a Events) -> Self {
        Self { observed: Some(intervals), ..self }
    }

    /// Gives the intervals for which the prediction has no decision. They are missed where the
    /// truth has an activity, and left out where it is Null.
    #[must_use]
    pub fn undecided(self, intervals: &'a Events) -> Self {
        Self { undecided: Some(intervals), ..self }
    }

    /// The time with samples, if the recording or the intervals are given. With both, it is the
    /// time that both cover.
    pub(super) fn observed_time(&self) -> Option<Cover> {
        let covers = [self.recording.map(Recording::observed), self.observed.map(Cover::of_events)];
        covers.into_iter().flatten().reduce(|a, b| a.intersection(&b))
    }

    /// The time in which an accelerometer looks dead, as far as the recording is known.
    pub(super) fn standstills(&self) -> Cover {
        self.recording.map(Recording::standstills).or(self.standstills.cloned()).unwrap_or_default()
    }

    /// Whether the caller has said anything about when the sensors ran.
    pub(super) fn tells_recorded_time(&self) -> bool {
        self.range.is_some() || self.observed.is_some()
    }

    /// The lists that settle the range if no recording does.
    pub(super) fn lists(&self) -> impl Iterator<Item = &'a Events> {
        [self.truth, self.prediction].into_iter().chain(self.compared_with).chain(self.observed)
    }

    /// The two cases of a comparison: this one, and the same with the prediction `other`.
    pub(super) fn against(self, other: &'a Events) -> (Self, Self) {
        let first = Self { compared_with: Some(other), ..self };
        let second = Self {
            prediction: other,
            compared_with: Some(self.prediction),
            undecided: None,
            ..self
        };
        (first, second)
    }

    /// Fails if the truth and the prediction cannot belong to one recording.
    pub(super) fn check(&self) -> Result<()> {
        match self.prediction.frame_mismatch(self.truth) {
            Some(fault) => Err(Error::argument(self.about(fault))),
            None => Ok(()),
        }
    }

    pub(super) fn has_scores(&self) -> bool {
        self.prediction.columns().any(|(name, _)| name.starts_with("score_"))
    }

    pub(super) fn event_count(&self) -> usize {
        self.truth.as_slice().len() + self.prediction.as_slice().len()
    }

    /// `message`, after the recording's name if it has one.
    pub(super) fn about(&self, message: String) -> String {
        match self.name {
            Some(name) => format!("recording {}: {message}", quoted(name)),
            None => message,
        }
    }
}

impl<'a> From<&'a CaseLabels> for Case<'a> {
    fn from(read: &'a CaseLabels) -> Self {
        Self {
            name: read.name.as_deref(),
            subject: read.subject.as_deref(),
            range: read.range,
            observed: read.observed.as_ref(),
            standstills: Some(&read.standstills),
            undecided: read.undecided.as_ref(),
            ..Self::new(&read.truth, &read.prediction)
        }
    }
}
