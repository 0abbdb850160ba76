//! Operations on one row's scores.

/// The position of the highest score; of equal ones, the first.
pub(crate) fn best(scores: &[f64]) -> usize {
    (1..scores.len()).fold(0, |best, at| if scores[at] > scores[best] { at } else { best })
}

/// Turns log-likelihoods into probabilities.
pub(crate) fn softmax(scores: &mut [f64]) {
    // Taking off the highest keeps the exponentials from overflowing.
    let top = scores[best(scores)];
    for score in scores.iter_mut() {
        *score = (*score - top).exp();
    }
    normalize(scores);
}

/// Scales `values` to a sum of 1.
pub(super) fn normalize(values: &mut [f64]) {
    let total: f64 = values.iter().sum();
    for value in values {
        *value /= total;
    }
}
