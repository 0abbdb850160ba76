//! The one error type, so that every language shows the same message.

use std::fmt::Display;
use std::path::Path;

/// The result of every fallible call.
pub type Result<T> = std::result::Result<T, Error>;

/// What a caller may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value that the caller passed is out of range.
    Argument,
    /// Recordings, labels or a data set cannot be used.
    Data,
    /// A file cannot be opened, read or written.
    Io,
    /// A configuration is wrong.
    Config,
    /// A model file is damaged or too new.
    Model,
    /// A plugin is absent or misbehaves.
    Plugin,
    /// The progress callback asked to stop.
    Cancelled,
}

/// A failure, with a message that names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// An error of the given kind.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// The failure of an operation on the file at `path`.
    pub fn io(path: &Path, cause: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, cause.to_string()).at(path.display())
    }

    /// Which kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Puts the place where it happened in front of the message.
    #[must_use]
    pub fn at(self, place: impl Display) -> Self {
        match self.kind {
            ErrorKind::Cancelled => self,
            kind => Self::new(kind, format!("{place}: {}", self.message)),
        }
    }

    pub(crate) fn argument(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Argument, message)
    }

    pub(crate) fn data(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Data, message)
    }

    pub(crate) fn config(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Config, message)
    }

    pub(crate) fn model(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Model, message)
    }
}
