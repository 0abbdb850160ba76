//! One kind of fault of one triad or channel.

use std::sync::Arc;

use super::fault::{Fault, FaultKind};
use crate::data::{Interval, Time};

/// Follows when the fault holds, and sums its time.
#[derive(Clone)]
pub(super) struct FaultTracker {
    pub(super) kind: FaultKind,
    pub(super) source: Arc<str>,
    /// The fault that goes on, so far.
    pub(super) open: Option<Interval>,
    /// When the first fault started.
    first: Option<Time>,
    /// The time of the faults that have ended.
    total: Time,
    last_end: Option<Time>,
}

impl FaultTracker {
    pub(super) fn new(kind: FaultKind, source: &str) -> Self {
        Self {
            kind,
            source: source.into(),
            open: None,
            first: None,
            total: Time::ZERO,
            last_end: None,
        }
    }

    pub(super) fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Notes that the fault holds over `interval`. `None` ends an open fault and adds it to
    /// `ended`.
    pub(super) fn set(&mut self, interval: Option<Interval>, ended: &mut Vec<Fault>) {
        if let Some(mut interval) = interval {
            // A fault that comes back may reach back into the last one, which has been counted.
            if let Some(end) =
                self.last_end.filter(|end| (interval.start..interval.end).contains(end))
            {
                interval.start = end;
            }
            self.open = Some(self.open.map_or(interval, |open| open.hull(interval)));
            self.first.get_or_insert(interval.start);
        } else if let Some(fault) = self.ongoing() {
            self.total += fault.interval.duration();
            self.open = None;
            self.last_end = Some(fault.interval.end);
            ended.push(Fault { ongoing: false, ..fault });
        }
    }

    pub(super) fn ongoing(&self) -> Option<Fault> {
        self.open.map(|interval| Fault {
            kind: self.kind,
            source: Arc::clone(&self.source),
            interval,
            ongoing: true,
        })
    }

    /// The start of the first fault, and the summed duration of all, including an open one.
    pub(super) fn summary(&self) -> Option<(Time, Time)> {
        Some((self.first?, self.total + self.open.unwrap_or_default().duration()))
    }
}
