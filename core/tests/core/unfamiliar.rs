//! The warning about recordings that are unlike the training data, on simulated wearers.

use std::sync::LazyLock;

use actrec_core::evaluate::{Plan, Setup, evaluate};
use actrec_core::io::{ReadOptions, RecordingReader, write_recording};
use actrec_core::spot::{Adaptation, Config, Spotter};
use actrec_core::{Chain, Channel, Dataset, Entry, Job, Model, Recording, Registry, Time};
use actrec_simulate::{Activity, Scenario, Wearer};
use ciborium::Value;
use glam::{DMat3, DVec3};

use crate::allocations::allocations;
use crate::chains::{predict, with_gaps};
use crate::toy;
use crate::wearer::{STUDY, changed};

// Where each triad starts in a row.
const TORSO: usize = 0;
const THIGH: usize = 3;
const WRIST: usize = 6;
const GYRO: usize = 9;

const QUICK: &str = "classifier = { kind = 'nearest_centroid' }\n";
const MOMENTS: &str = "features = [{ kind = 'moments', measures = ['mean', 'std'] }]\n";

static MODEL: LazyLock<Model> = LazyLock::new(|| train(&STUDY.train, MOMENTS));

fn chain(settings: &str) -> Chain {
    Chain::parse(&format!("{QUICK}{settings}")).unwrap()
}

fn train(dataset: &Dataset, settings: &str) -> Model {
    Model::train(dataset, &chain(settings), &Registry::default(), &mut Job::new()).unwrap()
}

fn unseen() -> &'static Recording {
    &STUDY.test.entries()[0].parts[0]
}

/// The unseen recording with `change` made to each of the triads that begin at `starts`.
fn with(starts: &[usize], change: impl Fn(DVec3) -> DVec3) -> Recording {
    changed(unseen(), |_, row| {
        for &start in starts {
            change(DVec3::from_slice(&row[start..])).write_to_slice(&mut row[start..]);
        }
    })
}

fn swapped(first: usize, second: usize) -> Recording {
    changed(unseen(), |_, row| (0..3).for_each(|axis| row.swap(first + axis, second + axis)))
}

fn half_turn(vector: DVec3) -> DVec3 {
    DVec3::new(-vector.x, -vector.y, vector.z)
}

fn yzx(vector: DVec3) -> DVec3 {
    DVec3::new(vector.y, vector.z, vector.x)
}

fn without_gravity() -> Recording {
    let mut gravity = DVec3::X;
    changed(unseen(), |_, row| {
        let measured = DVec3::from_slice(row);
        gravity = gravity.lerp(measured, 0.05);
        (measured - gravity).write_to_slice(row);
    })
}

/// The one warning of this kind, if there is one.
fn unlike(mut warnings: Vec<String>) -> Option<String> {
    warnings.retain(|warning| warning.contains("unlike the training data, so"));
    assert!(warnings.len() <= 1, "{warnings:?}");
    warnings.pop()
}

fn warning(model: &Model, recording: &Recording) -> Option<String> {
    let mut job = Job::new();
    model.predict(recording, &Default::default(), &mut job).unwrap();
    unlike(job.take_warnings())
}

