//! Cuts text into lines, reading no further than it must.

use std::io::ErrorKind::Interrupted;
use std::io::Read;

use super::cells::closing_quote;
use crate::io::input::unreadable;
use crate::support::error::{Error, Result};

const BLOCK: usize = 1 << 17;
const LONGEST_LINE: usize = 1 << 20;

/// Lines under any line ends. A break inside a quoted cell does not end a line, but is counted.
pub(super) struct Lines {
    input: Box<dyn Read>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
    /// A CR ended the last line, and its LF may still be on the way.
    after_cr: bool,
    /// The number of the line at `start`.
    next_number: u64,
    /// After which bytes a quote opens a cell.
    pub(super) separators: Vec<u8>,
}

impl Lines {
    pub(super) fn new(input: Box<dyn Read>) -> Self {
        Self {
            input,
            buffer: vec![0; BLOCK],
            start: 0,
            end: 0,
            ended: false,
            after_cr: false,
            next_number: 1,
            separators: b",;\t".to_vec(),
        }
    }

    /// Puts the next line into `line` and gives its number. `None` at the end, and without `wait`
    /// also if the line has not arrived yet.
    pub(super) fn next(&mut self, line: &mut Vec<u8>, wait: bool) -> Result<Option<u64>> {
        loop {
            if self.after_cr && self.start < self.end {
                self.after_cr = false;
                self.start += usize::from(self.buffer[self.start] == b'\n');
            }
            let pending = &self.buffer[self.start..self.end];
            let length = match line_length(pending, &self.separators) {
                Some(length) if length < pending.len() || (self.ended && length > 0) => length,
                None if self.ended => return Err(self.fault("a quote is never closed")),
                _ if self.ended || !wait => return Ok(None),
                _ => {
                    self.refill()?;
                    continue;
                }
            };
            line.clear();
            line.extend_from_slice(&pending[..length]);
            self.after_cr = pending.get(length) == Some(&b'\r');
            self.start += pending.len().min(length + 1);
            let number = self.next_number;
            self.next_number += 1 + breaks_within(line);
            return Ok(Some(number));
        }
    }

    /// Offers what has arrived to `take`, which gives the bytes and the lines that it used.
    pub(super) fn offer(&mut self, take: impl FnOnce(&[u8]) -> (usize, u64)) {
        let pending = &self.buffer[self.start..self.end];
        let rest_of_break = usize::from(self.after_cr && pending.starts_with(b"\n"));
        let (bytes, lines) = take(&pending[rest_of_break..]);
        if lines > 0 {
            self.start += rest_of_break + bytes;
            self.after_cr = self.buffer[self.start - 1] == b'\r';
            self.next_number += lines;
        }
    }

    fn refill(&mut self) -> Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        if self.end >= LONGEST_LINE {
            return Err(self.fault("the line is over the limit of 1 MiB, or a quote is left open"));
        }
        if self.end == self.buffer.len() {
            self.buffer.resize(2 * self.end, 0);
        }
        match self.input.read(&mut self.buffer[self.end..]) {
            Ok(0) => self.ended = true,
            Ok(count) => self.end += count,
            Err(cause) if cause.kind() == Interrupted => {}
            Err(cause) => return Err(unreadable(cause)),
        }
        Ok(())
    }

    fn fault(&self, cause: &str) -> Error {
        Error::data(format!("line {}: {cause}", self.next_number))
    }
}

/// The bytes before the first break outside quotes, or all. `None` if they end inside quotes.
fn line_length(text: &[u8], separators: &[u8]) -> Option<usize> {
    let mut at = 0;
    while let Some(found) = memchr::memchr3(b'\n', b'\r', b'"', &text[at..]) {
        at += found;
        if text[at] != b'"' {
            return Some(at);
        }
        let before = text[..at].iter().rfind(|byte| **byte != b' ' || separators.contains(byte));
        if before.is_none_or(|byte| separators.contains(byte)) {
            at += closing_quote(&text[at..])?;
        }
        at += 1;
    }
    Some(text.len())
}

fn breaks_within(line: &[u8]) -> u64 {
    let is_whole_break = |&at: &usize| !line[at..].starts_with(b"\r\n");
    memchr::memchr2_iter(b'\n', b'\r', line).filter(is_whole_break).count() as u64
}
