//! Reads the cells that hold labels: Null as `--null-label` names it, numbers, and missing labels.

use std::collections::HashMap;

use super::ReadOptions;
use super::table::Table;
use crate::data::{Events, NullLabel, canonical_label, is_missing_label, look_alike};
use crate::support::error::Result;
use crate::support::text::{agreeing, counted, quoted};

/// Labels that usually stand for Null.
const NULL_LIKE: [&str; 3] = ["0", "null", "none"];

/// Reads one file's labels, and gathers what the user should know about them.
#[derive(Default)]
pub(super) struct LabelCells {
    null: Option<NullLabel>,
    /// How each label was first written.
    spellings: HashMap<String, String>,
    /// The first two spellings that were taken for one label.
    merged: Option<[String; 2]>,
    /// The first row without a label, by its line and its cell, and the number of such rows.
    first_missing: Option<(u64, String)>,
    missing_rows: usize,
    has_label_per_row: bool,
}

impl LabelCells {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let null = options.null_label.as_deref().filter(|label| !label.is_empty());
        let null =
            null.map(|label| NullLabel { label: canonical_label(label).into(), occurs: false });
        Self { null, ..Self::default() }
    }

    /// The current row's label, which is empty for Null.
    pub(super) fn read(&mut self, table: &mut Table, column: usize) -> Result<String> {
        let written = table.text(column)?;
        // Where semicolons separate cells, a whole number may be written as 1,0.
        let with_point = (table.separator == b';').then(|| written.replacen(',', ".", 1));
        let number = with_point.filter(|number| canonical_label(number) != *number);
        let label = canonical_label(number.as_ref().unwrap_or(&written)).into_owned();
        match self.spellings.get(&label) {
            Some(first) if *first != written && self.merged.is_none() => {
                self.merged = Some([first.clone(), written]);
            }
            Some(_) => {}
            None => drop(self.spellings.insert(label.clone(), written)),
        }
        Ok(self.or_null(label))
    }

    /// `label`, or the empty one if it stands for Null.
    pub(super) fn or_null(&mut self, label: String) -> String {
        match &mut self.null {
            Some(null) if null.label == canonical_label(&label) => {
                null.occurs = true;
                String::new()
            }
            _ => label,
        }
    }

    /// As [`Self::read`], where every sample or frame has a label, and one such as `NA` is missing.
    pub(super) fn read_of_sample(&mut self, table: &mut Table, column: usize) -> Result<String> {
        self.has_label_per_row = true;
        let label = self.read(table, column)?;
        if is_missing_label(&label) {
            self.first_missing.get_or_insert_with(|| (table.row.number, label.clone()));
            self.missing_rows += 1;
        }
        Ok(label)
    }

    /// Notes the Null label in the `events` that were read, and gives the warnings.
    pub(super) fn finish(self, events: &mut Events) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some([first, second]) = &self.merged {
            warnings.push(format!("{} and {} count as one label", quoted(first), quoted(second)));
        }
        if let Some((line, cell)) = &self.first_missing {
            warnings.push(format!(
                "line {line}: {} is no label, so {} {} as unlabelled; see --unlabelled",
                quoted(cell),
                counted(self.missing_rows, "row"),
                agreeing(self.missing_rows, "counts", "count")
            ));
        }
        if let Some(label) = events.classes().iter().find(|label| self.may_be_null(label)) {
            let label = quoted(label);
            warnings.push(format!("{label} counts as a class; if it is Null, give --null-label"));
        }
        for (label, written) in &self.spellings {
            events.note_spelling(label, written);
        }
        events.set_null_label(self.null);
        warnings
    }

    fn may_be_null(&self, label: &str) -> bool {
        is_missing_label(label)
            || match &self.null {
                Some(null) => look_alike(label, &null.label),
                // Files with one label per row often spell Null out.
                None => self.has_label_per_row && NULL_LIKE.contains(&&*label.to_lowercase()),
            }
    }
}
