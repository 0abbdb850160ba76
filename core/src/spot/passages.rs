//! Recordings as frames with their true events, to learn from or to test on.

use std::ops::Range;
use std::sync::Arc;

use rand::Rng;

use super::frames::{FrameSums, Run};
use crate::chain::{FeatureTable, Frontend};
use crate::data::{Cover, Entry, Events, Interval, Time, Unlabelled};
use crate::features::Standardizer;
use crate::support::error::Result;
use crate::support::job::Task;

/// Standardised frames are cut here, so that one wild value cannot swamp the running sums.
const WIDEST: f64 = 100.0;

/// Appends the frame that a row of features makes.
pub(super) fn standardize(standardizer: &Standardizer, row: &[f64], frames: &mut Vec<f64>) {
    let start = frames.len();
    standardizer.apply(row, frames);
    frames[start..].iter_mut().for_each(|value| *value = value.clamp(-WIDEST, WIDEST));
}

/// One entry of a data set, described frame by frame.
pub(super) struct Described<'a> {
    pub(super) entry: &'a Entry,
    pub(super) table: FeatureTable,
    /// With the label mapping applied.
    pub(super) truth: Events,
    /// The time for which the truth is known.
    pub(super) known: Cover,
}

impl<'a> Described<'a> {
    pub(super) fn new(entry: &'a Entry, frontend: &Arc<Frontend>, task: Task<'_>) -> Result<Self> {
        let (table, _) = FeatureTable::of_entry(Arc::clone(frontend), entry, task)?;
        let labels = &frontend.config.labels;
        let truth = labels.apply(&entry.truth, entry.span())?.into_owned();
        let span = entry.span().unwrap_or_default();
        let known = match labels.uncovered() {
            Unlabelled::Null => vec![span],
            Unlabelled::Ignore => {
                truth.iter().filter_map(|(interval, _)| interval.overlap(span)).collect()
            }
        };
        Ok(Self { entry, table, truth, known: Cover::new(known) })
    }

    /// The events of `label` that have a length and lie mostly in `span`, sorted.
    pub(super) fn events(&self, label: &str, span: Interval) -> Vec<Interval> {
        let is_inside = |event: Interval| {
            event.start < event.end && (span.start..span.end).contains(&event.middle())
        };
        let mut events: Vec<Interval> = self
            .truth
            .iter()
            .filter(|&(event, other)| other == label && is_inside(event))
            .map(|event| event.0)
            .collect();
        events.sort_unstable();
        events.dedup();
        events
    }
}

/// An unbroken run of standardised frames.
pub(super) struct Passage<'a> {
    pub(super) source: &'a Described<'a>,
    pub(super) frames: Vec<f64>,
    pub(super) sums: FrameSums,
    /// Where each frame starts, and where the last ends.
    pub(super) bounds: Vec<Time>,
    /// For each label.
    pub(super) events: Vec<Vec<Interval>>,
}

impl<'a> Passage<'a> {
    /// The passage of at least one of the source's `windows`.
    pub(super) fn new(
        source: &'a Described<'a>,
        windows: Range<usize>,
        labels: &[String],
        standardizer: &Standardizer,
    ) -> Self {
        let (table, mut frames) = (&source.table, Vec::new());
        let width = table.names().len();
        table
            .rows(windows.clone())
            .chunks_exact(width)
            .for_each(|row| standardize(standardizer, row, &mut frames));
        let places = &table.places()[windows];
        let bounds: Vec<Time> = std::iter::once(places[0].covers.start)
            .chain(places.iter().map(|place| place.covers.end))
            .collect();
        let span = Interval { start: bounds[0], end: bounds[places.len()] };
        let events = labels.iter().map(|label| source.events(label, span)).collect();
        Self { source, sums: FrameSums::of(&frames, width), frames, bounds, events }
    }

    pub(super) fn len(&self) -> usize {
        self.sums.count()
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.frames.chunks_exact(self.frames.len() / self.len())
    }

    pub(super) fn interval(&self, run: Run) -> Interval {
        Interval { start: self.bounds[run.start], end: self.bounds[run.end] }
    }

    /// The frames, at least one, whose bounds are nearest to those of `interval`.
    pub(super) fn run(&self, interval: Interval) -> Run {
        let nearest = |time: Time| {
            let after = self.bounds.partition_point(|&bound| bound < time).clamp(1, self.len());
            after - usize::from(time - self.bounds[after - 1] < self.bounds[after] - time)
        };
        let start = nearest(interval.start).min(self.len() - 1);
        start..nearest(interval.end).max(start + 1)
    }

    /// The largest share that `interval` and one event of `label` have in common, of their union.
    pub(super) fn likeness(&self, label: usize, interval: Interval) -> f64 {
        let events = &self.events[label];
        let before = &events[..events.partition_point(|event| event.start < interval.end)];
        let share = |event: &Interval| {
            Some(
                event.overlap(interval)?.duration().seconds()
                    / event.hull(interval).duration().seconds(),
            )
        };
        before.iter().rev().map_while(share).fold(0.0, f64::max)
    }
}

/// Every event of `label` as frames.
pub(super) fn event_runs<'a>(
    passages: &'a [&'a Passage<'a>],
    label: usize,
) -> impl Iterator<Item = (&'a Passage<'a>, Run)> + Clone {
    passages.iter().flat_map(move |&passage| {
        passage.events[label].iter().map(move |&event| (passage, passage.run(event)))
    })
}

/// About `count` runs in known time, spread evenly over the passages, with random `lengths`.
pub(super) fn random_runs<'a>(
    passages: &[&'a Passage<'a>],
    count: usize,
    [shortest, longest]: [usize; 2],
    rng: &mut impl Rng,
) -> Vec<(&'a Passage<'a>, Run)> {
    let total: usize = passages.iter().map(|passage| passage.len()).sum();
    let mut runs = Vec::new();
    for &passage in passages {
        for _ in 0..(count * passage.len()).div_ceil(total) {
            let length = rng.random_range(shortest..=longest).min(passage.len());
            let start = rng.random_range(0..=passage.len() - length);
            if passage.source.known.covers_most(passage.interval(start..start + length)) {
                runs.push((passage, start..start + length));
            }
        }
    }
    runs
}
