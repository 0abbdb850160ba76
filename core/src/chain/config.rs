//! The chain's configuration.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fit::TrainingConfig;
use super::labels::{LabelsConfig, WindowLabel};
use crate::classify::{Hybrid, Learner, OtherActivities, PostureConfig};
use crate::data::Unlabelled;
use crate::decide::{DecisionConfig, NullRule, Smoothing};
use crate::features::{FeatureSet, TransformConfig};
use crate::registry::Registry;
use crate::signal::SignalConfig;
use crate::support::config::{self, Component, Origin, Presets, check_range};
use crate::support::error::{Error, Result};
use crate::wearer::{CalibrationConfig, FallConfig};

const PRESETS: Presets = Presets(&[
    ("default", include_str!("presets/default.toml")),
    ("realtime", include_str!("presets/realtime.toml")),
    ("opportunity-1nn", include_str!("presets/opportunity-1nn.toml")),
    ("opportunity-3nn", include_str!("presets/opportunity-3nn.toml")),
    ("opportunity-ncc", include_str!("presets/opportunity-ncc.toml")),
    ("opportunity-lda", include_str!("presets/opportunity-lda.toml")),
    ("opportunity-qda", include_str!("presets/opportunity-qda.toml")),
    ("pamap2-c45", include_str!("presets/pamap2-c45.toml")),
    ("pamap2-adaboost", include_str!("presets/pamap2-adaboost.toml")),
    ("rarefall-forest", include_str!("presets/rarefall-forest.toml")),
    ("rarefall-hybrid", include_str!("presets/rarefall-hybrid.toml")),
]);

/// The `[window]` table, in seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct WindowConfig {
    pub(crate) length: f64,
    /// Unset means half the length.
    pub(crate) hop: Option<f64>,
    pub(crate) label: WindowLabel,
}

impl Default for WindowConfig {
    fn default() -> Self {
        Self { length: 2.56, hop: None, label: WindowLabel::default() }
    }
}

impl WindowConfig {
    pub(crate) fn hop(&self) -> f64 {
        self.hop.unwrap_or(self.length / 2.0)
    }

    fn check(&self) -> Result<()> {
        check_range("length", self.length, 1e-4..=86_400.0)?;
        check_range("hop", self.hop(), 1e-5..=86_400.0)
    }
}

/// The document. A model stores it, so a new key's default must keep the behaviour without it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ChainConfig {
    pub(crate) labels: LabelsConfig,
    pub(crate) signal: SignalConfig,
    pub(crate) calibration: Vec<CalibrationConfig>,
    pub(crate) window: WindowConfig,
    pub(crate) features: Vec<FeatureSet>,
    pub(crate) transforms: Vec<TransformConfig>,
    pub(crate) training: TrainingConfig,
    pub(crate) classifier: Component,
    pub(crate) postures: Option<PostureConfig>,
    pub(crate) other_activities: Option<OtherActivities>,
    pub(crate) decision: DecisionConfig,
    pub(crate) smoothing: Vec<Smoothing>,
    #[serde(deserialize_with = "FallConfig::of_chain")]
    pub(crate) falls: Option<FallConfig>,
}

impl Default for ChainConfig {
    fn default() -> Self {
        Self {
            labels: LabelsConfig::default(),
            signal: SignalConfig::default(),
            calibration: Vec::new(),
            window: WindowConfig::default(),
            features: ["moments", "order", "spectrum", "correlation"].map(FeatureSet::named).into(),
            transforms: Vec::new(),
            training: TrainingConfig::default(),
            classifier: Component::named("forest"),
            postures: None,
            other_activities: None,
            decision: DecisionConfig::default(),
            smoothing: Vec::new(),
            falls: None,
        }
    }
}

impl ChainConfig {
    /// Checks what can be checked without data, and spells out each part's settings.
    fn resolve(&mut self, registry: &Registry) -> Result<()> {
        self.signal.check(self.signal.rate).map_err(|error| error.at("signal"))?;
        self.window.check().map_err(|error| error.at("window"))?;
        for (index, set) in self.features.iter_mut().enumerate() {
            let built = registry.extractors.build(&mut set.extractor);
            built.map_err(|error| error.at(format_args!("features[{index}]")))?;
        }
        check_range("transforms: its length", self.transforms.len(), 0..=8)?;
        for (index, transform) in self.transforms.iter().enumerate() {
            transform.check().map_err(|error| error.at(format_args!("transforms[{index}]")))?;
        }
        self.training.check().map_err(|error| error.at("training"))?;
        Smoothing::check_all(&self.smoothing, self.window.hop())?;
        check_range("calibration: its length", self.calibration.len(), 0..=100)?;
        if let Some(others) = &self.other_activities {
            let clashes = self.postures.is_some() || self.decision.null != NullRule::Class;
            let clash = clashes.then(|| {
                Error::config("it takes the place of [postures] and of rejection by thresholds")
            });
            clash
                .map_or_else(|| others.check(), Err)
                .map_err(|error| error.at("other_activities"))?;
        }
        self.falls.iter().try_for_each(FallConfig::check).map_err(|error| error.at("falls"))?;
        let learner = registry
            .learners
            .build(&mut self.classifier)
            .map_err(|error| error.at("classifier"))?;
        if self.postures.is_some() && (learner.history() > 1 || !self.transforms.is_empty()) {
            let cause = "the rules need each window's own features: use no transform, and a \
                         classifier without history";
            return Err(Error::config(cause).at("postures"));
        }
        self.postures
            .iter()
            .try_for_each(PostureConfig::check)
            .map_err(|error| error.at("postures"))
    }

