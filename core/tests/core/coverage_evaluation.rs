//! Evaluations of chains, spotters and fall detectors on recordings with gaps and dead sensors.

use std::ops::Range;

use actrec_core::evaluate::{Evaluation, FallSetup, Plan, Setup, evaluate, evaluate_falls};
use actrec_core::io::read_cases;
use actrec_core::posture::FallConfig;
use actrec_core::score::{Case, score};
use actrec_core::{Chain, Dataset, Entry, Events, Job, Recording, Registry, Time, spot};

use crate::coverage::seconds_of;
use crate::evaluation::of;
use crate::toy::{entry, time};
use crate::wearer::STUDY;

const NIGHT: f64 = 43_200.0;

fn evaluated(data: &Dataset, plan: &str) -> Evaluation {
    let chain = "window = { length = 1.0, hop = 0.5 }\nfeatures = [{ kind = 'moments' }]\n\
                 classifier = { kind = 'nearest_centroid' }";
    let chains = [Chain::parse(chain).unwrap()];
    let plan = Plan::parse(plan).unwrap();
    let registry = Registry::default();
    let setup = Setup::new(data, &chains, &registry);
    evaluate(setup, &plan, &Default::default(), &mut Job::new()).unwrap()
}

/// `entry` with all that comes from `cut` on recorded a night later.
fn with_night(mut entry: Entry, cut: f64) -> Entry {
    let moved = |at: Time| if at >= time(cut) { at + time(NIGHT) } else { at };
    let part = &entry.parts[0];
    let times = part.times().iter().copied().map(moved).collect();
    entry.parts[0] =
        Recording::new(part.channels().to_vec(), times, part.samples().to_vec()).unwrap();
    let mut truth = Events::new();
    for (event, label) in entry.truth.iter() {
        let end = if event.end == time(cut) { event.end } else { moved(event.end) };
        truth.push(moved(event.start), end, label).unwrap();
    }
    entry.truth = truth;
    entry
}

/// `entry` with no values in the channels that start with `prefix`, for these `seconds`.
fn with_blank(entry: Entry, prefix: &str, seconds: Range<f64>) -> Entry {
    with_value(entry, prefix, seconds, f64::NAN)
}

fn with_value(mut entry: Entry, prefix: &str, seconds: Range<f64>, blank: f64) -> Entry {
    let part = &entry.parts[0];
    let mut samples = Vec::new();
    for (at, row) in part.rows() {
        samples.extend(row.iter().zip(part.channels()).map(|(&value, channel)| {
            let is_blank = seconds.contains(&at.seconds()) && channel.name.starts_with(prefix);
            if is_blank { blank } else { value }
        }));
    }
    entry.parts[0] =
        Recording::new(part.channels().to_vec(), part.times().to_vec(), samples).unwrap();
    entry
}

/// The toy wearer with a second sensor in a file of its own, which stops after `seconds`.
fn with_short_wrist(subject: u64, seconds: usize) -> Entry {
    let mut entry = entry(subject);
    let torso = &entry.parts[0];
    let rows = seconds * 50;
    let (times, samples) = (torso.times()[..rows].to_vec(), torso.samples()[..3 * rows].to_vec());
    let wrist = Recording::new(torso.channels().to_vec(), times, samples).unwrap();
    entry.parts.push(wrist.of_sensor("wrist", Time::ZERO).unwrap());
    entry
}

#[test]
fn a_night_changes_no_figure_of_a_chain() {
    let plain = evaluated(&of((0..3).map(entry)), "").scores;
    let nights = of((0..3).map(|subject| with_night(entry(subject), 36.0)));
    let scores = evaluated(&nights, "").scores;
    assert_eq!(seconds_of(&plain), [216.0, 0.0, 0.0, 0.0]);
    assert_eq!(seconds_of(&scores), [216.0, 3.0 * NIGHT, 0.0, 0.0]);
    assert_eq!(scores.subjects["s0"].coverage.unobserved, time(NIGHT));
    let true_null = |scores: &actrec_core::score::Scores| scores.misalignment.unwrap().true_null;
    assert!((true_null(&scores) - true_null(&plain)).seconds().abs() < 2.0);
}

#[test]
fn a_dead_channel_is_missed_in_an_activity_and_left_out_in_null_under_every_protocol() {
    // The wearer walks until 24 s, and then does nothing until 36 s.
    let data = of([entry(0), entry(1), with_blank(entry(2), "torso_acc_x", 14.0..30.0)]);
    for protocol in ["loso", "runs", "kfold"] {
        let scores = evaluated(&data, &format!("protocols = ['{protocol}']")).scores;
        assert_eq!(seconds_of(&scores)[1..], [0.0, 16.0, 10.0], "{protocol}");
        assert!(scores.confusion.unwrap()["walk"][""] >= time(10.0), "{protocol}");
    }
}

#[test]
fn the_time_after_one_sensors_file_ends_is_missed() {
    let mut short = with_short_wrist(2, 12);
    let full = [0, 1].map(|subject| with_short_wrist(subject, 72));
    let scores = evaluated(&of(full.iter().cloned().chain([short.clone()])), "").scores;
    // Of the 60 s, the 12 s of Null are left out.
    assert_eq!(seconds_of(&scores), [204.0, 0.0, 60.0, 48.0]);

    // Labels that all come after the wrist's end are on the right clock, and are missed.
    let mut late = short.clone();
    late.truth = crate::scoring::events(&[(48, 60, "walk")]);
    let scores = evaluated(&of(full.iter().cloned().chain([late])), "").scores;
    assert_eq!(seconds_of(&scores)[2..], [60.0, 12.0]);

    // One activity for the whole recording lasts as long as any sensor does.
    short.truth = Events::new();
    short.truth.push(Time::ZERO, short.span().unwrap().end, "stand").unwrap();
    let scores = evaluated(&of(full.into_iter().chain([short])), "").scores;
    assert_eq!(seconds_of(&scores), [216.0, 0.0, 60.0, 60.0]);
}

