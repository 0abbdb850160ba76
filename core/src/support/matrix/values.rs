//! Checks, bounds and means of plain slices.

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
    if is_there { values.iter().position(|&value| is_wanted(value)) } else { None }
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
    let origin = rows.peek().map_or(&[][..], |&(row, _)| row);
    let mut sums = vec![0.0; origin.len()];
    let mut total = 0.0;
    for (row, weight) in rows {
        total += weight;
        for ((sum, &value), &origin) in sums.iter_mut().zip(row).zip(origin) {
            *sum += weight * (bounded(value) - bounded(origin));
        }
    }
    origin.iter().zip(sums).map(|(&origin, sum)| bounded(origin) + sum / total).collect()
}
