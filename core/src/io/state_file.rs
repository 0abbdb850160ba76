//! A file that a run reads at its start and replaces at its end.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::identity::FileIdentity;
use super::output::{delete_on_interruption, replaceable_target, write_file};
use crate::support::error::{Error, ErrorKind, Result};

/// A state that one process at a time may use, so that no run's update is lost.
pub struct StateFile {
    path: PathBuf,
    /// What it held when it was opened.
    text: Option<String>,
    /// `None` for a device or a pipe.
    _lock: Option<Lock>,
}

impl StateFile {
    /// Takes the file at `path`, which need not exist. Fails if another process has it.
    pub fn open(path: &Path) -> Result<Self> {
        let failed = |cause| Error::io(path, &cause);
        let target = replaceable_target(path).map_err(failed)?;
        let lock = target.as_deref().map(Lock::beside).transpose().map_err(failed)?;
        Ok(Self { path: path.into(), text: read(path)?, _lock: lock })
    }

    /// What the file holds, if it exists.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// Replaces the file's contents with the line `text`.
    pub fn save(self, text: &str) -> Result<()> {
        // Some network file systems have no locks, and other programs take none.
        if self.path.is_file() && read(&self.path)? != self.text {
            let cause = "another process changed this state during the run, so it is left as it is";
            return Err(Error::new(ErrorKind::Io, cause).at(self.path.display()));
        }
        write_file(&self.path, |out| writeln!(out, "{text}"))
    }
}

fn read(path: &Path) -> Result<Option<String>> {
    match fs::read_to_string(path) {
        Ok(text) => Ok(Some(text)),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(Error::io(path, &cause)),
    }
}

/// The system's lock on a hidden file beside the state, which is itself replaced and may not exist
/// yet. The lock ends with its process, so a file that a killed process leaves holds nobody up.
struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    fn beside(target: &Path) -> io::Result<Self> {
        let mut name = OsString::from(".");
        name.extend([target.file_name().unwrap_or_default(), ".lock".as_ref()]);
        let path = target.with_file_name(name);
        loop {
            let file = File::options().read(true).append(true).create(true).open(&path)?;
            // Where the system has no locks, `StateFile::save` still notices a second process.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(io::Error::other(
                    "another process is using this state; wait for it, or give each its own file",
                ));
            }
            // The last holder may have deleted the file between our opening and our locking it.
            if FileIdentity::of_open(&file) == FileIdentity::of(&path) {
                delete_on_interruption(&path);
                return Ok(Self { path, _file: file });
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // It is deleted while it is still locked. One that stays does no harm.
        let _ = fs::remove_file(&self.path);
    }
}
