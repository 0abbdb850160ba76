//! `actrec calibrate`.

use std::path::PathBuf;

use actrec_core::io::{CallFiles, read_events};
use actrec_core::posture::{
    CalibrationConfig, Calibrator, Direction, Rotation, SphereConfig, SphereFitter,
};
use actrec_core::{Error, ErrorKind, Result};

use crate::output::{self, OutputArgs, write_file};
use crate::reading::{ReadArgs, is_standard_input, name_recordings};
use crate::session::Session;

const ORIENTATION: &str = "Orientation";
const ORIENTATION_FLAGS: [&str; 6] =
    ["reference", "reference_seconds", "min_angle", "rotation", "half_turn_axis", "labels"];
const SPHERE: &str = "Gain and offset";

/// Correct a sensor that has slipped, or its gain and offset
#[derive(clap::Args)]
pub struct Args {
    /// The recording; "-" reads live rows from standard input
    recording: PathBuf,
    /// The sensor to correct; needed if several have an accelerometer
    #[arg(long, value_name = "NAME")]
    sensor: Option<String>,
    /// Also write the corrections, or the sphere fit with its diagnostics, as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Which way is up when the sensor sits right, as +x or x,y,z [default: from the first still
    /// or upright seconds]
    #[arg(long, help_heading = ORIENTATION, value_name = "DIRECTION", allow_hyphen_values = true)]
    reference: Option<Direction>,
    /// How long the first still stretch must last [default: 5]
    #[arg(long, help_heading = ORIENTATION, value_name = "S")]
    reference_seconds: Option<f64>,
    /// Leave smaller changes alone [default: 10]
    #[arg(long, help_heading = ORIENTATION, value_name = "DEGREES")]
    min_angle: Option<f64>,
    /// The smallest rotation in three dimensions, or only about the y axis as in the paper
    #[arg(long, help_heading = ORIENTATION, value_name = "KIND", value_parser = ["smallest", "about_y"])]
    rotation: Option<String>,
    /// The axis that an upside-down sensor was turned about [default: +z]
    #[arg(long, help_heading = ORIENTATION, value_name = "DIRECTION", allow_hyphen_values = true)]
    half_turn_axis: Option<Direction>,
    /// Take upright stretches from these labels, in place of detecting walking
    #[arg(long, help_heading = ORIENTATION, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// Those of its labels that are upright
    #[arg(long, help_heading = ORIENTATION, value_name = "LABEL,...", value_delimiter = ',')]
    #[arg(requires = "labels", default_value = "stand,walk")]
    upright: Vec<String>,
    /// Fit gain and offset to the still periods, in place of correcting the orientation
    #[arg(long, help_heading = SPHERE, conflicts_with_all = ORIENTATION_FLAGS)]
    sphere: bool,
    /// The length of a still period [default: 10]
    #[arg(long, help_heading = SPHERE, value_name = "S", requires = "sphere")]
    still_seconds: Option<f64>,
    /// The most standard deviation in one [default: 0.013]
    #[arg(long, help_heading = SPHERE, value_name = "G", requires = "sphere")]
    still_spread: Option<f64>,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Args {
    pub fn name_files(&self, files: &mut CallFiles) {
        name_recordings([&self.recording], files);
        files.inputs(&self.labels);
        files.output("--report", self.report.as_deref());
        self.output.name_files(files);
    }

    pub fn run(&self, session: &Session) -> Result<()> {
        let report =
            if self.sphere { self.fit_sphere(session) } else { self.correct_orientation(session) }?;
        self.report.iter().try_for_each(|path| write_file(path, |out| writeln!(out, "{report:#}")))
    }

    fn correct_orientation(&self, session: &Session) -> Result<serde_json::Value> {
        let mut config = CalibrationConfig::default();
        (config.sensor, config.reference, config.half_turn_axis) =
            (self.sensor.clone(), self.reference, self.half_turn_axis);
        config.min_angle = self.min_angle.unwrap_or(config.min_angle);
        config.reference_seconds = self.reference_seconds.unwrap_or(config.reference_seconds);
        if self.rotation.as_deref() == Some("about_y") {
            config.rotation = Rotation::AboutY;
        }
        config.upright = self.labels.as_ref().map_or(Vec::new(), |_| self.upright.clone());
        let mut reader = self.reading.open(&self.recording)?;
        let mut calibrator = Calibrator::new(reader.channels(), &config)
            .map_err(|error| error.at(self.recording.display()))?;
        if let Some(path) = &self.labels {
            calibrator
                .mark_all(&session.run(|job| read_events(path, &self.reading.options(), job))?)?;
        }
        let mut corrections = Vec::new();
        self.output.stream(&self.recording, session, |out, job| {
            calibrator.calibrate_to_csv(&mut reader, out, job, |correction| {
                output::note("calibration", &format!("the sensor {correction}"));
                corrections.push(correction);
            })
        })?;
        Ok(serde_json::json!({ "corrections": corrections }))
    }

    fn fit_sphere(&self, session: &Session) -> Result<serde_json::Value> {
        if is_standard_input(&self.recording)
            || std::fs::metadata(&self.recording).is_ok_and(|file| !file.is_file())
        {
            return Err(Error::new(
                ErrorKind::Argument,
                "--sphere reads the recording twice, so it needs a file",
            ));
        }
        let mut config = SphereConfig::default();
        config.sensor.clone_from(&self.sensor);
        config.still_seconds = self.still_seconds.unwrap_or(config.still_seconds);
        config.still_spread = self.still_spread.unwrap_or(config.still_spread);
        let mut reader = self.reading.open(&self.recording)?;
        let fitter = SphereFitter::new(reader.channels(), &config)
            .map_err(|error| error.at(self.recording.display()))?;
        let fit = session.run(|job| fitter.fit_reader(&mut reader, job))?;
        output::note("calibration", &fit.to_string());
        let mut reader = self.reading.open(&self.recording)?;
        self.output
            .stream(&self.recording, session, |out, job| fit.apply_to_csv(&mut reader, out, job))?;
        Ok(serde_json::json!(fit))
    }
}
