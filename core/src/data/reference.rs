//! For unit tests: examples with scikit-learn's results, which `tests/reference/classifiers.py`
//! writes.

use std::fmt::Display;

use serde::Deserialize;
use serde_json::Value;

use super::examples::{Examples, Shape};

#[derive(Deserialize)]
pub(crate) struct Reference {
    pub(crate) rows: Vec<Vec<f64>>,
    pub(crate) labels: Vec<u32>,
    pub(crate) weights: Vec<f64>,
    pub(crate) queries: Vec<Vec<f64>>,
    pub(crate) classifiers: Vec<ReferenceCase>,
    pub(crate) transforms: Vec<ReferenceCase>,
}

#[derive(Deserialize)]
pub(crate) struct ReferenceCase {
    pub(crate) config: Value,
    pub(crate) weighted: bool,
    pub(crate) expected: Vec<Vec<f64>>,
    pub(crate) probabilities: Option<Vec<Vec<f64>>>,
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
}

#[track_caller]
pub(crate) fn assert_close(found: &[f64], expected: &[f64], what: impl Display) {
    assert_eq!(found.len(), expected.len(), "{what}");
    for (found, expected) in found.iter().zip(expected) {
        let is_close = (found - expected).abs() <= 1e-6 * expected.abs().max(1.0);
        assert!(is_close, "{what}: {found}, not {expected}");
    }
}
