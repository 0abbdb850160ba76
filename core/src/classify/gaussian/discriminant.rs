//! Linear and quadratic discriminant analysis: one covariance for all classes, or one each.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::moments::{ClassMoments, ShrinkageSettings, score_at};
use crate::classify::scores::softmax;
use crate::classify::traits::{Classifier, Learner};
use crate::data::{Examples, Shape};
use crate::features::most_telling;
use crate::support::config::check_range;
use crate::support::encoding::{decode, encode, ensure_stored};
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::matrix::sums::squared_distance;
use crate::support::matrix::{
    Deviation, Triangle, all_finite, bounded, check_size, sum_of_squares,
};
use crate::support::scratch::{Scratch, zeroed};

/// Rows scored together, few enough to stay in the cache.
const BLOCK: usize = 32;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::classify) struct DiscriminantConfig {
    shrinkage: f64,
    /// The most examples of a class to learn from. They weigh as much as all of the class.
    class_sample: Option<usize>,
    /// The most features to use: those that best tell the classes apart, each on its own.
    max_features: Option<usize>,
    /// Whether features are taken as uncorrelated within a class.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    diagonal: bool,
}

impl Default for DiscriminantConfig {
    fn default() -> Self {
        Self {
            shrinkage: ShrinkageSettings::default().shrinkage,
            class_sample: None,
            max_features: None,
            diagonal: false,
        }
    }
}

impl DiscriminantConfig {
    fn learner(self, is_linear: bool) -> Result<Arc<dyn Learner>> {
        ShrinkageSettings { shrinkage: self.shrinkage }.checked_shrinkage()?;
        check_range("class_sample", self.class_sample.unwrap_or(1), 1..=100_000_000)?;
        check_range("max_features", self.max_features.unwrap_or(1), 1..=1_000_000)?;
        Ok(Arc::new(Discriminant { config: self, is_linear }))
    }
}

struct Discriminant {
    config: DiscriminantConfig,
    is_linear: bool,
}

pub(in crate::classify) fn lda(config: DiscriminantConfig) -> Result<Arc<dyn Learner>> {
    config.learner(true)
}

pub(in crate::classify) fn qda(config: DiscriminantConfig) -> Result<Arc<dyn Learner>> {
    config.learner(false)
}

#[derive(Serialize, Deserialize)]
struct DiscriminantClassifier {
    /// Those of a row's values that are used; `None` is all.
    columns: Option<Vec<usize>>,
    centre: Vec<f64>,
    groups: Vec<CovarianceGroup>,
}

/// Consecutive classes that share a covariance.
#[derive(Serialize, Deserialize)]
struct CovarianceGroup {
    /// Turns Mahalanobis distances into Euclidean ones. `None` for a diagonal covariance.
    whitening: Option<Triangle>,
    /// What does that for a diagonal covariance: 1 over each feature's spread.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    scales: Vec<f64>,
    classes: Vec<WhitenedClass>,
}

impl CovarianceGroup {
    fn whiten(&self, rows: &[f64], out: &mut [f64]) {
        match &self.whitening {
            Some(whitening) => whitening.multiply(rows, out),
            None => {
                for ((out, value), scale) in
                    out.iter_mut().zip(rows).zip(self.scales.iter().cycle())
                {
                    *out = value * scale;
                }
            }
        }
    }

    fn takes_rows_of(&self, width: usize) -> bool {
        let has_scales = self.scales.len() == width && all_finite(&self.scales);
        self.whitening.as_ref().map_or(has_scales, |whitening| whitening.size() == width)
    }
}

#[derive(Serialize, Deserialize)]
struct WhitenedClass {
    /// Centred and whitened.
    mean: Vec<f64>,
    /// The score at the mean.
    peak: f64,
}

impl Learner for Discriminant {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let Some(most) = self.config.class_sample else { return self.fit_all(examples, task) };
        let mut rows = Vec::new();
        let mut labels = Vec::new();
        let mut weights = Vec::new();
        let mut sources = Vec::new();
        for class in 0..examples.shape.classes {
            let (drawn, weight) = examples.draw(class, Some(most));
            sources.extend(drawn.iter().map(|&at| examples.sources[at]));
            rows.extend(drawn.into_iter().map(|at| examples.rows[at]));
            labels.resize(rows.len(), class as u32);
            weights.resize(rows.len(), weight);
        }
        let sample = Examples {
            rows: &rows,
            labels: &labels,
            weights: &weights,
            sources: &sources,
            ..examples
        };
        self.fit_all(sample, task)
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        let stored: DiscriminantClassifier = decode(state)?;
        let width = stored.columns.as_ref().map_or(shape.features, Vec::len);
        let is_row = |row: &[f64]| row.len() == width && all_finite(row);
        let classes = || stored.groups.iter().flat_map(|group| &group.classes);
        let fits = width > 0
            && stored.columns.iter().flatten().all(|&column| column < shape.features)
            && is_row(&stored.centre)
            && stored.groups.iter().all(|group| group.takes_rows_of(width))
            && classes().count() == shape.classes
            && classes().all(|class| is_row(&class.mean) && class.peak.is_finite());
        ensure_stored(fits, "the means and covariances")?;
        Ok(Box::new(stored))
    }
}

