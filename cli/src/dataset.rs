//! Opening a data set to train or test on.

use std::path::Path;

use actrec_core::io::open_dataset;
use actrec_core::{Dataset, Job, Result};

use crate::reading::ReadArgs;

/// Samples beyond this many bytes stay on disk, and are read again as they are needed.
const SAMPLES_IN_MEMORY: usize = 512 << 20;

pub fn open(list: &Path, reading: &ReadArgs, job: &mut Job<'_>) -> Result<Dataset> {
    open_dataset(list, &reading.options(), SAMPLES_IN_MEMORY, job)
}
