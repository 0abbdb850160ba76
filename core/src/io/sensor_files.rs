//! A recording that comes as one file per sensor.

use std::path::PathBuf;

use super::options::ReadOptions;
use super::read::read_recording;
use crate::data::{Recording, Time};
use crate::support::error::{Error, Result};
use crate::support::job::Job;

/// Reads each file under its sensor's name and on the common clock, as [`Recording::of_sensor`]
/// makes it. `names` and `offsets` are each empty, or have one value per file.
pub fn read_sensor_files(
    files: &[PathBuf],
    names: &[String],
    offsets: &[Time],
    options: &ReadOptions,
    job: &mut Job<'_>,
) -> Result<Vec<Recording>> {
    for count in [names.len(), offsets.len()] {
        if count != 0 && count != files.len() {
            return Err(Error::argument("--sensors and --offsets take one value per recording"));
        }
    }
    let mut parts = Vec::with_capacity(files.len());
    for (at, path) in files.iter().enumerate() {
        let name = names.get(at).map_or("", String::as_str);
        let offset = offsets.get(at).copied().unwrap_or_default();
        parts.push(read_recording(path, &options.for_sensor(name), job)?.of_sensor(name, offset)?);
    }
    Ok(parts)
}
