//! Reads whatever a file holds: a recording, labels or a data-set list.

use std::path::Path;

use super::format::{Contents, Metadata};
use super::{ReadOptions, RecordingReader, list, read};
use crate::data::{Dataset, Events, Recording};
use crate::support::error::Result;
use crate::support::job::Task;

pub(crate) struct AnyFile {
    /// The name of the file's format.
    pub(crate) format: &'static str,
    pub(crate) metadata: Metadata,
    pub(crate) data: AnyData,
}

pub(crate) enum AnyData {
    Recording(Recording),
    Labels(Events),
    Dataset(Dataset),
}

/// Reads the file in one pass, so that it may be a pipe. Of a list, it reads the listed files too.
pub(crate) fn read_any(path: &Path, options: &ReadOptions, task: Task<'_>) -> Result<AnyFile> {
    let (format, read_share, contents) = read::with_format(path, |format, input| {
        let read_share = input.read_share();
        Ok((format.name(), read_share, format.contents(input, options, task)?))
    })?;
    match contents {
        Contents::Recording(source) => {
            let metadata = source.metadata();
            let name = path.display().to_string();
            let reader = RecordingReader::new(source, &name, read_share, options)
                .map_err(|error| error.at(&name))?;
            Ok(AnyFile { format, metadata, data: AnyData::Recording(reader.read_all(task)?) })
        }
        Contents::Labels(file) => {
            let metadata = file.metadata.clone();
            read::report(&file, path, task);
            let events = read::as_one_recording(*file, path, task);
            Ok(AnyFile { format, metadata, data: AnyData::Labels(events) })
        }
        Contents::List(table) => {
            let dataset = list::read_table(*table, path, options, task)?;
            Ok(AnyFile { format, metadata: Metadata::default(), data: AnyData::Dataset(dataset) })
        }
    }
}
