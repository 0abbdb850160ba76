//! What is scored: the truth and the prediction for one recording.

use crate::data::{Events, Interval};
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
    /// The other system's prediction in a comparison. Both must be scored over the same range.
    pub(super) compared_with: Option<&'a Events>,
}

impl<'a> Case<'a> {
    /// A case that is scored over the span of both lists.
    pub fn new(truth: &'a Events, prediction: &'a Events) -> Self {
        Self { truth, prediction, name: None, subject: None, range: None, compared_with: None }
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

    /// The two cases of a comparison: this one, and the same with the prediction `other`.
    pub(super) fn against(self, other: &'a Events) -> (Self, Self) {
        let first = Self { compared_with: Some(other), ..self };
        let second = Self { prediction: other, compared_with: Some(self.prediction), ..self };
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
            ..Self::new(&read.truth, &read.prediction)
        }
    }
}
