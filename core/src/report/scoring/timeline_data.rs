//! A recording's segments, packed for the page's script.

use serde::Serialize;

use super::Class;
use super::time_errors::{FALSE, Kind, MISSED};
use crate::data::Interval;
use crate::report::svg::palette;
use crate::report::table::label_cell;
use crate::score::{ScoredRecording, SegmentKind, Timeline};
use crate::support::text::printable;

/// A segment with the position of its kind in [`kinds`].
pub(super) type Segment = (Interval, usize);

/// The correct time, and then the errors.
pub(super) fn kinds() -> Vec<Kind> {
    [&[(SegmentKind::Tp, "correct", palette::GREY)][..], &MISSED, &FALSE].concat()
}

/// Whether the truth's lane and the prediction's show the kind at this position.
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
pub(super) struct Track {
    pub name: String,
    pub axis: String,
    pub range: Interval,
    pub rows: Vec<Vec<Segment>>,
    pub ignored: Vec<Segment>,
}

/// Each list is a letter for the kind, or `_` for a gap, and then a length in hexadecimal ticks.
#[derive(Serialize)]
pub(super) struct Packed<'a> {
    axis: &'a str,
    start: f64,
    length: f64,
    /// Ticks a second.
    rate: i64,
    rows: Vec<String>,
    ignored: String,
}

impl Track {
    pub fn new(name: &str, of: &ScoredRecording, all: &Timeline, classes: &[Class<'_>]) -> Self {
        let kinds = kinds();
        let rows = classes.iter().map(|(label, _)| {
            let segments = all.classes.get(*label).into_iter().flat_map(|class| &class.segments);
            let position = |kind| kinds.iter().position(|known| known.0 == kind);
            segments.filter_map(|x| Some((x.interval, position(x.kind)?))).collect()
        });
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
            ignored: gaps.map(|(start, end)| (Interval { start, end }, 0)).collect(),
        }
    }

    pub fn segment_count(&self) -> usize {
        self.rows.iter().map(Vec::len).sum::<usize>() + self.ignored.len()
    }

    pub fn pack(&self) -> Packed<'_> {
        let (start, length) = (self.range.start, self.range.duration().seconds());
        let tick: i64 = if length < 10.0 { 1_000 } else { 1_000_000 };
        let pack = |segments: &Vec<Segment>| {
            let (mut text, mut reached) = (String::new(), 0);
            for &(at, kind) in segments {
                let [from, to] =
                    [at.start, at.end].map(|x| ((x - start).nanos() + tick / 2) / tick);
                if from > reached {
                    text += &format!("_{:x}", from - reached);
                }
                text += &format!("{}{:x}", char::from(b'A' + kind as u8), to - from);
                reached = to;
            }
            text
        };
        Packed {
            axis: &self.axis,
            start: start.seconds(),
            length,
            rate: 1_000_000_000 / tick,
            rows: self.rows.iter().map(pack).collect(),
            ignored: pack(&self.ignored),
        }
    }
}
