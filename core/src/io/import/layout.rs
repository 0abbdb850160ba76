//! What the importer needs to know of a public data set.

use std::path::Path;

use crate::data::{Events, Recording};
use crate::support::error::Result;

/// How one data set is laid out.
pub(super) struct DatasetLayout {
    /// The name of one of its files of samples, for a message.
    pub(super) example: &'static str,
    /// The names of the lists to write, one per track of labels.
    pub(super) lists: &'static [&'static str],
    /// The run that a file holds, if it is a file of samples.
    pub(super) identify: fn(&Path) -> Option<RunId>,
    /// Reads a file that `identify` has accepted.
    pub(super) read: fn(&Path) -> Result<ImportedRun>,
}

pub(super) struct RunId {
    pub(super) subject: String,
    pub(super) run: String,
}

pub(super) struct ImportedRun {
    pub(super) recording: Recording,
    /// The events of each track of labels, in the order of [`DatasetLayout::lists`].
    pub(super) tracks: Vec<Events>,
}

/// The part of a file's name between `prefix` and `suffix`.
pub(super) fn name_between<'a>(path: &'a Path, prefix: &str, suffix: &str) -> Option<&'a str> {
    path.file_name()?.to_str()?.strip_prefix(prefix)?.strip_suffix(suffix)
}
