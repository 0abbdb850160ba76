//! A trained chain, and its file.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::backend::{Backend, Fitted};
use super::config::ChainConfig;
use super::frontend::Frontend;
use super::history::History;
use super::{Chain, Study};
use crate::data::{Channel, Dataset, Entry, Time};
use crate::io::model_file;
use crate::registry::Registry;
use crate::support::encoding::{self, ensure_stored};
use crate::support::error::Result;
use crate::support::job::Job;
use crate::support::text::listed;

const KIND: &str = "recognizer";

/// A trained chain. It never changes, is cheap to clone, and may be shared between threads.
#[derive(Clone)]
pub struct Model {
    pub(super) frontend: Arc<Frontend>,
    pub(super) backend: Arc<Backend>,
    classes: Arc<[String]>,
}

/// The body of a model file.
#[derive(Serialize, Deserialize)]
struct Stored {
    chain: ChainConfig,
    rate: f64,
    channels: Vec<Channel>,
    features: Vec<String>,
    fitted: Fitted,
    #[serde(with = "serde_bytes")]
    classifier: Vec<u8>,
}

impl Model {
    pub(super) fn new(frontend: Arc<Frontend>, backend: Backend) -> Self {
        let learnt = &backend.fitted.classes;
        let fall = frontend
            .config
            .falls
            .as_ref()
            .map(|falls| &falls.label)
            .filter(|label| !learnt.contains(label));
        Self {
            classes: learnt.iter().chain(fall).cloned().collect(),
            frontend,
            backend: Arc::new(backend),
        }
    }

    /// Trains `chain` on all of `dataset`.
    pub fn train(
        dataset: &Dataset,
        chain: &Chain,
        registry: &Registry,
        job: &mut Job<'_>,
    ) -> Result<Self> {
        job.run("training", |task| {
            let entries: Vec<&Entry> = dataset.entries().iter().collect();
            let study = Study::new(&entries, entries.len(), chain, registry, task.part(0.3))?;
            task.stage("training");
            let all = Vec::from_iter(0..entries.len());
            let learnable = |entry| vec![true; study.places(entry).len()];
            let model = study.fit(&all, learnable, task.part(0.7))?;
            let unlearnt = study.unlearnt(&model, &all);
            if !unlearnt.is_empty() {
                task.warn(format!(
                    "no training window has the label {}, so it is never predicted; try shorter \
                     windows",
                    listed(unlearnt)
                ));
            }
            Ok(model)
        })
    }

    /// The model in the file at `path`.
    pub fn load(path: impl AsRef<Path>, registry: &Registry) -> Result<Self> {
        model_file::load(path.as_ref(), |bytes| Self::from_bytes(bytes, registry))
    }

    /// Writes the model to `path`. A file that is there is replaced whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        model_file::save(path.as_ref(), &self.to_bytes()?)
    }

    /// The model in the bytes of a model file.
    pub fn from_bytes(bytes: &[u8], registry: &Registry) -> Result<Self> {
        let stored: Stored = encoding::open(KIND, bytes)?;
        let mut chain = Chain::from_config(stored.chain).resolved(registry)?;
        let learner = registry.learners.build(&mut chain.config.classifier)?;
        let frontend = Frontend::new(&chain, stored.channels, stored.rate, registry)?;
        ensure_stored(frontend.bank.names() == stored.features, "the chain and the feature names")?;
        let backend = Backend::restore(stored.fitted, &stored.classifier, &frontend, &learner)?;
        Ok(Self::new(Arc::new(frontend), backend))
    }

    /// The bytes of the model's file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let stored = Stored {
            chain: self.frontend.config.clone(),
            rate: self.rate(),
            channels: self.channels().to_vec(),
            features: self.frontend.bank.names().to_vec(),
            fitted: self.backend.fitted.clone(),
            classifier: self.backend.classifier.save()?,
        };
        encoding::seal(KIND, &stored)
    }

    /// The labels that it predicts besides Null: those that it has learnt, sorted, and then that of
    /// `[falls]` if it is none of them.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// The channels that a recording must have.
    pub fn channels(&self) -> &[Channel] {
        &self.frontend.channels
    }

    /// The rate in hertz that it works at. Recordings at another rate are resampled.
    pub fn rate(&self) -> f64 {
        self.frontend.rate
    }

    /// The longest wait from a moment in a running recording to the decision about it, while no
    /// value is missing.
    pub fn latency(&self) -> Time {
        let Self { frontend, backend, .. } = self;
        let smoothing: usize =
            frontend.config.smoothing.iter().map(|smoother| smoother.lag(frontend.hop())).sum();
        let windows = History::lag(backend.shape.history) + smoothing;
        frontend.latency() + frontend.time((windows * frontend.bank.geometry().hop) as f64)
    }

    pub(crate) fn window_and_hop(&self) -> (Time, Time) {
        let geometry = self.frontend.bank.geometry();
        (self.frontend.time(geometry.length as f64), self.frontend.time(geometry.hop as f64))
    }

    /// Each feature's name, and how much it does to tell the classes apart.
    pub(crate) fn usefulness(&self) -> impl Iterator<Item = (&str, f64)> {
        let names = self.frontend.bank.names().iter().map(String::as_str);
        names.zip(self.backend.fitted.usefulness.iter().copied())
    }

    /// The chain that it was trained with.
    pub fn chain(&self) -> Chain {
        Chain::from_config(self.frontend.config.clone())
    }
}
