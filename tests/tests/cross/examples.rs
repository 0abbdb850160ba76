//! The examples run, and agree with the command.

use std::path::Path;

use actrec_tests::{
    Linking, Program, actrec, assert_as_published, real_data, run, rust_example, simulated_study,
    source, subjects_of,
};

/// Trains on the subjects up to `last_trained` and tests on the rest, with the command and with the
/// C and Rust examples. Gives the macro F1, on which they must agree.
fn agreed_macro_f1(list: &Path, last_trained: &str) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let file = |name| folder.path().join(name);
    let train = subjects_of(list, |subject| subject <= last_trained, file("train.csv"));
    let test = subjects_of(list, |subject| subject > last_trained, file("test.csv"));

    let evaluate = ["evaluate", "--json", "--unlabelled", "ignore", "--test"];
    let json = run(actrec().args(evaluate).args([&test, &train]));
    let results: serde_json::Value = serde_json::from_str(&json).unwrap();
    let macro_f1 = results["summary"]["macro_f1"].as_f64().unwrap();

    let c = Program::build(&source("examples/c/train_and_score.c"), Linking::Shared);
    for mut example in [c.command(), rust_example("train_and_score")] {
        let printed = run(example.args([&train, &test, &file("model")]));
        assert_eq!(printed, format!("macro F1 {macro_f1:.6}\n"), "{example:?}");
    }
    macro_f1
}

#[test]
fn the_training_examples_agree_with_the_command_on_simulated_data() {
    let folder = tempfile::tempdir().unwrap();
    let macro_f1 = agreed_macro_f1(&simulated_study(folder.path()), "b");
    assert!(macro_f1 > 0.9, "{macro_f1}");
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn unseen_hapt_subjects_are_recognized_alike_from_every_language() {
    let hapt = real_data("hapt");
    let macro_f1 = agreed_macro_f1(&hapt.join("dataset.csv"), "s14");
    assert_as_published("accuracy", "hapt, subjects 1 to 14 against 15 to 20", &[macro_f1]);
}
