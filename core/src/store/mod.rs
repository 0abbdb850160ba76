//! Finished parts of long work, kept in a folder so that it can be resumed or spread over machines.

mod events;

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

pub(crate) use self::events::StoredEvents;
use crate::io::model_file;
use crate::support::digest::Digest;
use crate::support::encoding;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

const KIND: &str = "part";
/// A message names no more missing parts than this.
const MOST_NAMED: usize = 20;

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
#[derive(Serialize, Deserialize)]
struct Provenance {
    part: usize,
    settings: Digest,
    data: Digest,
    /// Of inputs that only this part has.
    own: Option<Digest>,
}

impl Provenance {
    /// What this was computed from, if that is not what is `expected`.
    fn difference_from(&self, expected: &Self) -> Option<&'static str> {
        if self.settings != expected.settings {
            Some("another configuration, model, plan or seed")
        } else if self.data != expected.data || self.own != expected.own {
            Some("other data")
        } else if self.part != expected.part {
            Some("another part of the work")
        } else {
            None
        }
    }
}

/// A folder with one file per finished part: a fold of an evaluation, or a recording of a cohort.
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

    fn provenance(&self, part: usize, own: Option<Digest>) -> Provenance {
        Provenance { part, settings: self.settings, data: self.data, own }
    }

    /// Keeps `value` as the part with this number. `own` is the digest of inputs that only it has.
    pub(crate) fn put(
        &self,
        part: usize,
        own: Option<Digest>,
        value: &impl Serialize,
    ) -> Result<()> {
        let provenance = self.provenance(part, own);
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
            // The provenance is read alone first, because a foreign part may hold another type.
            let (found, _): (Provenance, IgnoredAny) = encoding::open(KIND, bytes)?;
            if let Some(difference) = found.difference_from(&self.provenance(part, own)) {
                return Err(Error::data(format!(
                    "this was computed from {difference}; use another store, or empty this one"
                )));
            }
            let (_, value): (Provenance, T) = encoding::open(KIND, bytes)?;
            Ok(Some(value))
        })
    }

    /// The error for a merge that lacks these of `total` parts.
    pub(crate) fn missing(&self, parts: &[usize], total: usize) -> Error {
        let mut numbers: Vec<String> =
            parts.iter().take(MOST_NAMED).map(|part| (part + 1).to_string()).collect();
        if parts.len() > MOST_NAMED {
            numbers.push("...".into());
        }
        let problem = format!(
            "{} of {total} parts are missing ({}); run the shards that have not finished",
            parts.len(),
            numbers.join(", ")
        );
        Error::data(problem).at(self.folder.display())
    }
}
