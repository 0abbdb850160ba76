//! The Opportunity baselines on real gestures, against scikit-learn's figures for the same chains.

use actrec_tests::{actrec, real_data, run};
use serde_json::Value;

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn opportunity_presets_match_scikit_learn_on_gestures() {
    let gestures = real_data("gestures");
    let folder = tempfile::tempdir().unwrap();
    let chain = folder.path().join("chain.toml");
    // Weighted F1 with and without Null, which the peer learnt as a class.
    for (name, expected) in [
        ("1nn", [0.730, 0.719]),
        ("3nn", [0.754, 0.734]),
        ("lda", [0.602, 0.515]),
        ("qda", [0.746, 0.729]),
    ] {
        let null = if name.ends_with("nn") { "" } else { "decision.null = 'class'" };
        std::fs::write(&chain, format!("extends = 'opportunity-{name}'\n{null}")).unwrap();
        let mut command = actrec();
        command.current_dir(&gestures).args(["evaluate", "train.csv", "--test", "test.csv"]);
        let output = run(command.args(["--json", "--chain"]).arg(&chain));
        let results: Value = serde_json::from_str(&output).unwrap();
        for (key, expected) in ["weighted_f1", "weighted_f1_without_null"].iter().zip(expected) {
            let found = results["summary"][key].as_f64().unwrap();
            assert!((found - expected).abs() <= 0.02, "{name}: {key} is {found}, not {expected}");
        }
    }
}
