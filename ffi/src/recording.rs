//! `actrec_recording_t`.

use std::path::Path;
use std::sync::OnceLock;

use actrec_core::Job;
use actrec_core::io::{self, ReadOptions};

use crate::boundary::*;
use crate::options::Options;
use crate::samples::{ChannelNames, Samples, channels_of};

/// Samples with their times and channels. It never changes.
#[derive_ReprC(rename = "actrec_recording")]
#[repr(opaque)]
pub struct Recording {
    pub(crate) core: actrec_core::Recording,
    channels: ChannelNames,
    seconds: OnceLock<Vec<f64>>,
    /// What was mended in the caller's samples.
    warnings: Vec<String>,
}

impl Handle for Recording {}

impl From<actrec_core::Recording> for Recording {
    fn from(core: actrec_core::Recording) -> Self {
        Self {
            channels: ChannelNames::new(core.channels()),
            seconds: OnceLock::new(),
            warnings: Vec::new(),
            core,
        }
    }
}

/// Copies of the recordings of `count` sensors.
///
/// # Safety
/// `count` is the length that the caller stated for `sensors`.
pub(crate) unsafe fn copies_of(
    sensors: &Array<*const Recording>,
    count: usize,
) -> Result<Vec<actrec_core::Recording>> {
    // SAFETY: the same contract.
    let sensors: Vec<&Recording> = unsafe { sensors.each("sensors", count) }?;
    Ok(sensors.iter().map(|sensor| sensor.core.clone()).collect())
}

/// What a recording holds.
#[derive_ReprC(rename = "actrec_recording_info")]
#[repr(C)]
pub struct RecordingInfo {
    /// sizeof(actrec_recording_info_t).
    struct_size: usize,
    /// The number of moments.
    rows: usize,
    /// The number of columns.
    channel_count: usize,
    /// Each channel's name.
    channels: *const Chars,
    /// Each channel's unit; empty if none was stated.
    units: *const Chars,
    /// Each row's time.
    times: *const f64,
    /// All values, row after row.
    values: *const f64,
    /// The sampling rate, gaps aside; NaN with fewer than two rows.
    rate: f64,
    /// The time of the first row; NaN without rows.
    start: f64,
    /// One step after the last row; NaN without rows.
    end: f64,
}

// SAFETY: numbers and raw pointers after the size, with no padding at the end.
unsafe impl Growable for RecordingInfo {}

/// Copies samples into a recording. `channels` has a heading for each column, such as
/// "torso_acc_x" or "torso_acc_x (m/s^2)". actrec_recording_warnings says what was mended, which
/// may leave fewer rows.
///
/// Free the result with actrec_recording_free. Threads: any.
#[apply(export)]
fn actrec_recording_new(
    samples: Samples,
    channels: Array<Chars>,
    recording: New<Recording>,
) -> Result<()> {
    let rows = samples.to_rows()?;
    // SAFETY: the caller gives one heading per column.
    let channels = unsafe { channels_of(&channels, samples.columns()) }?;
    let mut job = Job::new();
    let core = actrec_core::Recording::from_stamps(channels, rows.times, rows.values, &mut job)?;
    recording.give(Recording { warnings: job.take_warnings(), ..core.into() });
    Ok(())
}

/// Gives the warnings of the actrec_recording_new that made this recording, each followed by a
/// newline. They count rows from 1. Calls that take options give theirs to `on_warning` instead.
///
/// Free the result with actrec_text_free. Threads: any.
#[apply(export)]
fn actrec_recording_warnings(recording: &Recording, warnings: NewText) -> Result<()> {
    warnings.give_lines(&recording.warnings);
    Ok(())
}

/// Reads a recording file. `format` is NULL, or reading options as a JSON object.
///
/// Free the result with actrec_recording_free. Threads: any.
#[apply(export)]
fn actrec_recording_read(
    path: &Path,
    format: ReadOptions,
    options: Options,
    recording: New<Recording>,
) -> Result<()> {
    recording.give(options.run(|job| io::read_recording(path, &format, job))?);
    Ok(())
}

/// Copies a recording as one sensor's part of a whole: `sensor`, unless it is empty, is put in front
/// of the channel names that lack it, and `offset` seconds are added to the times.
///
/// Free the result with actrec_recording_free. Threads: any.
#[apply(export)]
fn actrec_recording_of_sensor(
    recording: &Recording,
    sensor: &str,
    offset: f64,
    part: New<Recording>,
) -> Result<()> {
    part.give(recording.core.clone().of_sensor(sensor, actrec_core::Time::from_seconds(offset)?)?);
    Ok(())
}

/// Describes a recording and lends its samples.
///
/// The pointers are borrowed until the recording is freed. Threads: any.
#[apply(export)]
fn actrec_recording_info(recording: &Recording, info: Fill<RecordingInfo>) -> Result<()> {
    let Recording { core, channels, seconds, .. } = recording;
    let times = seconds.get_or_init(|| core.times().iter().map(|time| time.seconds()).collect());
    let span = core.span();
    info.set(RecordingInfo {
        struct_size: 0,
        rows: times.len(),
        channel_count: channels.names.count(),
        channels: channels.names.as_ptr(),
        units: channels.units.as_ptr(),
        times: times.as_ptr(),
        values: core.samples().as_ptr(),
        rate: core.rate().unwrap_or(f64::NAN),
        start: span.map_or(f64::NAN, |span| span.start.seconds()),
        end: span.map_or(f64::NAN, |span| span.end.seconds()),
    });
    Ok(())
}

/// Frees a recording. Accepts NULL.
///
/// Threads: one.
#[apply(export)]
fn actrec_recording_free(recording: Option<Box<Recording>>) {
    drop(recording);
}
