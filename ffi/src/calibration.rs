//! `actrec_calibrator_t`, and calibrating whole recordings.

use actrec_core::posture::{self, CalibrationConfig, SphereConfig, SphereFitter};
use actrec_core::{Interval, Time};

use crate::boundary::*;
use crate::events::Events;
use crate::options::Options;
use crate::recording::Recording;
use crate::samples::{ChunkConverter, Samples, channels_of};

/// Turns a slipped sensor back as samples come, with no delay and no model.
#[derive_ReprC(rename = "actrec_calibrator")]
#[repr(opaque)]
pub struct Calibrator {
    core: posture::Calibrator,
    converter: ChunkConverter,
    corrected: Vec<f64>,
}

impl Handle for Calibrator {}

/// A change of the rotation that is applied to a sensor.
#[derive_ReprC(rename = "actrec_correction")]
#[repr(C)]
pub struct Correction {
    /// sizeof(actrec_correction_t).
    struct_size: usize,
    /// The first sample that it applies to.
    time: f64,
    /// How far samples are turned from then on, in degrees; 0 when the sensor is back in place.
    angle: f64,
    /// The x part of the unit vector that they are turned about.
    axis_x: f64,
    /// The y part of the unit vector that they are turned about.
    axis_y: f64,
    /// The z part of the unit vector that they are turned about.
    axis_z: f64,
}

// SAFETY: a size and numbers, with no padding at the end.
unsafe impl Growable for Correction {}

impl From<posture::Correction> for Correction {
    fn from(
        posture::Correction { time, angle, axis: [axis_x, axis_y, axis_z], .. }: posture::Correction,
    ) -> Self {
        Self { struct_size: 0, time: time.seconds(), angle, axis_x, axis_y, axis_z }
    }
}

/// Makes a calibrator for rows with the `count` headings in `channels`. `config` is NULL, or TOML or
/// JSON with the keys of a chain's [[calibration]] table, such as `sensor = "torso"`.
///
/// Free the result with actrec_calibrator_free. Threads: any.
#[apply(export)]
fn actrec_calibrator_new(
    channels: Array<Chars>,
    count: usize,
    config: Option<&str>,
    calibrator: New<Calibrator>,
) -> Result<()> {
    // SAFETY: the caller's count.
    let channels = unsafe { channels_of(&channels, count) }?;
    let core =
        posture::Calibrator::new(&channels, &CalibrationConfig::parse(config.unwrap_or(""))?)?;
    calibrator.give(Calibrator {
        core,
        converter: ChunkConverter::new(count),
        corrected: Vec::new(),
    });
    Ok(())
}

/// Says what the wearer does from `start` to `end`, before those rows are pushed and in the order
/// of time. It counts only if the configuration's `upright` lists `label`.
///
/// Threads: one.
#[apply(export)]
fn actrec_calibrator_mark(
    calibrator: &mut Calibrator,
    start: f64,
    end: f64,
    label: &str,
) -> Result<()> {
    calibrator
        .core
        .mark(Interval::new(Time::from_seconds(start)?, Time::from_seconds(end)?)?, label)
}

/// Takes rows as actrec_stream_push does. Gives them corrected, row after row, and the number of
/// corrections that began in them. Every row comes back, even a copy that a recording would leave out.
///
/// The corrected values are borrowed until the next push or free. Threads: one.
#[apply(export)]
fn actrec_calibrator_push(
    calibrator: &mut Calibrator,
    samples: Samples,
    corrected: Out<*const f64>,
    correction_count: Out<usize>,
) -> Result<()> {
    calibrator.converter.push(&samples, |times, values| {
        values.clone_into(&mut calibrator.corrected);
        calibrator.core.push(times, &mut calibrator.corrected)
    })?;
    corrected.set(calibrator.corrected.as_ptr());
    correction_count.set(calibrator.core.corrections().len());
    Ok(())
}

/// Gives the correction at `index` among those of the latest push.
///
/// Threads: any.
#[apply(export)]
fn actrec_calibrator_correction(
    calibrator: &Calibrator,
    index: usize,
    correction: Fill<Correction>,
) -> Result<()> {
    correction.set((*item_at(calibrator.core.corrections(), index)?).into());
    Ok(())
}

/// As actrec_stream_take_warnings. actrec_calibrator_finish gives those that are left.
///
/// Free the result with actrec_text_free. Threads: one.
#[apply(export)]
fn actrec_calibrator_take_warnings(calibrator: &mut Calibrator, warnings: NewText) -> Result<()> {
    warnings.give_lines(calibrator.core.take_warnings());
    Ok(())
}

