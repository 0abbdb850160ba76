//! Chooses the features that tell one label's events from the embedding data.

use crate::support::matrix::sums::{mean, ratio, sum_of_pairs, variance};

/// Frames are standardised, so a feature with a smaller spread is constant but for rounding errors.
const LEAST_SPREAD: f64 = 1e-5;

/// The standard deviation.
pub(super) fn spread(values: &[f64]) -> f64 {
    variance(values, mean(values)).sqrt()
}

/// The share of pairs in which the value of `first` is the larger, ties at half: Mann and Whitney's
/// U over its maximum.
fn mann_whitney(first: &[f64], second: &[f64]) -> f64 {
    let mut sorted = first.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    // Counted in half pairs, so that ties keep the sum a whole number.
    let half_pairs_above = |&value: &f64| {
        let at_least = sorted.len() - sorted.partition_point(|&other| other < value);
        let above = sorted.len() - sorted.partition_point(|&other| other <= value);
        at_least + above
    };
    let half_pairs: usize = second.iter().map(half_pairs_above).sum();
    half_pairs as f64 / (2 * first.len() * second.len()) as f64
}

/// The positions of up to `keep` columns that best tell their first `events` values from the rest,
/// best first. A column is skipped if it correlates by more than `max_correlation` with one that is
/// already selected.
pub(super) fn select(
    columns: &[Vec<f64>],
    events: usize,
    keep: usize,
    max_correlation: f64,
) -> Vec<usize> {
    let means: Vec<f64> = columns.iter().map(|column| mean(column)).collect();
    let spreads: Vec<f64> = columns.iter().map(|column| spread(column)).collect();
    // A share of 0.5 tells nothing, and one near 0 as much as one near 1.
    let merit_of =
        |column: &Vec<f64>| (mann_whitney(&column[..events], &column[events..]) - 0.5).abs();
    let merits: Vec<f64> = columns.iter().map(merit_of).collect();
    let mut ranking: Vec<usize> =
        (0..columns.len()).filter(|&at| spreads[at] > LEAST_SPREAD).collect();
    ranking.sort_by(|&a, &b| merits[b].total_cmp(&merits[a]));

    let correlation = |a: usize, b: usize| {
        let products =
            sum_of_pairs(&columns[a], &columns[b], |x, y| (x - means[a]) * (y - means[b]));
        ratio(products.abs() / columns[a].len() as f64, spreads[a] * spreads[b])
    };
    let mut selected: Vec<usize> = Vec::new();
    for next in ranking {
        if selected.len() == keep {
            break;
        }
        if selected.iter().all(|&better| correlation(next, better) <= max_correlation) {
            selected.push(next);
        }
    }
    selected
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_statistic_counts_pairs() {
        // 3 beats two and ties one, 5 beats all four, and 2 beats two.
        assert_eq!(mann_whitney(&[3.0, 5.0, 2.0], &[1.0, 3.0, 4.0, 0.0]), 8.5 / 12.0);
    }

    #[test]
    fn noise_twins_and_constants_are_passed_over() {
        let telling = vec![5.0, 6.0, 0.0, 1.0, 0.5, 0.0];
        let twin = telling.iter().map(|value| -2.0 * value).collect();
        let (noise, other) =
            (vec![0.0, 1.0, 1.0, 0.0, 0.0, 1.0], vec![0.0, 0.0, 0.0, 9.0, 1.0, 1.0]);
        assert_eq!(select(&[noise, vec![1.0; 6], telling, twin, other], 2, 2, 0.9), [2, 4]);
    }
}
