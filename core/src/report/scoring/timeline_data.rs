//! A recording's segments, packed for the page's script.

use serde::Serialize;

use super::shared::LabelledClass;
use super::time_errors::{CORRECT, FALSE, MISSED, SegmentStyle};
use crate::data::{Interval, Time};
use crate::report::table::label_cell;
use crate::score::{ScoredRecording, Timeline};
use crate::support::text::printable;

#[derive(Clone, Copy)]
pub(super) struct DrawnSegment {
    pub interval: Interval,
    /// The position of its kind in [`kinds`].
    pub kind: usize,
}

/// The correct time, and then the errors.
pub(super) fn kinds() -> Vec<SegmentStyle> {
    [&[CORRECT][..], &MISSED, &FALSE].concat()
}

/// Whether the truth's lane and the prediction's show the kind at this position of `kinds`. Correct
/// time is in both, missed time in the truth's and false time in the prediction's.
pub(super) fn lanes(kind: usize) -> [bool; 2] {
    [kind <= MISSED.len(), kind == 0 || kind > MISSED.len()]
}

/// Each recording's name, without the folder that they all lie in.
pub(super) fn short_names(recordings: &[ScoredRecording]) -> Vec<String> {
    let names = || recordings.iter().filter_map(|recording| recording.name.as_deref());
    let first = names().next().unwrap_or_default();
    let mut folders = first.rmatch_indices(['/', '\\']).map(|(at, _)| &first[..=at]);
    let shared = folders.find(|folder| names().all(|name| name.starts_with(folder)));
    let each = recordings.iter().enumerate().map(|(index, recording)| match &recording.name {
        Some(name) => name[shared.map_or(0, str::len)..].into(),
        None => format!("Recording {}", index + 1),
    });
    each.collect()
}

/// One recording, as far as it is drawn.
pub(super) struct DrawnRecording {
    pub name: String,
    /// The title of its time axis.
    pub axis: String,
    pub range: Interval,
    /// One per class.
    pub rows: Vec<Vec<DrawnSegment>>,
    /// The time that was not scored. These segments' kind means nothing.
    pub ignored: Vec<DrawnSegment>,
}

/// A recording as `timeline.js` reads it. Each list of segments is a text from [`pack_segments`].
#[derive(Serialize)]
pub(super) struct PackedRecording<'a> {
    axis: &'a str,
    start: f64,
    length: f64,
    /// Ticks per second.
    rate: i64,
    rows: Vec<String>,
    ignored: String,
}

impl DrawnRecording {
    pub fn new(
        name: &str,
        of: &ScoredRecording,
        all: &Timeline,
        classes: &[LabelledClass<'_>],
    ) -> Self {
        let kinds = kinds();
        let rows = classes.iter().map(|(label, _)| {
            let segments = all.classes.get(*label).into_iter().flat_map(|class| &class.segments);
            let position = |kind| kinds.iter().position(|style| style.kind == kind);
            segments
                .filter_map(|segment| {
                    Some(DrawnSegment { interval: segment.interval, kind: position(segment.kind)? })
                })
                .collect()
        });
        // Ignored time lies before, between and after the scored stretches.
        let starts = [of.range.start].into_iter().chain(all.scored.iter().map(|span| span.end));
        let ends = all.scored.iter().map(|span| span.start).chain([of.range.end]);
        let gaps = starts.zip(ends).filter(|(start, end)| start < end);
        Self {
            name: printable(name).into(),
            axis: match of.name {
                Some(_) => format!("Time (s) in {}", label_cell(name)),
                None => "Time (s)".into(),
            },
            range: of.range,
            rows: rows.collect(),
            ignored: gaps
                .map(|(start, end)| DrawnSegment { interval: Interval { start, end }, kind: 0 })
                .collect(),
        }
    }

    pub fn segment_count(&self) -> usize {
        self.rows.iter().map(Vec::len).sum::<usize>() + self.ignored.len()
    }

    pub fn pack(&self) -> PackedRecording<'_> {
        let start = self.range.start;
        let length = self.range.duration().seconds();
        // In nanoseconds: a microsecond for short recordings, and else a millisecond.
        let tick: i64 = if length < 10.0 { 1_000 } else { 1_000_000 };
        let pack = |segments: &Vec<DrawnSegment>| pack_segments(segments, start, tick);
        PackedRecording {
            axis: &self.axis,
            start: start.seconds(),
            length,
            rate: 1_000_000_000 / tick,
            rows: self.rows.iter().map(pack).collect(),
            ignored: pack(&self.ignored),
        }
    }
}

/// Writes each segment as a letter for its kind and its length in hexadecimal ticks, and each gap
/// likewise with `_`. A tick is `tick` nanoseconds, and they are counted from `start`.
fn pack_segments(segments: &[DrawnSegment], start: Time, tick: i64) -> String {
    // The ends are rounded and not the lengths, so that errors do not add up.
    let ticks = |time: Time| ((time - start).nanos() + tick / 2) / tick;
    let mut text = String::new();
    let mut reached = 0;
    for segment in segments {
        let from = ticks(segment.interval.start);
        let to = ticks(segment.interval.end);
        if from > reached {
            text += &format!("_{:x}", from - reached);
        }
        text += &format!("{}{:x}", char::from(b'A' + segment.kind as u8), to - from);
        reached = to;
    }
    text
}
