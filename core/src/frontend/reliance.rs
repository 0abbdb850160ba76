//! Which faults in a recording matter to a front end.
//!
//! This is found by experiment, so it holds for plugins too: a short probe of noise is changed in
//! one way at a time, to see whether its features change.

use std::sync::Arc;

use rand::Rng;

use super::prepared::Frontend;
use super::table::FeatureTable;
use crate::data::{Recording, Time};
use crate::familiarity::{Group, Reliance};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::wearer::Calibrator;

/// With more groups the probes would take long, and every fault is taken to matter.
const MOST_PROBED_GROUPS: usize = 64;
/// The relative change in a feature that rounding may explain.
const TOLERANCE: f64 = 1e-4;

struct Probe<'a> {
    frontend: &'a Arc<Frontend>,
    task: Task<'a>,
    samples: Vec<f64>,
    /// `None` if the front end refuses the probe.
    features: Option<Vec<f64>>,
}

impl Frontend {
    /// What the features rely on, for each [`Group`] of the channels.
    pub(crate) fn reliance(self: &Arc<Self>, task: Task<'_>) -> Result<Vec<Reliance>> {
        let groups = Group::all_of(&self.channels);
        // The rule for falls looks at posture, and is no feature.
        let mut reliance = if groups.len() > MOST_PROBED_GROUPS || self.config.falls.is_some() {
            vec![Reliance::FULL; groups.len()]
        } else {
            let probe = Probe::new(self, task.part(0.0));
            groups.iter().map(|group| probe.reliance_on(group, &groups)).collect()
        };
        task.check()?;

        // A calibration that is told which way is up turns a sensor back from any orientation.
        let told = self.config.calibration.iter().filter(|config| config.reference.is_some());
        for config in told {
            let calibrator = Calibrator::new(&self.channels, config)?;
            for (group, uses) in groups.iter().zip(&mut reliance) {
                // A sensor without a name goes by that of its accelerometer.
                let is_named = |name| groups.iter().any(|it| it.sensor.as_deref() == Some(name));
                let sensor = Some(calibrator.sensor()).filter(|name| is_named(*name));
                if group.sensor.as_deref() == Some(sensor.unwrap_or("")) {
                    (uses.axis_order, uses.axis_signs) = (false, false);
                }
            }
        }
        Ok(reliance)
    }
}

impl<'a> Probe<'a> {
    fn new(frontend: &'a Arc<Frontend>, task: Task<'a>) -> Self {
        let mut rng = task.with_seed(0).rng();
        let row_count = frontend.geometry().reach() + frontend.geometry().length + 2;
        // Each channel gets an offset and a spread of its own, so that no two are alike.
        let shapes: Vec<[f64; 2]> = (frontend.channels.iter())
            .map(|_| [rng.random_range(0.3..0.8), rng.random_range(0.1..0.4)])
            .collect();
        let samples = (shapes.iter().cycle().take(row_count * shapes.len()))
            .map(|[offset, spread]| offset + spread * rng.random_range(-1.0..1.0))
            .collect();
        let mut probe = Self { frontend, task, samples, features: None };
        probe.features = probe.features_of(probe.samples.clone());
        probe
    }

    fn features_of(&self, samples: Vec<f64>) -> Option<Vec<f64>> {
        let Frontend { channels, rate, .. } = &**self.frontend;
        let recording = Recording::at_rate(channels.clone(), Time::ZERO, *rate, samples).ok()?;
        let table = FeatureTable::compute(self.frontend, &recording, self.task).ok()?.table;
        Some(table.values().to_vec()).filter(|values| !values.is_empty())
    }

    /// Whether the features change once `change` is made to each of `groups` in every row.
    fn notices(&self, groups: &[&Group], change: impl Fn(&mut [f64])) -> bool {
        let mut samples = self.samples.clone();
        for row in samples.chunks_exact_mut(self.frontend.channels.len()) {
            for group in groups {
                let mut values = [0.0; 3];
                let values = &mut values[..group.channels.len()];
                values.iter_mut().zip(&group.channels).for_each(|(value, &at)| *value = row[at]);
                change(values);
                values.iter().zip(&group.channels).for_each(|(value, &at)| row[at] = *value);
            }
        }
        let (Some(before), Some(after)) = (&self.features, self.features_of(samples)) else {
            return true;
        };
        let is_same = |(a, b): (&f64, &f64)| (a - b).abs() <= TOLERANCE * (a.abs() + 0.01);
        before.len() != after.len() || !before.iter().zip(&after).all(is_same)
    }

    fn reliance_on(&self, group: &Group, all: &[Group]) -> Reliance {
        let sensor: Vec<&Group> = all.iter().filter(|it| it.shares_sensor_with(group)).collect();
        let is_triad = !sensor.is_empty();
        // Half turns about z and about x, which between them flip every axis and every pair.
        let notices_flips = |groups: &[&Group]| {
            [0..2, 1..3].into_iter().any(|axes| {
                self.notices(groups, |it| it[axes.clone()].iter_mut().for_each(|it| *it = -*it))
            })
        };
        Reliance {
            size: self.notices(&[group], |it| it.iter_mut().for_each(|value| *value *= 3.0)),
            offset: self.notices(&[group], |it| it.iter_mut().for_each(|value| *value += 1.0)),
            axis_order: is_triad && self.notices(&sensor, |values| values.rotate_left(1)),
            axis_signs: is_triad && notices_flips(&sensor),
            own_axis_signs: is_triad && notices_flips(&[group]),
        }
    }
}
