//! `actrec_dataset_t`.

use std::path::Path;

use actrec_core::Entry;
use actrec_core::io::{self, ReadOptions};

use crate::boundary::*;
use crate::events::Events;
use crate::options::Options;
use crate::recording::{Recording, copies_of};

/// Labelled recordings of one or more subjects.
#[derive_ReprC(rename = "actrec_dataset")]
#[repr(opaque)]
pub struct Dataset {
    pub(crate) core: actrec_core::Dataset,
}

impl Handle for Dataset {}

impl Dataset {
    fn add(
        &mut self,
        subject: &str,
        run: Option<&str>,
        parts: Vec<actrec_core::Recording>,
        truth: &Events,
    ) -> Result<()> {
        let name = format!("recording {}", self.core.entries().len() + 1);
        let mut entry = Entry::new(&name, subject, parts, truth.core.clone());
        entry.run = run.map(Into::into);
        self.core.push(entry)
    }
}

/// The size of a data set.
#[derive_ReprC(rename = "actrec_dataset_info")]
#[repr(C)]
pub struct DatasetInfo {
    /// sizeof(actrec_dataset_info_t).
    struct_size: usize,
    /// The number of labelled recordings.
    recording_count: usize,
    /// The number of distinct subjects.
    subject_count: usize,
}

// SAFETY: only sizes.
unsafe impl Growable for DatasetInfo {}

/// Makes an empty data set.
///
/// Free the result with actrec_dataset_free. Threads: any.
#[apply(export)]
fn actrec_dataset_new(dataset: New<Dataset>) -> Result<()> {
    dataset.give(Dataset { core: actrec_core::Dataset::new() });
    Ok(())
}

/// Reads a data set's list and the files that it names. `format` is NULL, or reading options as a
/// JSON object.
///
/// Free the result with actrec_dataset_free. Threads: any.
#[apply(export)]
fn actrec_dataset_read(
    path: &Path,
    format: ReadOptions,
    options: Options,
    dataset: New<Dataset>,
) -> Result<()> {
    dataset.give(Dataset { core: options.run(|job| io::read_dataset(path, &format, job))? });
    Ok(())
}

/// Adds a recording and what really happened in it. `run` names a run or day, or is NULL.
///
/// Both are copied, and stay the caller's. Threads: one.
#[apply(export)]
fn actrec_dataset_add(
    dataset: &mut Dataset,
    subject: &str,
    run: Option<&str>,
    recording: &Recording,
    truth: &Events,
) -> Result<()> {
    dataset.add(subject, run, vec![recording.core.clone()], truth)
}

/// As actrec_dataset_add, for `count` sensors that have their own rates, but share a clock.
///
/// All is copied, and stays the caller's. Threads: one.
#[apply(export)]
fn actrec_dataset_add_sensors(
    dataset: &mut Dataset,
    subject: &str,
    run: Option<&str>,
    sensors: Array<*const Recording>,
    count: usize,
    truth: &Events,
) -> Result<()> {
    // SAFETY: the caller's count.
    dataset.add(subject, run, unsafe { copies_of(&sensors, count) }?, truth)
}

/// Counts a data set's recordings and subjects.
///
/// Threads: any.
#[apply(export)]
fn actrec_dataset_info(dataset: &Dataset, info: Fill<DatasetInfo>) -> Result<()> {
    info.set(DatasetInfo {
        struct_size: 0,
        recording_count: dataset.core.entries().len(),
        subject_count: dataset.core.subjects().len(),
    });
    Ok(())
}

/// Copies out the recording at `index` and its truth. Fails for one that has one file per sensor.
///
/// Free the results with actrec_recording_free and actrec_events_free. Threads: any.
#[apply(export)]
fn actrec_dataset_get(
    dataset: &Dataset,
    index: usize,
    recording: New<Recording>,
    truth: New<Events>,
) -> Result<()> {
    let entry = item_at(dataset.core.entries(), index)?;
    let [whole] = entry.parts.as_slice() else {
        return Err(invalid("it has a separate recording for each sensor").at(&entry.name));
    };
    recording.give(whole.clone());
    truth.give(entry.truth.clone());
    Ok(())
}

/// Frees a data set. Accepts NULL.
///
/// Threads: one.
#[apply(export)]
fn actrec_dataset_free(dataset: Option<Box<Dataset>>) {
    drop(dataset);
}
