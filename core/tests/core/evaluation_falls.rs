//! Fall detectors under the evaluation runner.

use actrec_core::evaluate::{
    FallEvaluation, FallSetup, Plan, evaluate_falls, evaluate_falls_shard,
};
use actrec_core::posture::FallConfig;
use actrec_core::{Dataset, Events, Job, Recording, Result};

use crate::evaluation::of;
use crate::wearer::STUDY;

fn detectors(names: &[&str]) -> Vec<(String, FallConfig)> {
    let on_torso = |name: &&str| {
        let mut config = FallConfig::resolve(name).unwrap();
        config.sensor = Some("torso".into());
        (name.to_string(), config)
    };
    names.iter().map(on_torso).collect()
}

fn run(data: &Dataset, names: &[&str], plan: &str) -> Result<FallEvaluation> {
    evaluate_falls(FallSetup::new(data, &detectors(names)), &Plan::parse(plan)?, &mut Job::new())
}

#[test]
fn found_missed_and_false_falls_are_counted_by_subject() {
    // Each simulated run has one fall. The first loses its label, and the last gains one at its start.
    let mut entries = STUDY.test.entries().to_vec();
    entries[0].truth = Events::new();
    entries[3].truth.push(crate::toy::time(2.0), crate::toy::time(4.0), "fall").unwrap();
    let evaluation = run(&of(entries), &["default"], "").unwrap();
    let counts = evaluation.counts;
    assert_eq!((counts.falls, counts.found, counts.false_alarms), (4, 3, 1));
    assert_eq!(
        (evaluation.rates.sensitivity, evaluation.rates.specificity),
        (Some(0.75), Some(0.0))
    );
    assert_eq!(evaluation.subjects["s5"].sensitivity, Some(1.0));
    assert_eq!(evaluation.subjects["s6"].sensitivity, Some(2.0 / 3.0));
    assert_eq!(evaluation.subjects["s6"].false_alarms_per_hour, Some(0.0));
}

#[test]
fn detectors_and_disturbances_stand_side_by_side_and_protocols_are_refused() {
    let deaf = "extends = 'default'\nimpact = 50";
    let evaluation = run(&STUDY.test, &["default", deaf], "dropouts = [0.95]").unwrap();
    let sensitivities: Vec<f64> = evaluation
        .variants
        .iter()
        .map(|variant| variant.repeats.mean.sensitivity.unwrap())
        .collect();
    assert_eq!([sensitivities[0], sensitivities[2], sensitivities[3]], [1.0, 0.0, 0.0]);
    assert!(sensitivities[1] < 1.0);
    let refused = run(&STUDY.test, &["default"], "protocols = ['loso']").unwrap_err();
    assert!(refused.to_string().contains("learns nothing"));
}

#[test]
fn shards_merge_into_the_single_run() {
    let folder = tempfile::tempdir().unwrap();
    let stored = format!("store = {:?}", folder.path());
    let merging = format!("{stored}\nmerge = true");
    let detectors = detectors(&["default"]);
    for shard in ["1/2", "2/2"] {
        assert!(
            run(&STUDY.test, &["default"], &merging).unwrap_err().to_string().contains("missing")
        );
        let setup = FallSetup::new(&STUDY.test, &detectors);
        let plan = Plan::parse(&stored).unwrap();
        assert_eq!(
            evaluate_falls_shard(setup, &plan, shard.parse().unwrap(), &mut Job::new()),
            Ok(1)
        );
    }
    let single = run(&STUDY.test, &["default"], "").unwrap().to_json();
    assert_eq!(run(&STUDY.test, &["default"], &merging).unwrap().to_json(), single);
    assert!(
        run(&STUDY.test, &["rarefall"], &merging)
            .unwrap_err()
            .to_string()
            .contains("was computed from")
    );
}

#[test]
fn time_without_samples_lowers_no_rate_and_labels_that_sound_like_falls_are_named() {
    let mut entry = STUDY.test.entries()[0].clone();
    entry.truth = Events::new();
    entry.truth.push(crate::toy::time(1.0), crate::toy::time(2.0), "Fall_forward").unwrap();
    let unbroken = run(&of([entry.clone()]), &["default"], "").unwrap();

    // The last ten rows come a day later.
    let recording = &entry.parts[0];
    let mut times = recording.times().to_vec();
    times.iter_mut().rev().take(10).for_each(|time| *time += crate::toy::time(86_400.0));
    entry.parts = vec![
        Recording::new(recording.channels().to_vec(), times, recording.samples().to_vec()).unwrap(),
    ];
    let job = &mut Job::new();
    let broken = evaluate_falls(
        FallSetup::new(&of([entry]), &detectors(&["default"])),
        &Plan::default(),
        job,
    )
    .unwrap();
    assert!(unbroken.rates.false_alarms_per_hour.unwrap() > 10.0);
    assert_eq!(broken.rates, unbroken.rates);
    assert!(
        job.take_warnings().join("\n").contains("an alarm during \"Fall_forward\" counts as false")
    );
}
