//! Notices a quote that has swallowed rows.

use super::Table;
use crate::io::number::is_number_or_time;
use crate::support::error::Result;

impl Table {
    /// A quote that opens a cell by accident makes one row of all the lines up to the next quote.
    pub(super) fn check_for_stray_quote(&mut self) -> Result<()> {
        if memchr::memchr2(b'\n', b'\r', &self.row.line).is_none() {
            return Ok(());
        }
        let mut lines = self.row.line.split(|byte| matches!(byte, b'\n' | b'\r'));
        let cells = |line: &[u8]| -> Vec<Vec<u8>> {
            line.split(|&byte| byte == self.separator).map(Vec::from).collect()
        };
        // In a real cell of several lines, the first line ends before the row's later cells.
        let first_width = lines.next().map_or(0, |line| cells(line).len());
        let rows: Vec<_> =
            lines.map(cells).filter(|row| row.len() >= self.required_width).collect();
        if first_width < self.required_width.max(2) || rows.is_empty() {
            return Ok(());
        }
        let cause = "a quote opens a cell that takes in whole rows below it; close or remove it";
        if rows.iter().flatten().any(|cell| is_number_or_time(cell)) {
            return Err(self.fault(cause));
        }
        if !std::mem::replace(&mut self.warned_of_quote, true) {
            self.warnings.push(self.fault(cause).to_string());
        }
        Ok(())
    }
}
