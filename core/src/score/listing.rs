//! Every scored segment and event, so that each error can be found in time.

use std::collections::BTreeMap;

use serde::Serialize;

use super::kinds::{EventKind, SegmentKind};
use super::matching::{PREDICTION, SideKinds, TRUTH, matches};
use super::prepared::PreparedCase;
use crate::data::Interval;

/// A stretch of time and its category.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Scored<Kind> {
    /// When, on the recording's clock.
    #[serde(flatten)]
    pub interval: Interval,
    /// Its category.
    pub kind: Kind,
}

/// One class in one recording. Each list is in order, and its intervals do not overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ClassTimeline {
    /// The segments other than true negatives.
    pub segments: Vec<Scored<SegmentKind>>,
    /// The true events.
    pub truth: Vec<Scored<EventKind>>,
    /// The predicted events.
    pub prediction: Vec<Scored<EventKind>>,
}

/// What happened when in one recording.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Timeline {
    /// The scored stretches, in order. The rest of the range was left out.
    pub scored: Vec<Interval>,
    /// The classes that are true or predicted in them.
    pub classes: BTreeMap<String, ClassTimeline>,
}

impl Timeline {
    pub(super) fn of(prepared: &PreparedCase<'_>) -> Self {
        let mut classes = BTreeMap::new();
        for class in prepared.each_class() {
            let mut segments = Vec::new();
            let truth = list(&TRUTH, class.truth, class.prediction, &mut segments);
            let prediction = list(&PREDICTION, class.prediction, class.truth, &mut segments);
            if segments.is_empty() {
                continue;
            }
            segments.shrink_to_fit();
            // Each side has added its own segments in order; this interleaves them.
            segments.sort_by_key(|segment| segment.interval.start);
            classes.insert(class.label.to_owned(), ClassTimeline { segments, truth, prediction });
        }
        Self { scored: prepared.spans.clone(), classes }
    }
}

/// Lists one side's events, and adds their segments to `segments`.
fn list(
    side: &SideKinds,
    own: &[Interval],
    other: &[Interval],
    segments: &mut Vec<Scored<SegmentKind>>,
) -> Vec<Scored<EventKind>> {
    let events = matches(own, other).map(|found| {
        found.for_each_segment(side, |interval, kind| segments.push(Scored { interval, kind }));
        Scored { interval: found.event, kind: found.kind(side) }
    });
    events.collect()
}
