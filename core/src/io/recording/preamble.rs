//! What the lines above a recording's header say about its clock and its device.

use crate::data::{Time, check_rate};
use crate::io::DateOrder;
use crate::io::clock::TimeColumn;
use crate::io::dates::clock_time;
use crate::io::format::Metadata;

/// What may stand between a key and its value.
const PADDING: [char; 7] = [' ', '\t', ':', '=', ',', ';', '"'];
/// The keys under which ActiGraph and Xsens state a serial number.
const DEVICE_KEYS: [&str; 2] = ["serial number", "deviceid"];

pub(super) struct Preamble {
    /// In lower case.
    lines: Vec<String>,
    device: Option<String>,
}

impl Preamble {
    pub(super) fn new(lines: &[String]) -> Self {
        Self {
            lines: lines.iter().map(|line| line.to_lowercase()).collect(),
            device: lines.iter().find_map(|line| device_in(line)).map(String::from),
        }
    }

    /// What the lines state. A start that cannot be read is left out.
    pub(super) fn metadata(&self, stated_order: Option<DateOrder>) -> Metadata {
        let order = stated_order.or(self.date_order());
        let start = self.start().and_then(|start| TimeColumn::moment(&start, order).ok()?);
        Metadata { rates_hz: Vec::from_iter(self.rate()), start, device: self.device.clone() }
    }

    /// The rate that the lines state, unless they state several.
    pub(super) fn rate(&self) -> Option<f64> {
        // Where rows are sums over epochs, a stated rate is that of the raw samples, not the rows'.
        if let Some(epoch) = self.epoch() {
            return Some(1.0 / epoch.seconds());
        }
        let mut rates = self.lines.iter().filter_map(|line| rate_in(line));
        let first = rates.next()?;
        rates.all(|rate| rate == first).then_some(first)
    }

    /// How long each row lasts, where rows are sums of activity counts.
    pub(super) fn epoch(&self) -> Option<Time> {
        let nanos = clock_time(self.word_after("epoch period (hh:mm:ss)")?)?;
        // Exports of raw samples state an epoch of zero.
        if nanos <= 0 {
            return None;
        }
        Time::from_nanos(nanos.try_into().ok()?).ok()
    }

    pub(super) fn date_order(&self) -> Option<DateOrder> {
        match self.word_after("date format")?.chars().next()? {
            'd' => Some(DateOrder::DayFirst),
            'm' => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// The date and time of the first row.
    pub(super) fn start(&self) -> Option<String> {
        Some(format!("{} {}", self.word_after("start date")?, self.word_after("start time")?))
    }

    /// Whether there are lines and all start with `//`, as in an export of Xsens MT Manager.
    pub(super) fn is_from_mt_manager(&self) -> bool {
        !self.lines.is_empty() && self.lines.iter().all(|line| line.starts_with("//"))
    }

    fn word_after(&self, key: &str) -> Option<&str> {
        let (_, rest) = self.lines.iter().find_map(|line| line.split_once(key))?;
        first_word(rest)
    }
}

fn first_word(text: &str) -> Option<&str> {
    text.trim_start_matches(PADDING).split([' ', '\t', ',', ';', '"']).next()
}

/// The rate in a line such as `sampling rate: 100 hz` or `... at 100 hz`.
fn rate_in(line: &str) -> Option<f64> {
    let (before_unit, _) = line.split_once("hz")?;
    let (before_key, value) =
        ["rate", "frequency", " at "].iter().find_map(|key| before_unit.rsplit_once(key))?;
    let is_of_filter = before_key.contains("cut") || before_key.contains("pass");
    let rate: f64 = value.trim_matches(PADDING).parse().ok()?;
    (check_rate(rate).is_ok() && !is_of_filter).then_some(rate)
}

/// The serial number in a line such as `Serial Number: CLE2A2123456`.
fn device_in(line: &str) -> Option<&str> {
    // The key must begin the line, so that a participant's serial number is never taken.
    let line = line.trim_start_matches(['/', '#', '"', ' ']);
    let value = DEVICE_KEYS.iter().find_map(|key| {
        let (start, rest) = line.split_at_checked(key.len())?;
        (start.eq_ignore_ascii_case(key) && rest.starts_with([':', '=', ',', ';'])).then_some(rest)
    })?;
    first_word(value).filter(|word| !word.is_empty())
}
