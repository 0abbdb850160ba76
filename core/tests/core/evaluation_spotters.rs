//! Spotters under the protocols, leak checks and stores of the evaluation runner.

use actrec_core::evaluate::Plan;
use actrec_core::spot::{
    Adaptation, Config, Evaluation, Setup, Spotter, evaluate_plan, evaluate_shard,
};
use actrec_core::{Dataset, Entry, Job, Registry, Result};

use crate::evaluation::of;
use crate::wearer::STUDY;

fn with_setup<T>(data: &Dataset, spotters: &[&str], work: impl FnOnce(Setup<'_>) -> T) -> T {
    let configs: Vec<Config> = spotters.iter().map(|name| Config::resolve(name).unwrap()).collect();
    work(Setup::new(data, &["drink".into()], &configs, &Registry::default()))
}

fn run_in(job: &mut Job<'_>, data: &Dataset, spotters: &[&str], plan: &str) -> Result<Evaluation> {
    with_setup(data, spotters, |setup| {
        evaluate_plan(setup, &Plan::parse(plan)?, &Default::default(), job)
    })
}

fn run(data: &Dataset, spotters: &[&str], plan: &str) -> Result<Evaluation> {
    run_in(&mut Job::new(), data, spotters, plan)
}

/// Two subjects with two runs each.
fn data() -> &'static Dataset {
    &STUDY.test
}

#[test]
fn every_protocol_tests_each_event_and_each_second_once() {
    let truths = || data().entries().iter().flat_map(|entry| entry.truth.iter());
    let drinks = truths().filter(|(_, label)| *label == "drink").count();
    let spans = data().entries().iter().map(|entry| entry.span().unwrap().duration().seconds());
    let rate = drinks as f64 / spans.sum::<f64>();
    for protocol in ["loso", "runs", "kfold", "looao", "loso-looao"] {
        let plan = format!("protocols = ['{protocol}']\nfolds = 3");
        let evaluation = run(data(), &["fss"], &plan).unwrap();
        let result = &evaluation.labels["drink"];
        assert_eq!((evaluation.protocol, result.events), (protocol, drinks));
        assert!((result.event_rate_hz.unwrap() / rate - 1.0).abs() < 1e-9, "{protocol}");
        assert!(result.peak.f1.unwrap() > 0.6, "{protocol}: {:?}", result.peak);
        let detections: usize =
            evaluation.predictions.iter().map(|it| it.prediction.iter().len()).sum();
        assert_eq!(detections, result.trained.detections, "{protocol}");
        assert_eq!(evaluation.predictions.len(), 4, "{protocol}");
        assert!(evaluation.subjects.keys().eq(["s5", "s6"]), "{protocol}");
    }
}

#[test]
fn leaving_out_an_activity_keeps_the_events_in_it_and_their_expected_number() {
    // The drinks lie within other activities, such as sitting.
    let plan = "protocols = ['kfold', 'looao', 'loso', 'loso-looao']\nfolds = 3";
    let variants = run(data(), &["fss"], plan).unwrap().variants;
    for pair in variants.chunks(2) {
        let [seen, unseen] = [0, 1].map(|at| pair[at].repeats.mean);
        for (seen, unseen) in [(seen.adapted, unseen.adapted), (seen.true_rate, unseen.true_rate)] {
            assert!(unseen.unwrap() > seen.unwrap() - 0.15, "{}: {unseen:?}", pair[1].protocol);
        }
    }
}

#[test]
fn time_that_two_other_activities_share_is_tested_once() {
    let mut entries = data().entries().to_vec();
    for entry in &mut entries {
        entry.truth.push(crate::toy::time(20.0), crate::toy::time(200.0), "talk").unwrap();
    }
    let data = of(entries);
    let [plain, unseen] = ["loso", "loso-looao"].map(|protocol| {
        let result =
            run(&data, &["fss"], &format!("protocols = ['{protocol}']")).unwrap().labels["drink"]
                .clone();
        (result.events, result.event_rate_hz)
    });
    assert_eq!(plain, unseen);
}

#[test]
fn a_fold_finds_what_a_spotter_trained_on_its_training_part_finds() {
    let evaluation = run(data(), &["fss"], "").unwrap();
    let (tested, training): (Vec<Entry>, Vec<Entry>) =
        data().entries().iter().cloned().partition(|entry| entry.subject == "s5");
    let config = Config::resolve("fss").unwrap();
    let job = &mut Job::new();
    let spotter =
        Spotter::train(&of(training), &["drink".into()], &config, &Registry::default(), job)
            .unwrap();
    let mut detections = 0;
    for (entry, prediction) in tested.iter().zip(&evaluation.predictions) {
        let spotted = spotter.spot(&entry.parts[0], &Adaptation::None, job).unwrap();
        assert!(spotted.iter().eq(prediction.prediction.iter()));
        assert_eq!(spotted.column("distance"), prediction.prediction.column("distance"));
        detections += spotted.iter().len();
    }
    assert!(detections > 0);
}

