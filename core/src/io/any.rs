//! A file of any of the three forms.

use std::path::Path;

use super::event_log::Log;
use super::names::Form;
use super::number::is_number;
use super::source::{self, Source};
use super::table::Table;
use super::{ReadOptions, RecordingReader, labels, list};
use crate::data::{Dataset, Events, Recording};
use crate::support::error::{Error, Result};
use crate::support::job::Task;

pub(crate) enum AnyFile {
    Recording(Recording),
    Labels(Events),
    Dataset(Dataset),
}

/// Reads the file in the form that its header shows.
pub(crate) fn read_any(path: &Path, options: &ReadOptions, task: Task<'_>) -> Result<AnyFile> {
    let name = || path.display().to_string();
    let blame = |error: Error| error.at(path.display());
    let (source, advance) = source::open(path, options).map_err(blame)?;
    let mut reader = match source {
        Source::Wav(_) => RecordingReader::new(source, name(), options)?,
        Source::Text(text) => {
            let table = Table::new(text, options).map_err(blame)?;
            let holds_labels = Log::of(&table).is_some()
                || labels::tier_times(&table)
                    .is_some_and(|_| !is_number(table.row.cell(table.row.filled_width() - 1)));
            match if holds_labels { Form::Labels } else { table.form() } {
                Form::Recording => RecordingReader::of_table(table, name(), options)?,
                Form::Labels => {
                    return labels::read_table(table, path, options, task).map(AnyFile::Labels);
                }
                Form::List => {
                    return list::read_table(table, path, options, task).map(AnyFile::Dataset);
                }
            }
        }
    };
    reader.read_share = advance;
    reader.read_all(task).map(AnyFile::Recording)
}
