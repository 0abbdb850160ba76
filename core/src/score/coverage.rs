//! Which time is scored, and why the rest is not.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::data::{Cover, Interval, Time};

/// How much time was scored, and how much lacked samples or a decision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The time that the measures refer to.
    pub scored: Time,
    /// The time in which no channel has a sample. It is never scored.
    pub unobserved: Time,
    /// The time with samples but no decision. Only `undecided_missed` is scored.
    pub undecided: Time,
    /// The part of `undecided` in which the truth has an activity. It is scored as missed.
    pub undecided_missed: Time,
}

impl AddAssign for Coverage {
    fn add_assign(&mut self, other: Self) {
        self.scored += other.scored;
        self.unobserved += other.unobserved;
        self.undecided += other.undecided;
        self.undecided_missed += other.undecided_missed;
    }
}

impl Coverage {
    /// The time that is left out for lack of samples or of a decision.
    pub(super) fn left_out(&self) -> Time {
        self.unobserved + self.undecided - self.undecided_missed
    }
}

/// What is known of each moment of one recording. Segment scores and fall detectors share the
/// one rule in [`Self::scored`].
pub(crate) struct RecordingTime<'a> {
    /// The time that is to be scored. The others may reach beyond it.
    pub(crate) tested: &'a Cover,
    /// Where any channel has a sample.
    pub(crate) observed: &'a Cover,
    /// Where the system made no decision.
    pub(crate) undecided: &'a Cover,
    /// Where the truth is known, as an activity or as Null.
    pub(crate) known: &'a Cover,
    /// Where the truth has an activity.
    pub(crate) active: &'a Cover,
}

/// The outcome of [`RecordingTime::scored`].
pub(crate) struct ScoredTime {
    pub(crate) spans: Cover,
    pub(crate) coverage: Coverage,
}

impl RecordingTime<'_> {
    pub(crate) fn scored(&self) -> ScoredTime {
        let observed = self.tested.intersection(self.observed);
        let undecided = observed.intersection(self.undecided);
        // Silence must not earn credit for Null, and must not excuse a missed activity.
        let undecided_null = undecided.without(self.active);
        let spans = observed.intersection(self.known).without(&undecided_null);
        let coverage = Coverage {
            scored: spans.duration(),
            unobserved: self.tested.duration() - observed.duration(),
            undecided: undecided.duration(),
            undecided_missed: undecided.intersection(&spans).duration(),
        };
        ScoredTime { spans, coverage }
    }
}

impl ScoredTime {
    /// For `spans` in which there are samples and decisions throughout.
    pub(super) fn complete(spans: Vec<Interval>) -> Self {
        let spans = Cover(spans);
        Self { coverage: Coverage { scored: spans.duration(), ..Coverage::default() }, spans }
    }
}
