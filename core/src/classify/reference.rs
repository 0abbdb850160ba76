//! Checks the classifiers against scikit-learn.

use serde::Deserialize;
use serde_json::{Value, json};

use super::built_ins;
use super::scores::best;
use super::traits::Classifier;
use crate::data::reference::{Reference, ReferenceCase, assert_close};
use crate::support::job::{Job, Task};
use crate::support::scratch::Scratch;

impl Reference {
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
