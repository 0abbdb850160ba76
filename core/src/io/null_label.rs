//! The label that stands for Null, as `--null-label` names it.

use super::ReadOptions;
use super::table::Table;
use crate::data::Events;
use crate::support::error::Result;
use crate::support::text::quoted;

/// Labels that usually stand for Null.
const NULL_LIKE: [&str; 3] = ["0", "null", "none"];

/// The current row's label, which is empty for Null.
pub(super) fn label_in(table: &mut Table, column: usize, options: &ReadOptions) -> Result<String> {
    let label = table.text(column)?;
    let is_null = options.null_label.as_ref() == Some(&label);
    Ok(if is_null { String::new() } else { label })
}

/// Warns of a class that probably means Null, which files with one label per row often spell out.
pub(super) fn warn_of_null(table: &mut Table, events: &Events, options: &ReadOptions) {
    if options.null_label.is_some() {
        return;
    }
    let is_null_like = |label: &&String| NULL_LIKE.contains(&label.to_lowercase().as_str());
    if let Some(label) = events.classes().iter().find(is_null_like) {
        let label = quoted(label);
        table.warnings.push(format!("{label} counts as a class; if it is Null, give --null-label"));
    }
}
