//! Gain and offset from still periods, in which acceleration must lie on a sphere of 1 g (van Hees
//! et al. 2014).

use std::io::{self, Write};

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::sensor::Sensor;
use super::sphere_solver::{GainAndOffset, fit_to_sphere};
use super::watcher::Watcher;
use crate::data::{Channel, Intake, Recording, Time};
use crate::io::RecordingReader;
use crate::signal::AccelerometerScreen;
use crate::stream::corrected::{self, CorrectedOutput, CorrectedRows};
use crate::stream::{RowStream, feed_reader, feed_recording};
use crate::support::config::check_range;
use crate::support::error::{Error, Result};
use crate::support::job::Job;
use crate::support::text::{agreeing, counted};

/// Every axis needs still periods beyond this many g on each side.
const COVERAGE: f64 = 0.3;
/// A period that a gap or the recording's end cuts to less than this share of its length is
/// dropped.
const LEAST_PERIOD_SHARE: f64 = 0.8;

/// The settings of a [`SphereFitter`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SphereConfig {
    /// It may be left out where only one has an accelerometer.
    pub sensor: Option<String>,
    /// The length of a still period.
    pub still_seconds: f64,
    /// The standard deviation in g that no axis exceeds in one.
    pub still_spread: f64,
}

impl SphereConfig {
    /// The settings in TOML or JSON text.
    pub fn parse(text: &str) -> Result<Self> {
        crate::support::config::parse("sphere fit", text)
    }
}

impl Default for SphereConfig {
    fn default() -> Self {
        Self { sensor: None, still_seconds: 10.0, still_spread: 0.013 }
    }
}

/// A correction `value * gain + offset` of each axis, with its diagnostics.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SphereFit {
    /// The triad that it belongs to.
    pub triad: String,
    /// For x, y and z.
    pub gain: [f64; 3],
    /// In the recording's unit.
    pub offset: [f64; 3],
    /// How many still periods there were.
    pub still_periods: usize,
    /// Each axis's lowest and highest value in those, in g.
    pub coverage: [[f64; 2]; 3],
    /// Their mean distance from the sphere before the correction, in g.
    pub error_before: f64,
    /// And after it.
    pub error_after: f64,
}

/// Writes the fit and its diagnostics in a line.
impl std::fmt::Display for SphereFit {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { gain, offset, still_periods, error_before, error_after, .. } = self;
        write!(
            out,
            "gain {gain:.4?} and offset {offset:.4?}, from {still_periods} still periods; "
        )?;
        write!(out, "their distance from 1 g falls from {error_before:.4} to {error_after:.4} g")
    }
}

/// Gathers the still periods of any number of rows.
pub struct SphereFitter {
    config: SphereConfig,
    sensor: Sensor,
    intake: Intake,
    screen: AccelerometerScreen,
    watcher: Watcher,
    period: Option<OpenPeriod>,
    periods: Vec<CalmPeriod>,
}

/// The period that the latest rows lie in.
#[derive(Clone, Copy)]
struct OpenPeriod {
    start: Time,
    last: Time,
    /// The sums are of deviations from this, which keeps the variance of raw counts accurate.
    first_value: DVec3,
    sum: DVec3,
    squares: DVec3,
    rows: f64,
}

/// A finished period that may be still.
struct CalmPeriod {
    mean: DVec3,
    /// The largest standard deviation of any axis.
    spread: f64,
}

impl SphereFitter {
    /// A fitter for rows that hold `channels`.
    pub fn new(channels: &[Channel], config: &SphereConfig) -> Result<Self> {
        check_range("still_seconds", config.still_seconds, 0.5..=3600.0)?;
        check_range("still_spread", config.still_spread, 1e-6..=0.1)?;
        let sensor = Sensor::find(channels, config.sensor.as_deref())?;
        Ok(Self {
            config: config.clone(),
            intake: Intake::new(channels.len()),
            screen: AccelerometerScreen::new(&sensor.acceleration, channels, "a sphere fit", None),
            watcher: Watcher::new(&sensor),
            sensor,
            period: None,
            periods: Vec::new(),
        })
    }

    /// Fits a whole recording.
    pub fn fit_recording(mut self, recording: &Recording, job: &mut Job<'_>) -> Result<SphereFit> {
        feed_recording(&mut self, recording, job, |_| Ok(()))?;
        self.fit()
    }

    /// Fits all that `reader` gives.
    pub fn fit_reader(
        mut self,
        reader: &mut RecordingReader,
        job: &mut Job<'_>,
    ) -> Result<SphereFit> {
        let fed = feed_reader(&mut self, reader, job, |_| Ok(()));
        fed.map_err(|cause| {
            cause.downcast().unwrap_or_else(|cause: io::Error| Error::data(cause.to_string()))
        })?;
        self.fit().map_err(|error| error.at(reader.name()))
    }

    fn add(&mut self, time: Time, value: DVec3) {
        self.watcher.push(time, value);
        let is_over =
            |period: OpenPeriod| (time - period.start).seconds() >= self.config.still_seconds;
        if self.period.is_some_and(is_over) {
            self.close();
        }
        let period = self.period.get_or_insert(OpenPeriod {
            start: time,
            last: time,
            first_value: value,
            sum: DVec3::ZERO,
            squares: DVec3::ZERO,
            rows: 0.0,
        });
        let deviation = value - period.first_value;
        period.last = time;
        period.sum += deviation;
        period.squares += deviation * deviation;
        period.rows += 1.0;
    }

