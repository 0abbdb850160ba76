//! Covariance matrices as blocked products.

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};
use rayon::prelude::*;

use super::values::bounded;
use crate::support::error::{Error, Result};
use crate::support::job::Task;

/// Rows per product. Blocks are added in order, and threads share out each block's strips.
const BLOCK: usize = 512;
/// Columns per strip. Of each, only the part from the diagonal down is computed.
const STRIP: usize = 96;
const MOST_VALUES: usize = 1 << 26;

/// A row, the mean that it deviates from, and its share of the covariance.
pub(crate) struct Deviation<'a> {
    pub(crate) row: &'a [f64],
    pub(crate) mean: &'a [f64],
    pub(crate) weight: f64,
}

/// Fails if `count` covariance matrices of `width` features would exhaust the memory.
pub(crate) fn check_size(width: usize, count: usize) -> Result<()> {
    let most = (MOST_VALUES / count).isqrt();
    if width > most {
        return Err(Error::config(format!(
            "{width} features are too many for full covariances, which allow {most} here; \
             keep fewer with a \"select\" transform"
        )));
    }
    Ok(())
}

/// The weighted sum of each deviation's product with itself. Marks `task` as done.
pub(crate) fn sum_of_squares(
    deviations: &[Deviation<'_>],
    width: usize,
    task: Task<'_>,
) -> Result<DMatrix<f64>> {
    let mut sum = DMatrix::zeros(width, width);
    let mut block = Vec::new();
    for part in deviations.chunks(BLOCK) {
        block.resize(part.len() * width, 0.0);
        block.par_chunks_mut(width).zip(part).with_min_len(64).for_each(|(out, deviation)| {
            // Both factors of a product carry the root of its weight.
            let scale = deviation.weight.sqrt();
            for ((out, &value), mean) in out.iter_mut().zip(deviation.row).zip(deviation.mean) {
                *out = (bounded(value) - mean) * scale;
            }
        });
        let columns = DMatrixView::from_slice(&block, width, part.len());
        let strips = sum.as_mut_slice().par_chunks_mut(STRIP * width).enumerate();
        strips.with_max_len(1).for_each(|(index, strip)| {
            let first = index * STRIP;
            let count = strip.len() / width;
            let left = columns.rows_range(first..);
            let right = columns.rows(first, count);
            let mut strip = DMatrixViewMut::from_slice(strip, width, count);
            strip.rows_range_mut(first..).gemm(1.0, &left, &right.transpose(), 1.0);
        });
        task.part(part.len() as f64 / deviations.len() as f64).done()?;
    }
    sum.fill_upper_triangle_with_lower_triangle();
    Ok(sum)
}
