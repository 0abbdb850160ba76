//! Reads the rows of a recording from a table.
//!
//! Rows of plain numbers take the fast path in `plain`. Every other row takes the general path
//! here, which knows all spellings and gives all messages.

use super::columns::{Layout, Role};
use super::plain::PlainParser;
use super::preamble::Preamble;
use super::rename::RenamedColumn;
use super::timeline::RowTimer;
use crate::data::{Channel, same_values, triads};
use crate::io::ReadOptions;
use crate::io::format::{Metadata, RowBuffer, RowSource};
use crate::io::number::{is_number, shown};
use crate::io::table::Table;
use crate::support::error::{Error, Result};

pub(in crate::io) struct TextRows {
    table: Table,
    timeline: RowTimer,
    layout: Layout,
    metadata: Metadata,
    /// For each column, whether the general path has met a number in it.
    has_number: Vec<bool>,
    /// The line that the next row must have if no empty line comes first. `None` if there is a
    /// column of times, and once an empty line has been warned of.
    due_line: Option<u64>,
    /// The values of the last row that was kept.
    previous: Vec<f64>,
}

impl TextRows {
    pub(in crate::io) fn new(mut table: Table, options: &ReadOptions) -> Result<Self> {
        let timeline = RowTimer::new(&mut table, options)?;
        let preamble = Preamble::new(&table.preamble);
        let layout = Layout::new(&mut table, timeline.column(), &preamble, options)?;
        Ok(Self {
            metadata: preamble.metadata(options.date_order),
            has_number: vec![false; layout.roles.len()],
            due_line: timeline.column().is_none().then_some(table.row.number),
            previous: Vec::new(),
            table,
            timeline,
            layout,
        })
    }

    /// The general path, for the table's current row.
    fn read_row(&mut self, rows: &mut RowBuffer) -> Result<()> {
        self.watch_for_empty_rows();
        self.check_text_columns()?;
        let stamp = self.timeline.read_stamp(&mut self.table)?;
        let row_start = rows.samples.len();
        for column in 0..self.layout.roles.len() {
            match self.layout.roles[column] {
                Role::Channel => rows.samples.push(self.read_value(column)?),
                // An identifier may hold anything, and only its numbers are of use.
                Role::Identifier => {
                    let value = self.table.number(column).ok().filter(|value| value.is_finite());
                    rows.samples.push(value.unwrap_or(f64::NAN));
                }
                _ => {}
            }
        }
        let values = &rows.samples[row_start..];
        let is_copy = || same_values(values, &self.previous);
        match self.timeline.place(&self.table, stamp, is_copy)? {
            Some(time) => {
                rows.times.push(time);
                values.clone_into(&mut self.previous);
            }
            None => rows.samples.truncate(row_start),
        }
        Ok(())
    }

    /// Where time is counted in rows, an empty one may stand for a lost sample.
    fn watch_for_empty_rows(&mut self) {
        let Some(due) = self.due_line.take() else { return };
        if self.table.row.number == due {
            self.due_line = Some(due + 1);
        } else {
            let warning = "lines without values take no time; write NaN for a lost sample";
            self.table.warnings.push(format!("line {due}: {warning}"));
        }
    }

    /// A number in a column of text shows that it is a channel with a bad first value.
    fn check_text_columns(&self) -> Result<()> {
        for text in &self.layout.text_columns {
            if is_number(self.table.row.cell(text.column)) {
                return Err(text.error.clone());
            }
        }
        Ok(())
    }

    fn read_value(&mut self, column: usize) -> Result<f64> {
        let table = &mut self.table;
        let value = match table.number(column) {
            Ok(value) => value,
            Err(error) if self.has_number[column] => return Err(error),
            Err(error) => {
                let hint = "for a column of text give --skip-columns";
                return Err(Error::data(format!("{error}; {hint}")));
            }
        };
        self.has_number[column] |= !value.is_nan();
        if value.is_infinite() {
            let cause = format!("{} is not a finite number", shown(table.row.cell(column)));
            return Err(Error::data(cause).at(table.place(table.row.number, column)));
        }
        Ok(value)
    }

    /// The fast path, for as many of the rows that have arrived as it can read.
    fn read_plain_rows(&mut self, rows: &mut RowBuffer) {
        // The general path must first settle the unit of time.
        let Some(exponent) = self.timeline.exponent() else { return };
        let Some(last) = self.timeline.clock.last() else { return };
        let separator = self.table.separator;
        // While the decimal mark is in doubt, the parser is given a digit in its place. That never
        // matches, since digits are consumed first, so numbers with decimals take the general path.
        let mark = self.table.numbers.mark().filter(|&mark| mark != separator).unwrap_or(b'0');
        let parser = PlainParser { roles: &self.layout.roles, separator, mark, exponent };
        let rows_before = rows.times.len();
        self.table.offer(|text| parser.read(text, last, rows));
        let added = &rows.times[rows_before..];
        if !added.is_empty() {
            self.timeline.clock.pass_clean(added);
            let last_row_start = rows.samples.len() - self.layout.channels.len();
            rows.samples[last_row_start..].clone_into(&mut self.previous);
        }
    }

    /// Makes the checks that need the whole file.
    fn finish(&mut self) -> Result<()> {
        // One row cannot show that its text is a column of text.
        if let Some(text) = self.layout.text_columns.first()
            && self.timeline.clock.kept_rows() == 1
        {
            return Err(text.error.clone());
        }
        self.table.numbers.finish()?;
        if self.timeline.steps_by_one && !triads(&self.layout.channels).is_empty() {
            let warning = "the times step by 1 and were taken as seconds, which is slow for motion; \
                           give --time-unit, or for frame numbers --time-column none and --rate";
            self.table.warnings.push(warning.into());
        }
        self.timeline.finish(&mut self.table)
    }
}

impl RowSource for TextRows {
    fn channels(&self) -> &[Channel] {
        &self.layout.channels
    }

    fn metadata(&self) -> Metadata {
        self.metadata.clone()
    }

    fn renamed_columns(&self) -> &[RenamedColumn] {
        &self.layout.renamed
    }

    fn identifiers(&self) -> &[usize] {
        &self.layout.identifiers
    }

    fn fill(&mut self, rows: &mut RowBuffer) -> Result<bool> {
        let rows_before = rows.times.len();
        loop {
            self.read_plain_rows(rows);
            // Waiting with rows in hand would hold up a live stream.
            let has_rows = rows.times.len() > rows_before;
            if self.table.advance(!has_rows)? {
                self.read_row(rows)?;
            } else if has_rows {
                return Ok(true);
            } else {
                self.finish()?;
                return Ok(false);
            }
        }
    }

    fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.table.warnings)
    }
}
