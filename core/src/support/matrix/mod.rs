//! Dense linear algebra whose results depend on neither the threads nor the batch.

mod covariance;
pub(crate) mod sums;
mod triangle;

pub(crate) use covariance::{Deviation, check_size, sum_of_squares};
pub(crate) use triangle::Triangle;

/// `value`, kept small enough that sums of squares stay finite.
#[inline]
pub(crate) fn bounded(value: f64) -> f64 {
    value.clamp(-1e100, 1e100)
}

/// The position of the first value that `is_wanted`; quick where there is usually none.
#[inline]
pub(crate) fn find_rare(values: &[f64], is_wanted: impl Fn(f64) -> bool) -> Option<usize> {
    // Without an early exit the first pass is vectorised.
    let is_there = values.iter().fold(false, |any, &value| any | is_wanted(value));
    is_there.then(|| values.iter().position(|&value| is_wanted(value))).flatten()
}

pub(crate) fn has_nan(values: &[f64]) -> bool {
    find_rare(values, f64::is_nan).is_some()
}

pub(crate) fn all_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

/// The weighted mean of at least one row. It is taken about the first, so a constant is exact.
pub(crate) fn mean_row<'a>(rows: impl Iterator<Item = (&'a [f64], f64)>) -> Vec<f64> {
    let mut rows = rows.peekable();
    let origin = rows.peek().map_or(&[][..], |first| first.0);
    let (mut sums, mut total) = (vec![0.0; origin.len()], 0.0);
    for (row, weight) in rows {
        total += weight;
        for ((sum, &value), &origin) in sums.iter_mut().zip(row).zip(origin) {
            *sum += weight * (bounded(value) - bounded(origin));
        }
    }
    origin.iter().zip(sums).map(|(&origin, sum)| bounded(origin) + sum / total).collect()
}
