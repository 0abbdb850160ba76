//! Several recordings in a table with one label per row.

use super::origins::Kind;
use crate::io::table::Table;
use crate::io::{ReadOptions, names};
use crate::support::text::{printable, quoted};

/// Notices when a table with one label per row moves on to another subject or recording. Such rows
/// are read as one sequence.
pub(in crate::io) struct OriginWatch {
    /// Each column that has not changed yet, with its heading and its first cell.
    unchanged: Vec<(usize, String, Vec<u8>)>,
}

impl OriginWatch {
    /// The table must be at its first row of data.
    pub(in crate::io) fn new<'a>(
        table: &Table,
        headings: impl Iterator<Item = &'a String>,
        options: &ReadOptions,
    ) -> Self {
        let watched = headings.enumerate().filter(|(_, heading)| {
            let key = names::key(heading);
            matches!(Kind::of(heading), Some(Kind::Subject | Kind::Recording))
                && options.skip_columns.iter().all(|name| names::key(name) != key)
        });
        let first = |(column, heading): (usize, &String)| {
            (column, heading.clone(), table.row.cell(column).to_vec())
        };
        Self { unchanged: watched.map(first).collect() }
    }

    /// Looks at the current row.
    pub(in crate::io) fn check(&mut self, table: &mut Table) {
        let changed = self.unchanged.iter().find(|(at, _, first)| table.row.cell(*at) != first);
        let Some((_, heading, _)) = changed else { return };
        table.warnings.push(format!(
            "line {}: the column {} changes, and the labels are still read as one recording's; \
             write one file for each, or give --skip-columns {}",
            table.row.number,
            quoted(heading),
            printable(&names::key(heading))
        ));
        self.unchanged.clear();
    }
}
