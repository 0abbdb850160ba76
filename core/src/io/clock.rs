//! Times as files write them: numbers in some unit, clock times and dates.

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::number::{is_missing, shown};
use super::table::Table;
use super::{DateOrder, ReadOptions, TimeUnit, names};
use crate::data::Time;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

/// Unix seconds of the years 2001 to 2039.
const RECENT: std::ops::Range<f64> = 1e9..2.2e9;
/// In nanoseconds.
pub(super) const DAY: i64 = 86_400_000_000_000;
const SERIAL_DAY_OF_1970: i128 = 25_569;
pub(super) const LABEL_UNIT_OPTION: &str = "--label-time-unit";

/// Reads one column of times.
pub(super) struct Clock {
    pub(super) column: usize,
    unit: Option<TimeUnit>,
    /// Whether the file or an option gave the unit, or it needs none.
    pub(super) is_certain: bool,
    date_order: Option<DateOrder>,
    /// A column with the date of its clock times.
    date_column: Option<usize>,
    /// The option that states the unit.
    option: &'static str,
}

impl Clock {
    /// The header's unit comes before `stated`, so that one option serves files of both kinds.
    pub(super) fn new(
        table: &Table,
        column: usize,
        stated: Option<TimeUnit>,
        date_order: Option<DateOrder>,
        option: &'static str,
    ) -> Self {
        let heading = &table.columns[column];
        let name = names::plain(&names::channel(&heading.heading).name);
        let unit = (heading.unit.as_deref().and_then(names::time_unit))
            .or(names::split_time_unit(&name).map(|(_, unit)| unit))
            .or(name.starts_with("seconds").then_some(TimeUnit::Seconds))
            .or(stated);
        let date_column =
            table.columns.iter().position(|it| it.key == "date").filter(|_| heading.key == "time");
        Self { column, unit, is_certain: unit.is_some(), date_order, date_column, option }
    }

    /// A clock for a column in a table of labels.
    pub(super) fn for_labels(table: &Table, column: usize, options: &ReadOptions) -> Self {
        Self::new(table, column, options.label_time_unit, options.date_order, LABEL_UNIT_OPTION)
    }

    /// The date and time in `text`, if it is one.
    pub(super) fn moment(text: &str, date_order: Option<DateOrder>) -> Result<Option<Time>> {
        Self { column: 0, unit: None, is_certain: true, date_order, date_column: None, option: "" }
            .stamp(text)
    }

    /// Fails where recordings are not in seconds, and these labels might not be either.
    pub(super) fn check_for_labels(&self, table: &Table, options: &ReadOptions) -> Result<()> {
        if self.is_certain || options.time_unit.is_none_or(|unit| unit == TimeUnit::Seconds) {
            return Ok(());
        }
        Err(table.fault(format!(
            "--time-unit is for recordings, and these labels state no unit; give {}",
            self.option
        )))
    }

    /// `n` where the unit is known to be `10^n` nanoseconds.
    pub(super) fn exponent(&self) -> Option<u32> {
        match self.unit? {
            TimeUnit::Seconds => Some(9),
            TimeUnit::Milliseconds => Some(6),
            TimeUnit::Microseconds => Some(3),
            TimeUnit::Nanoseconds => Some(0),
            TimeUnit::Minutes | TimeUnit::SerialDays => None,
        }
    }

    /// The time in the table's current row.
    pub(super) fn read(&mut self, table: &mut Table) -> Result<Time> {
        self.parse(table).map_err(|error| error.at(table.place(table.row.number, self.column)))
    }

    fn parse(&mut self, table: &mut Table) -> Result<Time> {
        let cell = table.row.cell(self.column);
        if is_missing(cell) {
            return Err(Error::data("the time is missing"));
        }
        if cell.contains(&b':') {
            self.is_certain = true;
            let mut text = String::from_utf8_lossy(cell);
            if let Some(date) = self.date_column.filter(|_| clock_time(&text).is_some()) {
                text = format!("{} {text}", String::from_utf8_lossy(table.row.cell(date))).into();
            }
            return self.stamp(text.trim())?.ok_or_else(|| no_time(cell));
        }
        let unit = match self.unit {
            Some(unit) => unit,
            None => self.infer_unit(table)?,
        };
        self.unit = Some(unit);
        let cell = table.row.cell(self.column);
        let text = table.numbers.plain(cell, table.row.number)?;
        text.parse::<f64>().map_err(|_| no_time(cell))?;
        let nanos = match self.exponent() {
            Some(exponent) => return Time::parse_scaled(text, exponent as i32),
            None if unit == TimeUnit::Minutes => {
                i128::from(Time::parse_scaled(text, 9)?.nanos()) * 60
            }
            None => {
                let picodays = i128::from(Time::parse_scaled(text, 12)?.nanos());
                (picodays - SERIAL_DAY_OF_1970 * 1_000_000_000_000) * 864 / 10
            }
        };
        from_wide(nanos)
    }

