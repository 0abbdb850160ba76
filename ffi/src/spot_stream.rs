//! `actrec_spot_stream_t`.

use actrec_core::spot::{self, AdaptationRequest};

use crate::boundary::*;
use crate::samples::{ChunkConverter, Samples, channels_of};
use crate::spotter::Spotter;

/// A spotter at work on live samples. Its memory is bounded, unless it adapts offline.
#[derive_ReprC(rename = "actrec_spot_stream")]
#[repr(opaque)]
pub struct SpotStream {
    pub(crate) core: spot::SpotStream,
    labels: Names,
    converter: ChunkConverter,
}

impl Handle for SpotStream {}

/// A spotted event.
#[derive_ReprC(rename = "actrec_detection")]
#[repr(C)]
pub struct Detection {
    /// sizeof(actrec_detection_t).
    struct_size: usize,
    /// The first moment inside.
    start: f64,
    /// The first moment after.
    end: f64,
    /// What was spotted.
    label: Chars,
    /// Its position among the spotter's labels.
    label_index: usize,
    /// Lower is surer.
    distance: f64,
}

// SAFETY: numbers and a raw pointer after the size, with no padding at the end.
unsafe impl Growable for Detection {}

/// Starts a stream. `channels` has the headings of the `count` columns that will be pushed.
///
/// Free the result with actrec_spot_stream_free. Threads: any.
#[apply(export)]
fn actrec_spot_stream_new(
    spotter: &Spotter,
    channels: Array<Chars>,
    count: usize,
    adaptation: AdaptationRequest,
    stream: New<SpotStream>,
) -> Result<()> {
    // SAFETY: the caller's count.
    let channels = unsafe { channels_of(&channels, count) }?;
    let core = spotter.core.stream(&channels, &adaptation.for_live_rows()?)?;
    stream.give(SpotStream {
        core,
        labels: Names::new(spotter.core.labels()),
        converter: ChunkConverter::new(count),
    });
    Ok(())
}

/// As actrec_stream_push; it gives the number of events that the rows led to.
///
/// The samples are not kept. Threads: one.
#[apply(export)]
fn actrec_spot_stream_push(
    stream: &mut SpotStream,
    samples: Samples,
    detection_count: Out<usize>,
) -> Result<()> {
    stream.converter.push(&samples, |times, values| stream.core.push(times, values))?;
    detection_count.set(stream.core.detections().len());
    Ok(())
}

/// Ends the recording, and gives the number of events that were still held back. The next push
/// starts a new recording, for which the online controller keeps its state.
///
/// Threads: one.
#[apply(export)]
fn actrec_spot_stream_finish(stream: &mut SpotStream, detection_count: Out<usize>) -> Result<()> {
    stream.converter.restart();
    stream.core.finish()?;
    detection_count.set(stream.core.detections().len());
    Ok(())
}

/// Gives the event at `index` among those of the latest push or finish.
///
/// Its label is borrowed until the stream is freed. Threads: any.
#[apply(export)]
fn actrec_spot_stream_detection(
    stream: &SpotStream,
    index: usize,
    detection: Fill<Detection>,
) -> Result<()> {
    let &spot::Detection { interval, label, distance, .. } =
        item_at(stream.core.detections(), index)?;
    let (start, end) = (interval.start.seconds(), interval.end.seconds());
    detection.set(Detection {
        struct_size: 0,
        start,
        end,
        label: stream.labels.label(Some(label)),
        label_index: label as usize,
        distance,
    });
    Ok(())
}

/// Gives the threshold that the label at `index` has now.
///
/// Threads: any.
#[apply(export)]
fn actrec_spot_stream_threshold(
    stream: &SpotStream,
    index: usize,
    threshold: Out<f64>,
) -> Result<()> {
    threshold.set(*item_at(&stream.core.thresholds(), index)?);
    Ok(())
}

/// Gives the online controller's state as JSON.
///
/// Free the result with actrec_text_free. Threads: any.
#[apply(export)]
fn actrec_spot_stream_state(stream: &SpotStream, json: NewText) -> Result<()> {
    json.give_text(&stream.core.state()?);
    Ok(())
}

/// Lets the online controller go on from a saved state of the same spotter.
///
/// Threads: one.
#[apply(export)]
fn actrec_spot_stream_restore(stream: &mut SpotStream, json: &str) -> Result<()> {
    stream.core.restore(json)
}

/// As actrec_stream_take_warnings.
///
/// Free the result with actrec_text_free. Threads: one.
#[apply(export)]
fn actrec_spot_stream_take_warnings(stream: &mut SpotStream, warnings: NewText) -> Result<()> {
    warnings.give_lines(stream.core.take_warnings());
    Ok(())
}

/// Frees a stream. Accepts NULL.
///
/// Threads: one.
#[apply(export)]
fn actrec_spot_stream_free(stream: Option<Box<SpotStream>>) {
    drop(stream);
}
