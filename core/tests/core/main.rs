//! The library, used through its public API.

mod files;
mod files_devices;
mod files_formats;
mod files_labels;
mod files_output;
mod files_rename;
mod label_origins;
mod label_values;
mod leaking_columns;
mod reports;
mod scoring;
mod scoring_analyses;
mod scoring_properties;
mod scoring_references;

mod allocations;
mod chains;
mod checks;
mod conversions;
mod coverage;
mod coverage_evaluation;
mod evaluation;
mod evaluation_falls;
mod evaluation_spotters;
mod experiments;
mod features;
mod intake;
mod mutations;
mod on_disk;
mod signals;
mod spotting;
mod streams;
mod structure;
mod toy;
mod unfamiliar;
mod wearer;
