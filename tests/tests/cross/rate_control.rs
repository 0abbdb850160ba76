//! The online controller on long streams made from real gestures. `--nocapture` shows the figures.

use actrec_core::io::read_dataset;
use actrec_core::spot::{Adaptation, Config, Spotter};
use actrec_core::{Dataset, Events, Interval, Job, Recording, Registry, Time};
use actrec_tests::{assert_as_published, real_data};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// How often the test runs are repeated, which makes about five hours.
const REPEATS: usize = 24;

/// What happens to the sensors halfway.
#[derive(Clone, Copy, Debug)]
struct Change {
    /// In the manual's table.
    name: &'static str,
    /// About each channel's mean.
    gain: f64,
    /// In each channel's standard deviations.
    noise: f64,
}

const NONE: Change = Change { name: "None", gain: 1.0, noise: 0.0 };

fn prepare(preset: &str) -> (Spotter, Dataset) {
    let gestures = real_data("gestures");
    let [train, test] = ["train.csv", "test.csv"].map(|list| {
        read_dataset(gestures.join(list), &Default::default(), &mut Job::new()).unwrap()
    });
    let (labels, config) = (train.entries()[0].truth.classes(), Config::resolve(preset).unwrap());
    (Spotter::train(&train, labels, &config, &Registry::default(), &mut Job::new()).unwrap(), test)
}

/// The test runs over and over, with a little new noise each time and without the events of `absent`.
fn long_stream(test: &Dataset, change: Change, absent: &[&str]) -> (Recording, Events) {
    let first = &test.entries()[0].parts[0];
    let (width, rate, count) =
        (first.channels().len(), first.rate().unwrap(), first.times().len() as f64);
    let moments: Vec<(f64, f64)> = (0..width)
        .map(|channel| {
            let mean = first.rows().map(|(_, row)| row[channel]).sum::<f64>() / count;
            (
                mean,
                (first.rows().map(|(_, row)| (row[channel] - mean).powi(2)).sum::<f64>() / count)
                    .sqrt(),
            )
        })
        .collect();
    let (mut rng, mut samples, mut truth) =
        (ChaCha8Rng::seed_from_u64(0), Vec::new(), Events::new());
    for (repeat, entry) in
        (0..REPEATS).flat_map(|repeat| test.entries().iter().map(move |entry| (repeat, entry)))
    {
        let Change { gain, noise, .. } = if repeat < REPEATS / 2 { NONE } else { change };
        for (time, row) in entry.parts[0].rows() {
            let now = Time::from_seconds((samples.len() / width) as f64 / rate).unwrap();
            let event =
                entry.truth.iter().find(|(event, _)| (event.start..event.end).contains(&time));
            match event {
                Some((_, label)) if absent.contains(&label) => continue,
                Some((event, label)) if event.start == time => {
                    truth.push(now, now + event.duration(), label).unwrap()
                }
                _ => {}
            }
            let disturbed = |(value, (mean, spread)): (&f64, &(f64, f64))| {
                mean + gain * (value - mean)
                    + noise.max(0.02) * spread * rng.sample::<f64, _>(StandardNormal)
            };
            samples.extend(row.iter().zip(&moments).map(disturbed));
        }
    }
    (Recording::at_rate(first.channels().to_vec(), Time::ZERO, rate, samples).unwrap(), truth)
}

/// For one label, the F1 of the nearest detection, the nearest two, and so on to all.
fn f1_by_count(truth: &Events, found: &Events, label: &str) -> Vec<f64> {
    let mut events: Vec<Interval> =
        truth.iter().filter(|event| event.1 == label).map(|event| event.0).collect();
    let mut found: Vec<_> = found
        .iter()
        .zip(found.column("distance").unwrap())
        .filter(|(event, _)| event.1 == label)
        .collect();
    found.sort_by(|a, b| a.1.total_cmp(b.1));
    let total = events.len();
    let f1 = |(before, ((found, _), _)): (usize, ((Interval, &str), &f64))| {
        let is_near = |a: Time, b: Time, event: &Interval| {
            (a - b).seconds().abs() <= event.duration().seconds() / 2.0
        };
        if let Some(hit) = events.iter().position(|event| {
            is_near(event.start, found.start, event) && is_near(event.end, found.end, event)
        }) {
            events.remove(hit);
        }
        2.0 * (total - events.len()) as f64 / (total + before + 1) as f64
    };
    std::iter::once(0.0).chain(found.into_iter().enumerate().map(f1)).collect()
}

/// The mean F1 with the static threshold, with the controller, and with the best threshold.
fn compare(spotter: &Spotter, test: &Dataset, change: Change) -> [f64; 3] {
    let (recording, truth) = long_stream(test, change, &[]);
    let mean_f1 = |adaptation: Adaptation, pick: fn(Vec<f64>) -> f64| {
        let found = spotter.spot(&recording, &adaptation, &mut Job::new()).unwrap();
        spotter.labels().iter().map(|label| pick(f1_by_count(&truth, &found, label))).sum::<f64>()
            / spotter.labels().len() as f64
    };
    let of_all = |f1: Vec<f64>| f1[f1.len() - 1];
    let of_best = |f1: Vec<f64>| f1.into_iter().fold(0.0, f64::max);
    let rate = (truth.iter().len() / spotter.labels().len()) as f64
        / recording.span().unwrap().duration().seconds();
    let expected = |rate: f64| vec![rate.to_string().parse().unwrap()];
    let figures = [
        mean_f1(Adaptation::None, of_all),
        mean_f1(Adaptation::Online(expected(rate)), of_all),
        mean_f1(Adaptation::Offline(expected(3.0 * rate)), of_best),
    ];
    assert_as_published("spotting", change.name, &figures);
    figures
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_controller_recovers_half_of_what_a_change_costs_and_does_no_harm_without_one() {
    let (spotter, test) = prepare("fss");
    let [fixed, online, _] = compare(&spotter, &test, NONE);
    assert!(online >= fixed - 0.02);
    // Noise hurts the best threshold too, so no level of it opens a gap of 0.15.
    for (change, least_cost) in [
        (Change { name: "Gain 0.75", gain: 0.75, ..NONE }, 0.15),
        (Change { name: "Noise of one standard deviation", noise: 1.0, ..NONE }, 0.05),
    ] {
        let [fixed, online, best] = compare(&spotter, &test, change);
        assert!(best - fixed >= least_cost && online - fixed >= (best - fixed) / 2.0);
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_controller_invents_no_more_events_than_its_bound_allows() {
    for preset in ["fss", "default"] {
        let (spotter, test) = prepare(preset);
        let labels: Vec<&str> = spotter.labels().iter().map(String::as_str).collect();
        let (recording, _) = long_stream(&test, NONE, &labels);
        let found =
            spotter.spot(&recording, &Adaptation::Online(Vec::new()), &mut Job::new()).unwrap();
        let hours = recording.span().unwrap().duration().seconds() / 3600.0;
        for (label, limits) in labels.iter().zip(spotter.limits()) {
            let an_hour = found.iter().filter(|event| event.1 == *label).count() as f64 / hours;
            println!(
                "{preset}, {label}: {an_hour:.1} an hour over {hours:.1} h, of {:.1} allowed",
                limits.false_rate_hz * 3600.0
            );
            assert!(an_hour <= limits.false_rate_hz * 3600.0);
        }
    }
}