/// `recording`, written to a file and read with the options that `warning` names.
fn following(warning: &str, recording: &Recording) -> Recording {
    let mut options = ReadOptions::default();
    for option in warning.split("--rename \"").skip(1) {
        let (column, heading) = option.split('"').next().unwrap().split_once('=').unwrap();
        options.rename.insert(column.into(), heading.into());
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    write_recording(&file, recording).unwrap();
    actrec_core::io::read_recording(file.path(), &options, &mut Job::new()).unwrap()
}

#[test]
fn new_wearers_single_activities_and_clips_are_familiar() {
    let mut one_recording = Dataset::new();
    one_recording.push(STUDY.train.entries()[0].clone()).unwrap();
    for model in [&*MODEL, &train(&one_recording, MOMENTS)] {
        for entry in STUDY.test.entries() {
            assert_eq!(warning(model, &entry.parts[0]), None, "{}", entry.name);
        }
        use Activity::{Cycle, Jump, Lie, Run, Sit, Walk};
        for activity in [Sit, Lie, Walk, Run, Cycle, Jump] {
            for seconds in [3.0, 60.0] {
                let entry =
                    Wearer::new("new", 9).record(&Scenario::new().then(activity, seconds), 1);
                assert_eq!(warning(model, &entry.unwrap().parts[0]), None, "{activity:?}");
            }
        }
    }
}

#[test]
fn each_fault_is_named_and_its_cure_gives_the_right_values() {
    let two_faults = changed(&with(&[GYRO], |it| it / 57.29578), |_, row| {
        row[THIGH..THIGH + 3].iter_mut().for_each(|value| *value *= 1000.0);
    });
    for (faulty, channel, has_cure) in [
        (with(&[TORSO], |it| it * 9.80665), "torso_acc_z", true),
        (with(&[GYRO], |it| it / 57.29578), "wrist_gyro_x", true),
        (with(&[GYRO], |it| it * 1000.0), "wrist_gyro_x", true),
        (two_faults, "thigh_acc_y", true),
        (swapped(WRIST, GYRO), "wrist_gyro_y", true),
        (swapped(TORSO, THIGH), "thigh_acc_x", true),
        (with(&[THIGH], half_turn), "thigh_acc_x", false),
        (with(&[TORSO], yzx), "torso_acc_y", false),
        (with(&[WRIST, GYRO], half_turn), "wrist_acc_x", true),
        (with(&[GYRO], yzx), "wrist_gyro_z", false),
        (with(&[TORSO], |it| it * 256.0), "torso_acc_x", false),
        (without_gravity(), "torso_acc_x", false),
    ] {
        let warning = warning(&MODEL, &faulty).expect(channel);
        assert!(warning.contains(&format!("\"{channel}\"")), "{warning}");
        assert!(!has_cure || warning.contains("--rename"), "{warning}");
        if warning.contains("--rename") {
            let cured = following(&warning, &faulty);
            for (right, channel) in unseen().channels().iter().enumerate() {
                let column = cured.channels().iter().position(|it| it == channel).expect(&warning);
                for ((_, found), (_, expected)) in cured.rows().zip(unseen().rows()) {
                    let error = (found[column] - expected[right]).abs();
                    assert!(error <= 1e-4 * expected[right].abs(), "{warning}");
                }
            }
        }
    }
}

#[test]
fn where_several_cures_fit_none_is_advised() {
    // One subject is mirrored, so nothing in this study tells y from -y.
    let mut dataset = toy::dataset(2);
    let mut mirrored = toy::entry(3);
    mirrored.parts[0] = changed(&mirrored.parts[0], |_, row| row[1] = -row[1]);
    dataset.push(mirrored).unwrap();
    let upside_down = changed(&toy::unseen(), |_, row| row[0] = -row[0]);
    let warning = warning(&train(&dataset, MOMENTS), &upside_down).unwrap();
    assert!(warning.ends_with(r#"("torso_acc_x" holds -x)"#), "{warning}");
}

#[test]
fn a_model_is_not_warned_of_what_it_copes_with() {
    let magnitudes = "signal.derive = [{ kind = 'magnitude' }]
        features = [{ kind = 'moments', channels = ['*_magnitude'] }]";
    let spreads = "features = [{ kind = 'moments', measures = ['std'] }]";
    let copies =
        |degrees| format!("{MOMENTS}training = {{ rotated_copies = 1, max_rotation = {degrees} }}");
    let calibrated = format!("{MOMENTS}calibration = [{{ sensor = 'torso', reference = '+x' }}]");
    let unused = "features = [{ kind = 'moments', channels = ['thigh_acc'] }]";

    let upside_down = with(&[TORSO], half_turn);
    let reordered = with(&[TORSO], yzx);
    let tilted = with(&[TORSO], |it| DMat3::from_rotation_z(1.3) * it);
    let wrong_unit = with(&[TORSO], |it| it * 9.80665);
    let linear = without_gravity();
    for (settings, harmless, harmful) in [
        (magnitudes, vec![&upside_down, &reordered, &with(&[GYRO], yzx)], &wrong_unit),
        (spreads, vec![&upside_down, &linear], &reordered),
        (&copies(180.0), vec![&upside_down, &reordered], &linear),
        (&copies(80.0), vec![&tilted], &upside_down),
        (&calibrated, vec![&upside_down, &tilted], &with(&[THIGH], half_turn)),
        (unused, vec![&upside_down, &wrong_unit], &with(&[THIGH], half_turn)),
    ] {
        let model = train(&STUDY.train, settings);
        for recording in harmless {
            assert!(warning(&MODEL, recording).is_some());
            assert_eq!(warning(&model, recording), None, "{settings}");
        }
        assert!(warning(&model, harmful).is_some(), "{settings}");
    }
}

/// The warnings of a stream that takes `recording` twice, each with the rows that it had taken.
fn live_warnings(recording: &Recording, chunk_rows: usize) -> Vec<(usize, String)> {
    let mut stream = MODEL.stream(recording.channels()).unwrap();
    let mut found = Vec::new();
    for _ in 0..2 {
        let samples = recording.samples().chunks(chunk_rows * recording.channels().len());
        for (index, (times, samples)) in
            recording.times().chunks(chunk_rows).zip(samples).enumerate()
        {
            stream.push(times, samples).unwrap();
            found.extend(unlike(stream.take_warnings()).map(|it| (index * chunk_rows, it)));
        }
        stream.finish().unwrap();
        assert_eq!(unlike(stream.take_warnings()), None);
    }
    found
}

#[test]
fn a_stream_warns_early_and_once_per_recording_for_any_chunking() {
    for (faulty, seconds) in
        [(with(&[TORSO], |it| it * 9.80665), 11), (with(&[TORSO], half_turn), 120)]
    {
        let faulty = with_gaps(&faulty);
        let by_row = live_warnings(&faulty, 1);
        assert!(by_row.len() == 2 && by_row[0] == by_row[1], "{by_row:?}");
        assert!(by_row[0].0 < seconds * 50, "{by_row:?}");
        for chunk_rows in [37, 100_000] {
            let texts = live_warnings(&faulty, chunk_rows).into_iter().map(|(_, text)| text);
            assert!(texts.eq(by_row.iter().map(|(_, text)| text.clone())));
        }
    }
}

#[test]
fn a_fault_that_sets_in_after_an_hour_is_found_without_allocating() {
    let model = toy::train(&chain(MOMENTS));
    let sound = toy::unseen();
    let faulty = changed(&sound, |_, row| row[0] = -row[0]);
    let mut stream = model.stream(sound.channels()).unwrap();
    let mut times = sound.times().to_vec();
    let length = sound.span().unwrap().duration();
    for (recording, repeats, is_warm) in
        [(&sound, 2, false), (&sound, 48, true), (&faulty, 250, true)]
    {
        assert_eq!(unlike(stream.take_warnings()), None);
        let count = allocations(|| {
            for _ in 0..repeats {
                stream.push(&times, recording.samples()).unwrap();
                times.iter_mut().for_each(|time| *time += length);
            }
        });
        assert!(!is_warm || count == 0, "{count}");
    }
    assert!(unlike(stream.take_warnings()).is_some());
}

#[test]
fn no_cure_is_advised_for_a_file_of_which_only_the_start_is_wrong() {
    let faulty = changed(unseen(), |time, row| {
        row[..3].iter_mut().for_each(|value| *value *= if time < 20.0 { 9.80665 } else { 1.0 });
    });
    let warning = warning(&MODEL, &faulty).unwrap();
    assert!(warning.starts_with("the first 10 s") && !warning.contains("--rename"), "{warning}");
}

#[test]
fn spotters_warn_of_motion_and_of_sound() {
    let (registry, config) = (Registry::default(), Config::resolve("fss").unwrap());
    let warning = |dataset: &Dataset, label: &str, recordings: [&Recording; 2]| {
        let trained = Spotter::train(dataset, &[label.into()], &config, &registry, &mut Job::new());
        let spotter =
            Spotter::from_bytes(&trained.unwrap().to_bytes().unwrap(), &registry).unwrap();
        recordings.map(|recording| {
            let mut job = Job::new();
            spotter.spot(recording, &Adaptation::None, &mut job).unwrap();
            unlike(job.take_warnings()).is_some()
        })
    };
    assert_eq!(warning(&STUDY.train, "drink", [unseen(), &swapped(TORSO, THIGH)]), [false, true]);

    // A tone in the first quarter of each second, over a hum.
    let sound = |gain: f64| {
        let sample = |row: u32| {
            let tone = if row % 8000 < 2000 { 0.3 * (f64::from(row) * 0.7).sin() } else { 0.0 };
            gain * (tone + 0.01 * (f64::from(row) * 0.04).sin())
        };
        let channels = vec![Channel::new("sound", None)];
        Recording::at_rate(channels, Time::ZERO, 8000.0, (0..96_000).map(sample).collect()).unwrap()
    };
    let mut truth = actrec_core::Events::new();
    for second in (0..12).map(f64::from) {
        truth.push(toy::time(second), toy::time(second + 0.25), "tone").unwrap();
    }
    let mut dataset = Dataset::new();
    dataset.push(Entry::new("tones", "s", vec![sound(1.0)], truth)).unwrap();
    assert_eq!(warning(&dataset, "tone", [&sound(0.1), &sound(32768.0)]), [false, true]);
}

#[test]
fn rows_from_a_pipe_draw_the_warning_of_a_live_stream() {
    let mut text = Vec::new();
    write_recording(&mut text, &with(&[TORSO], |it| it * 9.80665)).unwrap();
    let pipe = std::io::Cursor::new(text);
    let mut reader = RecordingReader::from_reader(pipe, "pipe", &Default::default()).unwrap();
    let mut job = Job::new();
    MODEL.predict_to_csv(&mut reader, &Default::default(), std::io::sink(), &mut job).unwrap();
    assert!(unlike(job.take_warnings()).unwrap().starts_with("the first 10 s"));
}

#[test]
fn a_test_set_draws_one_warning_with_a_count() {
    let mut test = Dataset::new();
    for (number, entry) in STUDY.test.entries().iter().enumerate() {
        let mut entry = entry.clone();
        if number > 1 {
            entry.parts[0] = changed(&entry.parts[0], |_, row| row[THIGH] = -row[THIGH]);
        }
        test.push(entry).unwrap();
    }
    let (chains, registry, mut job) = ([chain(MOMENTS)], Registry::default(), Job::new());
    let setup = Setup::new(&STUDY.train, &chains, &registry).test(Some(&test));
    evaluate(setup, &Plan::default(), &Default::default(), &mut job).unwrap();
    let warning = unlike(job.take_warnings()).unwrap();
    assert!(warning.starts_with(&test.entries()[2].name), "{warning}");
    assert!(warning.contains("2 of 4") && !warning.contains("--rename"), "{warning}");
}

const HEADER_BYTES: usize = 40;

/// The model whose file is that of `MODEL` after `change` to its sketch.
fn with_sketch(change: impl FnOnce(&mut Value)) -> actrec_core::Result<Model> {
    let mut bytes = MODEL.to_bytes().unwrap();
    let mut body: Value = ciborium::from_reader(&bytes[HEADER_BYTES..]).unwrap();
    change(field(&mut body, "sketch"));
    bytes.truncate(HEADER_BYTES);
    ciborium::into_writer(&body, &mut bytes).unwrap();
    Model::from_bytes(&crate::mutations::readers::resealed(&bytes), &Registry::default())
}

fn field<'a>(map: &'a mut Value, name: &str) -> &'a mut Value {
    let mut fields = map.as_map_mut().unwrap().iter_mut();
    &mut fields.find(|(key, _)| key.as_text() == Some(name)).unwrap().1
}

#[test]
fn the_sketch_changes_no_prediction() {
    let without = with_sketch(|sketch| *sketch = Value::Null).unwrap();
    let faulty = with(&[TORSO], half_turn);
    assert_eq!(warning(&without, &faulty), None);
    assert!(warning(&with_sketch(|_| {}).unwrap(), &faulty).is_some());
    assert_eq!(predict(&without, &faulty, true), predict(&MODEL, &faulty, true));
    // At most 1,024 blocks of 12 channels, with three numbers of 4 bytes each.
    let size = MODEL.to_bytes().unwrap().len() - without.to_bytes().unwrap().len();
    assert!(size < 150_000, "{size}");
}

#[test]
fn a_damaged_sketch_is_refused() {
    let damages: [fn(&mut Vec<u8>); 6] = [
        Vec::clear,
        |bytes| bytes.truncate(bytes.len() - 12),
        |bytes| bytes.extend(bytes.clone()),
        |bytes| bytes[..4].copy_from_slice(&f32::NAN.to_le_bytes()),
        |bytes| bytes[8..12].copy_from_slice(&f32::INFINITY.to_le_bytes()),
        |bytes| bytes[4..8].copy_from_slice(&(-1f32).to_le_bytes()),
    ];
    let mut outcomes = Vec::new();
    for damage in damages {
        outcomes.push(with_sketch(|it| damage(field(it, "blocks").as_bytes_mut().unwrap())));
    }
    outcomes.push(with_sketch(|it| field(it, "reliance").as_array_mut().unwrap().truncate(3)));
    outcomes.push(with_sketch(|it| *field(it, "turned_degrees") = f64::NAN.into()));
    for outcome in outcomes {
        assert!(outcome.err().unwrap().to_string().contains("sketch"));
    }
}

#[test]
fn extreme_and_blank_values_do_no_harm() {
    for factor in [0.0, 1e-300, 1e-40, 1e35, 1e150] {
        let extreme = with(&[TORSO, GYRO], |it| it * factor);
        // The recording may be refused for another reason.
        let _ = MODEL.predict(&extreme, &Default::default(), &mut Job::new());
        let mut dataset = Dataset::new();
        dataset
            .push(Entry::new(
                "a",
                "a",
                vec![extreme.clone()],
                STUDY.test.entries()[0].truth.clone(),
            ))
            .unwrap();
        match Model::train(&dataset, &chain(MOMENTS), &Registry::default(), &mut Job::new()) {
            Ok(model) => assert_eq!(warning(&model, &extreme), None, "{factor}"),
            Err(error) => assert!(!error.to_string().contains("sketch"), "{error}"),
        }
    }
}
