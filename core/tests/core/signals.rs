//! Signals that cannot be trusted: rows of zeros, low rates, wrong units and sensors that stop.
//! All data is simulated.

use std::ops::Range;
use std::sync::LazyLock;

use actrec_core::posture::{
    CalibrationConfig, Calibrator, FallConfig, FallDetector, SphereConfig, SphereFitter,
};
use actrec_core::{
    Chain, Channel, Dataset, Entry, Events, FaultKind, Job, Model, PredictOptions, Recording,
    Registry, Time,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::chains::assert_streams_as_it_predicts;
use crate::toy::{self, time};

const PLAIN: &str = "window.length = 0.6\nclassifier.kind = 'lda'\n\
                     features = [{ kind = 'moments', measures = ['mean', 'std'] }]";

static MODEL: LazyLock<Model> = LazyLock::new(|| toy::train(&plain()));

fn plain() -> Chain {
    Chain::parse(PLAIN).unwrap()
}

/// The recording after `change` has had each row, with its number. It returns whether to keep it.
fn edited(recording: &Recording, mut change: impl FnMut(usize, &mut [f64]) -> bool) -> Recording {
    let (mut times, mut samples) = (Vec::new(), Vec::new());
    for (number, (time, row)) in recording.rows().enumerate() {
        let mut row = row.to_vec();
        if change(number, &mut row) {
            times.push(time);
            samples.extend(row);
        }
    }
    Recording::new(recording.channels().into(), times, samples).unwrap()
}

fn mapped(recording: &Recording, mut change: impl FnMut(usize, &mut [f64])) -> Recording {
    edited(recording, |number, row| {
        change(number, row);
        true
    })
}

fn with_zeros(recording: &Recording, rows: Range<usize>) -> Recording {
    mapped(recording, |number, row| {
        if rows.contains(&number) {
            row.fill(0.0);
        }
    })
}

/// Keeps only every so many of `rows`.
fn thinned(recording: &Recording, rows: Range<usize>, every: usize) -> Recording {
    edited(recording, |number, _| !rows.contains(&number) || number % every == 0)
}

fn scaled(recording: &Recording, factor: f64) -> Recording {
    mapped(recording, |_, row| row.iter_mut().for_each(|value| *value *= factor))
}

/// The recording with more channels, whose values `value` gives for each row's number.
fn widened(
    recording: &Recording,
    headings: &[&str],
    mut value: impl FnMut(usize) -> f64,
) -> Recording {
    let mut channels = recording.channels().to_vec();
    channels.extend(headings.iter().map(|heading| Channel::from_heading(heading)));
    let mut samples = Vec::new();
    for (number, (_, row)) in recording.rows().enumerate() {
        samples.extend(row.iter().copied().chain(headings.iter().map(|_| value(number))));
    }
    Recording::new(channels, recording.times().into(), samples).unwrap()
}

fn wave(number: usize) -> f64 {
    (number as f64 / 7.0).sin()
}

/// An accelerometer in `unit` at `rate` hertz, whose `value` depends on the row and the axis.
fn triad(unit: &str, rate: f64, mut value: impl FnMut(usize, usize) -> f64) -> Recording {
    let channels =
        ["x", "y", "z"].map(|axis| Channel::from_heading(&format!("acc_{axis} ({unit})")));
    let samples = (0..6000).map(|at| value(at / 3, at % 3)).collect();
    Recording::at_rate(channels.into(), Time::ZERO, rate, samples).unwrap()
}

/// A model of three toy subjects whose recordings `change` has had, and training's warnings.
fn trained(change: impl Fn(u64, &Recording) -> Vec<Recording>) -> (Model, String) {
    let (mut dataset, mut job) = (Dataset::new(), Job::new());
    for subject in 0..3 {
        let Entry { name, subject: who, parts, truth, .. } = toy::entry(subject);
        dataset.push(Entry::new(&name, &who, change(subject, &parts[0]), truth)).unwrap();
    }
    let model = Model::train(&dataset, &plain(), &Registry::default(), &mut job).unwrap();
    // What a model knows of its signals must survive its file.
    let loaded = Model::from_bytes(&model.to_bytes().unwrap(), &Registry::default()).unwrap();
    (loaded, job.take_warnings().join("\n"))
}

fn predicted(model: &Model, recording: &Recording) -> (Events, String) {
    let mut job = Job::new();
    let events = model.predict(recording, &PredictOptions::default(), &mut job).unwrap();
    (events, job.take_warnings().join("\n"))
}

fn warnings(model: &Model, recording: &Recording) -> String {
    predicted(model, recording).1
}

fn faults(recording: &Recording, kind: FaultKind) -> Vec<(f64, f64)> {
    let of_kind = recording.faults().into_iter().filter(|fault| fault.kind == kind);
    of_kind.map(|fault| (fault.interval.start.seconds(), fault.interval.end.seconds())).collect()
}

fn falls(detector: &str, recording: &Recording) -> (usize, String) {
    let (config, mut job) = (FallConfig::resolve(detector).unwrap(), Job::new());
    let found =
        FallDetector::new(recording.channels(), &config).unwrap().detect(recording, &mut job);
    (found.unwrap().iter().count(), job.take_warnings().join("\n"))
}

fn calibration_warnings(recording: &Recording) -> String {
    let calibrator = Calibrator::new(recording.channels(), &CalibrationConfig::default());
    let mut job = Job::new();
    calibrator.unwrap().calibrate(recording, &mut job).unwrap();
    job.take_warnings().join("\n")
}

#[track_caller]
fn assert_says(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[test]
fn zeros_while_walking_are_named_and_give_no_other_activity() {
    for (rows, seconds) in
        [(800..895, (16.0, 17.9)), (800..810, (16.0, 16.2)), (800..801, (16.0, 16.02))]
    {
        let broken = with_zeros(&toy::unseen(), rows);
        assert_eq!(faults(&broken, FaultKind::Zeros), [seconds]);
        let (events, warnings) = predicted(&MODEL, &broken);
        assert_says(&warnings, "\"torso_acc\" is exactly zero on all axes");
        let walking = events.iter().filter(|(it, _)| it.end > time(13.0) && it.start < time(23.0));
        assert_eq!(walking.map(|(_, label)| label).max_by_key(|&it| it != "walk"), Some("walk"));
        assert_streams_as_it_predicts(&MODEL, &broken);
        assert_says(&calibration_warnings(&broken), "exactly zero");
    }
}

#[test]
fn zeros_at_the_start_get_no_result() {
    let broken = with_zeros(&toy::unseen(), 0..75);
    assert_eq!(faults(&broken, FaultKind::Zeros), [(0.0, 1.5)]);
    let (events, _) = predicted(&MODEL, &broken);
    let (first, label) = events.iter().next().unwrap();
    assert_eq!((first.start, label), (time(1.5), "stand"));
}

#[test]
fn a_row_of_zeros_is_missing_on_every_channel() {
    let whole = widened(&toy::unseen(), &["temperature"], |_| 30.0);
    let broken = with_zeros(&whole, 800..805);
    let table = plain().features(&broken, &Registry::default(), &mut Job::new()).unwrap();
    let column =
        table.names().iter().position(|it| it.contains("temperature") && it.contains("mean"));
    let mut means = table.values().iter().skip(column.unwrap()).step_by(table.names().len());
    assert!(means.all(|&mean| mean == 30.0));
}

#[test]
fn zeros_while_lying_are_no_fall_and_a_free_fall_is_no_fault() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut noisy = |value: f64| ((value + rng.random_range(-0.012..0.012)) * 64.0).round() / 64.0;
    let lying = triad("g", 50.0, |_, axis| noisy([0.0, 0.0, 1.02][axis]));
    let (count, warnings) = falls("rarefall", &with_zeros(&lying, 1000..1095));
    assert_eq!(count, 0);
    assert_says(&warnings, "exactly zero");

    let fall = triad("g", 50.0, |row, axis| match row {
        ..1000 => noisy([1.0, 0.0, 0.0][axis]),
        1000..1020 if axis == 0 => noisy(0.3f64.powi(row as i32 - 999)),
        1000..1020 => noisy(0.0),
        1020..1026 => noisy([2.0, 0.0, 3.0][axis]),
        _ => noisy([0.0, 0.0, 1.0][axis]),
    });
    assert!(fall.rows().any(|(_, row)| row == [0.0; 3]));
    assert_eq!(faults(&fall, FaultKind::Zeros), []);
    assert_eq!(falls("default", &fall).0, 1);
}

#[test]
fn true_zeros_are_left_alone() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let is_resting = |row: usize| (row / 80).is_multiple_of(2);
    let mut while_moving = |unit: &str, rate: f64, range: Range<f64>, step: f64| {
        triad(unit, rate, |row, _| {
            let value = (rng.random_range(range.clone()) / step).round() * step;
            if is_resting(row) { 0.0 } else { value }
        })
    };
    let cases = [
        ("without gravity", while_moving("g", 50.0, -0.3..0.3, 0.01)),
        ("counts", while_moving("counts", 1.0, 200.0..3000.0, 1.0)),
        ("a gyroscope", while_moving("deg/s", 50.0, -90.0..90.0, 0.01)),
        (
            "noise-free",
            triad("g", 50.0, |row, _| if row / 20 == 9 { 0.0 } else { 0.6 + 0.1 * wave(row) }),
        ),
    ];
    for (name, recording) in cases {
        assert!(recording.rows().any(|(_, row)| row == [0.0; 3]), "{name}");
        assert_eq!(faults(&recording, FaultKind::Zeros), [], "{name}");
    }
}

