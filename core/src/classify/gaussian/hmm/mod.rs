//! A left-to-right hidden Markov model for each class, over a run of feature vectors.

mod markov;
mod settings;
#[cfg(test)]
mod tests;
mod training;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::markov::{MarkovModel, Trellis};
use self::settings::Hmm;
use self::training::{Trainer, WeightedRun};
use super::moments::ClassMoments;
use crate::classify::scores::softmax;
use crate::classify::traits::{Classifier, Learner};
use crate::data::{Examples, Shape};
use crate::support::config::check_range;
use crate::support::encoding::{decode, encode, ensure_stored};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::scratch::Scratch;

pub(in crate::classify) fn hmm(settings: Hmm) -> Result<Arc<dyn Learner>> {
    check_range("history", settings.history, 1..=1000)?;
    check_range("states", settings.states, 1..=100)?;
    check_range("gaussians", settings.gaussians, 1..=64)?;
    check_range("iterations", settings.iterations, 1..=10_000)?;
    check_range("variance_floor", settings.variance_floor, 1e-9..=1.0)?;
    Ok(Arc::new(settings))
}

#[derive(Serialize, Deserialize)]
struct ClassModel {
    log_prior: f64,
    markov: MarkovModel,
}

struct HmmClassifier {
    classes: Vec<ClassModel>,
    shape: Shape,
}

impl Hmm {
    fn classes(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Vec<ClassModel>> {
        let width = examples.shape.features / self.history;
        // Consecutive runs overlap, so only each run's middle vector enters the moments.
        let middle = self.history / 2 * width;
        let rows: Vec<&[f64]> = examples.rows.iter().map(|run| &run[middle..][..width]).collect();
        let shape = Shape { features: width, history: 1, ..examples.shape };
        let moments = ClassMoments::new(Examples { shape, rows: &rows, ..examples });
        task.map(&Vec::from_iter(0..shape.classes), |&class, task| {
            let own = examples.iter().filter(|&(_, label, _)| label == class);
            let runs = own.map(|(run, _, weight)| WeightedRun { run, weight }).collect();
            let markov = Trainer { settings: self, moments: &moments, class, runs }.train(task)?;
            Ok(ClassModel { log_prior: moments.priors[class].ln(), markov })
        })
    }
}

impl Learner for Hmm {
    fn history(&self) -> usize {
        self.history
    }

    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        Ok(Box::new(HmmClassifier {
            classes: self.classes(examples, task)?,
            shape: examples.shape,
        }))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        let classes: Vec<ClassModel> = decode(state)?;
        let fits = |class: &ClassModel| {
            (-1e3..=1.0).contains(&class.log_prior)
                && class.markov.fits(self.states, self.gaussians, shape.features / self.history)
        };
        ensure_stored(
            classes.len() == shape.classes && classes.iter().all(fits),
            "the hidden Markov models",
        )?;
        Ok(Box::new(HmmClassifier { classes, shape }))
    }
}

impl Classifier for HmmClassifier {
    fn score(&self, rows: &[f64], scores: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        let trellis: &mut Trellis = scratch.get();
        let runs = rows.chunks_exact(self.shape.features);
        for (run, scores) in runs.zip(scores.chunks_exact_mut(self.shape.classes)) {
            for (score, class) in scores.iter_mut().zip(&self.classes) {
                *score = class.log_prior + class.markov.forward(run, trellis);
            }
        }
        Ok(())
    }

    fn to_probabilities(&self, scores: &mut [f64]) {
        softmax(scores);
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&self.classes)
    }
}
