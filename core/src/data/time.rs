//! Exact time.

use std::fmt;
use std::ops::{Add, AddAssign, Sub};
use std::str::FromStr;

use crate::support::error::{Error, Result};
use crate::support::text::quoted;

pub(super) const NANOS_PER_SECOND: i64 = 1_000_000_000;
/// Just under half of `i64`'s range, so that the difference of two times always fits.
const LIMIT: i64 = 4_600_000_000 * NANOS_PER_SECOND;

/// A moment or a duration, in whole nanoseconds. Moments lie within 4.6e9 seconds of zero, which
/// reaches the year 2115 in Unix time. Where times count frames, one frame is one second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// Time zero.
    pub const ZERO: Self = Self(0);

    pub(crate) const fn of_millis(millis: i64) -> Self {
        Self(millis * 1_000_000)
    }

    /// The time of `nanos` nanoseconds.
    pub fn from_nanos(nanos: i64) -> Result<Self> {
        if (-LIMIT..=LIMIT).contains(&nanos) {
            Ok(Self(nanos))
        } else {
            Err(out_of_range(Self(nanos)))
        }
    }

    /// `seconds` rounded to the precision that a double carries, so that 0.1 + 0.2 equals 0.3:
    /// nanoseconds for small times, microseconds for Unix time.
    pub fn from_seconds(seconds: f64) -> Result<Self> {
        if !seconds.is_finite() {
            return Err(Error::data(format!("the time {seconds} is not a finite number")));
        }
        if seconds.abs() > (LIMIT / NANOS_PER_SECOND) as f64 {
            return Err(out_of_range(format_args!("{seconds:e}")));
        }
        // Digits finer than the spacing of doubles are noise, so round to a power of ten above it.
        let spacing = (seconds.abs().next_up() - seconds.abs()) * 1e9;
        let mut step = 1.0;
        while step < 2.0 * spacing {
            step *= 10.0;
        }
        let fraction = (seconds.fract() * 1e9 / step).round() * step;
        Self::from_nanos(seconds.trunc() as i64 * NANOS_PER_SECOND + fraction as i64)
    }

    /// Parses decimal text exactly, in a unit of `10^unit_exponent` nanoseconds (9 for seconds).
    pub(crate) fn parse_scaled(text: &str, unit_exponent: i32) -> Result<Self> {
        let no_time = || Error::data(format!("{} is not a time", quoted(text)));
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (digits, exponent) = match digits.bytes().position(|byte| byte | 0x20 == b'e') {
            Some(at) => (&digits[..at], digits[at + 1..].parse::<i16>().map_err(|_| no_time())?),
            None => (digits, 0),
        };
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        if whole.is_empty() && fraction.is_empty() {
            return Err(no_time());
        }
        // How many of the digits still to come lie above the nanosecond point.
        let mut places = whole.len() as i64 + i64::from(exponent) + i64::from(unit_exponent);
        let mut nanos: i64 = 0;
        for byte in whole.bytes().chain(fraction.bytes()) {
            let digit = i64::from(byte.wrapping_sub(b'0'));
            if digit > 9 {
                return Err(no_time());
            }
            match places {
                1.. => nanos = nanos.saturating_mul(10).saturating_add(digit),
                0 => nanos = nanos.saturating_add(i64::from(digit >= 5)),
                _ => {}
            }
            places -= 1;
        }
        nanos = nanos.saturating_mul(10_i64.saturating_pow(places.clamp(0, 19) as u32));
        if nanos > LIMIT {
            return Err(out_of_range(quoted(text)));
        }
        Ok(Self(if text.starts_with('-') { -nanos } else { nanos }))
    }

    /// The duration of `count` samples at `rate` hertz, to the nearest nanosecond.
    #[inline]
    pub fn of_samples(count: f64, rate: f64) -> Self {
        // This rounds as `round` does, which is a slow call on the oldest x86 processors.
        let nanos = count * 1e9 / rate;
        Self((nanos + 0.5f64.next_down().copysign(nanos)) as i64)
    }

    /// This time in nanoseconds.
    pub fn nanos(self) -> i64 {
        self.0
    }

    /// This time in seconds.
    pub fn seconds(self) -> f64 {
        // One division is correctly rounded while the count fits a double's mantissa.
        if self.0.unsigned_abs() < 1 << 53 {
            self.0 as f64 / 1e9
        } else {
            (self.0 / NANOS_PER_SECOND) as f64 + (self.0 % NANOS_PER_SECOND) as f64 / 1e9
        }
    }
}

