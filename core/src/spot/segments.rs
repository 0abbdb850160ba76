//! Stretches of a recording as standardised frames with their true events, to learn from.

use std::ops::Range;

use rand::Rng;

use super::frames::{FrameSums, Run};
use crate::data::{Interval, Time};
use crate::features::Standardizer;
use crate::training::LabelledRecording;

/// Standardised values are clamped to this size, so that one outlier cannot swamp the running sums.
const WIDEST: f64 = 100.0;

/// Appends the frame that a row of features makes.
pub(super) fn standardize(standardizer: &Standardizer, row: &[f64], frames: &mut Vec<f64>) {
    let start = frames.len();
    standardizer.apply(row, frames);
    frames[start..].iter_mut().for_each(|value| *value = value.clamp(-WIDEST, WIDEST));
}

/// At least one of a recording's windows, with no long gap between them.
#[derive(Clone)]
pub(super) struct WindowRange<'a> {
    pub(super) recording: &'a LabelledRecording<'a>,
    pub(super) windows: Range<usize>,
}

impl<'a> WindowRange<'a> {
    /// The windows' features, row by row.
    pub(super) fn rows(&self) -> std::slice::ChunksExact<'a, f64> {
        let table = &self.recording.table;
        table.rows(self.windows.clone()).chunks_exact(table.names().len())
    }

    /// Where each window's own time starts, and where the last one's ends.
    pub(super) fn bounds(&self) -> Vec<Time> {
        let timings = &self.recording.table.timings()[self.windows.clone()];
        let ends = timings.iter().map(|timing| timing.covers.end);
        std::iter::once(timings[0].covers.start).chain(ends).collect()
    }
}

/// A [`WindowRange`] as frames.
pub(super) struct FrameSegment<'a> {
    pub(super) recording: &'a LabelledRecording<'a>,
    frames: Vec<f64>,
    pub(super) sums: FrameSums,
    /// Where each frame starts, and where the last ends.
    bounds: Vec<Time>,
    /// For each spotted label, its true events, sorted.
    pub(super) events: Vec<Vec<Interval>>,
}

impl<'a> FrameSegment<'a> {
    pub(super) fn new(
        range: &WindowRange<'a>,
        labels: &[String],
        standardizer: &Standardizer,
    ) -> Self {
        let recording = range.recording;
        let mut frames = Vec::new();
        for row in range.rows() {
            standardize(standardizer, row, &mut frames);
        }
        let sums = FrameSums::of(&frames, recording.table.names().len());
        let bounds = range.bounds();
        let span = Interval { start: bounds[0], end: bounds[bounds.len() - 1] };
        let events = labels.iter().map(|label| recording.events(label, span)).collect();
        Self { recording, frames, sums, bounds, events }
    }

    pub(super) fn span(&self) -> Interval {
        self.interval(0..self.len())
    }

    /// The number of frames.
    pub(super) fn len(&self) -> usize {
        self.sums.count()
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.frames.chunks_exact(self.width())
    }

    /// The number of features per frame.
    pub(super) fn width(&self) -> usize {
        self.frames.len() / self.len()
    }

    pub(super) fn interval(&self, run: Run) -> Interval {
        Interval { start: self.bounds[run.start], end: self.bounds[run.end] }
    }

    /// The frames, at least one, whose bounds are nearest to those of `interval`.
    fn run(&self, interval: Interval) -> Run {
        let nearest = |time: Time| {
            let after = self.bounds.partition_point(|&bound| bound < time).clamp(1, self.len());
            after - usize::from(time - self.bounds[after - 1] < self.bounds[after] - time)
        };
        let start = nearest(interval.start).min(self.len() - 1);
        start..nearest(interval.end).max(start + 1)
    }
}

/// Some frames of a segment: a true event, a candidate, or a random draw.
#[derive(Clone)]
pub(super) struct SegmentRun<'a> {
    pub(super) segment: &'a FrameSegment<'a>,
    pub(super) run: Run,
}

impl<'a> SegmentRun<'a> {
    fn interval(&self) -> Interval {
        self.segment.interval(self.run.clone())
    }

    pub(super) fn frames(&self) -> impl Iterator<Item = &'a [f64]> + use<'a> {
        self.segment.rows().skip(self.run.start).take(self.run.len())
    }

    /// Whether the truth is known for most of it.
    pub(super) fn is_in_known_time(&self) -> bool {
        self.segment.recording.known.covers_at_least_half(self.interval())
    }

    /// The largest intersection over union of this run and one event of `label`.
    pub(super) fn overlap_with_events(&self, label: usize) -> f64 {
        let interval = self.interval();
        let events = &self.segment.events[label];
        let starting_before_its_end =
            &events[..events.partition_point(|event| event.start < interval.end)];
        let overlap = |event: &Interval| {
            let intersection = event.overlap(interval)?.duration().seconds();
            Some(intersection / event.hull(interval).duration().seconds())
        };
        // Going back in time, the search stops at the first event that has ended before this run.
        starting_before_its_end.iter().rev().map_while(overlap).fold(0.0, f64::max)
    }
}

/// Every event of `label`.
pub(super) fn event_runs<'a>(
    segments: &'a [&'a FrameSegment<'a>],
    label: usize,
) -> impl Iterator<Item = SegmentRun<'a>> + Clone {
    segments.iter().flat_map(move |&segment| {
        segment.events[label]
            .iter()
            .map(move |&event| SegmentRun { segment, run: segment.run(event) })
    })
}

/// About `count` runs in known time, spread evenly over the segments, with random lengths.
pub(super) fn random_runs<'a>(
    segments: &[&'a FrameSegment<'a>],
    count: usize,
    [shortest, longest]: [usize; 2],
    rng: &mut impl Rng,
) -> Vec<SegmentRun<'a>> {
    let total_frames: usize = segments.iter().map(|segment| segment.len()).sum();
    let mut runs = Vec::new();
    for &segment in segments {
        for _ in 0..(count * segment.len()).div_ceil(total_frames) {
            let length = rng.random_range(shortest..=longest).min(segment.len());
            let start = rng.random_range(0..=segment.len() - length);
            runs.push(SegmentRun { segment, run: start..start + length });
        }
    }
    runs.retain(SegmentRun::is_in_known_time);
    runs
}
