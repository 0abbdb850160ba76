//! Which candidates hit a true event.

use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use crate::data::{Cover, Interval, Time, in_nanos};

/// A candidate that has been compared with the truth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Trial {
    pub(super) distance: f64,
    pub(super) is_hit: bool,
}

/// What passes some threshold.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Passed {
    pub(super) detections: usize,
    pub(super) hits: usize,
}

impl std::ops::AddAssign for Passed {
    fn add_assign(&mut self, more: Self) {
        self.detections += more.detections;
        self.hits += more.hits;
    }
}

impl Passed {
    fn of(trials: &[Trial]) -> Self {
        Self { detections: trials.len(), hits: trials.iter().filter(|trial| trial.is_hit).count() }
    }
}

/// One label's candidates over some time. Those of lowest distance are matched to events first, so
/// whether one is a hit does not depend on the threshold.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Trials {
    /// By rising distance.
    pub(super) ranked: Vec<Trial>,
    /// The number of true events, and the time that they take.
    pub(super) events: usize,
    #[serde(with = "in_nanos")]
    pub(super) event_time: Time,
    /// The time that rates refer to.
    #[serde(with = "in_nanos")]
    pub(super) time: Time,
    /// The part of it in which the spotter had no frames to search.
    #[serde(with = "in_nanos")]
    pub(super) undecided_time: Time,
}

/// Whether both bounds lie within half the true event's length.
fn hits(candidate: Interval, event: Interval) -> bool {
    let is_near = |a: Time, b: Time| (a - b).nanos().abs() <= event.duration().nanos() / 2;
    is_near(candidate.start, event.start) && is_near(candidate.end, event.end)
}

/// A candidate with the true event that it hits, if any.
pub(super) struct Matched {
    pub(super) candidate: Candidate,
    event: Option<Interval>,
}

impl Matched {
    /// The moment that decides which fold counts it. A hit goes with its event, so that folds which
    /// share a recording count it exactly once.
    pub(super) fn moment(&self) -> Time {
        self.event.unwrap_or(self.candidate.interval).middle()
    }
}

/// Matches the candidates of `label` to its sorted `events`, one to one, in the order of their
/// distances.
pub(super) fn match_to_events(
    candidates: &[Candidate],
    label: usize,
    events: &[Interval],
) -> Vec<Matched> {
    let mut ranked: Vec<Candidate> =
        candidates.iter().copied().filter(|it| it.label == label).collect();
    ranked.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    let longest = events.iter().map(|event| event.duration()).max().unwrap_or_default();
    let mut is_taken = vec![false; events.len()];
    let mut matches = Vec::new();
    for candidate in ranked {
        let interval = candidate.interval;
        // Only these events can be hit, which saves trying them all.
        let first_possible = events.partition_point(|event| event.start + longest < interval.start);
        let past_possible = events.partition_point(|event| event.start <= interval.end);
        let hit = (first_possible..past_possible)
            .filter(|&at| !is_taken[at] && hits(interval, events[at]))
            .min_by_key(|&at| (events[at].middle() - interval.middle()).nanos().abs());
        if let Some(at) = hit {
            is_taken[at] = true;
        }
        matches.push(Matched { candidate, event: hit.map(|at| events[at]) });
    }
    matches
}

impl Trials {
    /// Those of the `matches` and `events` that lie in the time that is `counted`, such as one
    /// fold's. `known` is the time for which there is a truth.
    pub(super) fn new(
        matches: &[Matched],
        events: &[Interval],
        known: &Cover,
        counted: &Cover,
    ) -> Self {
        let mut ranked = Vec::new();
        for matched in matches.iter().filter(|matched| counted.contains(matched.moment())) {
            let is_hit = matched.event.is_some();
            // Where the truth is unknown, a candidate may have found an event that nobody labelled.
            if is_hit || known.covers_at_least_half(matched.candidate.interval) {
                ranked.push(Trial { distance: matched.candidate.distance, is_hit });
            }
        }
        Self {
            ranked,
            events: events.iter().filter(|event| counted.contains(event.middle())).count(),
            event_time: Cover::new(events.to_vec()).intersection(counted).duration(),
            time: known.intersection(counted).duration(),
            undecided_time: Time::ZERO,
        }
    }

    pub(super) fn pooled<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.ranked.extend(&part.ranked);
            all.events += part.events;
            all.event_time += part.event_time;
            all.time += part.time;
            all.undecided_time += part.undecided_time;
        }
        all.ranked.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        all
    }

    /// What passes at each threshold that makes a difference, starting with nothing.
    pub(super) fn at_each_threshold(&self) -> impl Iterator<Item = Passed> + Clone {
        // No threshold can part candidates of equal distance.
        let ties = self.ranked.chunk_by(|a, b| a.distance == b.distance);
        let running = ties.scan(Passed::default(), |passed, tied| {
            *passed += Passed::of(tied);
            Some(*passed)
        });
        std::iter::once(Passed::default()).chain(running)
    }

    /// What passes if the best-ranked `detections` do.
    pub(super) fn best_ranked(&self, detections: usize) -> Passed {
        Passed::of(&self.ranked[..detections.min(self.ranked.len())])
    }

    /// The threshold that lets the best-ranked `detections` pass, halfway to the next.
    pub(super) fn threshold_for(&self, detections: usize) -> f64 {
        let last = detections.checked_sub(1).map_or(0.0, |last| self.ranked[last].distance);
        self.ranked.get(detections).map_or(last, |next| last.midpoint(next.distance))
    }
}

/// One label's candidates in idle time, which has no event of any spotted label.
#[derive(Default)]
pub(super) struct IdleFalseAlarms {
    pub(super) distances: Vec<f64>,
    pub(super) time: Time,
}

impl IdleFalseAlarms {
    pub(super) fn new(candidates: &[Candidate], label: usize, idle: &Cover) -> Self {
        let false_alarms = candidates
            .iter()
            .filter(|it| it.label == label && idle.covers_at_least_half(it.interval));
        Self {
            distances: false_alarms.map(|alarm| alarm.distance).collect(),
            time: idle.duration(),
        }
    }

    pub(super) fn pooled<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.distances.extend(&part.distances);
            all.time += part.time;
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_event_is_hit_once_by_its_nearest_candidate_within_half_its_length() {
        let interval = |start: f64, end: f64| Interval {
            start: Time::from_seconds(start).unwrap(),
            end: Time::from_seconds(end).unwrap(),
        };
        let candidates =
            [(10.0, 14.0, 3.0), (8.0, 12.0, 2.0), (17.9, 22.0, 1.0), (90.0, 94.0, 0.5)].map(
                |(start, end, distance)| Candidate {
                    label: 0,
                    interval: interval(start, end),
                    distance,
                },
            );
        let (events, known) =
            ([interval(10.0, 14.0), interval(20.0, 24.0)], Cover::new(vec![interval(0.0, 50.0)]));
        let trials = Trials::new(
            &match_to_events(&candidates, 0, &events),
            &events,
            &known,
            &Cover(vec![interval(0.0, 100.0)]),
        );
        let outcomes: Vec<_> = trials.ranked.iter().map(|it| (it.distance, it.is_hit)).collect();
        assert_eq!(outcomes, [(1.0, false), (2.0, true), (3.0, false)]);
        assert_eq!((trials.time.seconds(), trials.event_time.seconds()), (50.0, 8.0));
    }
}
