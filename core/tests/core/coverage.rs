//! Scoring tells time without samples, and time without a decision, from Null.

use actrec_core::report::scores_text;
use actrec_core::score::{Case, Options, Scores, score};
use actrec_core::{Channel, Events, Job, Recording, Time, Unlabelled};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::scoring::{events, options, time};

fn scored_with_warnings(case: Case<'_>, options: &Options) -> (Scores, String) {
    let mut job = Job::new();
    let scores = score(&[case], options, &mut job).unwrap();
    (scores, job.take_warnings().join("\n"))
}

/// Scored, unobserved, undecided, and undecided but missed.
pub fn seconds_of(scores: &Scores) -> [f64; 4] {
    let all = scores.coverage;
    [all.scored, all.unobserved, all.undecided, all.undecided_missed].map(Time::seconds)
}

/// One channel with a row every `step` seconds, and `value` at each.
fn recording(rows: impl Iterator<Item = i64>, step: f64, value: impl Fn(i64) -> f64) -> Recording {
    let (times, values) =
        rows.map(|row| (Time::from_seconds(row as f64 * step).unwrap(), value(row))).unzip();
    Recording::new(vec![Channel::new("a", None)], times, values).unwrap()
}

#[test]
fn a_night_without_samples_earns_nothing() {
    let truth = events(&[(0, 20, "run"), (28_820, 28_840, "run")]);
    let prediction = events(&[(0, 20, "walk"), (28_820, 28_840, "walk")]);
    let case = Case::new(&truth, &prediction);
    let without_rows = recording((0..200).chain(288_200..288_400), 0.1, |_| 1.0);
    let is_night = |row| (200..288_200).contains(&row);
    let blank_rows = recording(0..288_400, 0.1, |row| if is_night(row) { f64::NAN } else { 1.0 });
    for case in [case.recording(&without_rows), case.recording(&blank_rows), case.observed(&truth)]
    {
        let (scores, warnings) = scored_with_warnings(case, &Options::default());
        assert_eq!((scores.summary.accuracy, scores.summary.weighted_f1), (Some(0.0), Some(0.0)));
        assert_eq!(seconds_of(&scores), [40.0, 28_800.0, 0.0, 0.0]);
        assert_eq!(scores.ignored_time, Time::ZERO);
        assert!(scores_text(&scores).contains("Unobserved: 28800 s without samples"));
        assert!(!warnings.contains("--recording"), "{warnings}");
    }
    // The labels alone cannot tell a night from eight quiet hours.
    let (scores, warnings) = scored_with_warnings(case, &Options::default());
    assert_eq!(seconds_of(&scores), [28_840.0, 0.0, 0.0, 0.0]);
    assert!(warnings.contains("first 20 to 28820); give --recording or --observed"), "{warnings}");
}

#[test]
fn lost_packets_and_slow_sensors_leave_no_time_unobserved() {
    let labels = events(&[(0, 600, "sit")]);
    let lossy = recording((0..6000).filter(|row| !(40..55).contains(&(row % 100))), 0.1, |_| 1.0);
    let slow = recording(0..10, 60.0, |_| 1.0);
    let sparse = recording(0..6000, 0.1, |row| if row % 100 == 0 { 1.0 } else { f64::NAN });
    for recording in [lossy, slow, sparse] {
        let case = Case::new(&labels, &labels).recording(&recording);
        let (scores, warnings) = scored_with_warnings(case, &Options::default());
        assert_eq!((seconds_of(&scores), &*warnings), ([600.0, 0.0, 0.0, 0.0], ""));
        assert_eq!(scores.classes["sit"].events.truth(), 1);
    }
}

#[test]
fn a_hole_among_decisions_is_missed_or_left_out() {
    let truth = events(&[(0, 30, "walk"), (30, 100, "")]);
    let prediction = events(&[(0, 20, "walk"), (90, 100, "")]);
    let case = Case::new(&truth, &prediction);
    let (as_null, warnings) = scored_with_warnings(case, &Options::default());
    assert_eq!(as_null.summary.accuracy, Some(0.9));
    assert!(warnings.contains("60 s (60% of") && warnings.ends_with("--decisions"), "{warnings}");

    let mut options = Options::default();
    options.decisions = true;
    let (scores, warnings) = scored_with_warnings(case, &options);
    assert_eq!((seconds_of(&scores), &*warnings), ([40.0, 0.0, 70.0, 10.0], ""));
    assert_eq!(
        (scores.summary.accuracy, scores.classes["walk"].recall),
        (Some(0.75), Some(2.0 / 3.0))
    );
    assert!(scores_text(&scores).contains("70 s with samples but no decision, 10 s of it scored"));
}

