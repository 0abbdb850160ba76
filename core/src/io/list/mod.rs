//! Data-set lists: tables that name each recording's subject, files and labels.

mod dataset;
mod recordings;
mod rows;

pub(super) use dataset::read_table;
pub use dataset::{open_dataset, read_dataset};
pub(crate) use recordings::{ListedRecording, read_cohort};
pub(super) use rows::locate;
