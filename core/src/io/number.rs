//! Numbers as people and programs write them.

use super::DecimalMark;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

const MISSING: [&str; 10] = ["", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "?"];

pub(super) fn is_missing(cell: &[u8]) -> bool {
    MISSING.iter().any(|word| cell.trim_ascii().eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether `cell` is a finite number under either decimal mark.
pub(super) fn is_number(cell: &[u8]) -> bool {
    let mut text = String::new();
    respell(cell, &mut text);
    text.parse::<f64>().is_ok_and(f64::is_finite)
}

/// Whether `cell` is a number, or looks like a date or a clock time.
pub(super) fn is_number_or_time(cell: &[u8]) -> bool {
    let is_stamp = cell.first().is_some_and(u8::is_ascii_digit)
        && cell.contains(&b':')
        && cell.iter().all(|byte| byte.is_ascii_digit() || b":-+/. TZAPM".contains(byte));
    is_stamp || is_number(cell)
}

/// `cell` in quotes, for a message.
pub(super) fn shown(cell: &[u8]) -> String {
    quoted(&String::from_utf8_lossy(cell))
}

/// Writes `cell` with a decimal point and a plain minus sign.
fn respell(cell: &[u8], text: &mut String) {
    text.clear();
    text.extend(String::from_utf8_lossy(cell).trim().chars().map(|c| match c {
        ',' => '.',
        '\u{2212}' => '-',
        _ => c,
    }));
}

/// Reads the numbers of one file, which must all have the same decimal mark.
pub(super) struct Numbers {
    mark: Option<u8>,
    /// Semicolons between cells are the sign of a decimal comma.
    expects_comma: bool,
    /// Set until a number shows that the commas are decimal marks.
    doubt: Option<DoubtfulComma>,
    /// The last cell as `plain` spelled it.
    text: String,
}

/// The first number such as 1,234, whose comma may mark decimals or thousands.
struct DoubtfulComma {
    line: u64,
    cell: String,
}

impl Numbers {
    pub(super) fn new(stated: Option<DecimalMark>, separator: u8) -> Self {
        let mark = stated.map(|mark| if mark == DecimalMark::Comma { b',' } else { b'.' });
        Self { mark, expects_comma: separator == b';', doubt: None, text: String::new() }
    }

    /// The decimal mark, once it is beyond doubt.
    pub(super) fn mark(&self) -> Option<u8> {
        self.mark.filter(|_| self.doubt.is_none())
    }

    /// The number in `cell`; NaN if it is missing.
    pub(super) fn parse(&mut self, cell: &[u8], line: u64) -> Result<f64> {
        // Once the mark is known to be a point, most cells need no respelling.
        if self.mark == Some(b'.')
            && let Ok(number) = fast_float2::parse(cell)
        {
            return Ok(number);
        }
        if is_missing(cell) {
            return Ok(f64::NAN);
        }
        let number = fast_float2::parse(self.plain(cell, line)?);
        number.map_err(|_| Error::data(format!("{} is not a number", shown(cell))))
    }

    /// `cell` in the spelling that parsers take. Fails if its decimal mark is not the file's.
    pub(super) fn plain(&mut self, cell: &[u8], line: u64) -> Result<&str> {
        respell(cell, &mut self.text);
        // A point or a comma in text says nothing about numbers.
        if let Some(&mark) = cell.iter().find(|byte| matches!(byte, b'.' | b','))
            && self.text.parse::<f64>().is_ok()
        {
            self.note_mark(mark, cell, line)?;
        }
        Ok(&self.text)
    }

    /// Takes note that the number in `cell` has the decimal mark `found`.
    fn note_mark(&mut self, found: u8, cell: &[u8], line: u64) -> Result<()> {
        if self.mark.is_some_and(|mark| mark != found) {
            let (has, other) = if found == b',' { ("comma", "point") } else { ("point", "comma") };
            return Err(Error::data(format!(
                "{} has a {has}, but the decimal mark of this file is the {other}; \
                 write numbers with one mark and without thousands separators",
                shown(cell)
            )));
        }
        if found == b'.' || self.expects_comma || !could_be_thousands(&self.text) {
            self.doubt = None;
        } else if self.mark.is_none() {
            self.doubt = Some(DoubtfulComma { line, cell: shown(cell) });
        }
        self.mark = Some(found);
        Ok(())
    }

    /// Fails if the whole file left its decimal mark in doubt.
    pub(super) fn finish(&self) -> Result<()> {
        let Some(DoubtfulComma { line, cell }) = &self.doubt else { return Ok(()) };
        Err(Error::data(format!(
            "line {line}: the comma in {cell} may mark decimals or thousands; \
             give --decimal comma, or write numbers without thousands separators"
        )))
    }
}

/// Whether the point in `text` stands where a thousands separator would.
fn could_be_thousands(text: &str) -> bool {
    text.trim_start_matches(['-', '+']).split_once('.').is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}