#[test]
fn a_point_event_counts_only_where_there_are_samples() {
    let points = events(&[(5, 5, "fall"), (50, 50, "fall")]);
    let observed = events(&[(0, 10, ""), (90, 100, "")]);
    let nothing = Events::new();
    let case = Case::new(&points, &nothing).observed(&observed).undecided(&observed);
    assert_eq!(scored_with_warnings(case, &Options::default()).0.point_events.truth, 1);
}

#[derive(Clone, Copy, Debug)]
struct Second {
    truth: Option<&'static str>,
    /// `None` where there is no decision.
    decision: Option<&'static str>,
    is_observed: bool,
}

fn any_second() -> impl Strategy<Value = Second> {
    let label = || prop::option::of(prop::sample::select(&["", "a", "b"][..]));
    (label(), label(), prop::bool::weighted(0.8))
        .prop_map(|(truth, decision, is_observed)| Second { truth, decision, is_observed })
}

fn rows_of(seconds: &[Second], label: impl Fn(&Second) -> Option<&'static str>) -> Events {
    let rows = (0..).zip(seconds).filter_map(|(at, second)| Some((at, at + 1, label(second)?)));
    events(&rows.collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), ..ProptestConfig::default() })]

    #[test]
    fn coverage_agrees_with_counting_second_by_second(
        seconds in prop::collection::vec(any_second(), 1..40),
        ignores_unlabelled: bool,
    ) {
        let truth = rows_of(&seconds, |second| second.truth);
        let prediction = rows_of(&seconds, |second| second.decision.filter(|it| !it.is_empty()));
        let observed = rows_of(&seconds, |second| second.is_observed.then_some(""));
        let undecided = rows_of(&seconds, |second| second.decision.is_none().then_some(""));
        let case = Case::new(&truth, &prediction).observed(&observed).undecided(&undecided);
        let unlabelled = if ignores_unlabelled { Unlabelled::Ignore } else { Unlabelled::Null };
        let options = options(Some(0), Some(seconds.len() as i64), unlabelled);
        let (scores, _) = scored_with_warnings(case, &options);

        let [mut scored, mut unobserved, mut undecided, mut missed, mut right, mut ignored] = [0; 6];
        for Second { truth, decision, is_observed } in seconds {
            match (is_observed, truth, decision) {
                (false, ..) => unobserved += 1,
                (_, None | Some(""), None) => undecided += 1,
                (_, _, None) => (scored, undecided, missed) = (scored + 1, undecided + 1, missed + 1),
                (_, None, _) if ignores_unlabelled => ignored += 1,
                (_, truth, Some(decision)) => {
                    scored += 1;
                    right += i32::from(truth.unwrap_or_default() == decision);
                }
            }
        }
        prop_assert_eq!(seconds_of(&scores), [scored, unobserved, undecided, missed].map(f64::from));
        prop_assert_eq!(scores.ignored_time, time(ignored.into()));
        let accuracy = (scored > 0).then(|| f64::from(right) / f64::from(scored));
        prop_assert_eq!(scores.summary.accuracy, accuracy);
    }
}

#[test]
fn a_dead_sensor_in_the_recording_draws_a_warning_unless_the_decisions_are_known() {
    let live = crate::toy::unseen();
    let mut samples = live.samples().to_vec();
    samples[3 * 600..].fill(0.0);
    let dead = Recording::new(live.channels().into(), live.times().into(), samples).unwrap();
    let labels = events(&[(0, 12, "stand")]);
    let warnings = |case| scored_with_warnings(case, &Options::default()).1;
    let case = Case::new(&labels, &labels);
    assert!(warnings(case.recording(&dead)).contains("correct Null: 60 s (83% of"));
    assert_eq!(warnings(case.recording(&live)), "");
    let undecided = events(&[(12, 72, "")]);
    assert_eq!(warnings(case.recording(&dead).undecided(&undecided)), "");
}

#[test]
fn a_range_without_samples_is_not_called_empty() {
    let (labels, nothing) = (events(&[(0, 10, "sit")]), Events::new());
    let case = Case::new(&labels, &labels).observed(&nothing);
    let (_, warnings) = scored_with_warnings(case, &Options::default());
    assert!(warnings.contains("no time was scored: all of the range lacks samples"), "{warnings}");
}