fn out_of_range(time: impl fmt::Display) -> Error {
    Error::data(format!("the time {time} is beyond 4.6e9 seconds; is it in another unit?"))
}

/// Parses decimal seconds exactly.
impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_scaled(text, 9)
    }
}

/// Writes decimal seconds exactly, without trailing zeros.
impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let whole = (self.0 / NANOS_PER_SECOND).abs();
        let mut fraction = (self.0 % NANOS_PER_SECOND).abs();
        if fraction == 0 {
            return write!(out, "{sign}{whole}");
        }
        let mut width = 9;
        while fraction % 10 == 0 {
            fraction /= 10;
            width -= 1;
        }
        write!(out, "{sign}{whole}.{fraction:0width$}")
    }
}

/// Serialises as seconds.
impl serde::Serialize for Time {
    fn serialize<S: serde::Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        out.serialize_f64(self.seconds())
    }
}

/// Deserialises from seconds.
impl<'de> serde::Deserialize<'de> for Time {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        Self::from_seconds(f64::deserialize(from)?).map_err(serde::de::Error::custom)
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

/// The half-open stretch of time from `start` up to `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub struct Interval {
    /// The first moment inside.
    pub start: Time,
    /// The first moment after.
    pub end: Time,
}

impl Interval {
    /// The interval, or an error if it ends before it starts.
    pub fn new(start: Time, end: Time) -> Result<Self> {
        if end < start {
            return Err(Error::data(format!("the end {end} lies before the start {start}")));
        }
        Ok(Self { start, end })
    }

    /// Its length.
    pub fn duration(self) -> Time {
        self.end - self.start
    }

    pub(crate) fn middle(self) -> Time {
        Time(self.start.0.midpoint(self.end.0))
    }

    /// The time that both cover, if it has any length.
    pub(crate) fn overlap(self, other: Self) -> Option<Self> {
        let start = self.start.max(other.start);
        let end = self.end.min(other.end);
        (start < end).then_some(Self { start, end })
    }

    /// The shortest interval that covers both.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn nanos(text: &str) -> i64 {
        text.parse::<Time>().unwrap().nanos()
    }

    #[test]
    fn decimal_text_is_exact() {
        assert_eq!(nanos("1700000000.123456789"), 1_700_000_000_123_456_789);
        assert_eq!(nanos("-.5"), -500_000_000);
        assert_eq!(nanos("2.5E-3"), 2_500_000);
        assert_eq!(nanos("0.30000000000000004"), 300_000_000);
        assert_eq!(nanos("0.29999999999999993"), 300_000_000);
        assert_eq!(nanos("0e999"), 0);
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", ".", "-", "1e", "1.2.3", "nan", "1 2", "5e9", "1e999", "１"] {
            assert!(text.parse::<Time>().is_err(), "{text}");
        }
    }

    #[test]
    fn doubles_round_to_the_precision_that_they_carry() {
        assert_eq!(Time::from_seconds(0.1 + 0.2), "0.3".parse());
        assert_eq!(Time::from_seconds(1.7e9 + 0.1 + 0.2), "1700000000.3".parse());
        assert!(Time::from_seconds(f64::NAN).is_err() && Time::from_seconds(1e12).is_err());
    }

    proptest! {
        #![proptest_config(crate::support::testing::seeded(256))]

        #[test]
        fn text_round_trips(nanos in -LIMIT..=LIMIT) {
            prop_assert_eq!(Time(nanos).to_string().parse(), Ok(Time(nanos)));
        }
    }
}
