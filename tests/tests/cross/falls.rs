//! Falls and sensor faults on real recordings. `--nocapture` shows the figures.

use actrec_core::posture::{FallConfig, FallDetector};
use actrec_core::{Channel, Dataset, FaultKind, Interval, Job, Recording, Time};
use actrec_tests::{assert_as_published, published, real_dataset};
use glam::{DQuat, DVec3};

fn count(recording: &Recording, preset: &str, sensor: &str, up: Option<&str>) -> usize {
    let mut config = FallConfig::resolve(preset).unwrap();
    (config.sensor, config.up) = (Some(sensor.into()), up.map(|up| up.parse().unwrap()));
    FallDetector::new(recording.channels(), &config)
        .unwrap()
        .detect(recording, &mut Job::new())
        .unwrap()
        .iter()
        .len()
}

/// Another device: it takes the nearest sample at its own `rate`, with no filter, and changes it.
fn on_device(recording: &Recording, rate: f64, change: impl Fn(DVec3) -> DVec3) -> Recording {
    let rows: Vec<&[f64]> = recording.rows().map(|row| row.1).collect();
    let picked =
        (0..).map_while(|at| rows.get((f64::from(at) * recording.rate().unwrap() / rate) as usize));
    let channels =
        recording.channels()[..3].iter().map(|channel| Channel::new(&channel.name, None)).collect();
    Recording::at_rate(
        channels,
        Time::ZERO,
        rate,
        picked.flat_map(|row| change(DVec3::from_slice(row)).to_array()).collect(),
    )
    .unwrap()
}

