//! The counts of any set of recordings, before anything is divided.

use std::collections::BTreeMap;

use super::counts::{EventCounts, Misalignment, PointEvents, SegmentErrors, TimeCounts};
use super::edit::EditScores;
use super::matching::score_class;
use super::pairing::Pairs;
use super::results::ClassTable;
use super::segments::{self, Cell, collapse};
use super::timeline::Timelines;
use crate::data::Time;
use crate::support::error::{Error, Result};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ClassTally {
    /// Without `tn`, which is the rest of the scored time.
    pub time: TimeCounts,
    pub events: EventCounts,
    pub pairs: Pairs,
}

/// Tallies add up, so that one recording, one subject and a whole study are scored alike.
#[derive(Debug, Default)]
pub(super) struct Tally<'a> {
    /// The length of the ranges, ignored time included.
    pub range_time: Time,
    pub scored_time: Time,
    pub classes: BTreeMap<&'a str, ClassTally>,
    pub edit: EditScores,
    /// By true and predicted label. Incomplete if there is an `overlap`.
    pub cells: BTreeMap<(&'a str, &'a str), Cell>,
    /// The first place with two labels at once.
    pub overlap: Option<String>,
    pub point_events: PointEvents,
}

impl<'a> Tally<'a> {
    pub fn of(timelines: &Timelines<'a>, collar: Time) -> Self {
        let labels = &timelines.classes;
        let (mut classes, mut point_events) = (BTreeMap::new(), PointEvents::default());
        for class in timelines.each_class() {
            let (time, events) = score_class(class.truth, class.prediction);
            classes
                .insert(class.label, ClassTally { time, events, pairs: Pairs::of(&class, collar) });
            point_events.truth += class.true_points.len() as u64;
            point_events.prediction += class.predicted_points.len() as u64;
        }
        let overlap = timelines.overlap();
        let cells = if overlap.is_none() { segments::table(timelines) } else { BTreeMap::new() };
        let named = |((row, column), cell)| ((labels[row as usize], labels[column as usize]), cell);
        Self {
            range_time: timelines.range.duration(),
            scored_time: timelines.scored_time(),
            classes,
            edit: EditScores::of(&timelines.truth, &timelines.prediction),
            cells: cells.into_iter().map(named).collect(),
            overlap,
            point_events,
        }
    }

    /// Pools `tallies`. Fails if their time does not fit into nanoseconds.
    pub fn sum<'t>(tallies: impl IntoIterator<Item = &'t Self>) -> Result<Self>
    where
        'a: 't,
    {
        let mut sum = Self::default();
        for tally in tallies {
            // Every other duration is a part of this one.
            if sum.range_time.nanos().checked_add(tally.range_time.nanos()).is_none() {
                return Err(Error::data(
                    "the recordings add up to more than 9.2e9 seconds; are their times in \
                     another unit, or on different clocks?",
                ));
            }
            sum.add(tally);
        }
        Ok(sum)
    }

    pub fn add(&mut self, other: &Self) {
        self.range_time += other.range_time;
        self.scored_time += other.scored_time;
        for (label, class) in &other.classes {
            let sum = self.classes.entry(label).or_default();
            sum.time += class.time;
            sum.events += class.events;
            sum.pairs += class.pairs;
        }
        self.edit += other.edit;
        for (&labels, &cell) in &other.cells {
            *self.cells.entry(labels).or_default() += cell;
        }
        self.overlap = self.overlap.take().or_else(|| other.overlap.clone());
        self.point_events += other.point_events;
    }

    pub fn labels(&self) -> Vec<&'a str> {
        self.classes.keys().copied().collect()
    }

    /// The time of one of the classes, with `tn`.
    pub fn time_of(&self, label: &str) -> TimeCounts {
        let time = self.classes[label].time;
        TimeCounts { tn: self.scored_time - time.total(), ..time }
    }

    pub fn misalignment(&self) -> Option<Misalignment> {
        self.overlap.is_none().then(|| {
            let mut sum = Misalignment::default();
            for (&(truth, prediction), &cell) in &self.cells {
                collapse(&mut sum, truth, prediction, cell);
            }
            sum
        })
    }

    pub fn confusion(&self) -> Option<ClassTable<Time>> {
        self.class_table(|cell| Some(cell.time))
    }

    pub fn segment_errors(&self) -> Option<ClassTable<SegmentErrors>> {
        self.class_table(|cell| Some(cell.errors).filter(|errors| errors.total() > Time::ZERO))
    }

    fn class_table<T>(&self, value: impl Fn(&Cell) -> Option<T>) -> Option<ClassTable<T>> {
        self.overlap.is_none().then(|| {
            let mut table = ClassTable::new();
            for (&(truth, prediction), cell) in &self.cells {
                if let Some(value) = value(cell) {
                    table.entry(truth.into()).or_default().insert(prediction.into(), value);
                }
            }
            table
        })
    }
}