impl Discriminant {
    /// Learns from every one of `examples`.
    fn fit_all(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let Some(features) =
            self.config.max_features.filter(|&most| most < examples.shape.features)
        else {
            return Ok(Box::new(self.gaussians(examples, task)?));
        };
        let columns = most_telling(examples, features);
        let kept = examples.rows.iter().flat_map(|row| columns.iter().map(|&column| row[column]));
        let mut values = Vec::with_capacity(examples.rows.len() * features);
        values.extend(kept);
        let shape = Shape { features, ..examples.shape };
        let rows: Vec<&[f64]> = values.chunks_exact(features).collect();
        let gaussians = self.gaussians(Examples { shape, rows: &rows, ..examples }, task)?;
        Ok(Box::new(DiscriminantClassifier { columns: Some(columns), ..gaussians }))
    }

    fn gaussians(&self, examples: Examples<'_>, task: Task<'_>) -> Result<DiscriminantClassifier> {
        let classes = examples.shape.classes;
        // LDA has one covariance for all classes, and QDA one per class.
        let size = if self.is_linear { classes } else { 1 };
        let groups: Vec<_> = (0..classes).step_by(size).map(|first| first..first + size).collect();
        if !self.config.diagonal {
            check_size(examples.shape.features, groups.len())?;
        }
        let moments = ClassMoments::new(examples);
        let groups =
            task.map(&groups, |group, task| self.group(examples, &moments, group, task))?;
        Ok(DiscriminantClassifier { columns: None, centre: moments.centre, groups })
    }

    fn group(
        &self,
        examples: Examples<'_>,
        moments: &ClassMoments,
        classes: &Range<usize>,
        task: Task<'_>,
    ) -> Result<CovarianceGroup> {
        let (mut group, log_determinant) = if self.config.diagonal {
            self.diagonal_group(moments, classes)
        } else {
            self.full_group(examples, moments, classes, task)?
        };
        for class in classes.clone() {
            let centred: Vec<f64> = centred(moments.means[class].iter(), &moments.centre).collect();
            let mut mean = vec![0.0; centred.len()];
            group.whiten(&centred, &mut mean);
            group.classes.push(WhitenedClass { mean, peak: moments.peak(class, log_determinant) });
        }
        Ok(group)
    }

    /// The group that `classes` are yet to join, and the log-determinant of its covariance.
    fn diagonal_group(
        &self,
        moments: &ClassMoments,
        classes: &Range<usize>,
    ) -> (CovarianceGroup, f64) {
        let variances =
            if self.is_linear { &moments.pooled } else { &moments.variances[classes.start] };
        let mut scales = Vec::new();
        let mut log_determinant = 0.0;
        for (at, &variance) in variances.iter().enumerate() {
            let variance = moments.regularised(at, variance, self.config.shrinkage);
            scales.push(if moments.varies(at) { variance.sqrt().recip() } else { 0.0 });
            log_determinant += variance.ln();
        }
        (CovarianceGroup { whitening: None, scales, classes: Vec::new() }, log_determinant)
    }

    /// As [`Self::diagonal_group`], with a full covariance.
    fn full_group(
        &self,
        examples: Examples<'_>,
        moments: &ClassMoments,
        classes: &Range<usize>,
        task: Task<'_>,
    ) -> Result<(CovarianceGroup, f64)> {
        let width = examples.shape.features;
        let total: f64 = moments.class_weights[classes.clone()].iter().sum();
        let mut deviations = Vec::new();
        for (row, class, weight) in examples.iter() {
            if classes.contains(&class) {
                deviations.push(Deviation {
                    row,
                    mean: &moments.means[class],
                    weight: weight / total,
                });
            }
        }
        let covariance = sum_of_squares(&deviations, width, task)?;
        let (whitening, log_determinant) = self.whitening(covariance, moments)?;
        let group =
            CovarianceGroup { whitening: Some(whitening), scales: Vec::new(), classes: Vec::new() };
        Ok((group, log_determinant))
    }

