//! Writes tables that our readers, and spreadsheets, take as they were meant.

use std::io::{self, Write};

use super::formula::needs_guard;
use crate::data::{Interval, Time};

/// Writes CSV cell by cell. Each row goes out in one write when it ends.
#[derive(Debug)]
pub struct TableWriter<W: Write> {
    out: W,
    /// The row so far, with a comma after each cell.
    row: Vec<u8>,
}

impl<W: Write> TableWriter<W> {
    /// A writer to `out`, which should be buffered.
    pub fn new(out: W) -> Self {
        Self { out, row: Vec::new() }
    }

    /// Adds text. What a spreadsheet would run as a formula gets an apostrophe in front, which our
    /// readers take off again.
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        let guard = if needs_guard(text) { "'" } else { "" };
        // Without quotes, our reader would trim such a cell or might take its line for a comment.
        let is_edge = |c: char| c.is_whitespace() || c.is_control() || "#%/`\\".contains(c);
        let needs_quotes = text.contains([',', ';', '\t', '"', '\r', '\n'])
            || text.starts_with(is_edge)
            || text.ends_with(is_edge);
        if needs_quotes {
            write!(self.row, "\"{guard}{}\",", text.replace('"', "\"\""))
        } else {
            write!(self.row, "{guard}{text},")
        }
    }

    /// Adds a time in seconds, exactly.
    pub fn time(&mut self, time: Time) -> io::Result<()> {
        write!(self.row, "{time},")
    }

    /// Adds an interval's start and end.
    pub(super) fn interval(&mut self, interval: Interval) -> io::Result<()> {
        self.time(interval.start)?;
        self.time(interval.end)
    }

    /// Adds each of `numbers`.
    pub(super) fn numbers(&mut self, numbers: impl IntoIterator<Item = f64>) -> io::Result<()> {
        numbers.into_iter().try_for_each(|number| self.number(number))
    }

    /// Adds a number in the fewest digits that read back the same. NaN leaves the cell empty.
    pub fn number(&mut self, number: f64) -> io::Result<()> {
        if number.is_nan() {
            write!(self.row, ",")
        } else if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
            write!(self.row, "{number},")
        } else {
            write!(self.row, "{number:e},")
        }
    }

    /// Ends the row and writes it.
    pub fn end_row(&mut self) -> io::Result<()> {
        // The last cell's comma gives way to the line break.
        self.row.pop();
        self.row.push(b'\n');
        let written = self.out.write_all(&self.row);
        self.row.clear();
        written
    }

    /// Writes a whole row of text, such as the header.
    pub fn text_row<S: AsRef<str>>(
        &mut self,
        cells: impl IntoIterator<Item = S>,
    ) -> io::Result<()> {
        cells.into_iter().try_for_each(|cell| self.text(cell.as_ref()))?;
        self.end_row()
    }

    /// Passes on the rows that have ended.
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
