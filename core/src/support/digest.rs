//! Fingerprints that notice a changed input.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use xxhash_rust::xxh3::Xxh3;

use crate::support::error::{Error, Result};

/// XXH3 with 128 bits. It guards against mistakes, not forgery.
pub(crate) type Digest = [u64; 2];

/// For each plugin's id, the digest of the library that holds it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PluginDigests(pub(crate) BTreeMap<String, Digest>);

impl PluginDigests {
    /// Those of the plugins that a configuration names, in which every default is spelt out.
    pub(crate) fn named_in(&self, config: &impl Serialize) -> Self {
        let document = serde_json::to_value(config).unwrap_or_default();
        let mut named = self.clone();
        named.0.retain(|id, _| names_plugin(&document, id));
        named
    }
}

fn names_plugin(value: &Value, id: &str) -> bool {
    match value {
        // Only a plugin's table has a version. A smoother, say, may be of a kind with the same name.
        Value::Object(table) if value["kind"] == id && table.contains_key("version") => true,
        Value::Object(table) => table.values().any(|inner| names_plugin(inner, id)),
        Value::Array(items) => items.iter().any(|inner| names_plugin(inner, id)),
        _ => false,
    }
}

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
