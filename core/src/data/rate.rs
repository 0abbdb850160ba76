//! The times of rows that come at a steady rate.

use std::ops::Range;

use super::time::Time;
use crate::support::error::{Error, Result};

/// Fails unless `rate` is positive, and slow enough for each row to have its own nanosecond.
pub(crate) fn check_rate(rate: f64) -> Result<()> {
    if rate > 0.0 && rate <= 1e9 {
        Ok(())
    } else {
        Err(Error::argument(format!("the rate {rate} Hz is not between 0 and 1e9")))
    }
}

/// Gives each row a time from its number. Every time is counted from the start, so rounding does
/// not add up, and chunks get the times of the whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RateClock {
    start: Time,
    rate: f64,
}

impl RateClock {
    /// A clock of `rate` hertz whose row 0 is at `start`.
    pub fn new(start: Time, rate: f64) -> Result<Self> {
        check_rate(rate)?;
        Ok(Self { start, rate })
    }

    /// The times of `rows`.
    pub fn times(self, rows: Range<usize>) -> Result<impl Iterator<Item = Time>> {
        // The times rise, so if the last is in range then all are.
        if let Some(last) = rows.clone().last() {
            self.time_after(last as f64)?;
        }
        Ok(rows.map(move |row| self.unchecked_time_after(row as f64)))
    }

    /// The time that lies `steps` rows after the start.
    pub(crate) fn time_after(self, steps: f64) -> Result<Time> {
        Time::from_nanos(self.unchecked_time_after(steps).nanos())
    }

    fn unchecked_time_after(self, steps: f64) -> Time {
        self.start + Time::of_samples(steps, self.rate)
    }
}
