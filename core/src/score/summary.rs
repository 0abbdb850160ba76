//! The measures over all classes.

use serde::Serialize;

use super::counts::{EventCounts, Misalignment};
use super::edit::EditScores;
use super::options::{Costs, Options};
use super::pairing::PairCounts;
use super::pooled_counts::PooledCounts;
use super::ratio::ratio;
use crate::data::{Time, is_same_label};

/// Defines [`Summary`] from the names of its measures.
macro_rules! summary {
    ($($(#[$doc:meta])* $measure:ident,)*) => {
        /// The measures over all classes, or something else for each of them, such as its interval.
        #[derive(Clone, Copy, Debug, PartialEq, Serialize)]
        #[non_exhaustive]
        pub struct Summary<T = Option<f64>> {
            $($(#[$doc])* pub $measure: T,)*
        }

        impl<T> Summary<T> {
            /// Each measure's name in JSON, and its value.
            pub fn iter(&self) -> impl Iterator<Item = (&'static str, &T)> {
                [$((stringify!($measure), &self.$measure)),*].into_iter()
            }

            /// The value that JSON calls `name`.
            pub fn get(&self, name: &str) -> Option<&T> {
                self.iter().find(|&(key, _)| key == name).map(|(_, value)| value)
            }

            /// Makes each value from a function that picks its measure out of a summary.
            pub(crate) fn from_each(mut make: impl FnMut(fn(&Summary) -> Option<f64>) -> T) -> Self {
                Self { $($measure: make(|summary| summary.$measure),)* }
            }
        }
    };
}

summary! {
    /// The share of time with the right label, Null included. `None` if different labels overlap.
    accuracy,
    /// The mean F1 of the classes, other than Null, that are true or predicted in the scored time.
    macro_f1,
    /// F1 weighted by true duration, Null included. `None` if different labels overlap.
    weighted_f1,
    /// F1 weighted by true duration, over the classes other than Null.
    weighted_f1_without_null,
    /// Reiss's mean precision of the basic classes that occur in the truth. Basic classes are all
    /// but Null and the other activities. One that is never predicted has 0.
    adjusted_precision,
    /// Reiss's mean recall of the true basic classes.
    adjusted_recall,
    /// The harmonic mean of the adjusted precision and recall.
    adjusted_f1,
    /// Accuracy over the time in which either side has a basic class. `None` if labels overlap.
    adjusted_accuracy,
    /// The mean over recordings of 1 minus the relative edit distance of the two orders of events.
    edit_score,
    /// Event F1, where a pair has an intersection over union of at least 0.10.
    f1_iou_10,
    /// The same at 0.25.
    f1_iou_25,
    /// The same at 0.50.
    f1_iou_50,
    /// Event F1, where a pair's starts and ends lie within [`Options::collar`].
    f1_collar,
    /// The errors weighted by [`Options::costs`], per second of scored time. `None` if labels
    /// overlap.
    cost,
}

/// One class's time, in nanoseconds.
#[derive(Clone, Copy, Default)]
pub(super) struct ClassTime {
    tp: f64,
    truth: f64,
    predicted: f64,
}

impl ClassTime {
    pub fn new(tp: Time, truth: Time, predicted: Time) -> Self {
        Self { tp: nanos(tp), truth: nanos(truth), predicted: nanos(predicted) }
    }

    pub fn f1(&self) -> Option<f64> {
        ratio(2.0 * self.tp, self.truth + self.predicted)
    }

    fn precision(&self) -> Option<f64> {
        ratio(self.tp, self.predicted)
    }

    fn recall(&self) -> Option<f64> {
        ratio(self.tp, self.truth)
    }
}

fn nanos(time: Time) -> f64 {
    time.nanos() as f64
}

/// What a summary needs of the pooled counts, in a form that the bootstrap can add up quickly.
#[derive(Clone, Default)]
pub(super) struct SummaryTotals {
    /// In the order of the labels that it was made with.
    pub classes: Vec<ClassTime>,
    misalignment: Misalignment,
    has_overlap: bool,
    /// The time in which neither side has a basic class.
    background: Time,
    events: EventCounts,
    pairs: PairCounts,
    edit: EditScores,
}

impl SummaryTotals {
    pub fn new(counts: &PooledCounts<'_>, labels: &[&str], options: &Options) -> Self {
        let mut totals = Self {
            misalignment: counts.misalignment().unwrap_or_default(),
            has_overlap: counts.overlap.is_some(),
            edit: counts.edit,
            ..Self::default()
        };
        for label in labels {
            let class = counts.classes.get(label).copied().unwrap_or_default();
            let time = class.time;
            totals.classes.push(ClassTime::new(time.tp, time.truth(), time.predicted()));
            totals.events += class.events;
            totals.pairs += class.pairs;
        }
        for (&(truth, prediction), cell) in &counts.cells {
            if !is_basic(truth, options) && !is_basic(prediction, options) {
                totals.background += cell.time;
            }
        }
        totals
    }

    pub fn add(&mut self, other: &Self) {
        self.classes.resize(other.classes.len(), ClassTime::default());
        for (sum, class) in self.classes.iter_mut().zip(&other.classes) {
            sum.tp += class.tp;
            sum.truth += class.truth;
            sum.predicted += class.predicted;
        }
        self.misalignment += other.misalignment;
        self.has_overlap |= other.has_overlap;
        self.background += other.background;
        self.events += other.events;
        self.pairs += other.pairs;
        self.edit += other.edit;
    }

    /// `labels` must be those that the totals were made with.
    pub fn summary(&self, labels: &[&str], options: &Options) -> Summary {
        let classes = || self.classes.iter().copied();
        let basic_classes = || {
            let labelled = classes().zip(labels);
            labelled.filter(|(_, label)| is_basic(label, options)).map(|(class, _)| class)
        };
        // The measures that divide the time among all classes need one label at a time.
        let misalignment = if self.has_overlap { None } else { Some(self.misalignment) };

        let true_basic_classes = || basic_classes().filter(|class| class.truth > 0.0);
        let precision = mean(true_basic_classes().map(|class| class.precision().unwrap_or(0.0)));
        let recall = mean(true_basic_classes().filter_map(|class| class.recall()));
        let adjusted_accuracy = misalignment.and_then(|time| {
            let correct = basic_classes().map(|class| class.tp).sum();
            ratio(correct, nanos(time.total() - self.background))
        });
        let [f1_iou_10, f1_iou_25, f1_iou_50] = self.pairs.overlap_f1();
        Summary {
            accuracy: misalignment.and_then(|time| accuracy(&time)),
            macro_f1: mean(classes().filter_map(|class| class.f1())),
            weighted_f1: misalignment
                .and_then(|time| weighted_f1(classes().chain([null_as_class(&time)]))),
            weighted_f1_without_null: weighted_f1(classes()),
            adjusted_precision: precision,
            adjusted_recall: recall,
            adjusted_f1: precision
                .zip(recall)
                .map(|(precision, recall)| harmonic_mean(precision, recall)),
            adjusted_accuracy,
            edit_score: self.edit.mean(),
            f1_iou_10,
            f1_iou_25,
            f1_iou_50,
            f1_collar: self.pairs.collar_f1(),
            cost: misalignment.and_then(|time| cost(&time, &self.events, &options.costs)),
        }
    }
}

/// Whether `label` is one of Reiss's basic activities: neither Null nor an other activity.
fn is_basic(label: &str, options: &Options) -> bool {
    !label.is_empty() && !options.other.iter().any(|other| is_same_label(other, label))
}

/// Null as a class.
fn null_as_class(time: &Misalignment) -> ClassTime {
    let truth = time.true_null + time.insertion + time.overfill + time.merge;
    let predicted = time.true_null + time.deletion + time.underfill + time.fragmentation;
    ClassTime::new(time.true_null, truth, predicted)
}

fn accuracy(time: &Misalignment) -> Option<f64> {
    ratio(nanos(time.correct + time.true_null), nanos(time.total()))
}

/// The mean F1 of the classes that have one, weighted by their true durations.
fn weighted_f1(classes: impl Iterator<Item = ClassTime>) -> Option<f64> {
    let mut sum = 0.0;
    let mut weights = 0.0;
    for class in classes {
        if let Some(f1) = class.f1() {
            sum += f1 * class.truth;
            weights += class.truth;
        }
    }
    ratio(sum, weights)
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut sum = 0.0;
    let mut count = 0.0;
    for value in values {
        sum += value;
        count += 1.0;
    }
    ratio(sum, count)
}

/// 0 if both are 0.
fn harmonic_mean(a: f64, b: f64) -> f64 {
    ratio(2.0 * a * b, a + b).unwrap_or(0.0)
}

/// The weighted errors per second of scored time.
fn cost(time: &Misalignment, events: &EventCounts, costs: &Costs) -> Option<f64> {
    let sum = costs.overfill * time.overfill.seconds()
        + costs.underfill * time.underfill.seconds()
        + costs.insertion * time.insertion.seconds()
        + costs.merge * time.merge.seconds()
        + costs.fragmentation * time.fragmentation.seconds()
        + costs.deletion * time.deletion.seconds()
        + costs.substitution * time.substitution.seconds()
        + costs.deleted_event * events.deleted as f64
        + costs.fragmented_event * (events.fragmented + events.fragmented_merged) as f64
        + costs.merged_event * (events.merged + events.fragmented_merged) as f64
        + costs.inserted_event * events.inserted as f64;
    ratio(sum, time.total().seconds())
}
