//! Turns a slipped sensor back, whenever its wearer is upright.

use std::collections::VecDeque;
use std::f64::consts::PI;
use std::io::{self, Write};
use std::sync::Arc;

use glam::{DQuat, DVec3};
use serde::Serialize;

use super::calibration_config::{CalibrationConfig, Rotation};
use super::direction::Direction;
use super::sensor::Sensor;
use super::watcher::{BLOCK_SECONDS, Block, Watcher};
use crate::data::{Channel, Events, Intake, Interval, Recording, Time, is_same_label};
use crate::io::RecordingReader;
use crate::signal::{AccelerometerScreen, degrees_between};
use crate::stream::RowStream;
use crate::stream::corrected::{self, CorrectedOutput, CorrectedRows};
use crate::support::config::check_range;
use crate::support::error::{Error, Result};
use crate::support::job::Job;
use crate::support::text::quoted;

/// A still block has less unrest than this, and lies this near the stretch's mean direction.
const STILL_UNREST: f64 = 0.06;
const STILL_DEGREES: f64 = 5.0;
/// A stretch that is known to be upright is measured over its last this many blocks.
const UPRIGHT_BLOCKS: usize = 6;
/// A correction is refined when the mean since the slip has moved this far from it.
const REFINING_DEGREES: f64 = 3.0;
/// Beyond this, the smallest rotation's axis is a matter of noise.
const HALF_TURN_DEGREES: f64 = 150.0;
/// Walking is found from the magnitude at this many hertz.
const WALKING_RATE: f64 = 20.0;
const MOST_MARKS: usize = 100_000;

/// A change of the rotation that is applied.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Correction {
    /// The first sample that it applies to.
    pub time: Time,
    /// How far samples are turned from then on, in degrees; 0 when the sensor is back in place.
    pub angle: f64,
    /// The axis of that turn.
    pub axis: [f64; 3],
}

/// Writes the rest of a sentence about the sensor.
impl std::fmt::Display for Correction {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "is turned by {:.1} degrees from {} s on", self.angle, self.time)
    }
}

/// Corrects a sensor's orientation online, with no delay and no model. It cannot see a turn about
/// gravity itself.
#[derive(Clone)]
pub struct Calibrator {
    config: CalibrationConfig,
    channels: Arc<[Channel]>,
    sensor: Sensor,
    intake: Intake,
    /// For the rows of [`Self::push`]. Those of a chain have passed the chain's own checks.
    screen: AccelerometerScreen,
    watcher: Watcher,
    /// How long a block waits to be marked as upright.
    delay: Time,
    /// The stretches that the caller has called upright, and that blocks may still lie in.
    marks: VecDeque<Interval>,
    /// The blocks that wait for their marks.
    waiting: VecDeque<Block>,
    /// The means of the latest blocks that were upright, one after the other.
    upright: VecDeque<DVec3>,
    still: StillStretch,
    /// Which way is up for the upright wearer, when the sensor sits right.
    target: Option<DVec3>,
    /// The sum of the measures since the last slip.
    measures: DVec3,
    /// The measure that the rotation was made from; `None` while the sensor sits right.
    slipped: Option<DVec3>,
    rotation: DQuat,
    has_seen_upright: bool,
    /// Whether labels were given although the configuration calls none upright.
    has_unused_labels: bool,
    corrections: Vec<Correction>,
}

/// The latest blocks in which the sensor has neither moved nor turned.
#[derive(Clone, Copy, Default)]
struct StillStretch {
    sum_of_means: DVec3,
    blocks: usize,
}

impl Calibrator {
    /// A calibrator for rows that hold `channels`.
    pub fn new(channels: &[Channel], config: &CalibrationConfig) -> Result<Self> {
        check_range("reference_seconds", config.reference_seconds, 1.0..=3600.0)?;
        check_range("min_angle", config.min_angle, 0.0..=180.0)?;
        let sensor = Sensor::find(channels, config.sensor.as_deref())?;
        Ok(Self::fresh(config.clone(), sensor, channels.into(), Time::ZERO))
    }

