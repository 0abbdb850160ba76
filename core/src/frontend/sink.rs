//! What a front end puts out.

use crate::data::{Interval, Time};
use crate::support::error::Result;

/// The most windows that are described and classified at once.
pub(crate) const BATCH_WINDOWS: usize = 384;

/// Where a window lies in time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WindowTiming {
    pub(crate) window: Interval,
    /// The time that its decision stands for: the hop around its centre, and for a segment's first
    /// window all the time before that too.
    pub(crate) covers: Interval,
    /// Whether it lacks values under `signal.fill = "skip"`. It then repeats the last decision.
    pub(crate) skipped: bool,
    /// Whether the fall detector has found a fall at its centre.
    pub(crate) falling: bool,
}

/// Takes a front end's features, segment by segment. A segment is a stretch with no long gap.
pub(crate) trait FeatureSink {
    /// The segment's next windows, at least one, with one row of `features` for each.
    fn windows(&mut self, timings: &[WindowTiming], features: &[f64]) -> Result<()>;

    /// The segment, which had at least one window, ends at `end`.
    fn segment_end(&mut self, end: Time) -> Result<()>;
}
