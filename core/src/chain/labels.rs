//! From the truth to a training label for each window.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::data::{Cover, Events, Interval, Time, Unlabelled};
use crate::support::error::Result;
use crate::support::text::listed;

/// The `[labels]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct LabelsConfig {
    pub(crate) unlabelled: Unlabelled,
    /// Labels, as the files have them, whose time is left out of training and scoring.
    ignore: Vec<String>,
    /// New names for labels; the empty one is Null.
    map: BTreeMap<String, String>,
}

impl LabelsConfig {
    /// What `label` becomes; `None` if it is ignored.
    pub(crate) fn rename<'a>(&'a self, label: &'a str) -> Option<&'a str> {
        let is_ignored = self.ignore.iter().any(|ignored| ignored == label);
        (!is_ignored).then(|| self.map.get(label).map_or(label, String::as_str))
    }

    /// What uncovered time means in the result of [`Self::apply`].
    pub(crate) fn uncovered(&self) -> Unlabelled {
        if self.ignore.is_empty() { self.unlabelled } else { Unlabelled::Ignore }
    }

    /// The truth of a recording over `span`, renamed and without the ignored labels.
    pub(crate) fn apply<'a>(
        &self,
        truth: &'a Events,
        span: Option<Interval>,
    ) -> Result<Cow<'a, Events>> {
        if self.ignore.is_empty() && self.map.is_empty() {
            return Ok(Cow::Borrowed(truth));
        }
        let mut events = Events::new();
        for (interval, label) in truth.iter() {
            self.rename(label)
                .map_or(Ok(()), |label| events.push(interval.start, interval.end, label))?;
        }
        // Ignored labels leave uncovered time, so Null must now be stated.
        if let Some(span) = span.filter(|_| self.uncovered() != self.unlabelled) {
            let Cover(idle) =
                Cover::new(truth.iter().map(|(interval, _)| interval).collect()).rest_of(span);
            idle.into_iter().try_for_each(|idle| events.push(idle.start, idle.end, ""))?;
        }
        Ok(Cow::Owned(events))
    }

    /// A warning about the labels that are named here but are not among `labels`.
    pub(crate) fn unused(&self, labels: BTreeSet<&str>) -> Option<String> {
        let named = self.ignore.iter().chain(self.map.keys());
        let unused: Vec<&String> = named.filter(|label| !labels.contains(label.as_str())).collect();
        (!unused.is_empty()).then(|| {
            format!("the chain names the labels {}, which no recording has", listed(unused))
        })
    }
}

/// Which moment gives a window its training label.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum WindowLabel {
    #[default]
    Majority,
    Centre,
    Last,
}

/// Labels windows with positions in a list of labels, in which Null is the empty one.
pub(crate) struct Labeller {
    covers: Vec<(u32, Cover)>,
    labelled: Cover,
    /// The label of uncovered time; none if it is ignored.
    uncovered: Option<u32>,
    rule: WindowLabel,
}

impl Labeller {
    /// `labels` is sorted, so it starts with Null, and holds all of `truth`'s.
    pub(crate) fn new(
        truth: &Events,
        labels: &[String],
        unlabelled: Unlabelled,
        rule: WindowLabel,
    ) -> Self {
        let uncovered = (unlabelled == Unlabelled::Null).then_some(0);
        let mut intervals = vec![Vec::new(); labels.len()];
        for (interval, label) in truth.iter() {
            let position = labels.partition_point(|other| other.as_str() < label);
            // Stated Null is like uncovered time where that is Null too.
            if Some(position as u32) != uncovered {
                intervals[position].push(interval);
            }
        }
        let labelled = Cover::new(intervals.concat());
        let covers = (0..).zip(intervals).filter(|(_, intervals)| !intervals.is_empty());
        let covers = covers.map(|(label, intervals)| (label, Cover::new(intervals))).collect();
        Self { covers, labelled, uncovered, rule }
    }

    /// The label of `window`, whose samples lie `step` apart; `None` if its time is ignored.
    pub(crate) fn label(&self, window: Interval, step: Time) -> Option<u32> {
        let one_sample = |start: Time| Interval { start, end: start + step };
        let judged = match self.rule {
            WindowLabel::Majority => window,
            WindowLabel::Centre => {
                let samples = (window.duration().nanos() as f64 / step.nanos() as f64).round();
                one_sample(
                    window.start + Time::of_samples((samples / 2.0).floor(), 1.0 / step.seconds()),
                )
            }
            WindowLabel::Last => one_sample(window.end - step),
        };
        // `max_by_key` takes the last of equals, so a tie goes to a class and not to Null.
        let uncovered = (self.uncovered, judged.duration() - self.labelled.time_within(judged));
        let covered =
            self.covers.iter().map(|(label, cover)| (Some(*label), cover.time_within(judged)));
        std::iter::once(uncovered).chain(covered).max_by_key(|&(_, time)| time)?.0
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
