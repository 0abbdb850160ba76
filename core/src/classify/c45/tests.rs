//! Checks against Weka, whose results `tests/reference/weka.py` writes.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::classify::built_ins;
use crate::classify::traits::Classifier;
use crate::data::{Examples, Shape};
use crate::support::encoding::decode;
use crate::support::job::Job;
use crate::support::scratch::Scratch;

#[derive(Default, Deserialize)]
struct WekaProblem {
    rows: Vec<Vec<f64>>,
    labels: Vec<u32>,
    weights: Vec<f64>,
    queries: Vec<Vec<f64>>,
    cases: Vec<WekaCase>,
}

#[derive(Deserialize)]
struct WekaCase {
    config: Value,
    sizes: Vec<usize>,
    probabilities: Vec<Vec<f64>>,
}

impl WekaProblem {
    /// The classifier after saving and loading.
    fn fit(&self, config: &Value, threads: usize) -> Box<dyn Classifier> {
        let rows: Vec<&[f64]> = self.rows.iter().map(Vec::as_slice).collect();
        let classes = *self.labels.iter().max().unwrap() as usize + 1;
        let shape = Shape { features: rows[0].len(), history: 1, classes };
        let sources = &vec![Default::default(); rows.len()];
        let examples =
            Examples { shape, rows: &rows, labels: &self.labels, weights: &self.weights, sources };
        let learner = built_ins().build(&mut Deserialize::deserialize(config).unwrap()).unwrap();
        let fitted = Job::new().threads(threads).run("", |task| learner.fit(examples, task));
        learner.load(&fitted.unwrap().save().unwrap(), shape).unwrap()
    }
}

fn sizes(classifier: &dyn Classifier) -> Vec<usize> {
    #[derive(Deserialize)]
    struct StoredTree {
        nodes: Vec<i32>,
    }
    let trees: Vec<StoredTree> = decode(&classifier.save().unwrap()).unwrap();
    trees.iter().map(|tree| tree.nodes.len()).collect()
}

#[test]
fn tree_sizes_and_class_distributions_match_weka() {
    let fixture = include_str!("../../../../tests/reference/weka.json");
    for problem in serde_json::from_str::<Vec<WekaProblem>>(fixture).unwrap() {
        for case in &problem.cases {
            let classifier = problem.fit(&case.config, 1);
            assert_eq!(sizes(&*classifier), case.sizes, "{}", case.config);
            for (query, expected) in problem.queries.iter().zip(&case.probabilities) {
                let mut found = vec![0.0; expected.len()];
                classifier.score(query, &mut found, &mut Scratch::default()).unwrap();
                classifier.to_probabilities(&mut found);
                // Weka prints three decimals.
                let is_close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 5.1e-4);
                assert!(is_close, "{}: {found:?}, not {expected:?}", case.config);
            }
        }
    }
}

#[test]
fn a_tree_as_deep_as_it_has_leaves_is_the_same_on_any_threads() {
    // Alternating runs, which can only be cut off one at a time.
    let (runs, run) = (300, 40);
    let problem = WekaProblem {
        rows: (0..runs * run).map(|row| vec![f64::from(row), -f64::from(row)]).collect(),
        labels: (0..runs * run).map(|row| row / run % 2).collect(),
        weights: vec![1.0; (runs * run) as usize],
        ..WekaProblem::default()
    };
    let [one, three] = [1, 3].map(|threads| problem.fit(&json!({"kind": "c45"}), threads));
    assert_eq!(sizes(&*one), [2 * runs as usize - 1]);
    assert_eq!(one.save().unwrap(), three.save().unwrap());
}
