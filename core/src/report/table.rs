//! Aligned columns for a terminal.

use unicode_width::UnicodeWidthStr;

use crate::support::text::printable;

const WIDEST_LABEL: usize = 24;

/// A user's label, printable and narrow enough for a column. A long one loses its middle, because
/// labels often differ only at the end.
pub(super) fn label_cell(label: &str) -> String {
    let label = printable(label);
    if label.width() <= WIDEST_LABEL {
        return label.into_owned();
    }
    let half = (WIDEST_LABEL - 2) / 2;
    let cuts = || label.char_indices().map(|(at, _)| at);
    let head = cuts().take_while(|&at| label[..at].width() <= half).last().unwrap_or(0);
    let tail = cuts().rev().take_while(|&at| label[at..].width() <= half).last();
    format!("{}..{}", &label[..head], &label[tail.unwrap_or(label.len())..])
}

/// One line per row. The first `left` columns are aligned to the left, the others to the right.
pub(super) fn aligned(rows: &[Vec<String>], left: usize) -> String {
    let width_of =
        |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.width())).max();
    let widths: Vec<usize> = (0..).map_while(width_of).collect();
    let mut text = String::new();
    for row in rows {
        let mut cells = Vec::new();
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            // `format!` would pad by characters, which are not all one column wide.
            let padding = " ".repeat(width - cell.width());
            cells.push(if column < left {
                format!("{cell}{padding}")
            } else {
                format!("{padding}{cell}")
            });
        }
        text += cells.join("  ").trim_end();
        text.push('\n');
    }
    text
}