    fn close(&mut self) {
        let Some(OpenPeriod { start, last, first_value, sum, squares, rows }) = self.period.take()
        else {
            return;
        };
        let mean = first_value + sum / rows;
        let variances = squares / rows - (sum / rows).powf(2.0);
        let spread = variances.max_element().max(0.0).sqrt();
        let is_long_enough =
            (last - start).seconds() >= LEAST_PERIOD_SHARE * self.config.still_seconds;
        // The size of 1 g may not be known yet, so only what is plainly no rest is dropped here.
        if is_long_enough && spread < 0.2 * mean.length() {
            self.periods.push(CalmPeriod { mean, spread });
        }
    }

    fn fit(&self) -> Result<SphereFit> {
        let one_g = self.watcher.one_g().unwrap_or(1.0);
        let points = self.still_points(one_g);
        let refusal = |problem: &str| {
            Error::data(format!(
                "the {} {} not cover the sphere: {problem}; nothing was changed",
                counted(points.len(), "still period"),
                agreeing(points.len(), "does", "do")
            ))
        };
        let coverage = [0, 1, 2].map(|axis| {
            let values = || points.iter().map(|point| point[axis]);
            [values().fold(0.0, f64::min), values().fold(0.0, f64::max)]
        });
        let lacking = uncovered_sides(coverage);
        if !lacking.is_empty() {
            return Err(refusal(&format!("none has {COVERAGE} g along {}", lacking.join(", "))));
        }
        let fitted = fit_to_sphere(&points)
            .ok_or_else(|| refusal("too few of their orientations differ"))?;
        Ok(SphereFit {
            triad: self.sensor.acceleration.name.clone(),
            gain: fitted.gain.to_array(),
            offset: (fitted.offset * one_g).to_array(),
            still_periods: points.len(),
            coverage,
            error_before: GainAndOffset::NONE.mean_error(&points),
            error_after: fitted.mean_error(&points),
        })
    }

    /// The mean acceleration of each still period, in g.
    fn still_points(&self, one_g: f64) -> Vec<DVec3> {
        let still =
            self.periods.iter().filter(|period| period.spread < self.config.still_spread * one_g);
        // No error of gain or offset takes gravity this far from 1 g.
        let is_gravity = |point: &DVec3| (0.5..1.5).contains(&point.length());
        still.map(|period| period.mean / one_g).filter(is_gravity).collect()
    }
}

/// The directions, such as `-x`, in which the lowest and highest values of the axes fall short.
fn uncovered_sides(coverage: [[f64; 2]; 3]) -> Vec<String> {
    let mut sides = Vec::new();
    for ([lowest, highest], axis) in coverage.into_iter().zip(['x', 'y', 'z']) {
        if -lowest < COVERAGE {
            sides.push(format!("-{axis}"));
        }
        if highest < COVERAGE {
            sides.push(format!("+{axis}"));
        }
    }
    sides
}

impl RowStream for SphereFitter {
    const STAGE: &str = "finding still periods";

    fn push(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        let rows = self.intake.admit(times, samples)?;
        rows.for_each_run(|times, samples| {
            for (&time, row) in times.iter().zip(samples.chunks_exact(self.intake.width())) {
                let value = self.sensor.acceleration.vector(row);
                if !self.screen.is_missing(time, row) && value.is_finite() {
                    self.add(time, value);
                }
            }
            Ok(())
        })
    }

    fn finish(&mut self) -> Result<()> {
        self.intake.finish();
        self.close();
        Ok(())
    }

    fn conclude(&mut self) -> Result<Vec<String>> {
        self.watcher.check_gravity(true)?;
        Ok([self.intake.take_warnings(), self.screen.warnings()].concat())
    }
}

impl SphereFit {
    /// The corrected recording.
    pub fn apply(&self, recording: &Recording, job: &mut Job<'_>) -> Result<Recording> {
        corrected::collect(&mut SphereCorrector::new(self, recording.channels())?, recording, job)
    }

    /// Writes all that `reader` gives, corrected, as CSV in constant memory. Errors other than
    /// `out`'s are an [`Error`] inside the `io::Error`.
    pub fn apply_to_csv(
        &self,
        reader: &mut RecordingReader,
        out: impl Write,
        job: &mut Job<'_>,
    ) -> io::Result<()> {
        let mut stream = SphereCorrector::new(self, reader.channels()).map_err(io::Error::other)?;
        corrected::write(&mut stream, reader, out, job)
    }
}

/// Applies a fit to rows.
struct SphereCorrector<'a> {
    fit: &'a SphereFit,
    /// The positions of x, y and z in a row.
    axes: [usize; 3],
    channel_count: usize,
    rows: CorrectedRows,
}

impl<'a> SphereCorrector<'a> {
    fn new(fit: &'a SphereFit, channels: &[Channel]) -> Result<Self> {
        let axes = Sensor::find(channels, Some(&fit.triad))?.acceleration.axes;
        Ok(Self { fit, axes, channel_count: channels.len(), rows: CorrectedRows::default() })
    }
}

impl RowStream for SphereCorrector<'_> {
    const STAGE: &'static str = "calibrating";

    fn push(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        for row in self.rows.replace(times, samples).chunks_exact_mut(self.channel_count) {
            // With an offset, zeros that stand for missing data would pass for readings.
            if self.axes.iter().all(|&column| row[column] == 0.0) {
                continue;
            }
            for (axis, &column) in self.axes.iter().enumerate() {
                row[column] = row[column] * self.fit.gain[axis] + self.fit.offset[axis];
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.rows.clear();
        Ok(())
    }

    fn conclude(&mut self) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

impl CorrectedOutput for SphereCorrector<'_> {
    fn corrected(&self) -> &CorrectedRows {
        &self.rows
    }
}
