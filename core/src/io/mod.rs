//! Recording, label and data-set files, and safe writing.
//!
//! Bytes pass through `source` (compression, encoding) and `table` (lines, cells, header) to the
//! reader of their form. `names`, `number` and `clock` hold the spellings that are understood.

mod any;
mod clock;
mod csv_forms;
mod event_log;
mod frames;
mod import;
mod labels;
mod list;
pub(crate) mod model_file;
mod names;
mod number;
mod options;
mod output;
mod recording;
mod scoring;
mod source;
mod table;
mod writer;

pub(crate) use any::{AnyFile, read_any};
pub(crate) use csv_forms::{
    CohortEvents, EventWriter, ListedCase, RecordingWriter, write_case_list, write_cohort,
    write_features,
};
pub use csv_forms::{write_events, write_recording};
pub use import::{Published, import};
pub use labels::read_events;
#[doc(hidden)]
pub use list::open_dataset;
pub use list::read_dataset;
pub(crate) use list::{ListedRecording, read_cohort};
pub use options::{DateOrder, DecimalMark, ReadOptions, Separator, TimeUnit};
pub use output::write_file;
#[doc(hidden)]
pub use output::{OutputFile, discard_unfinished};
pub use recording::{RecordingReader, read_recording};
pub use scoring::{CaseFiles, CaseLabels, read_cases};
#[doc(hidden)]
pub use writer::TableWriter;

/// `warnings` with the name of their file in front.
fn placed(file: impl std::fmt::Display, warnings: Vec<String>) -> impl Iterator<Item = String> {
    warnings.into_iter().map(move |warning| format!("{file}: {warning}"))
}
