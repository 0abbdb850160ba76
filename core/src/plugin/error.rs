//! The error that a plugin's fault becomes.

use crate::support::error::{Error, ErrorKind};

pub(super) fn plugin_error(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Plugin, message)
}
