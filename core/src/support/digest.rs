//! Fingerprints that notice a changed input.

use std::io;
use std::path::Path;

use serde::Serialize;
use xxhash_rust::xxh3::Xxh3;

use crate::support::error::{Error, Result};

/// XXH3 with 128 bits. It guards against mistakes, not forgery.
pub(crate) type Digest = [u64; 2];

#[derive(Default)]
pub(crate) struct Hasher(Xxh3);

impl Hasher {
    /// Adds the JSON of `value`, without its unset keys, so that a new optional key changes
    /// nothing.
    pub(crate) fn value(self, value: &impl Serialize) -> Self {
        self.bytes(
            crate::support::config::without_nulls(value).unwrap_or_default().to_string().as_bytes(),
        )
    }

    pub(crate) fn bytes(mut self, bytes: &[u8]) -> Self {
        self.0.update(bytes);
        self
    }

    pub(crate) fn file(mut self, path: &Path) -> Result<Self> {
        let copied =
            std::fs::File::open(path).and_then(|mut file| io::copy(&mut file, &mut self.0));
        copied.map(|_| self).map_err(|cause| Error::io(path, &cause))
    }

    pub(crate) fn finish(self) -> Digest {
        let digest = self.0.digest128();
        [(digest >> 64) as u64, digest as u64]
    }
}
