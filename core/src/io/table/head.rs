//! Finds where a table begins: its separator, its header, and the lines above them.
//!
//! Nothing here reads past the first row of data, so that a live stream starts at once.

use super::cells::Row;
use super::lines::Lines;
use crate::io::names::{self, Form};
use crate::io::number::{is_number, is_number_or_time};
use crate::support::error::{Error, Result};

const SEPARATORS: [u8; 4] = *b"\t;, ";
const MOST_LINES_ABOVE: usize = 1000;
const MOST_BYTES_ABOVE: usize = 4 << 20;

pub(super) struct Head {
    pub(super) separator: u8,
    /// Titles, comments and metadata.
    pub(super) above: Vec<Row>,
    pub(super) header: Option<Row>,
    /// Rows after the header that had to be read, in order.
    pub(super) below: Vec<Row>,
}

/// Reads a table's head, given the separator that the user stated.
pub(super) type Finder = fn(&mut Lines, Option<u8>) -> Result<Head>;

/// The head of a table that starts with its first row.
pub(super) fn headless(lines: &mut Lines, stated: Option<u8>) -> Result<Head> {
    let mut row = Row::default();
    row.number =
        lines.next(&mut row.line, true)?.ok_or_else(|| Error::data("the file is empty"))?;
    let found = b"\t;".iter().copied().find(|byte| row.line.contains(byte));
    let separator = stated.or(found).unwrap_or(b',');
    row.split(separator);
    Ok(Head { separator, above: Vec::new(), header: None, below: vec![row] })
}

/// Reads lines until one is a header with known names, or a row of data.
pub(super) fn find(lines: &mut Lines, mut stated: Option<u8>) -> Result<Head> {
    let mut above: Vec<Row> = Vec::new();
    let mut bytes_above = 0;
    while above.len() < MOST_LINES_ABOVE && bytes_above < MOST_BYTES_ABOVE {
        let mut row = Row::default();
        let Some(number) = lines.next(&mut row.line, true)? else { break };
        row.number = number;
        if row.line.iter().all(|byte| b" \t,;".contains(byte)) {
            continue;
        }
        if let Some(separator) = declared_separator(&row.line) {
            stated = stated.or(Some(separator));
            continue;
        }
        let separators = stated.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
        for &separator in separators {
            // Spaces also stand between the words of a title, so they wait for a row of data.
            if separator == b' ' && stated.is_none() {
                continue;
            }
            let header = as_header(&row, separator);
            if is_known_header(&header) {
                return Ok(Head { separator, above, header: Some(header), below: Vec::new() });
            }
        }
        if let Some(separator) = data_separator(&mut row, above.last(), separators) {
            return Ok(above_data(above, row, separator));
        }
        bytes_above += row.line.len();
        above.push(row);
    }
    first_line_as_header(above, stated)
}

/// The separator of a line such as `sep=;`.
fn declared_separator(line: &[u8]) -> Option<u8> {
    let line = line.strip_prefix(b"\"").unwrap_or(line);
    let (key, rest) = line.split_at_checked(4)?;
    let separator = if rest.starts_with(b"\\t") { b'\t' } else { *rest.first()? };
    let can_separate = SEPARATORS.contains(&separator) || separator == b'|';
    (key.eq_ignore_ascii_case(b"sep=") && can_separate).then_some(separator)
}

/// `row` split as a header, which NumPy and others write as a comment.
fn as_header(row: &Row, separator: u8) -> Row {
    let mut header = row.clone();
    // Before a separator, "#" is the name of a column that numbers the rows.
    let has_hash = row.line.starts_with(b"#") && row.line.get(1) != Some(&separator);
    if has_hash || row.is_comment() {
        let mark_length = row.line.iter().take_while(|byte| b"#/% ".contains(byte)).count();
        header.line.drain(..mark_length);
    }
    header.split(separator);
    header
}

/// Whether `row` has only names, and among them those that mark a recording, labels or a list.
pub(super) fn is_known_header(row: &Row) -> bool {
    // "Time,12:00" and "Time,60" are metadata, while "time,0,1" has numbered channels.
    let count = row.filled().count();
    let is_name = |cell| !is_number_or_time(cell) || (count > 2 && is_number(cell));
    let keys: Vec<_> =
        row.filled().map(|cell| names::key(&String::from_utf8_lossy(cell))).collect();
    count >= 2 && row.filled().all(is_name) && Form::of(&keys).is_some()
}

/// Whether `next`, the row below `header`, is the real header.
pub(super) fn is_better_header(next: &Row, header: &Row) -> bool {
    if !is_known_header(next) || next.filled().any(is_number) {
        return false;
    }
    let holds_units = is_unit_row(next) && next.width() <= header.width();
    !holds_units && next.filled().count() >= header.filled().count()
}

/// How many cells are numbers, dates or clock times.
fn value_count(row: &Row) -> usize {
    row.filled().filter(|cell| is_number_or_time(cell)).count()
}

