//! The chains in examples/chains on real gestures, each against simpler classifiers.

use std::path::Path;

use actrec_tests::{actrec, assert_as_published, real_data, run, source};
use serde_json::Value;

/// Weighted F1 without Null of an example, or of it with other keys in its last table.
fn f1(gestures: &Path, example: &str, classifier: Option<&str>) -> f64 {
    let mut text =
        std::fs::read_to_string(source(&format!("examples/chains/{example}.toml"))).unwrap();
    if let Some(keys) = classifier {
        text = format!("{}[classifier]\n{keys}", text.split_once("[classifier]").unwrap().0);
    }
    let chain = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&chain, text).unwrap();
    let mut command = actrec();
    command.current_dir(gestures).args(["evaluate", "train.csv", "--test", "test.csv"]);
    let output = run(command.args(["--json", "--chain"]).arg(chain.path()));
    let results: Value = serde_json::from_str(&output).unwrap();
    results["summary"]["weighted_f1_without_null"].as_f64().unwrap()
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_hmm_beats_naive_bayes_on_the_same_features() {
    let gestures = real_data("gestures");
    let figures = [None, Some("kind = 'naive_bayes'")].map(|keys| f1(&gestures, "hmm", keys));
    assert_as_published("accuracy", "`hmm.toml`", &figures);
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_fusion_is_no_worse_than_its_weaker_part() {
    let gestures = real_data("gestures");
    let figures = [None, Some("kind = 'knn'\nk = 1")].map(|keys| f1(&gestures, "fusion", keys));
    assert_as_published("accuracy", "`fusion.toml`", &figures);
    assert_as_published("accuracy", "`svm.toml`", &[f1(&gestures, "svm", None)]);
}
