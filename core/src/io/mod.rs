//! Recording, label and data-set files, and safe writing.
//!
//! Reading has these layers, and each imports only those above it:
//!
//! 1. `input` gives the bytes of a file or a pipe, unpacked if they are gzipped.
//! 2. `table` cuts text into a header, rows and cells. `names`, `number`, `dates` and `clock` hold
//!    the spellings that are understood.
//! 3. `format` defines what a file format provides.
//! 4. `recording` and `labels` turn a table into samples or events.
//! 5. `formats` has one module per file format, and picks the one that recognises an input.
//! 6. `reader` and `read` read a file of any format, and put its name in front of messages.
//! 7. `list` and `scoring` read lists of files, and `any` reads whatever a file holds.

mod any;
mod call_files;
mod clock;
mod csv_forms;
mod dates;
mod format;
mod formats;
mod formula;
mod identity;
mod import;
mod input;
mod intervals;
mod labels;
mod list;
pub(crate) mod model_file;
mod names;
mod null_label;
mod number;
mod options;
mod output;
mod read;
mod reader;
mod recording;
mod scoring;
mod sensor_files;
mod state_file;
mod table;
mod writer;

pub(crate) use any::{AnyData, read_any};
#[doc(hidden)]
pub use call_files::CallFiles;
pub(crate) use csv_forms::{
    CohortEvents, EventWriter, ListedCase, RecordingWriter, write_case_list, write_cohort,
    write_features,
};
pub use csv_forms::{write_events, write_recording};
pub(crate) use format::Metadata;
pub use import::{Published, import};
#[doc(hidden)]
pub use list::open_dataset;
pub use list::read_dataset;
pub(crate) use list::{ListedRecording, read_cohort};
pub use options::{DateOrder, DecimalMark, ReadOptions, Separator, TimeUnit};
pub(crate) use output::check_folder_writable;
pub use output::write_file;
#[doc(hidden)]
pub use output::{OutputFile, discard_unfinished};
pub use read::{read_events, read_recording};
pub use reader::RecordingReader;
pub use scoring::{CaseFiles, CaseLabels, read_cases};
#[doc(hidden)]
pub use sensor_files::read_sensor_files;
#[doc(hidden)]
pub use state_file::StateFile;
#[doc(hidden)]
pub use writer::TableWriter;
