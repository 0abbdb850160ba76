//! A few centres that stand for many rows.

use crate::support::matrix::mean_row;
use crate::support::matrix::sums::squared_distance;

const ROUNDS: usize = 12;

/// The position of the centre nearest to `row`, and its squared distance.
pub(super) fn nearest(centres: &[Vec<f64>], row: &[f64]) -> (usize, f64) {
    let distances = centres.iter().map(|centre| squared_distance(centre, row)).enumerate();
    distances.fold((0, f64::INFINITY), |(best, least), (position, distance)| {
        if distance < least { (position, distance) } else { (best, least) }
    })
}

/// Up to `count` centres by k-means, started from evenly spaced rows, of which there is at least
/// one.
pub(super) fn centres(rows: &[&[f64]], count: usize) -> Vec<Vec<f64>> {
    let count = count.clamp(1, rows.len());
    let mut centres: Vec<Vec<f64>> =
        (0..count).map(|at| rows[at * rows.len() / count].to_vec()).collect();
    for _ in 0..ROUNDS {
        let mut members = vec![Vec::new(); centres.len()];
        for &row in rows {
            let (centre, _) = nearest(&centres, row);
            members[centre].push((row, 1.0));
        }
        // A centre that has attracted no row is dropped.
        centres = members
            .into_iter()
            .filter(|rows| !rows.is_empty())
            .map(|rows| mean_row(rows.into_iter()))
            .collect();
    }
    centres
}
