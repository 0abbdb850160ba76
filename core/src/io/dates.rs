//! Dates and clock times as files write them.

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::DateOrder;
use crate::data::Time;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

/// A clock time as the time after midnight, or a date and time as Unix time. `None` for other text.
///
/// Without an offset a date counts as UTC, so that nothing depends on where the file is read. A
/// date that shows the order of day and month sets `order`, which then holds for later dates.
pub(super) fn parse_stamp(text: &str, order: &mut Option<DateOrder>) -> Result<Option<Time>> {
    // A clock time has a space too if it ends in AM or PM.
    let parts = text.split_once([' ', 'T']).filter(|(date, _)| !date.contains(':'));
    let Some((date, time)) = parts else {
        return clock_time(text).map(from_wide).transpose();
    };
    // This takes only ISO 8601 with an offset or a Z. Other dates are taken apart below.
    if let Ok(moment) = text.parse::<Timestamp>() {
        return from_wide(moment.as_nanosecond()).map(Some);
    }
    let midnight = parse_date(date, order)?.and_then(Date::midnight);
    match (midnight, clock_time(time.trim())) {
        (Some(midnight), Some(nanos)) => from_wide(midnight.as_nanosecond() + nanos).map(Some),
        _ => Ok(None),
    }
}

/// The date in a cell that may also hold a time, as spreadsheets add midnight to a date.
pub(super) fn date_part(cell: &str) -> &str {
    cell.split([' ', 'T']).next().unwrap_or_default()
}

/// Whether `cell` starts with a date, in any order of day and month.
pub(super) fn is_date(cell: &str) -> bool {
    matches!(parse_date(date_part(cell), &mut Some(DateOrder::DayFirst)), Ok(Some(_)))
}

/// A date as it was written, which may not exist.
struct Date {
    year: i16,
    month: i16,
    day: i16,
}

impl Date {
    fn midnight(self) -> Option<Timestamp> {
        let month = self.month.try_into().ok()?;
        let day = self.day.try_into().ok()?;
        let midnight = DateTime::new(self.year, month, day, 0, 0, 0, 0).ok()?;
        Offset::UTC.to_timestamp(midnight).ok()
    }
}

/// A date with a year of four digits at its start or its end.
fn parse_date(text: &str, order: &mut Option<DateOrder>) -> Result<Option<Date>> {
    let Some([first, second, third]) = three_numbers(text) else { return Ok(None) };
    if first > 999 {
        return Ok(Some(Date { year: first, month: second, day: third }));
    }
    if third <= 999 {
        return Ok(None);
    }
    if order.is_none() {
        *order = Some(infer_order(text, first, second)?);
    }
    if *order == Some(DateOrder::DayFirst) {
        Ok(Some(Date { year: third, month: second, day: first }))
    } else {
        Ok(Some(Date { year: third, month: first, day: second }))
    }
}

fn three_numbers(date: &str) -> Option<[i16; 3]> {
    let mut parts = date.split(['-', '/', '.']);
    let mut number = || parts.next()?.parse().ok();
    let numbers = [number()?, number()?, number()?];
    parts.next().is_none().then_some(numbers)
}

/// The order of day and month that `date` shows by its `first` and `second` number.
fn infer_order(date: &str, first: i16, second: i16) -> Result<DateOrder> {
    // Where dates are written with periods, the day comes first.
    if first > 12 || date.contains('.') {
        Ok(DateOrder::DayFirst)
    } else if second > 12 {
        Ok(DateOrder::MonthFirst)
    } else {
        let hint = "may have the day or the month first; give --date-order dmy or mdy";
        Err(Error::data(format!("the date {} {hint}", quoted(date))))
    }
}

/// The nanoseconds of `h:mm:ss`, with decimals or AM and PM, or of `mm:ss.f`. Two parts without
/// decimals may be hours or minutes, and are refused.
pub(super) fn clock_time(text: &str) -> Option<i128> {
    let (digits, half_day) = match (text.strip_suffix("AM"), text.strip_suffix("PM")) {
        (Some(digits), _) => (digits, Some(0)),
        (_, Some(digits)) => (digits, Some(12)),
        _ => (text, None),
    };
    let (rest, seconds) = digits.trim_end().rsplit_once(':')?;
    let (hours, minutes): (u32, u32) = match rest.split_once(':') {
        Some((hours, minutes)) => (hours.parse().ok()?, minutes.parse().ok().filter(|&m| m < 60)?),
        None if seconds.contains(['.', ',']) => (0, rest.parse().ok()?),
        None => return None,
    };
    // 12 AM is midnight, and 12 PM is noon.
    let hours = half_day.map_or(hours, |offset| hours % 12 + offset);
    let seconds: Time = seconds.replace(',', ".").parse().ok()?;
    if !(0.0..60.0).contains(&seconds.seconds()) {
        return None;
    }
    let whole_minutes = SignedDuration::from_mins(i64::from(hours) * 60 + i64::from(minutes));
    Some(whole_minutes.as_nanos() + i128::from(seconds.nanos()))
}

/// The time of `nanos`, which may lie far outside the range of times.
pub(super) fn from_wide(nanos: i128) -> Result<Time> {
    Time::from_nanos(nanos.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
}
