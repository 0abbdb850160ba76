//! Dense linear algebra whose results depend on neither the threads nor the batch.

mod covariance;
pub(crate) mod sums;
mod triangle;
mod values;

pub(crate) use covariance::{Deviation, check_size, sum_of_squares};
pub(crate) use triangle::Triangle;
pub(crate) use values::{all_finite, bounded, find_rare, has_nan, mean_row};