#[test]
fn a_slow_stretch_is_named_with_its_times_and_rate() {
    for (rows, every, seconds, rate) in [
        (1000..2000, 20, (20.02, 40.0), 2.5),
        (0..1500, 5, (0.0, 30.0), 10.0),
        (500..650, 25, (10.02, 13.0), 2.0),
    ] {
        let slow = thinned(&toy::unseen(), rows, every);
        assert_eq!(faults(&slow, FaultKind::Slow), [seconds]);
        let stretch =
            format!("\"torso_acc\" has only {rate:.1} Hz from {} s to {} s", seconds.0, seconds.1);
        let mut job = Job::new();
        plain().features(&slow, &Registry::default(), &mut job).unwrap();
        let of_features = job.take_warnings().join("\n");
        for text in [warnings(&MODEL, &slow), of_features, falls("default", &slow).1] {
            assert_says(&text, &stretch);
            assert!(!text.contains("resampled"), "{text}");
        }
    }
    assert_says(&calibration_warnings(&thinned(&toy::unseen(), 1000..2000, 20)), "only 2.5 Hz");
}

#[test]
fn warnings_do_not_depend_on_the_chunks() {
    let broken = thinned(&with_zeros(&toy::unseen(), 300..340), 1000..2000, 20);
    let in_chunks = |rows: usize| {
        let mut stream = MODEL.stream(broken.channels()).unwrap();
        for (times, samples) in broken.times().chunks(rows).zip(broken.samples().chunks(3 * rows)) {
            stream.push(times, samples).unwrap();
        }
        stream.finish().unwrap();
        stream.take_warnings()
    };
    assert_says(&in_chunks(1).join("\n"), "only 2.5 Hz");
    assert_eq!(in_chunks(1), in_chunks(777));
}

