//! What a search proposes, and what a spotter reports.

use crate::data::Interval;

/// A stretch that may be an event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Candidate {
    /// A position in the spotter's labels.
    pub(super) label: usize,
    pub(super) interval: Interval,
    pub(super) distance: f64,
}

/// A spotted event.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detection {
    /// When it happened.
    pub interval: Interval,
    /// A position in the spotter's labels.
    pub label: u32,
    /// Lower is surer.
    pub distance: f64,
}

impl From<Candidate> for Detection {
    fn from(Candidate { label, interval, distance }: Candidate) -> Self {
        Self { interval, label: label as u32, distance }
    }
}
