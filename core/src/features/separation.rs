//! How well each feature tells the classes apart on its own.

use crate::data::Examples;
use crate::support::matrix::sums::ratio;

/// For each feature, the share of its variance that lies between the classes' means, from 0 to 1.
/// It ranks features as the F statistic of an analysis of variance does.
pub(crate) fn separation(examples: Examples<'_>) -> Vec<f64> {
    let (width, origin) = (examples.shape.features, examples.rows[0]);
    let mut class_weights = vec![0.0; examples.shape.classes];
    let (mut sums, mut squares) = (vec![0.0; width * class_weights.len()], vec![0.0; width]);
    for ((row, &label), &weight) in examples.rows.iter().zip(examples.labels).zip(examples.weights)
    {
        class_weights[label as usize] += weight;
        let sums = sums[label as usize * width..].iter_mut().zip(&mut squares);
        for ((sum, square), (value, origin)) in sums.zip(row.iter().zip(origin)) {
            *sum += weight * (value - origin);
            *square += weight * (value - origin) * (value - origin);
        }
    }
    let total_weight: f64 = class_weights.iter().sum();
    let share = |feature: usize| {
        let of_classes = || sums[feature..].iter().step_by(width).zip(&class_weights);
        let of_mean = of_classes().map(|(sum, _)| sum).sum::<f64>().powi(2) / total_weight;
        let between: f64 = of_classes().map(|(sum, weight)| sum * sum / weight).sum();
        ratio(between - of_mean, squares[feature] - of_mean).clamp(0.0, 1.0)
    };
    (0..width).map(share).collect()
}

/// The positions, rising, of the `count` features with the most [`separation`].
pub(crate) fn most_telling(examples: Examples<'_>, count: usize) -> Vec<usize> {
    let merits = separation(examples);
    let mut features: Vec<usize> = (0..merits.len()).collect();
    features.sort_by(|&a, &b| merits[b].total_cmp(&merits[a]));
    features.truncate(count);
    features.sort_unstable();
    features
}