    /// The inverse Cholesky factor of the regularised covariance, and its log-determinant.
    fn whitening(
        &self,
        mut covariance: DMatrix<f64>,
        moments: &ClassMoments,
    ) -> Result<(Triangle, f64)> {
        let width = covariance.nrows();
        let variances = covariance.diagonal();
        covariance *= 1.0 - self.config.shrinkage;
        for (at, &variance) in variances.iter().enumerate() {
            covariance[(at, at)] = moments.regularised(at, variance, self.config.shrinkage);
        }
        let singular = || Error::data("a covariance is singular; raise the classifier's shrinkage");
        let factor = covariance.cholesky().ok_or_else(singular)?.unpack();
        let mut inverse = DMatrix::identity(width, width);
        for at in 0..width {
            // Above the diagonal the inverse is zero.
            let corner = factor.view_range(at.., at..);
            corner.solve_lower_triangular_mut(&mut inverse.view_range_mut(at.., at));
        }
        // A feature that was constant in training adds nothing to a distance, whatever its value.
        let entry = |row, column| if moments.varies(row) { inverse[(row, column)] } else { 0.0 };
        let log_determinant = factor.diagonal().iter().map(|root| 2.0 * root.ln()).sum();
        Ok((Triangle::from_fn(width, entry), log_determinant))
    }
}

fn centred<'a>(row: impl Iterator<Item = &'a f64>, centre: &[f64]) -> impl Iterator<Item = f64> {
    row.zip(centre).map(|(&value, centre)| bounded(value) - centre)
}

impl DiscriminantClassifier {
    /// Appends the used values of `row`, less the centre.
    fn push_centred(&self, row: &[f64], out: &mut Vec<f64>) {
        match &self.columns {
            None => out.extend(centred(row.iter(), &self.centre)),
            Some(columns) => out.extend(centred(columns.iter().map(|&at| &row[at]), &self.centre)),
        }
    }
}

impl Classifier for DiscriminantClassifier {
    fn score(&self, rows: &[f64], scores: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        let [inputs, whitened] = scratch.get::<[Vec<f64>; 2]>();
        let width = self.centre.len();
        let classes: usize = self.groups.iter().map(|group| group.classes.len()).sum();
        // A whole row's length is not stored, so it is worked out from the number of rows.
        let Some(length) = rows.len().checked_div(scores.len() / classes) else { return Ok(()) };
        for (rows, scores) in rows.chunks(BLOCK * length).zip(scores.chunks_mut(BLOCK * classes)) {
            inputs.clear();
            for row in rows.chunks_exact(length) {
                self.push_centred(row, inputs);
            }
            let whitened = zeroed(whitened, inputs.len());
            let mut first = 0;
            for group in &self.groups {
                group.whiten(inputs, whitened);
                for (row, scores) in whitened.chunks_exact(width).zip(scores.chunks_mut(classes)) {
                    for (score, class) in scores[first..].iter_mut().zip(&group.classes) {
                        *score = score_at(class.peak, squared_distance(row, &class.mean));
                    }
                }
                first += group.classes.len();
            }
        }
        Ok(())
    }

    fn to_probabilities(&self, scores: &mut [f64]) {
        softmax(scores);
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(self)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::data::reference::{Reference, assert_close};

    #[test]
    fn only_the_most_telling_features_count() {
        let (mut alone, mut widened) = (Reference::load(), Reference::load());
        let telling =
            |(row, &label): (&Vec<f64>, &u32)| vec![f64::from(label) + 0.01 * row[0].sin()];
        alone.rows = alone.rows.iter().zip(&alone.labels).map(telling).collect();
        alone.queries = alone.queries.iter().zip([0, 1, 2].iter().cycle()).map(telling).collect();
        for (rows, added) in
            [(&mut widened.rows, &alone.rows), (&mut widened.queries, &alone.queries)]
        {
            rows.iter_mut().zip(added).for_each(|(row, added)| row.insert(1, added[0]));
        }
        for kind in ["lda", "qda"] {
            let found = widened.scored(&json!({"kind": kind, "max_features": 1}), true).1;
            assert_close(&found, &alone.scored(&json!({"kind": kind}), true).1, kind);
        }
    }

    #[test]
    fn a_sample_of_repeated_examples_gives_about_the_same_model() {
        let (plain, mut tripled) = (Reference::load(), Reference::load());
        let labels = &plain.labels;
        tripled.rows = plain.rows.iter().flat_map(|row| vec![row.clone(); 3]).collect();
        tripled.labels = labels.iter().flat_map(|&label| [label; 3]).collect();
        tripled.weights = vec![1.0; tripled.labels.len()];
        // The largest class is thinned to one of each three, and the others are sampled unevenly.
        let count = |class: u32| labels.iter().filter(|&&label| label == class).count();
        let config = json!({"kind": "lda", "class_sample": (0..3).map(count).max()});
        let (found, expected) = (
            tripled.probabilities(&config, false),
            plain.probabilities(&json!({"kind": "lda"}), false),
        );
        let mean_error = found.iter().zip(&expected).map(|(a, b)| (a - b).abs()).sum::<f64>()
            / found.len() as f64;
        assert!(mean_error < 0.02, "{mean_error}");
    }
}
