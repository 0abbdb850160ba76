//! A recording that comes as one file per sensor.

use std::path::{Path, PathBuf};

use actrec_core::io::{ReadOptions, read_sensor_files};
use actrec_core::{Job, Recording, Result, Time};

#[derive(clap::Args)]
pub struct SensorArgs {
    /// With one file per sensor: their names, as in the data set's column "sensor"
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    sensors: Vec<String>,
    /// With one file per sensor: the seconds to add to each one's times
    #[arg(long, value_name = "S,...", value_delimiter = ',', allow_hyphen_values = true)]
    offsets: Vec<Time>,
}

impl SensorArgs {
    /// The one file, if it is the whole recording as it is. It can then be streamed.
    pub fn whole<'a>(&self, files: &'a [PathBuf]) -> Option<&'a Path> {
        match files {
            [only] if self.sensors.is_empty() && self.offsets.is_empty() => Some(only),
            _ => None,
        }
    }

    /// Each file under its sensor's name, on the common clock.
    pub fn read(
        &self,
        files: &[PathBuf],
        options: &ReadOptions,
        job: &mut Job<'_>,
    ) -> Result<Vec<Recording>> {
        read_sensor_files(files, &self.sensors, &self.offsets, options, job)
    }
}
