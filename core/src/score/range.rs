//! The range of time over which a case is scored.

use serde::Serialize;

use super::case::Case;
use super::listing::Timeline;
use super::options::Options;
use crate::data::Interval;
use crate::support::error::{Error, Result};

/// Where a bound of the scored range came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RangeSource {
    /// [`Options::start`] or [`Options::end`].
    Given,
    /// The recording's span, from [`Case::range`].
    Recording,
    /// The span of the truth and the prediction together, and of any observed intervals.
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
    /// The range, with the time in it that is not scored.
    pub range: Interval,
    /// Where its start came from.
    pub start_source: RangeSource,
    /// Where its end came from.
    pub end_source: RangeSource,
    /// Its segments and events, if [`Options::timelines`] asked for them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeline: Option<Timeline>,
}

impl ScoredRecording {
    /// Chooses the range of `case`. Each bound comes from `options` if it is given there, else from
    /// the recording's span, else from the span of the labels.
    pub(super) fn of(case: &Case<'_>, options: &Options) -> Result<Self> {
        let default_range = default_range(case)?;
        let default_source =
            if case.range.is_some() { RangeSource::Recording } else { RangeSource::Labels };

        // A given bound may reach beyond the labels, but not beyond the recording.
        let given_start = options.start.filter(|&at| case.range.is_none_or(|all| at >= all.start));
        let given_end = options.end.filter(|&at| case.range.is_none_or(|all| at <= all.end));
        let default_start = default_range.map(|range| range.start);
        let default_end = default_range.map(|range| range.end);
        let start = given_start.or(default_start).or(given_end).unwrap_or_default();
        let end = given_end.or(default_end).unwrap_or(start);

        // One given bound that lies past the other leaves an empty range at that bound.
        let range = if given_end.is_some() {
            Interval { start: start.min(end), end }
        } else {
            Interval { start, end: end.max(start) }
        };
        Ok(Self {
            name: case.name.map(Into::into),
            subject: case.subject.map(Into::into),
            range,
            start_source: if given_start.is_some() { RangeSource::Given } else { default_source },
            end_source: if given_end.is_some() { RangeSource::Given } else { default_source },
            timeline: None,
        })
    }
}

/// The recording's span, or else the span of all its labels. `None` if it has neither.
fn default_range(case: &Case<'_>) -> Result<Option<Interval>> {
    if let Some(Interval { start, end }) = case.range {
        // An interval's fields are public, so the caller's may run backwards.
        let checked = Interval::new(start, end)
            .map_err(|cause| Error::argument(case.about(cause.to_string())))?;
        return Ok(Some(checked));
    }
    Ok(case.lists().filter_map(|list| list.span_of_frames().or(list.span())).reduce(Interval::hull))
}