#[test]
fn what_dropouts_take_away_is_still_scored() {
    let variants = evaluated(&of((0..3).map(entry)), "dropouts = [0.9]").variants;
    let [clean, dropped] = [0, 1].map(|at| variants[at].repeats.mean.accuracy.unwrap());
    assert!(clean > 0.9 && dropped < 0.5, "{clean} {dropped}");
}

#[test]
fn written_predictions_score_as_the_evaluation_did() {
    let dead = with_blank(entry(2), "torso_acc_x", 14.0..30.0);
    let evaluation = evaluated(&of([entry(0), with_night(entry(1), 36.0), dead]), "");
    let folder = tempfile::tempdir().unwrap();
    evaluation.write_predictions(folder.path()).unwrap();
    let job = &mut Job::new();
    let labels = read_cases(folder.path().join("list.csv"), &Default::default(), job).unwrap();
    let cases: Vec<Case<'_>> = labels.iter().map(Case::from).collect();
    let scores = score(&cases, &Default::default(), job).unwrap();
    assert_eq!(seconds_of(&scores), [210.0, NIGHT, 16.0, 10.0]);
    assert_eq!(scores.summary, evaluation.scores.summary);
    assert_eq!(job.take_warnings(), [""; 0]);
}

fn spotted(data: &Dataset) -> spot::Evaluation {
    let config = spot::Config::resolve("fss").unwrap();
    let settings = (&config, &Default::default());
    spot::evaluate(data, None, &["drink".into()], settings, &Registry::default(), &mut Job::new())
        .unwrap()
}

fn first_event(entry: &Entry, label: &str) -> Range<f64> {
    let (event, _) = entry.truth.iter().find(|&(_, other)| other == label).unwrap();
    event.start.seconds()..event.end.seconds()
}

/// The simulated test subjects, with `change` made to the first recording.
fn study_with(change: impl FnOnce(Entry) -> Entry) -> Dataset {
    let (first, rest) = STUDY.test.entries().split_first().unwrap();
    of([change(first.clone())].into_iter().chain(rest.iter().cloned()))
}

/// Whole seconds around the first recording's first event of `label`.
fn around_first(label: &str) -> Range<f64> {
    let event = first_event(&STUDY.test.entries()[0], label);
    event.start.floor() - 1.0..event.end.ceil() + 1.0
}

#[test]
fn a_night_changes_neither_the_event_rate_nor_the_adapted_f1() {
    let plain = spotted(&STUDY.test);
    let night = spotted(&study_with(|entry| with_night(entry, around_first("drink").end)));
    let [plain_drinks, drinks] = [&plain, &night].map(|it| &it.labels["drink"]);
    assert_eq!(drinks.event_rate_hz, plain_drinks.event_rate_hz);
    assert_eq!(drinks.embedding_share, plain_drinks.embedding_share);
    assert!((drinks.adapted.f1.unwrap() - plain_drinks.adapted.f1.unwrap()).abs() < 0.1);
    assert_eq!(night.scores.coverage.unobserved, time(NIGHT));
}

#[test]
fn a_spotter_misses_an_undecided_event_and_is_not_asked_for_an_unobserved_one() {
    let truths = STUDY.test.entries().iter().flat_map(|entry| entry.truth.iter());
    let drinks = truths.filter(|(_, label)| *label == "drink").count();
    let blank = around_first("drink");
    let unobserved = spotted(&study_with(|entry| with_blank(entry, "", blank.clone())));
    assert_eq!(unobserved.labels["drink"].events, drinks - 1);
    let undecided = spotted(&study_with(|entry| with_blank(entry, "wrist", blank.clone())));
    assert_eq!(undecided.labels["drink"].events, drinks);
    let seconds = STUDY.test.entries().iter().map(|it| it.span().unwrap().duration().seconds());
    let rate = drinks as f64 / seconds.sum::<f64>();
    assert!((undecided.labels["drink"].event_rate_hz.unwrap() / rate - 1.0).abs() < 1e-9);
    assert_eq!(undecided.scores.coverage.undecided, time(blank.end - blank.start));
    assert!(undecided.scores.classes["drink"].events.deleted >= 1);
}

#[test]
fn a_detector_misses_an_undecided_fall_and_is_not_asked_for_an_unobserved_one() {
    let mut config = FallConfig::resolve("default").unwrap();
    config.sensor = Some("torso".into());
    let detectors = [("default".to_owned(), config)];
    let blank = around_first("fall");
    let counts_without = |prefix: &str| {
        let data = study_with(|entry| with_blank(entry, prefix, blank.clone()));
        let setup = FallSetup::new(&data, &detectors);
        evaluate_falls(setup, &Plan::default(), &mut Job::new()).unwrap().counts
    };
    let [unobserved, undecided] = ["", "torso"].map(counts_without);
    let length = time(blank.end - blank.start);
    assert_eq!(
        (unobserved.falls, unobserved.found, unobserved.coverage.unobserved),
        (3, 3, length)
    );
    assert_eq!((undecided.falls, undecided.found, undecided.coverage.undecided), (4, 3, length));
    assert_eq!(unobserved.hours_without_fall, undecided.hours_without_fall);
    assert_eq!(unobserved.recordings_without_fall, 0);

    let zeroed = study_with(|entry| with_value(entry, "torso", blank.clone(), 0.0));
    let setup = FallSetup::new(&zeroed, &detectors);
    let counts = evaluate_falls(setup, &Plan::default(), &mut Job::new()).unwrap().counts;
    assert_eq!(counts, undecided);
}
