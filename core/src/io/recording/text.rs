//! Recordings in tables of text.

use super::columns::{self, Layout, Role};
use super::plain::Plain;
use super::timeline::Timeline;
use super::{Format, Rows};
use crate::data::{Channel, same_values, triads};
use crate::io::ReadOptions;
use crate::io::number::{is_number, shown};
use crate::io::table::Table;
use crate::support::error::{Error, Result};

pub(super) struct TextRows {
    table: Table,
    timeline: Timeline,
    layout: Layout,
    /// Whether the general path has met a number in each column.
    has_number: Vec<bool>,
    /// The line on which the next row is due, while rows are counted and none was empty.
    due_line: Option<u64>,
    /// The values of the last row.
    previous: Vec<f64>,
}

impl TextRows {
    pub(super) fn new(mut table: Table, options: &ReadOptions) -> Result<Self> {
        let timeline = Timeline::new(&mut table, options)?;
        let layout = columns::layout(&mut table, timeline.column(), options)?;
        let due_line = timeline.column().is_none().then_some(table.row.number);
        let has_number = vec![false; layout.roles.len()];
        Ok(Self { table, timeline, layout, has_number, due_line, previous: Vec::new() })
    }

    /// The general path, for the table's current row.
    fn read_row(&mut self, rows: &mut Rows) -> Result<()> {
        self.watch_for_empty_rows();
        let (table, has_number) = (&mut self.table, &mut self.has_number);
        let is_numeric = |(column, _): &&(usize, Error)| is_number(table.row.cell(*column));
        if let Some((_, fault)) = self.layout.faults.iter().find(is_numeric) {
            return Err(fault.clone());
        }
        let stamp = self.timeline.read_stamp(table)?;
        let before = rows.samples.len();
        for (column, role) in self.layout.roles.iter().enumerate() {
            if *role != Role::Channel {
                continue;
            }
            let value = table.number(column).map_err(|error| match has_number[column] {
                true => error,
                false => Error::data(format!("{error}; for a column of text give --skip-columns")),
            })?;
            has_number[column] |= !value.is_nan();
            if value.is_infinite() {
                let fault = format!("{} is not a finite number", shown(table.row.cell(column)));
                return Err(Error::data(fault).at(table.place(table.row.number, column)));
            }
            rows.samples.push(value);
        }
        let is_copy = || same_values(&rows.samples[before..], &self.previous);
        match self.timeline.place(table, stamp, is_copy)? {
            Some(time) => {
                rows.times.push(time);
                rows.samples[before..].clone_into(&mut self.previous);
            }
            None => rows.samples.truncate(before),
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

    fn read_plain_rows(&mut self, rows: &mut Rows) {
        let (Some(exponent), Some(last)) = (self.timeline.exponent(), self.timeline.clock.last())
        else {
            return;
        };
        let separator = self.table.separator;
        // A digit is never met as a mark, so a number with decimals takes the general path.
        let mark = self.table.numbers.mark().filter(|&mark| mark != separator).unwrap_or(b'0');
        let plain = Plain { roles: &self.layout.roles, separator, mark, exponent };
        let before = rows.times.len();
        self.table.offer(|text| plain.read(text, last, rows));
        if rows.times.len() > before {
            self.timeline.clock.pass_clean(&rows.times[before..]);
            rows.samples[rows.samples.len() - self.layout.channels.len()..]
                .clone_into(&mut self.previous);
        }
    }

    fn finish(&mut self) -> Result<()> {
        match self.layout.faults.first() {
            // One row cannot show that its text is a column of text.
            Some((_, fault)) if self.timeline.clock.kept_rows() == 1 => return Err(fault.clone()),
            _ => self.table.numbers.finish()?,
        }
        if self.timeline.steps_by_one && !triads(&self.layout.channels).is_empty() {
            let warning = "the times step by 1 and were taken as seconds, which is slow for motion; \
                           give --time-unit, or for frame numbers --time-column none and --rate";
            self.table.warnings.push(warning.into());
        }
        self.timeline.finish(&mut self.table)
    }
}

impl Format for TextRows {
    fn channels(&self) -> &[Channel] {
        &self.layout.channels
    }

    fn fill(&mut self, rows: &mut Rows) -> Result<bool> {
        let before = rows.times.len();
        loop {
            self.read_plain_rows(rows);
            let has_none = rows.times.len() == before;
            if !self.table.advance(has_none)? {
                return if has_none { self.finish().map(|()| false) } else { Ok(true) };
            }
            self.read_row(rows)?;
        }
    }

    fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.table.warnings)
    }
}
