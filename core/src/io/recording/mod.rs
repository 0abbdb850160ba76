//! Recordings in tables: what each column is, the time of each row, and the samples.

mod columns;
mod counter;
mod labels;
mod plain;
mod preamble;
mod text;
mod timeline;

pub(super) use self::labels::labels_in;
pub(super) use self::text::TextRows;
pub(super) use self::timeline::PLAUSIBLE_STEPS;