#[test]
fn a_block_of_time_is_not_learnt_from_when_it_is_tested() {
    // Only the first half has drinks, so the fold that holds it out must have none to learn from.
    let mut entry = data().entries()[0].clone();
    let mut truth = actrec_core::Events::new();
    for start in [10.0, 30.0, 50.0, 70.0] {
        truth.push(crate::toy::time(start), crate::toy::time(start + 4.0), "drink").unwrap();
    }
    entry.truth = truth;
    let error =
        run(&of([entry]), &["fss"], "protocols = ['kfold']\nfolds = 2").unwrap_err().to_string();
    assert!(error.starts_with("fold 1 of 2: the label \"drink\" has 0 training events"), "{error}");
}

#[test]
fn spotters_repeats_sensors_and_disturbances_stand_side_by_side() {
    let plan = "repeats = 2\nrotations = [0]\ndropouts = [0.9]\nsensor_subsets = [['thigh']]";
    let evaluation = run(data(), &["fss", "string"], plan).unwrap();
    let names: Vec<&str> = evaluation.variants.iter().map(|variant| &*variant.chain).collect();
    assert_eq!(names, [["fss"; 6], ["string"; 6]].concat());
    let peak = |variant: usize| evaluation.variants[variant].repeats.mean.peak.unwrap();
    let [clean, unturned, dropped, thigh_alone] = [0, 1, 2, 3].map(peak);
    assert_eq!(clean, unturned);
    // Drinking is a movement of the wrist.
    assert!(dropped < clean - 0.3 && thigh_alone < clean - 0.3, "{clean} {dropped} {thigh_alone}");
    let json: serde_json::Value = serde_json::from_str(&evaluation.to_json()).unwrap();
    assert_eq!(json["variants"][6]["spotter"], "string");
    assert!(json["variants"][0]["repeats"]["sd"]["trained"].is_number());
}

#[test]
fn samples_on_both_sides_draw_a_warning_and_honest_data_none() {
    let warnings_of = |data: &Dataset, test: Option<&Dataset>| {
        let job = &mut Job::new();
        with_setup(data, &["fss"], |setup| {
            evaluate_plan(setup.test(test), &Plan::default(), &Default::default(), job).unwrap()
        });
        job.take_warnings().join("\n")
    };
    assert!(!warnings_of(data(), None).contains("the same samples"));
    assert!(warnings_of(data(), Some(data())).contains("training and test are not independent"));
    let mut copy = data().entries()[0].clone();
    copy.subject = "copy".into();
    let with_copy = of([data().entries()[0].clone(), copy]);
    assert!(warnings_of(&with_copy, None).contains("the subjects \"s5\" and \"copy\" are not"));
}

#[test]
fn sharded_resumed_and_single_runs_are_identical_and_changes_are_noticed() {
    let folder = tempfile::tempdir().unwrap();
    let plan = "protocols = ['loso', 'kfold']\nfolds = 2\nrotations = [30]";
    let stored = format!("{plan}\nstore = {:?}", folder.path());
    let merging = format!("{stored}\nmerge = true");
    let shard = |shard: &str| {
        let plan = Plan::parse(&stored).unwrap();
        let run = |setup: Setup<'_>| evaluate_shard(setup, &plan, shard.parse()?, &mut Job::new());
        with_setup(data(), &["fss"], run).unwrap()
    };
    let single = run(data(), &["fss"], plan).unwrap().to_json();

    assert_eq!(shard("2/2"), 2);
    // Another spotter's shard must not fill the parts that are still missing.
    let foreign = with_setup(data(), &["string"], |setup| {
        evaluate_shard(setup, &Plan::parse(&stored)?, "1/2".parse()?, &mut Job::new())
    });
    assert!(foreign.unwrap_err().to_string().contains("was computed from"));
    assert!(run(data(), &["fss"], &merging).unwrap_err().to_string().contains("2 of 4 parts"));
    assert_eq!(run(data(), &["fss"], &stored).unwrap().to_json(), single);
    assert_eq!(run(data(), &["fss"], &merging).unwrap().to_json(), single);
    assert!(
        run(data(), &["string"], &merging).unwrap_err().to_string().contains("was computed from")
    );
}
