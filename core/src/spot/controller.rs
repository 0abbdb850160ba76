//! The online controller, which the paper leaves as future work.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::thresholds::Limits;

/// The most candidates that are remembered.
const MOST_REMEMBERED: usize = 10_000;

/// All that a controller remembers. Times are seconds of recording that it has seen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ControllerMemory {
    pub(super) threshold: f64,
    /// When each candidate within the highest threshold came, and its distance.
    candidates: VecDeque<(f64, f64)>,
}

/// Moves one label's threshold when the count of detections over a long horizon leaves the band.
pub(super) struct Controller {
    limits: Limits,
    /// The lowest and highest expected rate, in events per second.
    band: [f64; 2],
    /// How many seconds it looks back.
    horizon: f64,
    pub(super) memory: ControllerMemory,
    /// The remembered distances, nearest first.
    sorted: Vec<f64>,
}

impl Controller {
    pub(super) fn new(limits: Limits, band: [f64; 2], horizon_events: f64) -> Self {
        let memory = ControllerMemory { threshold: limits.threshold, candidates: VecDeque::new() };
        // A band may span orders of magnitude, so its middle is the geometric mean.
        let [lowest_rate, highest_rate] = band;
        let horizon = horizon_events / (lowest_rate * highest_rate).sqrt();
        Self { limits, band, horizon, memory, sorted: Vec::new() }
    }

    /// Whether a stored memory is valid for this controller after `now` seconds of recording.
    pub(super) fn is_valid_memory(
        &self,
        ControllerMemory { threshold, candidates }: &ControllerMemory,
        now: f64,
    ) -> bool {
        (self.limits.lowest..=self.limits.highest).contains(threshold)
            && candidates.len() <= MOST_REMEMBERED
            && candidates.iter().all(|(time, distance)| {
                (0.0..=now).contains(time) && (0.0..=self.limits.highest).contains(distance)
            })
    }

    /// Takes a candidate at the time `now`, and says whether it is a detection.
    pub(super) fn accepts(&mut self, distance: f64, now: f64) -> bool {
        if distance > self.limits.highest {
            return false;
        }
        let remembered_seconds = self.remember(distance, now);
        let Limits { lowest, highest, .. } = self.limits;
        self.memory.threshold = self.threshold(remembered_seconds).clamp(lowest, highest);
        distance <= self.memory.threshold
    }

    /// Adds a candidate and forgets old ones. Gives the seconds that the memory then covers.
    fn remember(&mut self, distance: f64, now: f64) -> f64 {
        let candidates = &mut self.memory.candidates;
        let is_too_old = |&(time, _): &(f64, f64)| time < now - self.horizon;
        while candidates.len() >= MOST_REMEMBERED || candidates.front().is_some_and(is_too_old) {
            candidates.pop_front();
        }
        candidates.push_back((now, distance));
        self.sorted.clear();
        self.sorted.extend(candidates.iter().map(|&(_, distance)| distance));
        self.sorted.sort_unstable_by(f64::total_cmp);
        let (oldest_time, _) = candidates[0];
        // A full memory does not reach back over the whole horizon.
        if candidates.len() == MOST_REMEMBERED { now - oldest_time } else { now.min(self.horizon) }
    }

    /// The threshold at which the candidates of the last `seconds` give a count within the band.
    fn threshold(&self, seconds: f64) -> f64 {
        let trained = self.limits.threshold;
        let count = self.sorted.partition_point(|&distance| distance <= trained) as f64;
        let [fewest, most] = self.band.map(|rate| rate * seconds);
        let expected = count.clamp(fewest, most);
        // A Poisson count varies by about its square root, which is no reason to move the
        // threshold.
        let slack = expected.sqrt() + 1.0;
        if (count - expected).abs() <= slack {
            return trained;
        }
        // Of the counts within the slack, take the one that is followed by the widest gap in the
        // distances. That gap most likely separates true events from false ones.
        let least_count = ((expected - slack).ceil() as usize).max(1);
        let most_count = ((expected + slack) as usize).min(self.sorted.len());
        let distance = |rank: usize| self.sorted.get(rank).copied().unwrap_or(self.limits.highest);
        let gap_after = |count: usize| distance(count) - distance(count - 1);
        match (least_count..=most_count).max_by(|&a, &b| gap_after(a).total_cmp(&gap_after(b))) {
            Some(count) => distance(count - 1).midpoint(distance(count)),
            // There are too few candidates, even with all of them.
            None => self.limits.highest,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIMITS: Limits = Limits {
        threshold: 2.0,
        lowest: 1.0,
        highest: 4.0,
        event_rate_hz: 0.1,
        false_rate_hz: 0.05,
    };

    /// Which of `distances` pass in the end, when all come every ten seconds.
    fn settled(band: [f64; 2], distances: &[f64]) -> Vec<bool> {
        let mut controller = Controller::new(LIMITS, band, 40.0);
        let mut round = |round: i32| {
            distances
                .iter()
                .map(|&distance| controller.accepts(distance, f64::from(round * 10)))
                .collect()
        };
        (1..100).map(&mut round).fold(Vec::new(), |_, last| last)
    }

    #[test]
    fn the_threshold_follows_events_that_drift_and_leaves_the_rest() {
        assert_eq!(settled([0.1; 2], &[1.5, 3.0]), [true, false]);
        assert_eq!(settled([0.1; 2], &[2.5, 3.5]), [true, false]);
        assert_eq!(settled([0.1; 2], &[1.2, 1.9]), [true, false]);
    }

    #[test]
    fn within_a_band_nothing_moves() {
        assert_eq!(settled([0.01, 1.0], &[1.2, 1.9, 2.5]), [true, true, false]);
    }

    #[test]
    fn it_never_leaves_its_bounds() {
        assert_eq!(settled([0.1; 2], &[4.5, 6.0]), [false, false]);
        assert_eq!(settled([0.001; 2], &[0.5, 0.9]), [true, true]);
    }
}