/// Sensitivity and specificity, counted per file.
fn rates(
    falls: &Dataset,
    preset: &str,
    up: Option<&str>,
    device: impl Fn(&Recording) -> Recording,
) -> [f64; 2] {
    [true, false].map(|has_fall| {
        let files: Vec<_> = falls
            .entries()
            .iter()
            .filter(|entry| entry.truth.classes().is_empty() != has_fall)
            .collect();
        let sensor = files[0].parts[0].channels()[0].name.split('_').next().unwrap();
        let counts: Vec<usize> =
            files.iter().map(|entry| count(&device(&entry.parts[0]), preset, sensor, up)).collect();
        assert!(
            preset != "default" || up.is_none() || counts.iter().all(|&count| count <= 1),
            "one fall is one event"
        );
        counts.iter().filter(|&&count| (count > 0) == has_fall).count() as f64 / files.len() as f64
    })
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn acted_falls_are_found_on_any_device() {
    let falls = real_dataset("falls");
    let askew = DQuat::from_rotation_y(2.0) * DQuat::from_rotation_z(0.7);
    type Change<'a> = &'a dyn Fn(DVec3) -> DVec3;
    let devices: [(&str, f64, Change<'_>); 8] = [
        ("As recorded", 50.0, &|value| value),
        ("20 Hz, with no filter", 20.0, &|value| value),
        ("25 Hz, with no filter", 25.0, &|value| value),
        ("A range of 2 g", 50.0, &|value| value.clamp(DVec3::splat(-2.0), DVec3::splat(2.0))),
        ("Gain 0.95", 50.0, &|value| value * 0.95),
        ("Gain 1.05", 50.0, &|value| value * 1.05),
        ("Raw counts", 50.0, &|value| (value * 256.0).round()),
        ("Worn askew, up not given", 50.0, &|value| askew * value),
    ];
    for (name, rate, change) in devices {
        let up = Some("+x").filter(|_| !name.contains("askew"));
        let [ours, papers] = ["default", "rarefall"].map(|preset| {
            rates(&falls, preset, up, |recording| on_device(recording, rate, change))
        });
        assert_as_published("wearers", name, &[ours, papers].concat());
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn daily_life_and_sports_raise_few_alarms() {
    for (name, sensor, up, row) in [
        ("hapt", "torso", "+x", "hapt, waist, 4.1 h"),
        ("sports", "torso", "+x", "sports, torso, 9.5 h"),
        ("sports", "thigh", "-x", "sports, thigh"),
        ("sports", "arm", "", "sports, arm"),
    ] {
        let data = real_dataset(name);
        let hours = data
            .entries()
            .iter()
            .map(|entry| entry.span().unwrap().duration().seconds())
            .sum::<f64>()
            / 3600.0;
        let alarms = |preset| {
            data.entries()
                .iter()
                .map(|entry| {
                    count(&entry.parts[0], preset, sensor, Some(up).filter(|up| !up.is_empty()))
                })
                .sum::<usize>()
        };
        let [ours, papers] = ["default", "rarefall"].map(|preset| alarms(preset) as f64 / hours);
        println!("{name}, {sensor}, {hours:.1} h: default {ours:.2} an hour, rarefall {papers:.2}");
        // These are no shares, so the margin is a fiftieth of the figure, or one alarm.
        for (found, published) in [ours, papers].into_iter().zip(published("wearers", row)) {
            assert!((found - published).abs() <= (0.02 * published).max(1.0 / hours), "{row}");
        }
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn faults_put_into_real_recordings_are_flagged_and_little_else_is() {
    for name in ["hapt", "sports", "gestures", "falls"] {
        let data = real_dataset(name);
        let recordings = || data.entries().iter().map(|entry| &entry.parts[0]);
        let flagged: f64 = recordings()
            .flat_map(Recording::faults)
            .filter(|fault| fault.kind != FaultKind::Zeros)
            .map(|fault| fault.interval.duration().seconds())
            .sum();
        let share = flagged
            / recordings()
                .map(|recording| recording.span().unwrap().duration().seconds())
                .sum::<f64>();
        println!("{name}: {:.3} % of the untouched time is flagged", 100.0 * share);
        assert!(share < 0.01);
        // Five files of sports do have rows of zeros. No other may be flagged for them.
        for recording in recordings() {
            let has_zeros = recording.rows().any(|(_, row)| row.iter().all(|&value| value == 0.0));
            let is_flagged = recording.faults().iter().any(|it| it.kind == FaultKind::Zeros);
            assert_eq!(is_flagged, has_zeros, "{name}");
        }
    }
    let hapt = real_dataset("hapt");
    let mut tried = 0;
    for entry in hapt.entries() {
        let Some((walk, _)) = entry
            .truth
            .iter()
            .find(|event| event.1 == "walk" && event.0.duration().seconds() > 12.0)
        else {
            continue;
        };
        for (kind, source, fault) in injections(&entry.parts[0], walk) {
            let covered = |found: &actrec_core::Fault| {
                (found.interval.end.min(walk.end) - found.interval.start.max(walk.start))
                    .seconds()
                    .max(0.0)
            };
            let found = fault.faults();
            let seconds: f64 = found
                .iter()
                .filter(|found| found.kind == kind && *found.source == *source)
                .map(covered)
                .sum();
            assert!(
                seconds > 0.7 * walk.duration().seconds(),
                "{}: {kind:?} on {source} for {seconds} s",
                entry.name
            );
            tried += 1;
        }
    }
    println!("{tried} faults were put in, and flagged");
}

/// Copies of the recording with one fault each during `walk`.
fn injections(recording: &Recording, walk: Interval) -> Vec<(FaultKind, &'static str, Recording)> {
    let (width, rows) = (recording.channels().len(), recording.times());
    let (first, end) = (
        rows.partition_point(|&time| time < walk.start),
        rows.partition_point(|&time| time < walk.end),
    );
    let held = &recording.samples()[first * width..][..3];
    let with = |change: &dyn Fn(&mut [f64])| {
        let mut samples = recording.samples().to_vec();
        samples[first * width..end * width].chunks_mut(width).for_each(change);
        Recording::new(recording.channels().to_vec(), rows.to_vec(), samples).unwrap()
    };
    // The sensor lies on a desk from then on, with noise of 3 mg.
    let noise = (0..40 * 60 * 50 * width)
        .map(|at| held.get(at % width).unwrap_or(&0.0) + 0.004 * (at as f64).powi(2).sin());
    let on_desk = recording.samples()[..first * width].iter().copied().chain(noise).collect();
    vec![
        (FaultKind::Stuck, "torso_acc", with(&|row| row[..3].copy_from_slice(held))),
        (FaultKind::Stuck, "torso_acc", with(&|row| row[..3].fill(0.0))),
        (FaultKind::Stuck, "torso_acc_y", with(&|row| row[1] = held[1])),
        (FaultKind::Clipped, "torso_acc", with(&|row| row[0] = row[0].min(1.1))),
        (FaultKind::Missing, "torso_gyro", with(&|row| row[3..].fill(f64::NAN))),
        (
            FaultKind::NotWorn,
            "torso_acc",
            Recording::at_rate(recording.channels().to_vec(), Time::ZERO, 50.0, on_desk).unwrap(),
        ),
    ]
}
