//! What is scored, and over which time.

use serde::Serialize;

use super::listing::Timeline;
use super::options::Options;
use crate::data::{Events, Interval, Time};
use crate::io::CaseLabels;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

/// The truth and the prediction for one recording.
#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    pub(super) truth: &'a Events,
    pub(super) prediction: &'a Events,
    name: Option<&'a str>,
    pub(super) subject: Option<&'a str>,
    range: Option<Interval>,
    /// The prediction that this one is compared with, which must get the same range.
    rival: Option<&'a Events>,
}

impl<'a> Case<'a> {
    /// A case that is scored over the span of both lists.
    pub fn new(truth: &'a Events, prediction: &'a Events) -> Self {
        Self { truth, prediction, name: None, subject: None, range: None, rival: None }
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

    /// This case and its twin with the prediction `other`.
    pub(super) fn against(self, other: &'a Events) -> (Self, Self) {
        let twin = Self { prediction: other, rival: Some(self.prediction), ..self };
        (Self { rival: Some(other), ..self }, twin)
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

    pub(super) fn scored_recording(&self, options: &Options) -> Result<ScoredRecording> {
        let (natural, source) = match self.range {
            Some(Interval { start, end }) => {
                let range = Interval::new(start, end)
                    .map_err(|cause| Error::argument(self.about(cause.to_string())))?;
                (Some(range), RangeSource::Recording)
            }
            None => {
                let lists = [self.truth, self.prediction].into_iter().chain(self.rival);
                (lists.filter_map(Events::span).reduce(Interval::hull), RangeSource::Labels)
            }
        };
        // A given bound may reach beyond the labels, but not beyond the recording.
        let start = options.start.filter(|&at| self.range.is_none_or(|range| at >= range.start));
        let end = options.end.filter(|&at| self.range.is_none_or(|range| at <= range.end));
        let source_of = |given: Option<Time>| given.map_or(source, |_| RangeSource::Given);
        let first = start.or(natural.map(|range| range.start)).or(end).unwrap_or_default();
        let last = end.or(natural.map(|range| range.end)).unwrap_or(first);
        // One given bound that lies past the other leaves an empty range at that bound.
        let range = match end {
            Some(_) => Interval { start: first.min(last), end: last },
            None => Interval { start: first, end: last.max(first) },
        };
        Ok(ScoredRecording {
            name: self.name.map(Into::into),
            subject: self.subject.map(Into::into),
            range,
            start_source: source_of(start),
            end_source: source_of(end),
            timeline: None,
        })
    }
}

impl<'a> From<&'a CaseLabels> for Case<'a> {
    fn from(read: &'a CaseLabels) -> Self {
        let (name, subject) = (read.name.as_deref(), read.subject.as_deref());
        Self { name, subject, range: read.range, ..Self::new(&read.truth, &read.prediction) }
    }
}

/// Where a bound of the scored range came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RangeSource {
    /// [`Options::start`] or [`Options::end`].
    Given,
    /// The recording's span, from [`Case::range`].
    Recording,
    /// The span of the truth and the prediction together.
    Labels,
}

/// The range over which a case was scored, and why. Every false-positive rate depends on it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ScoredRecording {
    /// From [`Case::name`].
    pub name: Option<String>,
    /// From [`Case::subject`].
    pub subject: Option<String>,
    /// The range, ignored time included.
    pub range: Interval,
    /// Where its start came from.
    pub start_source: RangeSource,
    /// Where its end came from.
    pub end_source: RangeSource,
    /// Its segments and events, if [`Options::timelines`] asked for them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeline: Option<Timeline>,
}
