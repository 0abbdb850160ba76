//! Slipping sensors on real recordings. `--nocapture` shows the figures.

use std::f64::consts::TAU;

use actrec_core::posture::{CalibrationConfig, Calibrator};
use actrec_core::score::{Case, Scores, score};
use actrec_core::{Chain, Dataset, Entry, Events, Job, Model, Recording, Registry, Time};
use actrec_tests::{assert_as_published, published, real_dataset};
use glam::{DQuat, DVec3};

/// The rows of `entry`'s first event of `label`, for at most `seconds`.
fn bout<'a>(entry: &'a Entry, label: &str, seconds: f64) -> Option<Vec<&'a [f64]>> {
    let (event, _) = entry.truth.iter().find(|event| event.1 == label)?;
    let rows = entry.parts[0].rows().filter(|(time, _)| {
        (event.start..event.end).contains(time) && (*time - event.start).seconds() < seconds
    });
    Some(rows.map(|row| row.1).collect())
}

/// The labelled bouts one after the other. After the first, the torso is turned by `degrees` about
/// the horizontal axis at `bearing`; its triads are the first `torso_values` of a row.
fn scenario(
    like: &Entry,
    bouts: &[(&str, Vec<&[f64]>)],
    torso_values: usize,
    (degrees, bearing): (f64, f64),
) -> Entry {
    let (source, mut samples, mut truth) = (&like.parts[0], Vec::new(), Events::new());
    let (width, rate) = (source.channels().len(), source.rate().unwrap());
    let (first, second) = bouts[0]
        .1
        .iter()
        .map(|row| DVec3::from_slice(row))
        .sum::<DVec3>()
        .normalize()
        .any_orthonormal_pair();
    let slip = DQuat::from_axis_angle(
        first * bearing.cos() + second * bearing.sin(),
        degrees.to_radians(),
    );
    for (at, (label, rows)) in bouts.iter().enumerate() {
        let start = samples.len();
        samples.extend(rows.concat());
        for triad in samples[start..]
            .chunks_mut(width)
            .flat_map(|row| row[..torso_values].chunks_mut(3))
            .filter(|_| at > 0)
        {
            (slip * DVec3::from_slice(triad)).write_to_slice(triad);
        }
        let [start, end] = [start, samples.len()]
            .map(|values| Time::from_seconds((values / width) as f64 / rate).unwrap());
        truth.push(start, end, label).unwrap();
    }
    let recording =
        Recording::at_rate(source.channels().to_vec(), Time::ZERO, rate, samples).unwrap();
    Entry::new(&like.name, &like.subject, vec![recording], truth)
}

/// Standing, the slip, walking, sitting and lying, with another axis for each recording.
fn hapt_scenarios<'a>(entries: impl Iterator<Item = &'a Entry>, degrees: f64) -> Vec<Entry> {
    let rearranged = |(at, entry): (usize, &Entry)| {
        let bouts: Option<Vec<_>> = ["stand", "walk", "sit", "lie"]
            .into_iter()
            .map(|label| Some((label, bout(entry, label, 60.0)?)))
            .collect();
        Some(scenario(entry, &bouts?, 6, (degrees, at as f64 * TAU * 0.382)))
    };
    entries.enumerate().filter_map(rearranged).collect()
}

fn train(entries: impl Iterator<Item = Entry>, chain: &str) -> Model {
    let mut dataset = Dataset::new();
    entries.for_each(|entry| dataset.push(entry).unwrap());
    Model::train(&dataset, &Chain::parse(chain).unwrap(), &Registry::default(), &mut Job::new())
        .unwrap()
}

fn scores<'a>(tests: impl Iterator<Item = (&'a Model, &'a Entry)>) -> Scores {
    let predicted: Vec<_> = tests
        .map(|(model, entry)| {
            (entry, model.predict(&entry.parts[0], &Default::default(), &mut Job::new()).unwrap())
        })
        .collect();
    let cases: Vec<Case<'_>> =
        predicted.iter().map(|(entry, prediction)| Case::new(&entry.truth, prediction)).collect();
    score(&cases, &Default::default(), &mut Job::new()).unwrap()
}

const CALIBRATED: &str = "calibration = [{ sensor = 'torso' }]";