/// Whether `row` looks like one of ELAN's: one or two names of tiers, then times, then a label.
fn is_tier_row(row: &Row, is_first_line: bool) -> bool {
    let tier_count = row.cells().take_while(|cell| !is_number_or_time(cell)).count();
    let width = row.filled_width();
    let clock_times =
        row.filled().filter(|cell| is_number_or_time(cell) && cell.contains(&b':')).count();
    (1..=2).contains(&tier_count)
        && tier_count + value_count(row) + 1 == width
        && !is_number_or_time(row.cell(width - 1))
        // Below other lines, metadata may have the same shape.
        && (is_first_line || clock_times >= 2)
}

/// The separator under which `row` is data, if there is one. A tab or a semicolon wins at once; of
/// the others, the one under which the largest share of the cells are numbers or times.
fn data_separator(row: &mut Row, previous: Option<&Row>, separators: &[u8]) -> Option<u8> {
    if row.is_comment() {
        return None;
    }
    let mut best = None;
    let mut best_share = 0.0;
    for &separator in separators {
        row.split(separator);
        if !is_data(row, previous, separator) {
            continue;
        }
        // Commas and spaces also occur inside cells; tabs and semicolons hardly do.
        if row.width() > 1 && matches!(separator, b'\t' | b';') {
            return Some(separator);
        }
        let share = value_count(row) as f64 / row.filled().count() as f64;
        if share > best_share {
            best = Some(separator);
            best_share = share;
        }
    }
    best
}

/// Whether `row`, which was split at `separator`, is data and no title or metadata.
fn is_data(row: &Row, previous: Option<&Row>, separator: u8) -> bool {
    match value_count(row) {
        0 => false,
        // One value beside text is metadata, and "1,5" may be two values.
        1 => row.width() == 1 && is_number(row.cell(0)) && !row.line.contains(&b','),
        _ => {
            let starts_with_value = row.filled().next().is_some_and(is_number_or_time);
            let is_tier = matches!(separator, b'\t' | b';') && is_tier_row(row, previous.is_none());
            let is_under_names = previous.is_some_and(|line| has_names_for(line, row, separator));
            starts_with_value || is_tier || is_under_names
        }
    }
}

/// Whether `line` could be the header of `row`.
fn has_names_for(line: &Row, row: &Row, separator: u8) -> bool {
    let names = as_header(line, separator);
    // Split at spaces, any title would pass for names.
    separator != b' ' && value_count(&names) == 0 && names.filled().count() >= row.filled().count()
}

/// The head of a table without a known header. It looks upwards from the first row of data, past
/// units and damaged rows, for a line of names.
fn above_data(mut above: Vec<Row>, mut data: Row, separator: u8) -> Head {
    data.split(separator);
    let width = data.filled_width();
    let mut below = vec![data];
    let mut header = None;
    while let Some(last) = above.last() {
        let row = as_header(last, separator);
        let fits = match separator {
            b' ' => row.width() == width,
            _ => row.filled().count() >= width.min(2),
        };
        let has_only_names = value_count(&row) == 0 || is_known_header(&row);
        // Such a row stays in the table, so that its fault is reported and not passed over.
        let is_damaged_data = !has_only_names && row.filled_width() == width && !last.is_comment();
        // A header may have a name such as "Second" that passes for a unit.
        let has_names_above = (above.iter().nth_back(1))
            .is_some_and(|names| as_header(names, separator).filled_width() >= width.max(2));
        if is_damaged_data || (fits && is_unit_row(&row) && has_names_above) {
            below.insert(0, row);
            above.pop();
            continue;
        }
        if fits && has_only_names {
            header = Some(row);
            above.pop();
        }
        break;
    }
    Head { separator, above, header, below }
}

/// With neither known names nor numbers in sight, the first line with cells is the header, so that
/// the message can say which columns it lacks.
fn first_line_as_header(mut above: Vec<Row>, stated: Option<u8>) -> Result<Head> {
    if above.is_empty() {
        return Err(Error::data("the file is empty"));
    }
    // Text does not have the lowest control characters.
    if above.iter().any(|row| row.line.trim_ascii().iter().any(|byte| *byte < 8)) {
        return Err(Error::data(
            "this is neither a table of text nor a file of another known format",
        ));
    }
    let separator_of = |row: &Row| b"\t;,".iter().copied().find(|byte| row.line.contains(byte));
    let first = above.iter().position(|row| separator_of(row).is_some()).unwrap_or(0);
    let separator = stated.or(separator_of(&above[first])).unwrap_or(b' ');
    let mut below = above.split_off(first);
    let header = Some(as_header(&below.remove(0), separator));
    Ok(Head { separator, above, header, below })
}

/// Whether `row` has a unit, or only the dashes that stand for none, and no value.
pub(super) fn is_unit_row(row: &Row) -> bool {
    let has_unit = row.filled().any(|cell| names::is_unit(&String::from_utf8_lossy(cell)));
    value_count(row) == 0 && (has_unit || row.filled().all(|cell| cell == b"-"))
}