#[test]
fn a_moderate_change_of_rate_is_harmless_and_quotes_no_mean() {
    let text = warnings(&MODEL, &thinned(&toy::unseen(), 1000..2000, 2));
    assert_says(&text, "part of the recording was resampled from 25.0 Hz to 50 Hz");
    assert!(!text.contains("unreliable"), "{text}");
    let text = warnings(&MODEL, &thinned(&toy::unseen(), 0..3600, 3));
    assert_eq!(text, "the recording was resampled from 16.7 Hz to 50 Hz");
}

#[test]
fn jitter_bursts_and_lost_packets_are_not_slow() {
    let (clean, mut rng) = (toy::unseen(), ChaCha8Rng::seed_from_u64(3));
    let restamped = |stamp: &mut dyn FnMut(f64) -> f64| {
        let times = (0..3600).map(|row| time(stamp(f64::from(row)))).collect();
        Recording::new(clean.channels().into(), times, clean.samples().into()).unwrap()
    };
    let jittered = restamped(&mut |row| (row + rng.random_range(0.0..0.9)) / 50.0);
    let in_bursts = restamped(&mut |row| (row / 20.0).floor() * 0.4 + (row % 20.0) * 0.001);
    let lossy = edited(&clean, |row, _| row % 150 >= 40 && rng.random_range(0..10) > 0);
    for recording in [jittered, in_bursts, lossy] {
        assert_eq!(faults(&recording, FaultKind::Slow), []);
        assert!(!warnings(&MODEL, &recording).contains("Hz from"));
    }
}

