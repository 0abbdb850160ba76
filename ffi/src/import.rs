//! Importing public data sets.

use std::path::Path;

use actrec_core::io::import;

use crate::boundary::*;
use crate::options::Options;

/// Converts the public data set `name` ("opportunity", "pamap2" or "hapt") under `source` into the
/// new or empty folder `target`, whose list is then `dataset.csv`.
///
/// Threads: any.
#[apply(export)]
fn actrec_import(name: &str, source: &Path, target: &Path, options: Options) -> Result<()> {
    options.run(|job| import(name.parse()?, source, target, job)).map(drop)
}