    fn fresh(
        config: CalibrationConfig,
        sensor: Sensor,
        channels: Arc<[Channel]>,
        delay: Time,
    ) -> Self {
        let rate = config.upright.is_empty().then_some(WALKING_RATE);
        Self {
            intake: Intake::new(channels.len()),
            screen: AccelerometerScreen::new(
                &sensor.acceleration,
                &channels,
                "finding walking",
                rate,
            ),
            watcher: Watcher::new(&sensor),
            delay,
            marks: VecDeque::new(),
            waiting: VecDeque::new(),
            upright: VecDeque::with_capacity(UPRIGHT_BLOCKS + 1),
            still: StillStretch::default(),
            target: config.reference.map(Direction::unit),
            measures: DVec3::ZERO,
            slipped: None,
            rotation: DQuat::IDENTITY,
            has_seen_upright: false,
            has_unused_labels: false,
            corrections: Vec::with_capacity(8),
            config,
            channels,
            sensor,
        }
    }

    /// Says what the wearer does during `interval`, before its rows are pushed and in the order of
    /// time. Labels that the configuration does not call upright are passed over.
    pub fn mark(&mut self, interval: Interval, label: &str) -> Result<()> {
        if !self.config.upright.iter().any(|upright| is_same_label(upright, label)) {
            return Ok(());
        }
        let is_full = self.marks.len() >= MOST_MARKS;
        match self.marks.back_mut() {
            Some(last) if interval.start < last.start => {
                return Err(Error::argument(
                    "upright stretches must be marked in the order of time",
                ));
            }
            Some(last) if interval.start <= last.end => *last = last.hull(interval),
            _ if is_full => {
                return Err(Error::argument(format!(
                    "more than {MOST_MARKS} upright stretches are waiting"
                )));
            }
            _ => self.marks.push_back(interval),
        }
        Ok(())
    }

    /// [`mark`](Self::mark) for all of `labels`, in any order.
    pub fn mark_all(&mut self, labels: &Events) -> Result<()> {
        self.has_unused_labels = self.config.upright.is_empty();
        let mut labels: Vec<_> = labels.iter().collect();
        labels.sort_unstable();
        labels.into_iter().try_for_each(|(interval, label)| self.mark(interval, label))
    }

    /// Corrects `samples`, which are in row order with one time per row, in place. The times are
    /// mended or refused as in [`Recording::from_stamps`]. A row that this leaves out is corrected
    /// all the same.
    pub fn push(&mut self, times: &[Time], samples: &mut [f64]) -> Result<()> {
        let rows = self.intake.admit(times, samples)?;
        self.corrections.clear();
        rows.for_each_row(|time, row| {
            match time {
                Some(time) if !self.screen.is_missing(time, row) => self.correct(time, row)?,
                _ => self.turn(row),
            }
            Ok(())
        })
    }