#[test]
fn one_slow_channel_is_named_and_a_heart_rate_is_not() {
    let with_others = |recording: &Recording, slow_emg: Range<usize>| {
        let pulse = |row: usize| if row.is_multiple_of(50) { 70.0 + wave(row) } else { f64::NAN };
        let emg = |row: usize| {
            if slow_emg.contains(&row) && !row.is_multiple_of(10) { f64::NAN } else { wave(row) }
        };
        widened(&widened(recording, &["hr"], pulse), &["emg"], emg)
    };
    let (model, of_training) = trained(|_, recording| vec![with_others(recording, 0..0)]);
    assert!(!of_training.contains(" Hz"), "{of_training}");
    let text = warnings(&model, &with_others(&toy::unseen(), 1000..2000));
    assert_says(&text, "\"emg\" has only 5.0 Hz from 20.02 s to 40 s");
    assert!(!text.contains("\"hr\"") && !text.contains("torso_acc"), "{text}");
}

#[test]
fn a_recording_that_is_far_too_slow_is_unlike_the_training_data() {
    let expected = "\"torso_acc\" has only 1.0 Hz, unlike the training data (50.0 Hz), so the result is unreliable";
    let slow = thinned(&toy::unseen(), 0..3600, 50);
    let text = warnings(&MODEL, &slow);
    assert_says(&text, expected);
    assert!(!text.contains("resampled"), "{text}");
    let (_, text) =
        trained(|subject, it| vec![thinned(it, 0..3600, if subject == 0 { 50 } else { 1 })]);
    assert_says(&text, &format!("recording 0: {expected}"));
    assert!(!text.contains("recording 1"), "{text}");
}

#[test]
fn a_released_model_warns_of_a_low_rate_and_of_a_wrong_unit() {
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/stored");
    let model = Model::load(format!("{stored}/models/lda.actrec"), &Registry::default()).unwrap();
    let path = format!("{stored}/recording.csv");
    let recording =
        actrec_core::io::read_recording(path, &Default::default(), &mut Job::new()).unwrap();
    assert_eq!(warnings(&model, &recording), "");
    assert_says(
        &warnings(&model, &thinned(&recording, 0..usize::MAX, 10)),
        "unlike the training data",
    );
    assert_says(&warnings(&model, &scaled(&recording, 9.81)), "far from gravity");
}

fn without_gravity(recording: &Recording) -> Recording {
    let gravity = |bout: usize| match toy::ACTIVITIES[bout] {
        "lie" => [0.0, 0.0, 1.0],
        "" => [0.7, 0.7, 0.0],
        _ => [1.0, 0.0, 0.0],
    };
    mapped(recording, |number, row| {
        row.iter_mut().zip(gravity(number / 600)).for_each(|(value, part)| *value -= part);
    })
}

#[test]
fn a_stated_unit_is_checked_against_gravity() {
    let raw = toy::unseen();
    for wrong in [scaled(&raw, 9.81), scaled(&raw, 1.0 / 9.81), without_gravity(&raw)] {
        assert_says(&warnings(&MODEL, &wrong), "far from gravity");
    }
    let too_large = scaled(&raw, 9.81);
    assert_says(&falls("default", &too_large).1, "far from gravity");
    assert_says(&calibration_warnings(&too_large), "far from gravity");
    let mut job = Job::new();
    let fitter = SphereFitter::new(raw.channels(), &SphereConfig::default()).unwrap();
    assert!(fitter.fit_recording(&too_large, &mut job).is_err());
    assert_says(&job.take_warnings().join("\n"), "far from gravity");
}

#[test]
fn a_model_without_gravity_wants_none() {
    let (model, of_training) = trained(|_, recording| vec![without_gravity(recording)]);
    assert_eq!(of_training, "");
    assert!(!warnings(&model, &without_gravity(&toy::unseen())).contains("gravity"));
    assert_says(&warnings(&model, &toy::unseen()), "the training data had no gravity");
}

