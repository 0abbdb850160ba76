//! A lower triangular matrix, laid out for quick products with many vectors.

use pulp::{Arch, Simd, WithSimd};
use serde::{Deserialize, Serialize};

use super::values::all_finite;

/// Matrix rows per panel.
const PANEL: usize = 8;
/// Vectors that share one pass over a panel.
const TILE: usize = 4;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Vec<Vec<f64>>", into = "Vec<Vec<f64>>")]
pub(crate) struct Triangle {
    size: usize,
    /// Each panel's columns, as far as its last row reaches.
    panels: Vec<Vec<[f64; PANEL]>>,
}

impl Triangle {
    /// The matrix with `entry(row, column)` on and below the diagonal.
    pub(crate) fn from_fn(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let cell = |row, column| if column <= row && row < size { entry(row, column) } else { 0.0 };
        let panel = |first: usize| {
            let column = |column| std::array::from_fn(|lane| cell(first + lane, column));
            (0..size.min(first + PANEL)).map(column).collect()
        };
        Self { size, panels: (0..size).step_by(PANEL).map(panel).collect() }
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// Multiplies each vector. Every sum runs over the columns in order and without fused
    /// operations, so its bits are the same for any batch and processor.
    pub(crate) fn multiply(&self, vectors: &[f64], out: &mut [f64]) {
        Arch::new().dispatch(Product { matrix: self, vectors, out });
    }
}

impl TryFrom<Vec<Vec<f64>>> for Triangle {
    type Error = &'static str;

    fn try_from(rows: Vec<Vec<f64>>) -> Result<Self, Self::Error> {
        let is_sound = rows.iter().zip(1..).all(|(row, len)| row.len() == len && all_finite(row));
        if !is_sound {
            return Err("a matrix is not a triangle of finite numbers");
        }
        Ok(Self::from_fn(rows.len(), |row, column| rows[row][column]))
    }
}

impl From<Triangle> for Vec<Vec<f64>> {
    fn from(matrix: Triangle) -> Self {
        let row = |row: usize| {
            matrix.panels[row / PANEL][..=row].iter().map(|column| column[row % PANEL]).collect()
        };
        (0..matrix.size).map(row).collect()
    }
}

struct Product<'a> {
    matrix: &'a Triangle,
    vectors: &'a [f64],
    out: &'a mut [f64],
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let size = self.matrix.size;
        let tiled = self.vectors.len() - self.vectors.len() % (TILE * size);
        let (vectors, other_vectors) = self.vectors.split_at(tiled);
        let (out, other_out) = self.out.split_at_mut(tiled);
        for (index, panel) in self.matrix.panels.iter().enumerate() {
            multiply_panel::<S, TILE>(simd, panel, index * PANEL, size, vectors, out);
            multiply_panel::<S, 1>(simd, panel, index * PANEL, size, other_vectors, other_out);
        }
    }
}

/// Fills in the products' entries from `first` on, for `N` vectors at a time.
#[inline(always)]
fn multiply_panel<S: Simd, const N: usize>(
    simd: S,
    panel: &[[f64; PANEL]],
    first: usize,
    size: usize,
    vectors: &[f64],
    out: &mut [f64],
) {
    for (tile, out) in vectors.chunks_exact(N * size).zip(out.chunks_exact_mut(N * size)) {
        let tile: [&[f64]; N] = std::array::from_fn(|at| &tile[at * size..][..panel.len()]);
        let mut sums = [[0.0; PANEL]; N];
        for (at, column) in panel.iter().enumerate() {
            for (sums, vector) in sums.iter_mut().zip(tile) {
                let value = simd.splat_f64s(vector[at]);
                let sums = S::as_mut_simd_f64s(sums).0;
                for (sum, &entry) in sums.iter_mut().zip(S::as_simd_f64s(column).0) {
                    *sum = simd.add_f64s(*sum, simd.mul_f64s(entry, value));
                }
            }
        }
        for (sums, out) in sums.into_iter().zip(out.chunks_exact_mut(size)) {
            out[first..panel.len()].copy_from_slice(&sums[..panel.len() - first]);
        }
    }
}
