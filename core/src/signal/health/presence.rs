//! Whether a triad or channel gives values.

use super::fault::{Fault, FaultKind};
use super::tracker::FaultTracker;
use crate::data::{Interval, Time};

/// A triad is missing after this many seconds without values.
const TRIAD_SECONDS: f64 = 0.25;
/// A plain channel may be slow, so it gets longer.
const CHANNEL_SECONDS: f64 = 5.0;
/// Either must also have been without values for this many usual steps.
const MISSING_STEPS: f64 = 3.5;

pub(super) struct PresenceCheck {
    columns: Vec<usize>,
    /// When the next values were or are expected: the end of the last row that had them.
    pub(super) due: Option<Time>,
    pub(super) missing: FaultTracker,
}

impl PresenceCheck {
    pub(super) fn new(name: &str, columns: &[usize]) -> Self {
        Self {
            columns: columns.into(),
            due: None,
            missing: FaultTracker::new(FaultKind::Missing, name),
        }
    }

    /// Takes the row that covers the interval `now`. If values have been absent for long enough to
    /// be a fault, gives the time at which they stopped.
    pub(super) fn watch(
        &mut self,
        now: Interval,
        row: &[f64],
        ended: &mut Vec<Fault>,
    ) -> Option<Time> {
        let due = *self.due.get_or_insert(now.start);
        let step = now.duration();
        let is_present = self.columns.iter().all(|&at| !row[at].is_nan());
        let absent = Interval { start: due, end: if is_present { now.start } else { now.end } };
        let least = if self.columns.len() == 1 { CHANNEL_SECONDS } else { TRIAD_SECONDS };
        // The usual step is zero at the first row, where it is not known yet.
        let is_lost = step > Time::ZERO
            && absent.duration().seconds() >= least.max(MISSING_STEPS * step.seconds());
        if is_lost {
            self.missing.set(Some(absent), ended);
        }
        if is_present {
            self.missing.set(None, ended);
            self.due = Some(now.end);
        }
        is_lost.then_some(due)
    }
}
