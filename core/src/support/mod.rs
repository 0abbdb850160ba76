//! Utilities that depend on no processing stage. Every other module may use them.

pub(crate) mod config;
pub(crate) mod digest;
pub(crate) mod encoding;
pub(crate) mod error;
pub(crate) mod job;
pub(crate) mod matrix;
pub(crate) mod scratch;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod text;
pub(crate) mod warnings;
