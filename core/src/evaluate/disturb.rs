//! What is done to test recordings to see how a chain copes.

use std::collections::BTreeMap;

use rand::Rng;
use rand_distr::Exp1;

use crate::data::{Recording, triads};
use crate::signal::random_rotation;
use crate::support::error::Result;

/// A sensor is turned anew, and a dropout lasts, for this many seconds on average.
const TURN_SECONDS: f64 = 60.0;
const DROPOUT_SECONDS: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Disturbance {
    /// Up to so many degrees.
    Rotation(f64),
    /// This share of the time.
    Dropout(f64),
}

impl Disturbance {
    /// With the same `rng`, a larger rotation comes at the same times about the same axes.
    pub(super) fn apply(self, recording: &Recording, rng: &mut impl Rng) -> Result<Recording> {
        let (channels, mut samples) = (recording.channels(), recording.samples().to_vec());
        let triads = triads(channels);
        let mut sensors = BTreeMap::<&str, Vec<_>>::new();
        triads.iter().for_each(|triad| sensors.entry(triad.sensor()).or_default().push(triad));
        for (sensor, own) in sensors {
            let columns: Vec<usize> = (0..channels.len())
                .filter(|at| {
                    own.iter().any(|triad| triad.axes.contains(at))
                        || (!sensor.is_empty()
                            && channels[*at].name.starts_with(&format!("{sensor}_")))
                })
                .collect();
            let (mut until, mut rotation, mut is_out) = (None::<f64>, None, true);
            for (time, row) in
                recording.times().iter().zip(samples.chunks_exact_mut(channels.len()))
            {
                let now = (*time - recording.times()[0]).seconds();
                while until.is_none_or(|until| until <= now) {
                    let mean = match self {
                        Self::Rotation(degrees) => {
                            rotation = until.map(|_| random_rotation(degrees, rng));
                            TURN_SECONDS
                        }
                        Self::Dropout(share) => {
                            is_out = !is_out;
                            DROPOUT_SECONDS * if is_out { 1.0 } else { (1.0 - share) / share }
                        }
                    };
                    // After a long pause, it goes on from there.
                    until = Some(
                        until.unwrap_or(0.0).max(now - TURN_SECONDS)
                            + mean * rng.sample::<f64, _>(Exp1),
                    );
                }
                match (self, rotation) {
                    (Self::Dropout(_), _) if is_out => {
                        columns.iter().for_each(|&at| row[at] = f64::NAN)
                    }
                    (_, Some(rotation)) => {
                        own.iter().for_each(|triad| triad.set(row, rotation * triad.vector(row)))
                    }
                    _ => {}
                }
            }
        }
        Recording::new(channels.to_vec(), recording.times().to_vec(), samples)
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;
    use rand::SeedableRng;

    use super::*;
    use crate::data::{Channel, Time};

    fn disturbed(disturbance: Disturbance) -> Recording {
        let channels = ["a_acc_x", "a_acc_y", "a_acc_z", "a_mag_x", "a_mag_y", "a_mag_z"]
            .map(Channel::from_heading);
        let still = Recording::at_rate(
            channels.into(),
            Time::ZERO,
            10.0,
            [1.0, 0.0, 0.0].repeat(2 * 36_000),
        )
        .unwrap();
        disturbance.apply(&still, &mut rand_chacha::ChaCha8Rng::seed_from_u64(0)).unwrap()
    }

    #[test]
    fn a_sensor_turns_as_a_whole_and_no_further_than_asked() {
        let turned = disturbed(Disturbance::Rotation(40.0));
        assert!(turned.rows().all(|(_, row)| row[..3] == row[3..]));
        let largest = turned
            .rows()
            .map(|(_, row)| DVec3::from_slice(row).angle_between(DVec3::X).to_degrees())
            .fold(0.0, f64::max);
        assert!((30.0..=40.0).contains(&largest), "{largest}");
    }

    #[test]
    fn dropouts_take_their_share() {
        let missing = |share| {
            disturbed(Disturbance::Dropout(share)).rows().filter(|row| row.1[0].is_nan()).count()
                as f64
                / 36_000.0
        };
        assert!(missing(0.0) == 0.0 && (missing(0.3) - 0.3).abs() < 0.03);
    }
}
