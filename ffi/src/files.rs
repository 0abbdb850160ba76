//! Checking a program's files before its work.

use std::path::Path;

use actrec_core::io::{CallFiles, ReadOptions};

use crate::boundary::*;

/// Checks files before long work, as the command does. It fails if the file `output`, or one in the
/// folder `predictions`, is among the `count` `inputs` or is named by a list among them, or if it
/// cannot be written. One may be NULL. `format` is NULL, or the lists' reading options as JSON.
/// The cohort functions do this themselves.
///
/// Threads: any.
#[apply(export)]
fn actrec_check_files(
    inputs: Array<Chars>,
    count: usize,
    format: ReadOptions,
    output: Option<&Path>,
    predictions: Option<&Path>,
) -> Result<()> {
    // SAFETY: `count` is the array's stated length.
    let inputs: Vec<&Path> = unsafe { inputs.each("inputs", count) }?;
    if output.or(predictions).is_none() {
        return Err(invalid("output and predictions are both NULL"));
    }
    let mut files = CallFiles::default();
    files.lists(inputs, &format);
    files.output("the output", output);
    files.predictions("the predictions", predictions);
    files.check()
}
