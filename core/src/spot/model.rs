//! A trained spotter, and its file.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::config::Document;
use super::pattern::{Pattern, Recipe, StoredPattern};
use super::{Config, Limits};
use crate::chain::Frontend;
use crate::data::{Channel, Recording, Time};
use crate::features::Standardizer;
use crate::io::model_file;
use crate::registry::Registry;
use crate::support::encoding::{self, ensure_stored};
use crate::support::error::Result;
use crate::support::job::Job;

pub(crate) const KIND: &str = "spotter";

/// A trained spotter. It never changes, is cheap to clone, and may be shared between threads.
#[derive(Clone)]
pub struct Spotter(pub(super) Arc<Trained>);

pub(super) struct Trained {
    /// That of the training data, which chose between motion and sound.
    pub(super) recorded_rate: f64,
    pub(super) document: Document,
    pub(super) frontend: Arc<Frontend>,
    pub(super) labels: Vec<String>,
    pub(super) standardizer: Standardizer,
    pub(super) pattern: Arc<Pattern>,
    pub(super) limits: Vec<Limits>,
}

/// The body of a spotter's file.
#[derive(Serialize, Deserialize)]
struct Stored {
    config: Document,
    recorded_rate: f64,
    rate: f64,
    channels: Vec<Channel>,
    features: Vec<String>,
    labels: Vec<String>,
    standardizer: Standardizer,
    pattern: StoredPattern,
    limits: Vec<Limits>,
}

impl Spotter {
    /// The spotter in the file at `path`.
    pub fn load(path: impl AsRef<Path>, registry: &Registry) -> Result<Self> {
        model_file::load(path.as_ref(), |bytes| Self::from_bytes(bytes, registry))
    }

    /// Writes the spotter to `path`. A file that is there is replaced whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        model_file::save(path.as_ref(), &self.to_bytes()?)
    }

    /// The spotter in the bytes of its file.
    pub fn from_bytes(bytes: &[u8], registry: &Registry) -> Result<Self> {
        let Stored {
            config,
            recorded_rate,
            rate,
            channels,
            features,
            labels,
            standardizer,
            pattern,
            limits,
        } = encoding::open(KIND, bytes)?;
        let mut config = Config::from_document(config);
        let (medium, frontend) = config.resolve_for(recorded_rate, registry, |chain| {
            Frontend::new(chain, channels, rate, registry)
        })?;
        ensure_stored(
            frontend.bank.names() == features && standardizer.fits(features.len()),
            "the frames and the feature names",
        )?;
        let is_sorted = labels.first().is_some_and(|first| !first.is_empty())
            && labels.is_sorted_by(|a, b| a < b);
        ensure_stored(
            is_sorted && limits.len() == labels.len() && limits.iter().all(Limits::is_sound),
            "the labels and their thresholds",
        )?;
        let document = config.document;
        let recipe = Recipe {
            document: &document,
            medium: &medium,
            registry,
            labels: &labels,
            width: features.len(),
            hop: frontend.hop(),
        };
        let pattern = Arc::new(Pattern::restore(pattern, recipe)?);
        Ok(Self(Arc::new(Trained {
            recorded_rate,
            document,
            frontend: Arc::new(frontend),
            labels,
            standardizer,
            pattern,
            limits,
        })))
    }

    /// The bytes of the spotter's file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let Trained { recorded_rate, document, frontend, labels, standardizer, pattern, limits } =
            &*self.0;
        let stored = Stored {
            config: document.clone(),
            recorded_rate: *recorded_rate,
            rate: frontend.rate,
            channels: frontend.channels.clone(),
            features: frontend.bank.names().to_vec(),
            labels: labels.clone(),
            standardizer: standardizer.clone(),
            pattern: pattern.store()?,
            limits: limits.clone(),
        };
        encoding::seal(KIND, &stored)
    }

    /// The labels that it spots, sorted.
    pub fn labels(&self) -> &[String] {
        &self.0.labels
    }

    /// Each label's threshold, bounds and rate from training.
    pub fn limits(&self) -> &[Limits] {
        &self.0.limits
    }

    /// The channels that a recording must have.
    pub fn channels(&self) -> &[Channel] {
        &self.0.frontend.channels
    }

    /// The rate in hertz that it works at. Recordings at another rate are resampled.
    pub fn rate(&self) -> f64 {
        self.0.frontend.rate
    }

    /// The longest wait from an event's end to its report, while no value is missing and unless it
    /// adapts offline.
    pub fn latency(&self) -> Time {
        let frontend = &self.0.frontend;
        frontend.latency()
            + frontend.time((self.0.pattern.delay() * frontend.bank.geometry().hop) as f64)
    }

    /// Joins the recordings of sensors that have their own files, rates and sampling times into one
    /// that [`spot`](Self::spot) takes. They must be on one clock.
    pub fn join(&self, sensors: &[Recording], job: &mut Job<'_>) -> Result<Recording> {
        self.0.frontend.join(sensors, job)
    }
}
