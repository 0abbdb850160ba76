//! What two seconds of one axis say about clipping and stillness.

use crate::support::matrix::sums::extremes;

/// A flat peak has at least this many samples, and this share of the block's.
const FLAT_SAMPLES: usize = 4;
const FLAT_SHARE: f64 = 0.04;
/// The block must span this many of the sensor's smallest steps, or repeats are ordinary.
const LEAST_STEPS: f64 = 40.0;

/// Whether a moving signal sits exactly at one of its extremes far more often than just inside it,
/// which needs no stated range. Only the samples that `is_fresh` count.
pub(super) fn is_clipped(
    values: &[f64],
    is_fresh: impl Fn(usize) -> bool,
    smallest_step: f64,
) -> bool {
    let [low, high] = extremes(values);
    let least = FLAT_SAMPLES.max((FLAT_SHARE * values.len() as f64) as usize);
    let is_flat_at = |rail: f64| {
        if values.iter().filter(|&&value| value == rail).count() < least {
            return false;
        }
        let at_rail = (0..values.len()).filter(|&at| values[at] == rail && is_fresh(at)).count();
        let near = || {
            values
                .iter()
                .filter(|&&value| value != rail && (value - rail).abs() < 0.05 * (high - low))
                .count()
        };
        at_rail >= least && at_rail > near()
    };
    high - low > LEAST_STEPS * smallest_step && (is_flat_at(low) || is_flat_at(high))
}
