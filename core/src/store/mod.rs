//! Finished parts of long work, kept in a folder so that it can be resumed or spread over machines.

mod digest;
mod events;

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub(crate) use self::digest::{Digest, Hasher};
pub(crate) use self::events::StoredEvents;
use crate::io::model_file;
use crate::support::encoding;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

const KIND: &str = "part";

/// One of several machines' shares of the work, written `I/N` and counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').and_then(|(index, count)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        numbers.filter(|shard| (1..=shard.count).contains(&shard.index)).ok_or_else(|| {
            Error::argument(format!("{} is no shard: write I/N, with I from 1 to N", quoted(text)))
        })
    }
}

impl Shard {
    /// Parts are dealt to the shards in turn.
    pub(crate) fn holds(self, part: usize) -> bool {
        part % self.count + 1 == self.index
    }
}

/// What a part was computed from.
#[derive(PartialEq, Serialize, Deserialize)]
struct Provenance {
    part: usize,
    settings: Digest,
    data: Digest,
    /// Of inputs that only this part has.
    own: Option<Digest>,
}

pub(crate) struct Store {
    folder: PathBuf,
    settings: Digest,
    data: Digest,
}

impl Store {
    pub(crate) fn open(folder: &Path, settings: Digest, data: Digest) -> Result<Self> {
        fs::create_dir_all(folder).map_err(|cause| Error::io(folder, &cause))?;
        Ok(Self { folder: folder.into(), settings, data })
    }

    fn path(&self, part: usize) -> PathBuf {
        self.folder.join(format!("part-{:05}.actrec", part + 1))
    }

    pub(crate) fn put(
        &self,
        part: usize,
        own: Option<Digest>,
        value: &impl Serialize,
    ) -> Result<()> {
        let provenance = Provenance { part, settings: self.settings, data: self.data, own };
        model_file::save(&self.path(part), &encoding::seal(KIND, &(provenance, value))?)
    }

    /// The part, if it is there. One that came from anything else is an error, and is left alone.
    pub(crate) fn get<T: DeserializeOwned>(
        &self,
        part: usize,
        own: Option<Digest>,
    ) -> Result<Option<T>> {
        let path = self.path(part);
        if !path.exists() {
            return Ok(None);
        }
        model_file::load(&path, |bytes| {
            let (found, _): (Provenance, serde::de::IgnoredAny) = encoding::open(KIND, bytes)?;
            let changed = match found {
                _ if found.settings != self.settings => {
                    "another configuration, model, plan or seed"
                }
                _ if (found.data, found.own) != (self.data, own) => "other data",
                _ if found.part != part => "another part of the work",
                _ => {
                    return encoding::open(KIND, bytes)
                        .map(|(_, value): (Provenance, T)| Some(value));
                }
            };
            Err(Error::data(format!(
                "this was computed from {changed}; use another store, or empty this one"
            )))
        })
    }

    /// The error for a merge that lacks these of `total` parts.
    pub(crate) fn missing(&self, parts: &[usize], total: usize) -> Error {
        let numbers: Vec<String> =
            parts.iter().take(20).map(|part| (part + 1).to_string()).collect();
        let (count, more) = (parts.len(), if parts.len() > numbers.len() { ", ..." } else { "" });
        let problem = format!(
            "{count} of {total} parts are missing ({}{more}); run the shards that have not finished",
            numbers.join(", ")
        );
        Error::data(problem).at(self.folder.display())
    }
}
