//! Division that is undefined, not infinite, when there is nothing to divide by.

/// `part / whole`, or `None` unless `whole` is positive.
pub(super) fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}
