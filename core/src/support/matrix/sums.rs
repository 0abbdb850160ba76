//! Sums in one fixed order that the compiler can vectorise.

use std::hint::black_box;

const LANES: usize = 4;

/// The sum of `term` over `values`.
#[inline(always)]
pub(crate) fn sum_of(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    sum_of_pairs(values, values, |value, _| term(value))
}

/// The sum of `term` over the pairs of `left` and `right`, as far as both reach.
#[inline(always)]
pub(crate) fn sum_of_pairs(left: &[f64], right: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let len = left.len().min(right.len());
    let (left_blocks, left_rest) = left[..len].as_chunks::<LANES>();
    let (right_blocks, right_rest) = right[..len].as_chunks::<LANES>();
    let mut sum = 0.0;
    if !left_blocks.is_empty() {
        let mut lanes = [0.0; LANES];
        for at in 0..left_blocks.len() {
            for (lane, sum) in lanes.iter_mut().enumerate() {
                *sum += term(left_blocks[at][lane], right_blocks[at][lane]);
            }
        }
        // A compiler that sees how the lanes are added up leaves the loop above scalar.
        let lanes = black_box(lanes);
        sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    }
    for at in 0..left_rest.len() {
        sum += term(left_rest[at], right_rest[at]);
    }
    sum
}

/// The squared Euclidean distance, as far as both rows reach.
#[inline(always)]
pub(crate) fn squared_distance(left: &[f64], right: &[f64]) -> f64 {
    sum_of_pairs(left, right, |left, right| (left - right) * (left - right))
}

/// The mean, taken about the first value: exact for a constant, and stable under a large offset.
#[inline(always)]
pub(crate) fn mean(values: &[f64]) -> f64 {
    values[0] + sum_of(values, |value| value - values[0]) / values.len() as f64
}

/// The mean of the squared distances from `mean`.
#[inline(always)]
pub(crate) fn variance(values: &[f64], mean: f64) -> f64 {
    sum_of(values, |value| (value - mean) * (value - mean)) / values.len() as f64
}

/// The lowest and the highest of `values`, which hold no NaN.
#[inline(always)]
pub(crate) fn extremes(values: &[f64]) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| {
        [if value < low { value } else { low }, if value > high { value } else { high }]
    };
    let (blocks, rest) = values.as_chunks::<LANES>();
    let mut lows = [values[0]; LANES];
    let mut highs = [values[0]; LANES];
    for block in blocks {
        for lane in 0..LANES {
            [lows[lane], highs[lane]] = widen([lows[lane], highs[lane]], block[lane]);
        }
    }
    lows.iter().chain(&highs).chain(rest).copied().fold([values[0]; 2], widen)
}

/// The quotient, or 0 where a constant signal leaves it undefined.
#[inline(always)]
pub(crate) fn ratio(numerator: f64, denominator: f64) -> f64 {
    if denominator >= f64::MIN_POSITIVE { numerator / denominator } else { 0.0 }
}

/// The least-squares slope per sample, of at least two values.
pub(crate) fn slope(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    // Positions are counted from the middle. Their squares then sum to n (n^2 - 1) / 12.
    let first_place = -(count - 1.0) / 2.0;
    let weighted: f64 = (0..)
        .zip(values)
        .map(|(at, value)| (first_place + f64::from(at)) * (value - values[0]))
        .sum();
    weighted * 12.0 / (count * (count * count - 1.0))
}
