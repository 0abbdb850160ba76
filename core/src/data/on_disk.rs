//! Samples that stay in their files, and are read again whenever they are needed.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::cover::Cover;
use super::recording::Recording;
use super::time::Interval;
use crate::support::digest::{Digest, Hasher};
use crate::support::error::{Error, Result};
use crate::support::job::Task;

/// Reads an entry's recordings from their files.
pub(crate) trait RecordingFiles: Send + Sync + RefUnwindSafe {
    fn read(&self, task: Task<'_>) -> Result<Vec<Recording>>;
}

/// What an entry keeps in place of its samples.
#[derive(Clone)]
pub(super) struct OnDisk {
    pub(super) files: Arc<dyn RecordingFiles>,
    pub(super) span: Option<Interval>,
    pub(super) whole_span: Option<Interval>,
    pub(super) observed: Cover,
    /// That of the samples when they were first read.
    pub(super) digest: Digest,
    pub(super) digest_of_values: Digest,
}

impl OnDisk {
    pub(super) fn read(&self, task: Task<'_>) -> Result<Vec<Recording>> {
        let recordings = self.files.read(task)?;
        // The labels and the leak checks were compared with the first reading.
        if digest_of(&recordings) != self.digest {
            return Err(Error::data("the file has changed since the data set was read"));
        }
        Ok(recordings)
    }
}

impl fmt::Debug for OnDisk {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("OnDisk").field("span", &self.span).finish_non_exhaustive()
    }
}

/// The fingerprint of the channels, times and samples. Stores hold it, so it must never change.
pub(super) fn digest_of(recordings: &[Recording]) -> Digest {
    let mut hasher = Hasher::default();
    let mut words = Vec::new();
    for recording in recordings {
        hasher = hasher.value(&recording.channels());
        for (times, samples) in recording.pieces() {
            words.clear();
            words.extend(times.iter().map(|time| time.nanos().to_le_bytes()));
            words.extend(samples.iter().map(|value| value.to_le_bytes()));
            hasher = hasher.bytes(words.as_flattened());
        }
    }
    hasher.finish()
}

/// The fingerprint of the values alone, which a copy keeps under other names or on another clock.
pub(super) fn digest_of_values(recordings: &[Recording]) -> Digest {
    let mut hasher = Hasher::default();
    let mut words = Vec::new();
    for (_, samples) in recordings.iter().flat_map(Recording::pieces) {
        words.clear();
        words.extend(samples.iter().map(|value| value.to_le_bytes()));
        hasher = hasher.bytes(words.as_flattened());
    }
    hasher.finish()
}
