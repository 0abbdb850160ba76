//! Labelled rows of features, from which transforms and classifiers learn.

use crate::support::matrix::mean_row;

/// The sizes that a classifier was trained for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    /// The number of values per row, at least 1. All values are finite.
    pub(crate) features: usize,
    /// How many consecutive feature vectors make up a row, oldest first.
    pub(crate) history: usize,
    /// At least 1.
    pub(crate) classes: usize,
}

/// Whose data an example is, so that a learner can hold out whole subjects or recordings for
/// tuning. Only equality of the numbers means anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ExampleSource {
    pub(crate) subject: u32,
    pub(crate) recording: u32,
}

/// Training examples. Every class has at least one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Examples<'a> {
    pub(crate) shape: Shape,
    pub(crate) rows: &'a [&'a [f64]],
    pub(crate) labels: &'a [u32],
    /// Positive, with a mean of 1.
    pub(crate) weights: &'a [f64],
    pub(crate) sources: &'a [ExampleSource],
}

impl<'a> Examples<'a> {
    /// Each example's row, class and weight.
    pub(crate) fn iter(self) -> impl Iterator<Item = (&'a [f64], usize, f64)> {
        let all = self.rows.iter().zip(self.labels).zip(self.weights);
        all.map(|((&row, &label), &weight)| (row, label as usize, weight))
    }

    /// Each class's weighted mean row.
    pub(crate) fn class_means(self) -> Vec<Vec<f64>> {
        let mut members = vec![Vec::new(); self.shape.classes];
        self.iter().for_each(|(row, class, weight)| members[class].push((row, weight)));
        members.into_iter().map(|members| mean_row(members.into_iter())).collect()
    }

    /// Resamples the examples of `class` to at most `most` of equal weight, at even steps of their
    /// cumulative weight. Gives their positions and that weight. An example with a large weight may
    /// be drawn several times.
    pub(crate) fn draw(self, class: usize, most: Option<usize>) -> (Vec<usize>, f64) {
        let members = || self.iter().enumerate().filter(|(_, example)| example.1 == class);
        let count = members().count().min(most.unwrap_or(usize::MAX));
        let step = members().map(|(_, (.., weight))| weight).sum::<f64>() / count as f64;
        let (mut drawn, mut passed) = (Vec::new(), 0.0);
        for (example, (.., weight)) in members() {
            passed += weight;
            drawn.resize((passed / step).round() as usize, example);
        }
        (drawn, step)
    }
}