#[test]
fn an_assumed_unit_is_stated_in_prediction_and_in_training() {
    let with_gyro = |recording: &Recording, unit: &str| {
        let headings = ["x", "y", "z"].map(|axis| format!("gyro_{axis}{unit}"));
        widened(recording, &headings.each_ref().map(String::as_str), wave)
    };
    let expected = "\"gyro\" states no unit and was taken as deg/s";
    let (model, text) =
        trained(|subject, it| vec![with_gyro(it, ["", " (deg/s)", " (rad/s)"][subject as usize])]);
    assert_says(&text, &format!("recording 0: {expected}"));
    assert_says(&text, "converted from rad/s to deg/s");
    assert_says(&warnings(&model, &with_gyro(&toy::unseen(), "")), expected);
    assert!(!warnings(&model, &with_gyro(&toy::unseen(), " (deg/s)")).contains("no unit"));
}

#[test]
fn a_sensor_that_stops_while_another_goes_on_is_named() {
    let sensor = |recording: &Recording, name: &str, lost: Range<usize>| {
        let channels =
            ["x", "y", "z"].map(|axis| Channel::new(format!("{name}_acc_{axis}"), Some("g")));
        let kept = edited(recording, |row, _| !lost.contains(&row));
        Recording::new(channels.into(), kept.times().into(), kept.samples().into()).unwrap()
    };
    let pair = |recording: &Recording, hip: Range<usize>, wrist: Range<usize>| {
        vec![sensor(recording, "hip", hip), sensor(recording, "wrist", wrist)]
    };
    let (model, text) =
        trained(|subject, it| pair(it, 0..20, if subject == 1 { 3000..3600 } else { 3590..3600 }));
    assert_eq!(
        text,
        "recording 1: \"wrist\" ends early (at 60 s), so 12.0 s of \"hip\" have no result"
    );
    for (hip, wrist, expected) in [
        (0..0, 0..500, "\"wrist\" starts late (at 10 s), so 10.0 s of \"hip\" have no result"),
        (
            1000..1400,
            0..0,
            "\"hip\" has a gap (from 20 s to 28 s), so 8.0 s of \"wrist\" have no result",
        ),
        (1000..1400, 1000..1400, ""),
    ] {
        let mut job = Job::new();
        model.join(&pair(&toy::unseen(), hip, wrist), &mut job).unwrap();
        assert_eq!(job.take_warnings().join("\n"), expected);
    }
    // The same loss within one file.
    let joined = model.join(&pair(&toy::unseen(), 0..0, 0..0), &mut Job::new()).unwrap();
    let flat = mapped(&joined, |number, row| {
        if number >= 3000 {
            row[3..].fill(f64::NAN);
        }
    });
    assert_says(&warnings(&model, &flat), "\"wrist_acc\" lacks values for 12.0 s");
}

#[test]
fn features_leave_out_the_windows_that_are_skipped() {
    let chain = "signal.fill = 'skip'\nwindow = { length = 1, hop = 1 }\n\
                 features = [{ kind = 'moments', measures = ['mean'] }]";
    // Each second holds its own number. The second lacks a value, and the fourth a row.
    let values = (0..250).map(|row| if row == 75 { f64::NAN } else { f64::from(row / 50) });
    let whole =
        Recording::at_rate(vec![Channel::new("a", None)], Time::ZERO, 50.0, values.collect());
    let recording = edited(&whole.unwrap(), |row, _| row != 175);
    let table =
        Chain::parse(chain).unwrap().features(&recording, &Registry::default(), &mut Job::new());
    let table = table.unwrap();
    assert_eq!(table.windows().map(|it| it.start.seconds()).collect::<Vec<_>>(), [0.0, 2.0, 4.0]);
    assert_eq!(table.values(), [0.0, 2.0, 4.0]);
}

#[test]
fn brief_clipping_is_a_fault_and_only_much_of_it_draws_a_warning() {
    let clipped = |rows: Range<usize>| {
        mapped(&toy::unseen(), |number, row| {
            if rows.contains(&number) {
                row[0] = row[0].min(1.1);
            }
        })
    };
    assert_eq!(faults(&clipped(800..900), FaultKind::Clipped), [(16.0, 18.0)]);
    assert_eq!(warnings(&MODEL, &clipped(800..900)), "");
    assert_says(&warnings(&MODEL, &clipped(0..3600)), "is clipped for 24.0 s");
}

