//! Reads and writes models, spotters and stored folds, whose bytes [`encoding`] defines.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use super::output::{OutputFile, write_file};
use crate::support::encoding::{self, HEADER_LEN, LARGEST_FILE, MAGIC};
use crate::support::error::{Error, Result};

/// What the regular file at `path` holds, if it starts like a model. A pipe is left unread.
pub(crate) fn stored_kind(path: &Path) -> Option<String> {
    if !path.is_file() {
        return None;
    }
    let mut header = Vec::new();
    File::open(path).ok()?.take(HEADER_LEN as u64).read_to_end(&mut header).ok()?;
    encoding::kind_in(&header)
}

/// Reads the file at `path` and hands its bytes to `parse`, whose errors then name the file.
pub(crate) fn load<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    let failed = |cause: std::io::Error| Error::io(path, &cause);
    let mut file = File::open(path).map_err(failed)?;
    let mut bytes = Vec::new();
    (&mut file).take(MAGIC.len() as u64).read_to_end(&mut bytes).map_err(failed)?;
    // A week-long recording given by mistake is refused without being read.
    if bytes == MAGIC {
        if file.metadata().map_err(failed)?.len() > LARGEST_FILE {
            return Err(encoding::too_large().at(path.display()));
        }
        file.take(LARGEST_FILE).read_to_end(&mut bytes).map_err(failed)?;
    }
    parse(&bytes).map_err(|error| error.at(path.display()))
}

/// Replaces the file at `path` with `bytes`, whole or not at all.
pub(crate) fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    write_file(path, |out| out.write_all(bytes))
}

/// Writes `bytes` to `path` unless a file is there, and gives whether it did.
pub(crate) fn save_if_absent(path: &Path, bytes: &[u8]) -> Result<bool> {
    let mut file = OutputFile::create(path)?;
    file.write_all(bytes).map_err(|cause| Error::io(path, &cause))?;
    file.commit_if_absent()
}
