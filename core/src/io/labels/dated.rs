//! The columns of dates that complete the clock times of labels.

use super::origins::is_skipped;
use crate::data::{is_among, words_of};
use crate::io::dates::is_date;
use crate::io::table::Table;
use crate::io::{ReadOptions, names};

const DATE_FILLERS: &str = "of recording session trial test visit event calendar local utc";
const STARTS: &str = "start begin onset";
const ENDS: &str = "end stop offset";

/// Whether the heading has the word `date` or `day`, and besides only words from the `lists`.
fn names_date(heading: &str, lists: &[&str]) -> bool {
    let name = names::channel(heading).name;
    let words = words_of(&name.replace("date", " date "));
    let is_date = |word: &String| word == "date" || word == "day";
    let is_known = |word: &String| is_date(word) || lists.iter().any(|list| is_among(word, list));
    words.iter().any(is_date) && words.iter().all(is_known)
}

/// Whether the column says on which day an event starts.
pub(super) fn is_date_heading(heading: &str) -> bool {
    names_date(heading, &[DATE_FILLERS, STARTS, "no nr number"])
}

/// The columns of dates for the start and the end of an event. The end may share the start's.
pub(super) fn date_columns(table: &Table, options: &ReadOptions) -> Option<[usize; 2]> {
    let find = |is_wanted: &dyn Fn(&str) -> bool| {
        (0..table.columns.len()).find(|&column| {
            is_wanted(&table.columns[column].heading)
                && is_date(&String::from_utf8_lossy(table.row.cell(column)))
                && !is_skipped(table, column, options)
        })
    };
    let start = find(&is_date_heading)?;
    let end = find(&|heading| names_date(heading, &[ENDS]) && !is_date_heading(heading));
    Some([start, end.unwrap_or(start)])
}
