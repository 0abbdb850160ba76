//! A spotter's configuration.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::similarity::SimilarityConfig;
use super::strings::StringConfig;
use super::thresholds::ThresholdConfig;
use super::verifier::VerifierConfig;
use crate::chain::{Chain, ChainConfig, LabelsConfig, WindowConfig};
use crate::data::Unlabelled;
use crate::features::FeatureSet;
use crate::registry::Registry;
use crate::signal::SignalConfig;
use crate::support::config::{self, Origin, Presets, check_range};
use crate::support::error::{Error, Result};

const PRESETS: Presets = Presets(&[
    ("default", include_str!("presets/default.toml")),
    ("fss", include_str!("presets/fss.toml")),
    ("string", include_str!("presets/string.toml")),
]);

/// Recordings from this rate up are sound.
const SOUND_HZ: f64 = 4000.0;

/// The `[motion]` or `[sound]` table: how that kind of recording becomes frames.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Medium {
    /// Seconds between the points at which a candidate may start or end.
    pub(super) step: f64,
    /// How many features the similarity search keeps.
    pub(super) keep: usize,
    #[serde(default)]
    signal: SignalConfig,
    window: WindowConfig,
    features: Vec<FeatureSet>,
}

/// The `[search]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(super) enum SearchConfig {
    Similarity(SimilarityConfig),
    String(StringConfig),
}

/// The document. A model stores it, so a new key's default must keep the behaviour without it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Document {
    #[serde(default)]
    pub(super) labels: LabelsConfig,
    motion: Option<Medium>,
    sound: Option<Medium>,
    pub(super) search: SearchConfig,
    pub(super) verifier: Option<VerifierConfig>,
    #[serde(default)]
    pub(super) threshold: ThresholdConfig,
}

/// The configuration of a spotter: frames, search, verifier and threshold.
#[derive(Clone, Debug)]
pub struct Config {
    pub(super) document: Document,
    origin: Origin,
}

impl Config {
    /// The names of the presets.
    pub fn presets() -> Vec<&'static str> {
        PRESETS.names()
    }

    /// The configuration in TOML or JSON text.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_origin(Origin::new("spotter", text))
    }

    /// The preset of that name, or else the configuration in the file at that path. What has a line
    /// break or opens with a brace is taken as the text itself.
    pub fn resolve(preset_or_path: impl AsRef<Path>) -> Result<Self> {
        Self::from_origin(PRESETS.resolve(preset_or_path.as_ref())?)
    }

    fn from_origin(origin: Origin) -> Result<Self> {
        Ok(Self { document: PRESETS.settings(&origin)?, origin })
    }

    pub(super) fn from_document(document: Document) -> Self {
        Self { document, origin: Origin::default() }
    }

    /// Sets what time without a label means, in place of the key `labels.unlabelled`.
    pub fn set_unlabelled(&mut self, unlabelled: Unlabelled) {
        self.document.labels.unlabelled = unlabelled;
    }

    /// The configuration as an editable TOML file, with every default spelt out.
    pub fn to_toml(&self, registry: &Registry) -> Result<String> {
        let mut config = self.clone();
        for rate in [
            self.document.motion.as_ref().map(|_| 0.0),
            self.document.sound.as_ref().map(|_| SOUND_HZ),
        ] {
            rate.map_or(Ok(()), |rate| config.resolve_for(rate, registry, |_| Ok(())).map(drop))?;
        }
        config::to_toml(&config.document)
    }

    /// Checks and spells out all that applies to recordings at `rate`. Gives their medium, and
    /// what `build` makes of the chain that turns them into frames.
    pub(super) fn resolve_for<T>(
        &mut self,
        rate: f64,
        registry: &Registry,
        build: impl FnOnce(&Chain) -> Result<T>,
    ) -> Result<(Medium, T)> {
        let Document { labels, motion, sound, search, verifier, threshold } = &mut self.document;
        let (key, medium) = if rate < SOUND_HZ { ("motion", motion) } else { ("sound", sound) };
        let resolve = || {
            match search {
                SearchConfig::String(_) if verifier.is_some() => {
                    Err(Error::config("string matching takes no verifier"))
                }
                SearchConfig::String(search) => search.check(),
                SearchConfig::Similarity(search) => search.check(),
            }
            .map_err(|error| error.at("search"))?;
            verifier
                .as_mut()
                .map(|verifier| verifier.resolve(registry))
                .transpose()
                .map_err(|error| error.at("verifier"))?;
            threshold.check().map_err(|error| error.at("threshold"))?;
            let medium = medium.as_mut().ok_or_else(|| {
                Error::config(format!("recordings at {rate} Hz need the table [{key}]"))
            })?;
            let built = medium
                .resolve(labels, registry)
                .and_then(|chain| build(&chain))
                .map_err(|error| error.at(key))?;
            Ok((medium.clone(), built))
        };
        resolve().map_err(|error| self.origin.place(error))
    }
}

impl Medium {
    fn resolve(&mut self, labels: &LabelsConfig, registry: &Registry) -> Result<Chain> {
        check_range("step", self.step, 1e-4..=86_400.0)?;
        check_range("keep", self.keep, 1..=1000)?;
        let Self { signal, window, features, .. } = self.clone();
        let config = ChainConfig {
            labels: labels.clone(),
            signal,
            window,
            features,
            ..ChainConfig::default()
        };
        let chain = Chain::from_config(config).resolved(registry)?;
        self.features.clone_from(&chain.config.features);
        Ok(chain)
    }
}