/// Each slip in degrees, and its row in the manual's table.
const SLIPS: [(f64, &str); 3] = [(0.0, "None"), (30.0, "30°"), (45.0, "45°")];

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn gravity_comes_back_to_where_it_was() {
    let hapt = real_dataset("hapt");
    let straight = hapt_scenarios(hapt.entries().iter(), 0.0);
    for (degrees, row) in SLIPS {
        let mut errors = Vec::new();
        for (slipped, straight) in
            hapt_scenarios(hapt.entries().iter(), degrees).iter().zip(&straight)
        {
            let calibrator =
                Calibrator::new(slipped.parts[0].channels(), &CalibrationConfig::default())
                    .unwrap();
            let (corrected, _) = calibrator.calibrate(&slipped.parts[0], &mut Job::new()).unwrap();
            errors.extend(straight.truth.iter().skip(2).map(|(posture, _)| {
                let gravity = |recording: &Recording| -> DVec3 {
                    recording
                        .rows()
                        .filter(|row| (posture.start..posture.end).contains(&row.0))
                        .map(|row| DVec3::from_slice(row.1))
                        .sum()
                };
                gravity(&corrected).angle_between(gravity(&straight.parts[0])).to_degrees()
            }));
        }
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        println!("a slip of {degrees} degrees leaves {mean:.1} in {} postures", errors.len());
        assert!((mean - published("wearers", row)[0]).abs() <= 0.2);
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn calibration_in_the_chain_wins_back_what_a_slip_costs() {
    let hapt = real_dataset("hapt");
    let part = |is_test: bool| {
        hapt.entries().iter().filter(move |entry| (*entry.subject > *"s14") == is_test)
    };
    // A row has the error of gravity, and then two figures for each chain.
    for (chain, column) in [("", 1), ("extends = 'default'\n", 3)] {
        let models = ["", CALIBRATED].map(|keys| {
            train(part(false).cloned(), &format!("{chain}labels.unlabelled = 'ignore'\n{keys}"))
        });
        let [none, some, more] = [0.0, 30.0, 45.0].map(|degrees| {
            let scenarios = hapt_scenarios(part(true), degrees);
            models.each_ref().map(|model| {
                scores(scenarios.iter().map(|entry| (model, entry))).summary.weighted_f1.unwrap()
            })
        });
        println!(
            "{chain:?}, without and with calibration: no slip {none:.3?}, 30 degrees {some:.3?}, 45 degrees {more:.3?}"
        );
        for (found, (_, row)) in [none, some, more].iter().zip(SLIPS) {
            let published = &published("wearers", row)[column..column + 2];
            assert!(found.iter().zip(published).all(|(a, b)| (a - b).abs() <= 0.02), "{row}");
        }
        assert!(none[1] >= none[0] - 0.01);
        let (lost, regained) =
            (2.0 * none[0] - some[0] - more[0], some[1] - some[0] + more[1] - more[0]);
        println!("{:.0} % of the loss comes back", 100.0 * regained / lost);
        assert!(regained >= 0.8 * lost);
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_calibrated_hybrid_model_survives_the_papers_slip() {
    let sports = real_dataset("sports");
    let script = [
        ("stand", "stand"),
        ("walk", "walk"),
        ("sit", "sit"),
        ("lie", "lie_back"),
        ("cycle", "cycle_upright"),
        ("walk", "treadmill_flat"),
        ("lie", "lie_side"),
    ];
    let joined = |subject: &str, seconds: f64, slip| {
        let own = || sports.entries().iter().filter(|entry| entry.subject == subject);
        let bouts = script.map(|(label, activity)| {
            (label, own().find_map(|entry| bout(entry, activity, seconds)).unwrap())
        });
        scenario(own().next().unwrap(), &bouts, 3, slip)
    };
    let subjects = sports.subjects();
    let tests: Vec<Entry> = subjects
        .iter()
        .zip(0..)
        .map(|(subject, at)| joined(subject, 60.0, (45.0, f64::from(at) * TAU / 6.0)))
        .collect();
    for (preset, keys, row) in [
        ("forest", "", "Forest"),
        ("forest", CALIBRATED, "Forest, calibrated"),
        ("hybrid", "", "Hybrid"),
        ("hybrid", CALIBRATED, "Hybrid, calibrated"),
    ] {
        let chain = format!(
            "extends = 'rarefall-{preset}'\nsignal.channels = ['torso_acc', 'thigh_acc']\n{keys}"
        );
        let others = |test: &Entry| {
            Vec::from_iter(
                subjects
                    .iter()
                    .filter(|&&other| other != test.subject)
                    .map(|other| joined(other, 300.0, (0.0, 0.0))),
            )
        };
        let models: Vec<Model> =
            tests.iter().map(|test| train(others(test).into_iter(), &chain)).collect();
        let found = scores(models.iter().zip(&tests));
        let recalls = found.classes.values().map(|class| class.recall);
        let figures: Vec<f64> = recalls.chain([found.summary.accuracy]).flatten().collect();
        assert_as_published("wearers", row, &figures);
    }
}
