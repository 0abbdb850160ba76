//! The checks of an extractor.

use std::collections::HashSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::ensure::{Check, ensure, ensure_same, ensure_same_in_parallel};
use crate::data::Channel;
use crate::features::{Blueprint, Extractor, Input};
use crate::signal::Windows;
use crate::support::error::Result;
use crate::support::matrix::all_finite;
use crate::support::scratch::Scratch;

pub(super) const CHECKS: &[Check<dyn Blueprint>] = &[
    ("names", names),
    ("repeatability", repeatability),
    ("batch-independence", batch_independence),
    ("constant-windows", |blueprint| flat(blueprint, &[0.1, -9.81, 1e9])),
    ("zero-windows", |blueprint| flat(blueprint, &[0.0])),
    ("shortest-windows", shortest_windows),
    ("parallel-use", parallel_use),
];

const HEADINGS: [&str; 7] = [
    "torso_acc_x (g)",
    "torso_acc_y (g)",
    "torso_acc_z (g)",
    "wrist_gyro_x (rad/s)",
    "wrist_gyro_y (rad/s)",
    "wrist_gyro_z (rad/s)",
    "heart_rate (bpm)",
];
/// Where those lie in the buffer: out of order and with one left out, as a selection has them.
const LANES: [usize; 7] = [7, 0, 1, 3, 4, 5, 2];
const RATE: f64 = 50.0;
const LENGTH: usize = 128;
const HOP: usize = 37;
const WINDOWS: usize = 12;
const STRIDE: usize = LENGTH + HOP * WINDOWS;
const SAMPLES: usize = STRIDE * 8;

fn noise(seed: usize) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed as u64);
    (0..SAMPLES).map(|_| rng.random_range(-1.0..2.0)).collect()
}

struct PreparedExtractor {
    extractor: Box<dyn Extractor>,
    names: Vec<String>,
    length: usize,
}

impl PreparedExtractor {
    fn new(blueprint: &dyn Blueprint, length: usize) -> Result<Self> {
        let channels = &HEADINGS.map(Channel::from_heading);
        let (extractor, names) = blueprint.prepare(Input { channels, rate: RATE, length })?;
        Ok(Self { extractor, names, length })
    }

    /// The windows' finite features, asked for in batches of `batch`.
    fn features(&self, samples: &[f64], batch: usize) -> Result<Vec<f64>> {
        ensure(!self.names.is_empty(), "it names no feature for two triads and a heart rate")?;
        let mut rows = vec![f64::NAN; WINDOWS * self.names.len()];
        let mut scratch = Scratch::default();
        for (index, out) in rows.chunks_mut(batch * self.names.len()).enumerate() {
            let windows = Windows {
                samples: &samples[index * batch * HOP..],
                channel_stride: STRIDE,
                channels: &LANES,
                hop: HOP,
                length: self.length,
            };
            self.extractor.extract(windows, out, &mut scratch)?;
        }
        ensure(all_finite(&rows), "a named feature is not finite, or was not written")?;
        Ok(rows)
    }
}

fn names(blueprint: &dyn Blueprint) -> Result<()> {
    let prepared = PreparedExtractor::new(blueprint, LENGTH)?;
    let mut seen = HashSet::new();
    let are_sound = prepared.names.iter().all(|name| !name.is_empty() && seen.insert(name));
    ensure(are_sound, "a feature's name is empty or repeated")?;
    prepared.features(&noise(0), WINDOWS).map(drop)
}

fn repeatability(blueprint: &dyn Blueprint) -> Result<()> {
    let first = PreparedExtractor::new(blueprint, LENGTH)?;
    let second = PreparedExtractor::new(blueprint, LENGTH)?;
    ensure(first.names == second.names, "the names differ from time to time")?;
    let expected = first.features(&noise(0), WINDOWS)?;
    for prepared in [first, second] {
        let again = prepared.features(&noise(0), WINDOWS)?;
        ensure_same(&again, &expected, "the same windows give different features")?;
    }
    Ok(())
}

fn batch_independence(blueprint: &dyn Blueprint) -> Result<()> {
    let prepared = PreparedExtractor::new(blueprint, LENGTH)?;
    let samples = noise(0);
    let whole = prepared.features(&samples, WINDOWS)?;
    for batch in [1, 5] {
        let features = prepared.features(&samples, batch)?;
        ensure_same(&features, &whole, "a window's features depend on its batch")?;
    }
    Ok(())
}

fn flat(blueprint: &dyn Blueprint, levels: &[f64]) -> Result<()> {
    let prepared = PreparedExtractor::new(blueprint, LENGTH)?;
    for &level in levels {
        prepared.features(&vec![level; SAMPLES], WINDOWS)?;
    }
    Ok(())
}

/// It may refuse a length beforehand, but the three shortest that it accepts must work.
fn shortest_windows(blueprint: &dyn Blueprint) -> Result<()> {
    let accepted = (1..=LENGTH).filter_map(|length| PreparedExtractor::new(blueprint, length).ok());
    let shortest: Vec<PreparedExtractor> =
        accepted.filter(|it| !it.names.is_empty()).take(3).collect();
    ensure(!shortest.is_empty(), &format!("it accepts no window of up to {LENGTH} samples"))?;
    for prepared in shortest {
        for samples in [noise(0), vec![0.0; SAMPLES]] {
            let place = format!("windows of {} samples", prepared.length);
            prepared.features(&samples, WINDOWS).map_err(|error| error.at(place))?;
        }
    }
    Ok(())
}

fn parallel_use(blueprint: &dyn Blueprint) -> Result<()> {
    let prepared = PreparedExtractor::new(blueprint, LENGTH)?;
    ensure_same_in_parallel(|number| prepared.features(&noise(number), WINDOWS))
}