    /// `classifier` within what this chain wraps around it, for these features and classes.
    pub(crate) fn whole_learner(
        &self,
        classifier: &Arc<dyn Learner>,
        features: &[String],
        classes: &[&str],
    ) -> Result<Arc<dyn Learner>> {
        let classifier = Arc::clone(classifier);
        Ok(match (&self.postures, &self.other_activities) {
            (Some(postures), _) => Arc::new(Hybrid::new(postures, classifier, features, classes)?),
            (_, Some(others)) if classes.last() == Some(&"") => others.around(classifier),
            _ => classifier,
        })
    }

    /// The other activities that these labels, as the files have them, stand for.
    pub(crate) fn other_activities_among(&self, labels: &[String]) -> Vec<String> {
        let renamed = labels.iter().filter_map(|label| self.labels.rename(label));
        renamed.filter(|label| self.is_other(label)).map(Into::into).collect()
    }

    pub(crate) fn is_other(&self, label: &str) -> bool {
        self.other_activities.as_ref().is_some_and(|others| others.is_other(label))
    }

    /// Whether decisions drive a calibration, so that features depend on the model.
    pub(crate) fn has_feedback(&self) -> bool {
        self.calibration.iter().any(|calibration| !calibration.upright.is_empty())
    }
}

/// The configuration of a recognition chain: signal, windows, features, classifier and decisions.
#[derive(Clone, Debug)]
pub struct Chain {
    pub(crate) config: ChainConfig,
    origin: Origin,
}

impl Chain {
    /// The names of the presets.
    pub fn presets() -> Vec<&'static str> {
        PRESETS.names()
    }

    /// The named preset.
    pub fn preset(name: &str) -> Result<Self> {
        Self::from_origin(PRESETS.named(name)?)
    }

    /// The chain in TOML or JSON text.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_origin(Origin::new("chain", text))
    }

    /// The preset of that name, or else the chain in the file at that path. What has a line break or
    /// opens with a brace is taken as the text itself.
    pub fn resolve(preset_or_path: impl AsRef<Path>) -> Result<Self> {
        Self::from_origin(PRESETS.resolve(preset_or_path.as_ref())?)
    }

    fn from_origin(origin: Origin) -> Result<Self> {
        Ok(Self { config: PRESETS.settings(&origin)?, origin })
    }

    pub(crate) fn from_config(config: ChainConfig) -> Self {
        Self { config, origin: Origin::default() }
    }

    /// Sets what time without a label means, in place of the key `labels.unlabelled`.
    pub fn set_unlabelled(&mut self, unlabelled: Unlabelled) {
        self.config.labels.unlabelled = unlabelled;
    }

    /// The chain as an editable TOML file, with every default spelt out.
    pub fn to_toml(&self, registry: &Registry) -> Result<String> {
        config::to_toml(&self.resolved(registry)?.config)
    }

    /// What reports call it: its preset, or its file without folder and ending.
    pub(crate) fn name(&self) -> &str {
        let name = self.origin.name();
        name.strip_prefix("preset ")
            .or_else(|| Path::new(name).file_stem()?.to_str())
            .unwrap_or(name)
    }

    /// This chain on those sensors alone.
    pub(crate) fn with_sensors(&self, sensors: &[String]) -> Self {
        let mut chain = self.clone();
        let ChainConfig { signal, calibration, falls, .. } = &mut chain.config;
        let is_kept =
            |sensor: &Option<String>| sensor.as_ref().is_none_or(|sensor| sensors.contains(sensor));
        signal.channels.retain(|pattern| pattern.starts_with('!'));
        signal.channels.extend(sensors.iter().map(|sensor| format!("{sensor}_*")));
        calibration.retain(|calibration| is_kept(&calibration.sensor));
        falls.take_if(|falls| !is_kept(&falls.sensor));
        chain
    }

    /// This chain, checked and with every default spelt out.
    pub(crate) fn resolved(&self, registry: &Registry) -> Result<Self> {
        let mut chain = self.clone();
        chain.config.resolve(registry).map_err(|error| self.place(error))?;
        Ok(chain)
    }

    /// Adds the file and line to an error that starts with one of this chain's keys.
    pub(crate) fn place(&self, error: Error) -> Error {
        self.origin.place(error)
    }
}
