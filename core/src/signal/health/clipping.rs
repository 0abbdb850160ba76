//! Whether a short block of one axis is clipped.

use crate::support::matrix::sums::extremes;

/// A flat peak has at least this many samples, and this share of the block's.
const FLAT_SAMPLES: usize = 4;
const FLAT_SHARE: f64 = 0.04;
/// The block must span this many of the sensor's smallest steps, or repeats are ordinary.
const LEAST_STEPS: f64 = 40.0;

/// Samples within this share of the block's range from an extreme are just inside it.
const NEAR_SHARE: f64 = 0.05;

/// Whether more samples lie exactly at one of the block's extremes than just inside it. This test
/// needs no stated sensor range. A sample at an extreme counts only if `is_fresh` holds for its
/// position.
pub(super) fn is_clipped(
    values: &[f64],
    is_fresh: impl Fn(usize) -> bool,
    smallest_step: f64,
) -> bool {
    let [low, high] = extremes(values);
    let least = FLAT_SAMPLES.max((FLAT_SHARE * values.len() as f64) as usize);
    let is_flat_at = |extreme: f64| {
        // This quick count settles most blocks.
        if values.iter().filter(|&&value| value == extreme).count() < least {
            return false;
        }
        let at_extreme =
            (0..values.len()).filter(|&at| values[at] == extreme && is_fresh(at)).count();
        let is_near =
            |value: f64| value != extreme && (value - extreme).abs() < NEAR_SHARE * (high - low);
        at_extreme >= least && at_extreme > values.iter().filter(|&&value| is_near(value)).count()
    };
    high - low > LEAST_STEPS * smallest_step && (is_flat_at(low) || is_flat_at(high))
}
