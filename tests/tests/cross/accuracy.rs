//! The presets on real recordings: the manual's figures, with the manual's options.

use std::path::Path;
use std::process::Command;

use actrec_tests::{actrec, assert_as_published, hapt_split, real_data, run, run_json};

fn actrec_in(folder: &Path, arguments: &str) -> Command {
    let mut command = actrec();
    command.current_dir(folder).args(arguments.split_whitespace());
    command
}

fn summary(data: &Path, arguments: &str, measure: &str) -> f64 {
    let results = run_json(&mut actrec_in(data, &format!("evaluate {arguments}")));
    results["summary"][measure].as_f64().unwrap()
}

/// Each spotter's mean F1 at the trained threshold, and then given the true rate.
fn spotting_f1(data: &Path, spotters: &[&str], options: &str) -> Vec<f64> {
    let spotters = spotters.join(" --spotter ");
    let arguments =
        format!("spot evaluate train.csv --test test.csv --spotter {spotters} {options}");
    let results = run_json(&mut actrec_in(data, &arguments));
    let means = results["variants"].as_array().unwrap().iter().map(|it| &it["repeats"]["mean"]);
    means.flat_map(|mean| ["trained", "true_rate"].map(|at| mean[at].as_f64().unwrap())).collect()
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_default_and_realtime_chains_recognise_gestures() {
    let gestures = real_data("gestures");
    let arguments = "train.csv --test test.csv";
    let f1 = |arguments: &str| summary(&gestures, arguments, "weighted_f1_without_null");
    assert_as_published("accuracy", &format!("gestures | `{arguments}`"), &[f1(arguments)]);
    assert_as_published("accuracy", "`realtime`", &[f1(&format!("{arguments} --chain realtime"))]);

    let model = tempfile::NamedTempFile::new().unwrap();
    run(actrec_in(&gestures, "train train.csv --chain realtime -o").arg(model.path()));
    let facts = run_json(actrec().arg("inspect").arg(model.path()));
    assert!(facts["latency"].as_f64().unwrap() <= 1.5);
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_default_chain_recognises_unseen_people() {
    for (name, arguments) in
        [("hapt", "dataset.csv --unlabelled ignore"), ("sports", "dataset.csv")]
    {
        let f1 = summary(&real_data(name), arguments, "macro_f1");
        assert_as_published("accuracy", &format!("{name} | `{arguments}`"), &[f1]);
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn gestures_are_spotted() {
    let options = "--label backhand book chop close_window cut drink forehand open_window smash stir water_plant";
    let f1 = spotting_f1(&real_data("gestures"), &["fss", "default", "string"], options);
    assert_as_published("spotting", "gestures, 11 labels", &f1);
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn transitions_of_unseen_people_are_spotted() {
    let options =
        "--label stand_to_sit sit_to_stand sit_to_lie lie_to_sit stand_to_lie lie_to_stand";
    let f1 = spotting_f1(hapt_split().path(), &["fss", "default"], options);
    assert_as_published("spotting", "hapt, subjects 1 to 14 against 15 to 20, 6 transitions", &f1);
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn chewing_is_heard() {
    let f1 = spotting_f1(&real_data("chewing"), &["fss", "default"], "--label bite chew chewbite");
    assert_as_published("spotting", "chewing, 3 labels", &f1);
}
