//! A plugin as a classifier.

use std::ffi::c_void;
use std::sync::Arc;

use actrec_plugin_sdk::abi;
use rand::RngCore;

use super::call::{Exchange, Instance};
use super::library::Plugin;
use crate::classify::{Classifier, Examples, Learner, Shape, softmax};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::scratch::Scratch;

pub(super) struct PluginLearner {
    pub(super) plugin: Arc<Plugin>,
    pub(super) functions: abi::Classifier,
    pub(super) parameters: Vec<f64>,
}

impl PluginLearner {
    /// The classifier that `body`, a call of the plugin's function `name`, makes.
    fn make(
        &self,
        name: &str,
        shape: Shape,
        exchange: &mut Exchange<'_>,
        body: impl FnOnce(&abi::Host, &abi::Problem, &mut *mut c_void) -> Option<i32>,
    ) -> Result<Box<dyn Classifier>> {
        let problem = abi::Problem {
            struct_size: size_of::<abi::Problem>(),
            parameters: self.parameters.as_ptr(),
            feature_count: shape.features,
            class_count: shape.classes,
            history: shape.history,
        };
        let mut pointer = std::ptr::null_mut();
        self.plugin.call(name, exchange, |host| body(host, &problem, &mut pointer))?;
        let instance =
            Instance { plugin: Arc::clone(&self.plugin), pointer, destroy: self.functions.destroy };
        Ok(Box::new(PluginClassifier { instance, functions: self.functions, shape }))
    }
}

impl Learner for PluginLearner {
    fn history(&self) -> usize {
        let _lock = self.plugin.lock_unless_thread_safe();
        // SAFETY: it gets a value for each of its parameters.
        self.functions.history.map_or(1, |history| unsafe { history(self.parameters.as_ptr()) })
    }

    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let rows = examples.rows.concat();
        let lent = abi::Examples {
            struct_size: size_of::<abi::Examples>(),
            count: examples.rows.len(),
            rows: rows.as_ptr(),
            labels: examples.labels.as_ptr(),
            weights: examples.weights.as_ptr(),
            seed: task.rng().next_u64(),
        };
        let mut exchange = Exchange { task: Some(task), ..Exchange::default() };
        let classifier =
            self.make("fit", examples.shape, &mut exchange, |host, problem, model| {
                // SAFETY: the arguments are those that the ABI describes.
                Some(unsafe { self.functions.fit?(host, problem, &lent, model) })
            })?;
        task.part(1.0 - exchange.reported).done()?;
        Ok(classifier)
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        let mut exchange = Exchange { unread: state, ..Exchange::default() };
        self.make("load", shape, &mut exchange, |host, problem, model| {
            // SAFETY: the arguments are those that the ABI describes.
            Some(unsafe { self.functions.load?(host, problem, model) })
        })
    }
}

struct PluginClassifier {
    instance: Instance,
    functions: abi::Classifier,
    shape: Shape,
}

impl Classifier for PluginClassifier {
    fn score(&self, rows: &[f64], scores: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        let batch = abi::Batch {
            struct_size: size_of::<abi::Batch>(),
            count: rows.len() / self.shape.features,
            rows: rows.as_ptr(),
            feature_count: self.shape.features,
            class_count: self.shape.classes,
        };
        self.instance.plugin.fill(
            "score",
            scores,
            self.shape.classes,
            scratch.get(),
            |host, scores| {
                // SAFETY: the arguments are those that the ABI describes.
                Some(unsafe { self.functions.score?(host, self.instance.pointer, &batch, scores) })
            },
        )
    }

    fn to_probabilities(&self, scores: &mut [f64]) {
        // Scores that cannot be probabilities are taken as log-likelihoods, even if not declared
        // so.
        let is_probability = |score: &f64| (0.0..=1.0 + 1e-9).contains(score);
        if self.instance.plugin.gives_log_likelihoods || !scores.iter().all(is_probability) {
            softmax(scores);
        }
    }

    fn save(&self) -> Result<Vec<u8>> {
        let mut exchange = Exchange::default();
        self.instance.plugin.call("save", &mut exchange, |host| {
            // SAFETY: the arguments are those that the ABI describes.
            Some(unsafe { self.functions.save?(host, self.instance.pointer) })
        })?;
        Ok(exchange.written)
    }
}
