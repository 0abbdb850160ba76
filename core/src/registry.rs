//! The extractors and classifiers that configurations can name.

mod listing;

pub use self::listing::{Listing, ParameterInfo, PluginInfo, Role, Skipped};
use crate::classify::{self, Learners};
use crate::features::{self, Extractors};
use crate::support::digest::PluginDigests;

/// The extractors and classifiers that configurations and models can name. The default holds the
/// built-in ones.
#[derive(Clone)]
pub struct Registry {
    pub(crate) extractors: Extractors,
    pub(crate) learners: Learners,
    pub(crate) plugins: Listing,
    pub(crate) plugin_digests: PluginDigests,
}

impl Default for Registry {
    fn default() -> Self {
        Self {
            extractors: features::built_ins(),
            learners: classify::built_ins(),
            plugins: Listing::default(),
            plugin_digests: PluginDigests::default(),
        }
    }
}

impl Registry {
    /// The kinds that a chain's `[classifier]` table can name, sorted.
    pub fn classifier_kinds(&self) -> impl Iterator<Item = &str> {
        self.learners.kinds()
    }
}
