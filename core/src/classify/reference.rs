//! Checks against scikit-learn, whose results `tests/reference/classifiers.py` writes.

use std::fmt::Display;

use serde::Deserialize;
use serde_json::{Value, json};

use super::built_ins;
use super::scores::best;
use super::traits::Classifier;
use crate::data::{Examples, Shape};
use crate::support::job::{Job, Task};
use crate::support::scratch::Scratch;

#[derive(Deserialize)]
pub(crate) struct Reference {
    pub(crate) rows: Vec<Vec<f64>>,
    pub(super) labels: Vec<u32>,
    pub(super) weights: Vec<f64>,
    pub(crate) queries: Vec<Vec<f64>>,
    classifiers: Vec<ReferenceCase>,
    pub(crate) transforms: Vec<ReferenceCase>,
}

#[derive(Deserialize)]
pub(crate) struct ReferenceCase {
    pub(crate) config: Value,
    weighted: bool,
    pub(crate) expected: Vec<Vec<f64>>,
    probabilities: Option<Vec<Vec<f64>>>,
}

impl Reference {
    pub(crate) fn load() -> Self {
        serde_json::from_str(include_str!("../../../tests/reference/classifiers.json")).unwrap()
    }

    pub(crate) fn with_examples<T>(&self, weighted: bool, work: impl Fn(Examples<'_>) -> T) -> T {
        let rows: Vec<&[f64]> = self.rows.iter().map(Vec::as_slice).collect();
        let mean = self.weights.iter().sum::<f64>() / rows.len() as f64;
        let weights: Vec<f64> =
            self.weights.iter().map(|weight| if weighted { weight / mean } else { 1.0 }).collect();
        let shape = Shape { features: rows[0].len(), history: 1, classes: 3 };
        let sources = &vec![Default::default(); rows.len()];
        work(Examples { shape, rows: &rows, labels: &self.labels, weights: &weights, sources })
    }

    /// The classifier after saving and loading, and its scores of the queries.
    pub(super) fn scored(&self, config: &Value, weighted: bool) -> (Box<dyn Classifier>, Vec<f64>) {
        let learner = built_ins().build(&mut Deserialize::deserialize(config).unwrap()).unwrap();
        let classifier = self.with_examples(weighted, |examples| {
            let fitted = Job::new().run("", |task| learner.fit(examples, task)).unwrap();
            learner.load(&fitted.save().unwrap(), examples.shape).unwrap()
        });
        let mut scores = vec![0.0; self.queries.len() * 3];
        classifier.score(&self.queries.concat(), &mut scores, &mut Scratch::default()).unwrap();
        (classifier, scores)
    }

    pub(super) fn probabilities(&self, config: &Value, weighted: bool) -> Vec<f64> {
        let (classifier, mut scores) = self.scored(config, weighted);
        scores.chunks_mut(3).for_each(|row| classifier.to_probabilities(row));
        scores
    }
}

#[track_caller]
pub(crate) fn assert_close(found: &[f64], expected: &[f64], what: impl Display) {
    assert_eq!(found.len(), expected.len(), "{what}");
    for (found, expected) in found.iter().zip(expected) {
        let is_close = (found - expected).abs() <= 1e-6 * expected.abs().max(1.0);
        assert!(is_close, "{what}: {found}, not {expected}");
    }
}

#[test]
fn scores_match_scikit_learn_with_and_without_weights() {
    let reference = Reference::load();
    for ReferenceCase { config, weighted, expected, probabilities } in &reference.classifiers {
        assert_close(&reference.scored(config, *weighted).1, &expected.concat(), config);
        if let Some(expected) = probabilities {
            assert_close(&reference.probabilities(config, *weighted), &expected.concat(), config);
        }
    }
}

#[test]
fn gaussians_ignore_each_features_unit_and_constant_features() {
    let (plain, mut changed) = (Reference::load(), Reference::load());
    for (rows, constant) in [(&mut changed.rows, 0.1), (&mut changed.queries, 7.0)] {
        for row in rows {
            row.iter_mut().zip(-4..).for_each(|(value, power)| *value *= 1e9f64.powi(power));
            // So many that the covariance has several strips.
            row.splice(5..5, [constant; 100]);
        }
    }
    for config in ["lda", "qda", "naive_bayes"].map(|kind| json!({"kind": kind})) {
        let expected = plain.probabilities(&config, true);
        assert_close(&changed.probabilities(&config, true), &expected, config);
    }
}

#[test]
fn unshrunk_gaussians_survive_twin_features_and_a_class_of_one() {
    let mut reference = Reference::load();
    reference.rows.iter_mut().for_each(|row| row.push(row[0]));
    reference.labels.iter_mut().for_each(|label| *label = (*label).min(1));
    reference.labels[0] = 2;
    reference.queries = vec![reference.rows[0].clone()];
    for kind in ["lda", "qda", "naive_bayes"] {
        let scores = reference.scored(&json!({"kind": kind, "shrinkage": 0}), false).1;
        assert!(scores.iter().all(|score| score.is_finite()) && best(&scores) == 2, "{kind}");
    }
}

#[test]
fn a_tied_vote_goes_to_the_nearest_example() {
    let reference = Reference {
        rows: vec![vec![0.0], vec![1.0], vec![2.0]],
        labels: vec![0, 1, 2],
        weights: vec![1.0; 3],
        queries: vec![vec![1.9], vec![1.1], vec![-5.0]],
        ..Reference::load()
    };
    let scores = reference.scored(&json!({"kind": "knn", "k": 5}), false).1;
    assert_eq!(scores.chunks(3).map(best).collect::<Vec<_>>(), [2, 1, 0]);
}

#[test]
fn a_large_batch_on_two_threads_scores_as_a_small_one() {
    let reference = Reference::load();
    let rows = reference.queries.concat().repeat(91);
    for kind in ["knn", "lda", "qda"] {
        let (classifier, alone) = reference.scored(&json!({"kind": kind}), true);
        let mut scores = vec![0.0; alone.len() * 91];
        let score = |_: Task<'_>| classifier.score(&rows, &mut scores, &mut Scratch::default());
        Job::new().threads(2).run("", score).unwrap();
        assert_eq!(scores, alone.repeat(91), "{kind}");
    }
}
