//! The machine of two classes, found by LIBSVM's solver on our dense rows.

use libsvm_rs::cache::Cache;
use libsvm_rs::qmatrix::QMatrix;
use libsvm_rs::solver::{Solver, SolverVariant};
use serde::{Deserialize, Serialize};

use crate::support::matrix::bounded;
use crate::support::matrix::sums::squared_distance;

/// LIBSVM's defaults. Each thread has a cache, which fills only as needed.
const TOLERANCE: f64 = 1e-3;
const CACHE_BYTES: usize = 100 << 20;

/// One class's examples, and what each pays for crossing its margin.
pub(super) struct ClassSample {
    pub(super) examples: Vec<usize>,
    pub(super) cost: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct PairMachine {
    /// Positions of the support vectors.
    pub(super) vectors: Vec<usize>,
    coefficients: Vec<f64>,
    offset: f64,
}

impl PairMachine {
    pub(super) fn fit(rows: &[&[f64]], [first, second]: [&ClassSample; 2], gamma: f64) -> Self {
        let examples = [&first.examples[..], &second.examples].concat();
        let count = examples.len();
        let mut signs = vec![1; first.examples.len()];
        signs.resize(count, -1);
        let signed_kernel = SignedKernel {
            rows: examples.iter().zip(&signs).map(|(&at, &sign)| (rows[at], sign)).collect(),
            gamma,
            diagonal: vec![1.0; count],
            cache: Cache::new(count, CACHE_BYTES),
        };
        let mut alphas = vec![0.0; count];
        // The solver would otherwise print its progress.
        libsvm_rs::set_quiet(true);
        let solution = Solver::solve(
            SolverVariant::Standard,
            count,
            Box::new(signed_kernel),
            &vec![-1.0; count],
            &signs,
            &mut alphas,
            first.cost,
            second.cost,
            TOLERANCE,
            true,
        );
        let (vectors, coefficients) = (0..count)
            .filter(|&at| alphas[at] > 0.0)
            .map(|at| (examples[at], alphas[at] * f64::from(signs[at])))
            .unzip();
        Self { vectors, coefficients, offset: -solution.rho }
    }

    /// Whether it can be used with `count` support vectors.
    pub(super) fn fits(&self, count: usize) -> bool {
        self.vectors.len() == self.coefficients.len()
            && self.vectors.iter().all(|&vector| vector < count)
            && self.coefficients.iter().chain([&self.offset]).all(|&value| value == bounded(value))
    }

    /// Positive for the first class, from a row's kernel value with each support vector.
    pub(super) fn decision(&self, kernels: &[f64]) -> f64 {
        let terms = self.vectors.iter().zip(&self.coefficients);
        terms.fold(self.offset, |sum, (&vector, coefficient)| sum + coefficient * kernels[vector])
    }
}

/// The kernel of two examples times both their signs.
struct SignedKernel<'a> {
    rows: Vec<(&'a [f64], i8)>,
    gamma: f64,
    diagonal: Vec<f64>,
    cache: Cache,
}

impl QMatrix for SignedKernel<'_> {
    fn get_q(&mut self, example: usize, len: usize) -> &[f32] {
        let (row, sign) = self.rows[example];
        let (column, known) = self.cache.get_data(example, len);
        // The cache already holds the first `known` entries.
        let entries = column[..len].iter_mut().zip(&self.rows);
        for (product, &(other, other_sign)) in entries.skip(known) {
            *product = f32::from(sign * other_sign) * kernel(self.gamma, row, other) as f32;
        }
        &column[..len]
    }

    fn get_qd(&self) -> &[f64] {
        &self.diagonal
    }

    fn swap_index(&mut self, left: usize, right: usize) {
        self.cache.swap_index(left, right);
        self.rows.swap(left, right);
    }
}

/// The radial kernel. `gamma` is positive, so a distance that overflows gives 0.
pub(super) fn kernel(gamma: f64, left: &[f64], right: &[f64]) -> f64 {
    (-gamma * squared_distance(left, right)).exp()
}
