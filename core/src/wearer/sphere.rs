//! Gain and offset from still periods, in which acceleration must lie on a sphere of 1 g (van Hees
//! et al. 2014).

use std::io::{self, Write};

use glam::DVec3;
use nalgebra::{Matrix6, Vector6};
use serde::{Deserialize, Serialize};

use super::sensor::Sensor;
use super::watcher::Watcher;
use crate::data::{Channel, Intake, Recording, Time};
use crate::io::RecordingReader;
use crate::stream::corrected::{self, CorrectedOutput, CorrectedRows};
use crate::stream::{RowStream, feed_reader, feed_recording};
use crate::support::config::check_range;
use crate::support::error::{Error, Result};
use crate::support::job::Job;

/// Every axis needs still periods beyond this many g on each side.
const COVERAGE: f64 = 0.3;
/// Residuals beyond this many g count less, in proportion.
const ROBUST: f64 = 0.01;
/// The smallest eigenvalue of the normal equations, over distinct orientations, that determines a fit.
const LEAST_INFORMATION: f64 = 0.01;
const ROUNDS: usize = 30;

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
    watcher: Watcher,
    /// The open period, with sums about its first value.
    period: Option<Period>,
    /// The mean and the largest standard deviation of each period that may be still.
    periods: Vec<(DVec3, f64)>,
}

#[derive(Clone, Copy)]
struct Period {
    start: Time,
    last: Time,
    first: DVec3,
    sums: [DVec3; 2],
    rows: f64,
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
            watcher: Watcher::new(&sensor),
            sensor,
            period: None,
            periods: Vec::new(),
        })
    }

    /// Fits a whole recording.
    pub fn fit_recording(mut self, recording: &Recording, job: &mut Job<'_>) -> Result<SphereFit> {
        feed_recording(&mut self, recording, job, |_| Ok(())).and_then(|()| self.fit())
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
        if self
            .period
            .is_some_and(|period| (time - period.start).seconds() >= self.config.still_seconds)
        {
            self.close();
        }
        let period = self.period.get_or_insert(Period {
            start: time,
            last: time,
            first: value,
            sums: [DVec3::ZERO; 2],
            rows: 0.0,
        });
        let step = value - period.first;
        *period = Period {
            last: time,
            sums: [period.sums[0] + step, period.sums[1] + step * step],
            rows: period.rows + 1.0,
            ..*period
        };
    }

    fn close(&mut self) {
        let Some(Period { start, last, first, sums: [sum, squares], rows }) = self.period.take()
        else {
            return;
        };
        let (mean, spread) = (
            first + sum / rows,
            (squares / rows - (sum / rows).powf(2.0)).max_element().max(0.0).sqrt(),
        );
        if (last - start).seconds() >= 0.8 * self.config.still_seconds
            && spread < 0.2 * mean.length()
        {
            self.periods.push((mean, spread));
        }
    }

    fn fit(&self) -> Result<SphereFit> {
        let one_g = self.watcher.one_g().unwrap_or(1.0);
        let still =
            self.periods.iter().filter(|(_, spread)| *spread < self.config.still_spread * one_g);
        let points: Vec<DVec3> = still
            .map(|(mean, _)| *mean / one_g)
            .filter(|point| (0.5..1.5).contains(&point.length()))
            .collect();
        let coverage = [0, 1, 2].map(|axis| {
            points.iter().fold([0.0f64; 2], |[low, high], point| {
                [low.min(point[axis]), high.max(point[axis])]
            })
        });
        let refusal = |problem: String| {
            Error::data(format!(
                "the {} still periods do not cover the sphere: {problem}; nothing was changed",
                points.len()
            ))
        };
        let sides = coverage.iter().zip(['x', 'y', 'z']).flat_map(|([low, high], axis)| {
            [(-low, format!("-{axis}")), (*high, format!("+{axis}"))]
        });
        let lacking: Vec<String> =
            sides.filter(|(reach, _)| *reach < COVERAGE).map(|side| side.1).collect();
        if !lacking.is_empty() {
            return Err(refusal(format!("none has {COVERAGE} g along {}", lacking.join(", "))));
        }
        let (gain, offset) =
            solve(&points).ok_or_else(|| refusal("too few of their orientations differ".into()))?;
        let error = |gain: DVec3, offset: DVec3| {
            points.iter().map(|&point| ((point * gain + offset).length() - 1.0).abs()).sum::<f64>()
                / points.len() as f64
        };
        Ok(SphereFit {
            triad: self.sensor.acceleration.name.clone(),
            gain: gain.to_array(),
            offset: (offset * one_g).to_array(),
            still_periods: points.len(),
            coverage,
            error_before: error(DVec3::ONE, DVec3::ZERO),
            error_after: error(gain, offset),
        })
    }
}

/// Gauss-Newton on the distances from the sphere. `None` if the points do not determine it.
fn solve(points: &[DVec3]) -> Option<(DVec3, DVec3)> {
    // A night in one position is one orientation, however many periods it has.
    let cell = |point: DVec3| (point * 4.0).round().to_array().map(|value| value as i32);
    let mut crowds = std::collections::BTreeMap::<_, f64>::new();
    points.iter().for_each(|&point| *crowds.entry(cell(point)).or_default() += 1.0);
    let (mut gain, mut offset) = (DVec3::ONE, DVec3::ZERO);
    for round in 0..ROUNDS {
        let (mut normal, mut right) = (Matrix6::<f64>::zeros(), Vector6::<f64>::zeros());
        for &point in points {
            let corrected = point * gain + offset;
            let (direction, residual) = (corrected.normalize_or_zero(), corrected.length() - 1.0);
            let slope = Vector6::from_iterator(
                (direction * point).to_array().into_iter().chain(direction.to_array()),
            );
            let robust = if round == 0 { 1.0 } else { ROBUST / residual.abs().max(ROBUST) };
            let weight = robust / crowds[&cell(point)];
            normal += weight * slope * slope.transpose();
            right -= weight * residual * slope;
        }
        if round == 0 && normal.symmetric_eigenvalues().min() < LEAST_INFORMATION {
            return None;
        }
        let step = normal.cholesky()?.solve(&right);
        gain += DVec3::new(step[0], step[1], step[2]);
        offset += DVec3::new(step[3], step[4], step[5]);
    }
    ((gain - 1.0).abs().max_element() < 0.5 && offset.abs().max_element() < 0.5)
        .then_some((gain, offset))
}

impl RowStream for SphereFitter {
    const STAGE: &str = "finding still periods";

    fn push(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        let rows = self.intake.admit(times, samples)?;
        rows.for_each_run(|times, samples| {
            for (&time, row) in times.iter().zip(samples.chunks_exact(self.intake.width())) {
                let value = self.sensor.acceleration.vector(row);
                if value.is_finite() {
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
        Ok(self.intake.take_warnings())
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
