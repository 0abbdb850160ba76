//! Cuts a line into cells.

use std::ops::Range;

/// One line and its cells. The same value is reused for every line, so that reading does not
/// allocate.
#[derive(Clone, Default)]
pub(in crate::io) struct Row {
    /// The number of the line, from 1.
    pub(in crate::io) number: u64,
    pub(super) line: Vec<u8>,
    /// The text of all cells, one after another.
    content: Vec<u8>,
    /// Where each cell lies in `content`.
    cells: Vec<Range<usize>>,
}

impl Row {
    /// Splits the line. Cells lose their quotes, and the spaces outside those.
    pub(super) fn split(&mut self, separator: u8) {
        self.content.clear();
        self.cells.clear();
        // Where spaces separate cells, tabs do too, and a run of them counts as one.
        let spaced = separator == b' ';
        let ends_cell = |byte: &u8| *byte == separator || (spaced && *byte == b'\t');
        let is_padding = |byte: &&u8| **byte == b' ' || (spaced && **byte == b'\t');
        let mut rest = if spaced { self.line.trim_ascii() } else { &self.line[..] };
        loop {
            let padding = rest.iter().take_while(is_padding).count();
            rest = &rest[padding..];
            let close = if rest.starts_with(b"\"") { closing_quote(rest) } else { None };
            // A separator inside quotes does not end the cell.
            let from = close.unwrap_or(0);
            let end = rest[from..].iter().position(ends_cell).map_or(rest.len(), |at| from + at);
            let cell = trim(&rest[..end]);
            let start = self.content.len();
            match close {
                Some(close) if close + 1 == cell.len() => {
                    unquote(&cell[1..close], &mut self.content)
                }
                _ => self.content.extend_from_slice(cell),
            }
            self.cells.push(start..self.content.len());
            match rest.get(end + 1..) {
                Some(more) => rest = more,
                None => break,
            }
        }
    }

    pub(in crate::io) fn width(&self) -> usize {
        self.cells.len()
    }

    /// The width without the empty cells at the end.
    pub(in crate::io) fn filled_width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The cell in `column`, which is empty beyond the row's end.
    pub(in crate::io) fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], |cell| &self.content[cell.clone()])
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.width()).map(|column| self.cell(column))
    }

    /// The cells that are not empty.
    pub(super) fn filled(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    /// Whether the line is a remark, a code fence, or the frequency line of an Audacity label.
    pub(super) fn is_comment(&self) -> bool {
        let marks: [&[u8]; 5] = [b"# ", b"// ", b"% ", b"```", b"\\\t"];
        marks.iter().any(|mark| self.line.starts_with(mark)) || self.line == b"#"
    }
}

/// The position of the quote that closes the one at the start of `text`.
pub(super) fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr(b'"', &text[at..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        // A doubled quote stands for one inside the cell.
        at += 2;
    }
}

/// Appends `inner` to `out`, with one quote for each doubled one.
fn unquote(inner: &[u8], out: &mut Vec<u8>) {
    let mut bytes = inner.iter();
    while let Some(&byte) = bytes.next() {
        out.push(byte);
        if byte == b'"' {
            bytes.next();
        }
    }
}

/// Without spaces, the NULs of fixed-width exports, and the end-of-file mark of DOS.
fn trim(mut cell: &[u8]) -> &[u8] {
    while let [rest @ .., 0 | 0x1a] = cell {
        cell = rest;
    }
    cell.trim_ascii()
}
