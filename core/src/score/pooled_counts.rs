//! The counts of any set of recordings, before anything is divided.

use std::collections::BTreeMap;

use super::counts::{
    ClassTable, EventCounts, Misalignment, PointEvents, SegmentErrors, TimeCounts,
};
use super::coverage::Coverage;
use super::edit::EditScores;
use super::matching::{found_groups, score_class};
use super::pairing::PairCounts;
use super::prepared::PreparedCase;
use super::segments::{self, ConfusionCell, add_to_misalignment};
use crate::data::Time;
use crate::support::error::{Error, Result};

/// The counts of one class against all else.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ClassCounts {
    /// Without `tn`, which is the rest of the scored time.
    pub time: TimeCounts,
    pub events: EventCounts,
    pub pairs: PairCounts,
    /// The true events that were found, with each merged group counted once.
    pub found_groups: u64,
}

/// These counts add up, so that one recording, one subject and a whole study are scored alike.
#[derive(Debug, Default)]
pub(super) struct PooledCounts<'a> {
    /// The length of the ranges, with the time in them that is not scored.
    pub range_time: Time,
    pub coverage: Coverage,
    pub classes: BTreeMap<&'a str, ClassCounts>,
    pub edit: EditScores,
    /// By true and predicted label. Incomplete if there is an `overlap`.
    pub cells: BTreeMap<(&'a str, &'a str), ConfusionCell>,
    /// The first place with two labels at once.
    pub overlap: Option<String>,
    pub point_events: PointEvents,
}

impl<'a> PooledCounts<'a> {
    pub fn of(prepared: &PreparedCase<'a>, collar: Time) -> Self {
        let labels = &prepared.classes;
        let mut classes = BTreeMap::new();
        let mut point_events = PointEvents::default();
        for class in prepared.each_class() {
            let (time, events) = score_class(class.truth, class.prediction);
            let pairs = PairCounts::of(&class, collar);
            let found_groups = found_groups(class.truth, class.prediction);
            classes.insert(class.label, ClassCounts { time, events, pairs, found_groups });
            point_events.truth += class.true_points.len() as u64;
            point_events.prediction += class.predicted_points.len() as u64;
        }
        let overlap = prepared.overlap();
        let mut cells = BTreeMap::new();
        if overlap.is_none() {
            for ((truth, prediction), cell) in segments::table(prepared) {
                cells.insert((labels[truth as usize], labels[prediction as usize]), cell);
            }
        }
        Self {
            range_time: prepared.range.duration(),
            coverage: prepared.coverage,
            classes,
            edit: EditScores::of(&prepared.truth, &prepared.prediction),
            cells,
            overlap,
            point_events,
        }
    }

    /// Pools `parts`. Fails if their time does not fit into nanoseconds.
    pub fn sum<'t>(parts: impl IntoIterator<Item = &'t Self>) -> Result<Self>
    where
        'a: 't,
    {
        let mut sum = Self::default();
        for part in parts {
            // Every other duration is a part of the range time, so it cannot overflow alone.
            if sum.range_time.nanos().checked_add(part.range_time.nanos()).is_none() {
                return Err(Error::data(
                    "the recordings add up to more than 9.2e9 seconds; are their times in \
                     another unit, or on different clocks?",
                ));
            }
            sum.add(part);
        }
        Ok(sum)
    }

    pub fn add(&mut self, other: &Self) {
        self.range_time += other.range_time;
        self.coverage += other.coverage;
        for (label, class) in &other.classes {
            let sum = self.classes.entry(label).or_default();
            sum.time += class.time;
            sum.events += class.events;
            sum.pairs += class.pairs;
            sum.found_groups += class.found_groups;
        }
        self.edit += other.edit;
        for (&labels, &cell) in &other.cells {
            *self.cells.entry(labels).or_default() += cell;
        }
        if self.overlap.is_none() {
            self.overlap = other.overlap.clone();
        }
        self.point_events += other.point_events;
    }

    pub fn labels(&self) -> Vec<&'a str> {
        self.classes.keys().copied().collect()
    }

    /// The time of one of the classes, with `tn`.
    pub fn time_of(&self, label: &str) -> TimeCounts {
        let time = self.classes[label].time;
        TimeCounts { tn: self.coverage.scored - time.total(), ..time }
    }

    /// `None` if labels overlap.
    pub fn misalignment(&self) -> Option<Misalignment> {
        if self.overlap.is_some() {
            return None;
        }
        let mut sum = Misalignment::default();
        for (&(truth, prediction), &cell) in &self.cells {
            add_to_misalignment(&mut sum, truth, prediction, cell);
        }
        Some(sum)
    }

    pub fn confusion(&self) -> Option<ClassTable<Time>> {
        self.class_table(|cell| Some(cell.time))
    }

    pub fn segment_errors(&self) -> Option<ClassTable<SegmentErrors>> {
        self.class_table(|cell| Some(cell.errors).filter(|errors| errors.total() > Time::ZERO))
    }

    /// The `value` of each cell that has one. `None` if labels overlap.
    fn class_table<T>(&self, value: impl Fn(&ConfusionCell) -> Option<T>) -> Option<ClassTable<T>> {
        if self.overlap.is_some() {
            return None;
        }
        let mut table = ClassTable::new();
        for (&(truth, prediction), cell) in &self.cells {
            if let Some(value) = value(cell) {
                table.entry(truth.into()).or_default().insert(prediction.into(), value);
            }
        }
        Some(table)
    }
}