#[test]
fn an_axis_that_sticks_draws_a_warning_unless_the_sensor_rests() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let mut with_stuck_y = |motion: f64| {
        let recording = triad("g", 50.0, |row, axis| match axis {
            1 if row > 500 => 0.01,
            0 => 1.0 + motion * wave(row) + rng.random_range(-0.003..0.003),
            _ => rng.random_range(-0.003..0.003),
        });
        assert_eq!(faults(&recording, FaultKind::Stuck).len(), 1);
        let mut job = Job::new();
        plain().features(&recording, &Registry::default(), &mut job).unwrap();
        job.take_warnings().join("\n")
    };
    assert_eq!(with_stuck_y(0.0), "");
    assert_says(&with_stuck_y(0.3), "\"acc_y\" is stuck");
}

#[test]
fn a_warning_that_many_recordings_draw_is_given_once() {
    let (mut dataset, mut job) = (Dataset::new(), Job::new());
    for subject in 0..5 {
        let mut entry = toy::entry(subject);
        entry.parts[0] =
            edited(&entry.parts[0], |row, _| !(100..=100 + subject as usize).contains(&row));
        dataset.push(entry).unwrap();
    }
    Model::train(&dataset, &plain(), &Registry::default(), &mut job).unwrap();
    let [warning] = &job.take_warnings()[..] else { panic!("there must be one warning") };
    assert!(warning.starts_with("recording 0: 1 sample"), "{warning}");
    assert_says(warning, "likewise in 4 more recordings: \"recording 1\", \"recording 2\"");
}

#[test]
fn inspect_names_a_wrong_unit_and_a_sensor_that_ends_early() {
    let folder = tempfile::tempdir().unwrap();
    let csv = |rows: u32, gravity: f64| {
        let line = |row| {
            format!("{},{},0,0\n", f64::from(row) / 50.0, gravity + f64::from(row % 7) / 99.0)
        };
        "time,acc_x (g),acc_y (g),acc_z (g)\n".to_owned() + &(0..rows).map(line).collect::<String>()
    };
    let list = "subject,sensor,signals,activity\na,hip,hip.csv,sit\na,wrist,wrist.csv,sit\n";
    for (name, text) in
        [("hip.csv", &*csv(1000, 9.8)), ("wrist.csv", &*csv(400, 1.0)), ("list.csv", list)]
    {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let inspected = |name: &str| {
        let (path, mut job) = (folder.path().join(name), Job::new());
        actrec_core::Inspection::of_file(path, &Default::default(), &Registry::default(), &mut job)
            .unwrap();
        job.take_warnings().join("\n")
    };
    assert_eq!(inspected("wrist.csv"), "");
    assert_says(&inspected("hip.csv"), "far from gravity");
    assert_says(&inspected("list.csv"), "\"wrist\" ends early (at 8 s), so 12.0 s of \"hip\"");
}

#[test]
fn a_gyroscope_at_zero_is_stuck_only_while_its_sensor_moves() {
    let gyroscope = ["torso_gyro_x", "torso_gyro_y", "torso_gyro_z"];
    let stuck_with_zeros = |rows: Range<usize>| {
        let value = |row| if rows.contains(&row) { 0.0 } else { wave(row) };
        faults(&widened(&toy::unseen(), &gyroscope, value), FaultKind::Stuck)
    };
    // The wearer stands for 12 s, and then walks for 12 s.
    assert_eq!(stuck_with_zeros(0..600), []);
    assert_eq!(stuck_with_zeros(600..1200), [(12.0, 24.0)]);
}

#[test]
fn a_fault_that_comes_and_goes_counts_its_time_once() {
    let dead_axis = mapped(&toy::unseen(), |_, row| {
        row[0] = 0.0;
        row[1..].iter_mut().for_each(|value| *value = (*value * 1e4).round() / 1e4);
    });
    let stuck = faults(&dead_axis, FaultKind::Stuck);
    assert!(!stuck.is_empty() && stuck.windows(2).all(|pair| pair[0].1 <= pair[1].0), "{stuck:?}");
}

#[test]
fn half_or_twice_the_range_is_unlike_the_training_data() {
    for (factor, is_unlike) in [(0.5, true), (0.9, false), (1.1, false), (2.0, true)] {
        let warnings = warnings(&MODEL, &scaled(&toy::unseen(), factor));
        assert_eq!(warnings.contains("unlike the training data"), is_unlike, "{factor}");
    }
}
