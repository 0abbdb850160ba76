//! Events matched one to one: by their overlap, and within a collar.

use std::borrow::Cow;
use std::ops::AddAssign;

use super::matching::matches;
use super::prepared::ClassEvents;
use super::ratio::ratio;
use crate::data::{Interval, Time};

/// The least intersection over union of a pair, in percent.
const OVERLAPS: [i128; 3] = [10, 25, 50];

/// How many pairs were made, of how many events.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PairCounts {
    /// The pairs that reach each of [`OVERLAPS`].
    by_overlap: [u64; 3],
    in_collar: u64,
    /// The events that have a length, on both sides together.
    events: u64,
    /// The events of no length, on both sides together.
    points: u64,
}

impl AddAssign for PairCounts {
    fn add_assign(&mut self, other: Self) {
        for (sum, count) in self.by_overlap.iter_mut().zip(other.by_overlap) {
            *sum += count;
        }
        self.in_collar += other.in_collar;
        self.events += other.events;
        self.points += other.points;
    }
}

impl PairCounts {
    pub fn of(class: &ClassEvents<'_, '_>, collar: Time) -> Self {
        let truth = with_points(class.truth, class.true_points);
        let prediction = with_points(class.prediction, class.predicted_points);
        Self {
            by_overlap: by_overlap(class.truth, class.prediction),
            in_collar: in_collar(&truth, &prediction, collar),
            events: (class.truth.len() + class.prediction.len()) as u64,
            points: (class.true_points.len() + class.predicted_points.len()) as u64,
        }
    }

    /// F1 at an intersection over union of 0.10, 0.25 and 0.50.
    pub fn overlap_f1(&self) -> [Option<f64>; 3] {
        self.by_overlap.map(|pairs| ratio(2.0 * pairs as f64, self.events as f64))
    }

    pub fn collar_f1(&self) -> Option<f64> {
        ratio(2.0 * self.in_collar as f64, (self.events + self.points) as f64)
    }
}

/// How well a true event fits a predicted one. The lengths are whole nanoseconds, and ratios are
/// compared by cross-multiplying, so that a half is exactly a half.
#[derive(Clone, Copy)]
struct OverlapFit {
    true_event: Interval,
    intersection: i128,
    union: i128,
}

impl OverlapFit {
    fn new(true_event: Interval, predicted: Interval) -> Self {
        let length = |interval: Interval| i128::from(interval.duration().nanos());
        Self {
            true_event,
            intersection: true_event.overlap(predicted).map_or(0, length),
            // The two events overlap, so their hull is their union.
            union: length(true_event.hull(predicted)),
        }
    }

    /// The one with the greater intersection over union; `self` in a tie.
    fn better(self, other: Self) -> Self {
        if other.intersection * self.union > self.intersection * other.union { other } else { self }
    }

    fn reaches(self, percent: i128) -> bool {
        100 * self.intersection >= percent * self.union
    }
}

/// Each predicted event claims the true event that it fits best, and a true event counts once.
fn by_overlap(truth: &[Interval], prediction: &[Interval]) -> [u64; 3] {
    let mut pairs = [0; 3];
    // True events are claimed in the order of time, so only the latest can be claimed twice.
    let mut last_claimed = [None; 3];
    for found in matches(prediction, truth) {
        let fits = found.partners.iter().map(|&partner| OverlapFit::new(partner, found.event));
        let Some(best) = fits.reduce(OverlapFit::better) else { continue };
        for (at, percent) in OVERLAPS.into_iter().enumerate() {
            if best.reaches(percent) && last_claimed[at] != Some(best.true_event) {
                last_claimed[at] = Some(best.true_event);
                pairs[at] += 1;
            }
        }
    }
    pairs
}

fn with_points<'a>(events: &'a [Interval], points: &[Interval]) -> Cow<'a, [Interval]> {
    if points.is_empty() {
        return events.into();
    }
    let mut all = [events, points].concat();
    all.sort();
    all.into()
}

/// Pairs events in the order of time. Starts and ends both rise on each side, so an event that is
/// too early for the other side's next one fits no later one either.
fn in_collar(mut truth: &[Interval], mut prediction: &[Interval], collar: Time) -> u64 {
    let near = |a: Time, b: Time| a.max(b) - a.min(b) <= collar;
    let mut pairs = 0;
    while let ([actual, later_truth @ ..], [predicted, later_prediction @ ..]) = (truth, prediction)
    {
        let starts_agree = near(actual.start, predicted.start);
        // A point event marks only a start, so its end is not compared.
        let has_point = actual.start == actual.end || predicted.start == predicted.end;
        if starts_agree && (has_point || near(actual.end, predicted.end)) {
            pairs += 1;
            truth = later_truth;
            prediction = later_prediction;
            continue;
        }
        let truth_is_early =
            if starts_agree { actual.end < predicted.end } else { actual.start < predicted.start };
        if truth_is_early {
            truth = later_truth;
        } else {
            prediction = later_prediction;
        }
    }
    pairs
}
