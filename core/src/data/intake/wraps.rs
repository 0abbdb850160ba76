//! Tells a clock or counter that starts again from zero from one that runs back.

use crate::data::time::NANOS_PER_SECOND;

/// The widths of the counters that devices use.
const COUNTER_BITS: [u32; 5] = [8, 16, 24, 31, 32];
const HOUR: i64 = 3600 * NANOS_PER_SECOND;
const DAY: i64 = 24 * HOUR;
/// A fall is a wrap if the step across it is at most the period divided by this, or a few ticks.
const STEPS_PER_PERIOD: i64 = 100;
const FEW_TICKS: i64 = 16;

/// What a time stamp was made from, which decides where it may wrap.
#[derive(Clone, Copy)]
pub(crate) enum StampKind {
    /// A number of ticks of this many nanoseconds, perhaps from a device's counter.
    Number { tick: i64 },
    /// A time of day, or minutes and seconds.
    WallClock,
    /// A row's number and a rate.
    Counted,
}

impl StampKind {
    pub(super) const SECONDS: Self = Self::Number { tick: NANOS_PER_SECOND };

    /// The period in nanoseconds, if the step from `last` to `next` is a wrap.
    pub(super) fn wrap(self, last: i64, next: i64) -> Option<i64> {
        match self {
            // Devices keep no time in 8 bits, so a fall near 256 ticks is a fault.
            Self::Number { tick } => wrap(last, next, counter_periods(tick).skip(1)),
            Self::WallClock => wrap(last, next, [HOUR, DAY].into_iter()),
            Self::Counted => None,
        }
    }
}

/// The period, if the step from `last` to `next` is a wrap of a counter that numbers rows.
pub(crate) fn counter_wrap(last: i64, next: i64) -> Option<i64> {
    wrap(last, next, counter_periods(1))
}

fn counter_periods(tick: i64) -> impl Iterator<Item = i64> {
    COUNTER_BITS.into_iter().map(move |bits| tick.saturating_mul(1 << bits))
}

/// The first of `periods` that makes the fall from `last` to `next` a short step forward.
fn wrap(last: i64, next: i64, mut periods: impl Iterator<Item = i64>) -> Option<i64> {
    if !(0..last).contains(&next) {
        return None;
    }
    periods.find(|&period| {
        let longest_step = (period / STEPS_PER_PERIOD).max(FEW_TICKS);
        last < period && period - last + next <= longest_step
    })
}
