//! Several recordings in a table with one label per row.

use super::origins::Kind;
use crate::io::table::Table;
use crate::io::{ReadOptions, names};
use crate::support::text::{printable, quoted};

/// Notices when a table with one label per row moves on to another subject or recording. Such rows
/// are read as one sequence.
pub(in crate::io) struct OriginWatch {
    /// The positions and headings of the columns to watch; none once a change has been named.
    columns: Vec<(usize, String)>,
    first_cells: Option<Vec<Vec<u8>>>,
}

impl OriginWatch {
    pub(in crate::io) fn new<'a>(
        headings: impl Iterator<Item = &'a String>,
        options: &ReadOptions,
    ) -> Self {
        let watched = headings.enumerate().filter(|(_, heading)| {
            let key = names::key(heading);
            matches!(Kind::of(heading), Some(Kind::Subject | Kind::Recording))
                && options.skip_columns.iter().all(|name| names::key(name) != key)
        });
        let columns = watched.map(|(column, heading)| (column, heading.clone())).collect();
        Self { columns, first_cells: None }
    }

    /// Looks at the current row.
    pub(in crate::io) fn check(&mut self, table: &mut Table) {
        let cells = self.columns.iter().map(|&(column, _)| table.row.cell(column));
        let first = self.first_cells.get_or_insert_with(|| cells.clone().map(Vec::from).collect());
        let changed = cells.zip(first.iter()).position(|(cell, first)| cell != first);
        let Some((_, heading)) = changed.map(|at| &self.columns[at]) else { return };
        table.warnings.push(format!(
            "line {}: the column {} changes, and the labels are still read as one recording's; \
             write one file for each, or give --skip-columns {}",
            table.row.number,
            quoted(heading),
            printable(&names::key(heading))
        ));
        self.columns.clear();
    }
}