    /// The warnings about the rows since the last call. [`finish`](Self::finish) gives those that
    /// are left.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.intake.take_warnings()
    }

    /// The corrections that the last [`push`](Self::push) made.
    pub fn corrections(&self) -> &[Correction] {
        &self.corrections
    }

    /// Ends the recording: fails if it had no gravity, and else gives what the user should know.
    /// The next push starts a new recording, which finds its own reference.
    pub fn finish(&mut self) -> Result<Vec<String>> {
        let channels = Arc::clone(&self.channels);
        let fresh = Self::fresh(self.config.clone(), self.sensor.clone(), channels, self.delay);
        let mut ended = std::mem::replace(self, fresh);
        ended.watcher.check_gravity(true)?;
        ended.intake.finish();
        let mut warnings = ended.take_warnings();
        warnings.extend(ended.screen.warnings());
        if ended.has_unused_labels {
            warnings.push(
                "the labels were not used; list those that are upright in \"upright\"".into(),
            );
        }
        if !ended.has_seen_upright {
            let sensor = quoted(&ended.sensor.name);
            warnings.push(format!("{sensor} was left as it is: its wearer was never seen upright"));
        }
        Ok(warnings)
    }

    /// The corrected recording, and its corrections.
    pub fn calibrate(
        self,
        recording: &Recording,
        job: &mut Job<'_>,
    ) -> Result<(Recording, Vec<Correction>)> {
        let mut corrections = Vec::new();
        let mut stream = CalibratorStream::new(self, |correction| corrections.push(correction));
        let corrected = corrected::collect(&mut stream, recording, job)?;
        Ok((corrected, corrections))
    }

    /// Writes all that `reader` gives, corrected, as CSV in constant memory, and hands `report`
    /// each correction. Errors other than `out`'s are an [`Error`] inside the `io::Error`.
    pub fn calibrate_to_csv(
        self,
        reader: &mut RecordingReader,
        out: impl Write,
        job: &mut Job<'_>,
        report: impl FnMut(Correction),
    ) -> io::Result<()> {
        corrected::write(&mut CalibratorStream::new(self, report), reader, out, job)
    }

    pub(crate) fn sensor(&self) -> &str {
        &self.sensor.name
    }

    /// Lets marks come up to `delay` after their time, as a recognizer's do.
    pub(crate) fn wait_for_marks(&mut self, delay: Time) {
        self.delay = if self.config.upright.is_empty() { Time::ZERO } else { delay };
    }

    pub(crate) fn take_corrections(&mut self) -> impl Iterator<Item = Correction> {
        self.corrections.drain(..)
    }

    /// After a gap, keeps the rotation and forgets what was under way.
    pub(crate) fn split(&mut self) {
        self.watcher.restart();
        self.waiting.clear();
    }

    /// Learns from one row, and then corrects it in place.
    pub(crate) fn correct(&mut self, time: Time, row: &mut [f64]) -> Result<()> {
        if let Some(block) = self.watcher.push(time, self.sensor.acceleration.vector(row)) {
            self.watcher.check_gravity(false)?;
            self.seek_reference(block);
            if self.config.upright.is_empty() {
                if let Some(up) = self.watcher.walking() {
                    self.measure(up, time);
                }
            } else {
                self.waiting.push_back(block);
                self.measure_marked_blocks(time);
            }
        }
        self.turn(row);
        Ok(())
    }

    fn turn(&self, row: &mut [f64]) {
        if self.slipped.is_some() {
            for triad in &self.sensor.triads {
                triad.set(row, self.rotation * triad.vector(row));
            }
        }
    }

    /// Takes the first still stretch that is long enough as the reference, unless there is one.
    fn seek_reference(&mut self, block: Block) {
        if self.target.is_some() {
            return;
        }
        let StillStretch { sum_of_means, blocks } = self.still;
        self.still = if block.unrest > STILL_UNREST {
            StillStretch::default()
        } else if block.follows_on && degrees_between(block.mean, sum_of_means) < STILL_DEGREES {
            StillStretch { sum_of_means: sum_of_means + block.mean, blocks: blocks + 1 }
        } else {
            StillStretch { sum_of_means: block.mean, blocks: 1 }
        };
        if self.still.blocks as f64 * BLOCK_SECONDS >= self.config.reference_seconds {
            self.target = self.still.sum_of_means.try_normalize();
        }
    }

    /// Measures gravity wherever enough blocks in a row lie within the marks.
    fn measure_marked_blocks(&mut self, now: Time) {
        let delay = self.delay;
        while let Some(block) = self.waiting.pop_front_if(|block| block.interval.end + delay <= now)
        {
            while self.marks.pop_front_if(|mark| mark.end < block.interval.end).is_some() {}
            let is_upright =
                self.marks.front().is_some_and(|mark| mark.start <= block.interval.start);
            if !is_upright || !block.follows_on {
                self.upright.clear();
            }
            if is_upright {
                self.upright.push_back(block.mean);
            }
            if self.upright.len() == UPRIGHT_BLOCKS {
                self.measure(self.upright.iter().sum(), now);
                self.upright.pop_front();
            }
        }
    }

    /// Takes the direction of gravity in an upright stretch.
    fn measure(&mut self, up: DVec3, now: Time) {
        let Some(up) = up.try_normalize() else { return };
        self.has_seen_upright = true;
        let mut target = *self.target.get_or_insert(up);
        let expected = self.slipped.unwrap_or(target);
        let has_moved = degrees_between(up, expected) > self.config.min_angle;
        if has_moved && self.slipped.is_none() && self.config.reference.is_none() {
            // Comparing walking with walking cancels how far this wearer leans.
            target = self.measures.try_normalize().unwrap_or(target);
            self.target = Some(target);
        }
        self.measures = if has_moved { up } else { self.measures + up };
        let mean = self.measures.normalize_or(up);
        // The first measure after a slip is noisy, and the mean of many is better.
        let is_worth_refining =
            self.slipped.is_some_and(|applied| degrees_between(mean, applied) > REFINING_DEGREES);
        if has_moved || is_worth_refining {
            self.turn_towards(target, mean, now);
        }
    }

    /// From `now` on, turns `measured` onto `target`, or stops turning if the two are near.
    fn turn_towards(&mut self, target: DVec3, measured: DVec3, now: Time) {
        if degrees_between(measured, target) > self.config.min_angle {
            self.slipped = Some(measured);
            self.rotation = self.rotation_between(measured, target);
        } else if self.slipped.take().is_some() {
            self.rotation = DQuat::IDENTITY;
        } else {
            return;
        }
        let (axis, angle) = self.rotation.to_axis_angle();
        // The same turn is reported the short way round.
        let (axis, angle) = if angle > PI { (-axis, 2.0 * PI - angle) } else { (axis, angle) };
        self.corrections.push(Correction {
            time: now,
            angle: angle.to_degrees(),
            axis: axis.to_array(),
        });
    }

    fn rotation_between(&self, from: DVec3, to: DVec3) -> DQuat {
        if self.config.rotation == Rotation::AboutY {
            return DQuat::from_rotation_y(to.x.atan2(to.z) - from.x.atan2(from.z));
        }
        if degrees_between(from, to) < HALF_TURN_DEGREES {
            return DQuat::from_rotation_arc(from, to);
        }
        // A flat device that is put on upside down still lies against the body, which z points
        // from.
        let axis =
            self.config.half_turn_axis.map_or(DVec3::Z, Direction::unit).reject_from_normalized(to);
        let axis = if axis.length() > 0.3 { axis.normalize() } else { to.any_orthonormal_vector() };
        let half_turn = DQuat::from_axis_angle(axis, PI);
        DQuat::from_rotation_arc(half_turn * from, to) * half_turn
    }
}

/// A calibrator that gives its rows back as a stream, and hands `report` each correction.
struct CalibratorStream<F> {
    calibrator: Calibrator,
    report: F,
    rows: CorrectedRows,
}

impl<F> CalibratorStream<F> {
    fn new(calibrator: Calibrator, report: F) -> Self {
        Self { calibrator, report, rows: CorrectedRows::default() }
    }
}

impl<F: FnMut(Correction)> RowStream for CalibratorStream<F> {
    const STAGE: &str = "calibrating";

    fn push(&mut self, times: &[Time], samples: &[f64]) -> Result<()> {
        self.calibrator.push(times, self.rows.replace(times, samples))?;
        self.calibrator.take_corrections().for_each(&mut self.report);
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.rows.clear();
        Ok(())
    }

    fn conclude(&mut self) -> Result<Vec<String>> {
        self.calibrator.finish()
    }
}

impl<F: FnMut(Correction)> CorrectedOutput for CalibratorStream<F> {
    fn corrected(&self) -> &CorrectedRows {
        &self.rows
    }
}