/// Ends the recording. Fails if it had no gravity, and else gives the warnings, each followed by a
/// newline, such as that the wearer was never upright. The next push starts a new recording.
///
/// Free the result with actrec_text_free. Threads: one.
#[apply(export)]
fn actrec_calibrator_finish(calibrator: &mut Calibrator, warnings: NewText) -> Result<()> {
    calibrator.converter.restart();
    warnings.give_lines(calibrator.core.finish()?);
    Ok(())
}

/// Frees a calibrator. Accepts NULL.
///
/// Threads: one.
#[apply(export)]
fn actrec_calibrator_free(calibrator: Option<Box<Calibrator>>) {
    drop(calibrator);
}

/// Corrects a whole recording's orientation. `config` is as for actrec_calibrator_new, and `labels`
/// is NULL or what to mark. The corrections are point events "correction" with the columns "angle",
/// "axis_x", "axis_y" and "axis_z".
///
/// Free the results with actrec_recording_free and actrec_events_free. Threads: any.
#[apply(export)]
fn actrec_calibrate(
    recording: &Recording,
    config: Option<&str>,
    labels: Option<&Events>,
    options: Options,
    corrected: New<Recording>,
    corrections: New<Events>,
) -> Result<()> {
    let mut calibrator = posture::Calibrator::new(
        recording.core.channels(),
        &CalibrationConfig::parse(config.unwrap_or(""))?,
    )?;
    labels.map_or(Ok(()), |labels| calibrator.mark_all(&labels.core))?;
    let (whole, made) = options.run(|job| calibrator.calibrate(&recording.core, job))?;
    let mut events = actrec_core::Events::new();
    made.iter()
        .try_for_each(|correction| events.push(correction.time, correction.time, "correction"))?;
    events.add_column("angle", made.iter().map(|correction| correction.angle).collect())?;
    for (axis, name) in ["axis_x", "axis_y", "axis_z"].into_iter().enumerate() {
        events.add_column(name, made.iter().map(|correction| correction.axis[axis]).collect())?;
    }
    corrected.give(whole);
    corrections.give(events);
    Ok(())
}

/// A correction `value * gain + offset` of each axis of an accelerometer.
#[derive_ReprC(rename = "actrec_sphere_fit")]
#[repr(C)]
pub struct SphereFit {
    /// sizeof(actrec_sphere_fit_t).
    struct_size: usize,
    /// The factor of x.
    gain_x: f64,
    /// The factor of y.
    gain_y: f64,
    /// The factor of z.
    gain_z: f64,
    /// The offset of x, in the recording's unit.
    offset_x: f64,
    /// The offset of y, in the recording's unit.
    offset_y: f64,
    /// The offset of z, in the recording's unit.
    offset_z: f64,
    /// How many still periods there were.
    still_periods: usize,
    /// Their mean distance from the sphere before the correction, in g.
    error_before: f64,
    /// And after it.
    error_after: f64,
}

// SAFETY: sizes and numbers, with no padding at the end.
unsafe impl Growable for SphereFit {}

/// Fits gain and offset to a recording's still periods, and corrects it. It fails if those do not
/// cover the sphere. `config` is NULL, or TOML or JSON with `sensor`, `still_seconds`, `still_spread`.
///
/// Free the result with actrec_recording_free. Threads: any.
#[apply(export)]
fn actrec_calibrate_sphere(
    recording: &Recording,
    config: Option<&str>,
    options: Options,
    corrected: New<Recording>,
    fit: Fill<SphereFit>,
) -> Result<()> {
    let fitter =
        SphereFitter::new(recording.core.channels(), &SphereConfig::parse(config.unwrap_or(""))?)?;
    let found = options.run(|job| fitter.fit_recording(&recording.core, job))?;
    corrected.give(options.run(|job| found.apply(&recording.core, job))?);
    let posture::SphereFit {
        gain: [gain_x, gain_y, gain_z],
        offset: [offset_x, offset_y, offset_z],
        still_periods,
        error_before,
        error_after,
        ..
    } = found;
    fit.set(SphereFit {
        struct_size: 0,
        gain_x,
        gain_y,
        gain_z,
        offset_x,
        offset_y,
        offset_z,
        still_periods,
        error_before,
        error_after,
    });
    Ok(())
}
