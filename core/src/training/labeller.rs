//! From the truth to a training label for each window.

use crate::data::{Cover, Events, Interval, Time, Unlabelled};
use crate::frontend::WindowLabel;

/// The position of Null, the empty label, in any sorted list of labels that holds it.
const NULL: u32 = 0;

/// Labels windows with positions in a list of labels.
pub(super) struct Labeller {
    /// Each label that occurs, with its time.
    label_times: Vec<(u32, Cover)>,
    /// The time of all of them together.
    labelled_time: Cover,
    /// The label of all other time; none if that is ignored.
    uncovered_label: Option<u32>,
    rule: WindowLabel,
}

impl Labeller {
    /// `labels` is sorted, starts with Null, and holds all of `truth`'s.
    pub(super) fn new(
        truth: &Events,
        labels: &[String],
        unlabelled: Unlabelled,
        rule: WindowLabel,
    ) -> Self {
        let uncovered_label = (unlabelled == Unlabelled::Null).then_some(NULL);
        let mut intervals = vec![Vec::new(); labels.len()];
        for (interval, label) in truth.iter() {
            let position = labels.partition_point(|other| other.as_str() < label);
            // Stated Null counts together with uncovered time where that is Null too.
            if Some(position as u32) != uncovered_label {
                intervals[position].push(interval);
            }
        }
        let labelled_time = Cover::new(intervals.concat());
        let label_times = (0..)
            .zip(intervals)
            .filter(|(_, intervals)| !intervals.is_empty())
            .map(|(label, intervals)| (label, Cover::new(intervals)))
            .collect();
        Self { label_times, labelled_time, uncovered_label, rule }
    }

    /// The label of `window`, whose samples lie `step` apart; `None` if its time is ignored.
    pub(super) fn label(&self, window: Interval, step: Time) -> Option<u32> {
        let deciding = self.deciding_part(window, step);
        let mut label = self.uncovered_label;
        let mut longest = deciding.duration() - self.labelled_time.time_within(deciding);
        for (candidate, cover) in &self.label_times {
            let time = cover.time_within(deciding);
            // A tie goes to the later label, and so to a class rather than to Null.
            if time >= longest {
                label = Some(*candidate);
                longest = time;
            }
        }
        label
    }

    /// The part of `window` whose longest label is the window's.
    fn deciding_part(&self, window: Interval, step: Time) -> Interval {
        let sample_at = |start: Time| Interval { start, end: start + step };
        match self.rule {
            WindowLabel::Majority => window,
            WindowLabel::Centre => {
                let samples = (window.duration().nanos() as f64 / step.nanos() as f64).round();
                let rate = 1.0 / step.seconds();
                sample_at(window.start + Time::of_samples((samples / 2.0).floor(), rate))
            }
            WindowLabel::Last => sample_at(window.end - step),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn label(unlabelled: Unlabelled, rule: WindowLabel, start: f64) -> Option<u32> {
        let time = |seconds| Time::from_seconds(seconds).unwrap();
        let mut truth = Events::new();
        for (start, end, label) in
            [(0.0, 2.0, "a"), (1.0, 3.0, "a"), (3.0, 7.0, "b"), (20.0, 30.0, "")]
        {
            truth.push(time(start), time(end), label).unwrap();
        }
        let labeller = Labeller::new(&truth, &["", "a", "b"].map(String::from), unlabelled, rule);
        labeller.label(Interval { start: time(start), end: time(start + 7.0) }, time(1.0))
    }

    #[test]
    fn the_majority_counts_overlapping_time_once() {
        assert_eq!(label(Unlabelled::Null, WindowLabel::Majority, 0.0), Some(2));
    }

    #[test]
    fn centre_and_last_look_at_one_sample() {
        assert_eq!(label(Unlabelled::Null, WindowLabel::Centre, -1.0), Some(1));
        assert_eq!(label(Unlabelled::Null, WindowLabel::Centre, 0.0), Some(2));
        assert_eq!(label(Unlabelled::Null, WindowLabel::Last, 1.0), Some(0));
    }

    #[test]
    fn only_uncovered_time_is_ignored() {
        assert_eq!(label(Unlabelled::Null, WindowLabel::Majority, 10.0), Some(0));
        assert_eq!(label(Unlabelled::Ignore, WindowLabel::Majority, 10.0), None);
        assert_eq!(label(Unlabelled::Ignore, WindowLabel::Majority, 20.0), Some(0));
    }
}