    /// Seconds, unless the first time is too large for them and is a recent Unix time.
    fn infer_unit(&self, table: &mut Table) -> Result<TimeUnit> {
        let (cell, option) = (table.row.cell(self.column), self.option);
        if let Some(unit) = &table.columns[self.column].unit {
            return Err(Error::data(format!("{} is no known unit; give {option}", quoted(unit))));
        }
        let value = table.numbers.parse(cell, table.row.number).map_err(|_| no_time(cell))?;
        if value.abs() <= 4.6e9 || value.is_infinite() {
            return Ok(TimeUnit::Seconds);
        }
        let units = [(1e3, "ms"), (1e6, "us"), (1e9, "ns")];
        let Some((_, name)) = units.iter().find(|(scale, _)| RECENT.contains(&(value / scale)))
        else {
            let cause = format!("{} is too large for seconds; give {option}", shown(cell));
            return Err(Error::data(cause));
        };
        let place = table.place(table.row.number, self.column);
        let warning =
            format!("{place}: {} was read as Unix time in {name}; see {option}", shown(cell));
        table.warnings.push(warning);
        name.parse()
    }

    /// A clock time in seconds after midnight, or a date and time as Unix time. Without an offset
    /// it counts as UTC, so that nothing depends on where the file is read.
    fn stamp(&mut self, text: &str) -> Result<Option<Time>> {
        let Some((date, rest)) =
            text.split_once([' ', 'T']).filter(|(date, _)| !date.contains(':'))
        else {
            return clock_time(text).map(from_wide).transpose();
        };
        if let Ok(moment) = text.parse::<Timestamp>() {
            return from_wide(moment.as_nanosecond()).map(Some);
        }
        let (Some([year, month, day]), Some(nanos)) = (self.date(date)?, clock_time(rest.trim()))
        else {
            return Ok(None);
        };
        let midnight = (i8::try_from(month).ok().zip(i8::try_from(day).ok()))
            .and_then(|(month, day)| DateTime::new(year, month, day, 0, 0, 0, 0).ok())
            .and_then(|midnight| Offset::UTC.to_timestamp(midnight).ok());
        midnight.map(|midnight| from_wide(midnight.as_nanosecond() + nanos)).transpose()
    }

    /// Year, month and day.
    fn date(&mut self, text: &str) -> Result<Option<[i16; 3]>> {
        let mut parts = text.split(['-', '/', '.']).map(|part| part.parse::<i16>().ok());
        let [Some(Some(a)), Some(Some(b)), Some(Some(c)), None] = [(); 4].map(|()| parts.next())
        else {
            return Ok(None);
        };
        if a > 999 || c <= 999 {
            return Ok((a > 999).then_some([a, b, c]));
        }
        let order = match self.date_order {
            Some(order) => order,
            None if a > 12 || text.contains('.') => DateOrder::DayFirst,
            None if b > 12 => DateOrder::MonthFirst,
            None => {
                let hint = "may have the day or the month first; give --date-order dmy or mdy";
                return Err(Error::data(format!("the date {} {hint}", quoted(text))));
            }
        };
        self.date_order = Some(order);
        Ok(Some(if order == DateOrder::DayFirst { [c, b, a] } else { [c, a, b] }))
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
    let hours = half_day.map_or(hours, |offset| hours % 12 + offset);
    let seconds: Time = seconds.replace(',', ".").parse().ok()?;
    let whole = SignedDuration::from_mins(i64::from(hours) * 60 + i64::from(minutes));
    (0.0..60.0).contains(&seconds.seconds()).then(|| whole.as_nanos() + i128::from(seconds.nanos()))
}

fn from_wide(nanos: i128) -> Result<Time> {
    Time::from_nanos(nanos.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
}

fn no_time(cell: &[u8]) -> Error {
    Error::data(format!(
        "{} is not a time such as 12.5, 0:00:12.5 or 2024-01-31 14:00:12.5",
        shown(cell)
    ))
}
