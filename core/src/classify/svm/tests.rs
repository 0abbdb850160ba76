use serde::Deserialize;
use serde_json::{Value, json};

use crate::data::reference::Reference;

#[derive(Deserialize)]
struct SvmCase {
    config: Value,
    class_weights: [f64; 3],
    expected: Vec<f64>,
}

#[test]
fn scores_match_the_coupled_decisions_of_scikit_learn() {
    let text = include_str!("../../../../tests/reference/svm.json");
    for SvmCase { config, class_weights, expected } in
        serde_json::from_str::<Vec<SvmCase>>(text).unwrap()
    {
        let mut reference = Reference::load();
        reference.weights = reference.labels.iter().map(|&at| class_weights[at as usize]).collect();
        let scores = reference.scored(&config, true).1;
        assert_eq!(scores.len(), expected.len());
        for (found, expected) in scores.iter().zip(expected) {
            // The solver stops within 0.001 of the optimum.
            assert!((found - expected).abs() < 0.005, "{config}: {found}, not {expected}");
        }
    }
}

#[test]
fn a_sample_of_repeated_examples_weighs_as_much_as_all() {
    let mut twice = Reference::load();
    twice.rows = twice.rows[..60].iter().flat_map(|row| [row.clone(), row.clone()]).collect();
    twice.labels = (0..120).map(|at| at / 40).collect();
    twice.weights = vec![1.0; 120];
    let all = twice.scored(&json!({"kind": "svm"}), false).1;
    let sampled = twice.scored(&json!({"kind": "svm", "class_sample": 20}), false).1;
    assert!(all.iter().zip(sampled).all(|(all, sampled)| (all - sampled).abs() < 0.01));
}
