//! The online controller, which the paper leaves as future work.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::thresholds::Limits;

/// The most candidates that are remembered.
const MEMORY: usize = 10_000;

/// All that a controller remembers. Times are seconds of recording that it has seen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Memory {
    pub(super) threshold: f64,
    /// When each candidate within the highest threshold came, and its distance.
    candidates: VecDeque<(f64, f64)>,
}

/// Moves one label's threshold when the count of detections over a long horizon leaves the band.
pub(super) struct Controller {
    limits: Limits,
    band: [f64; 2],
    horizon: f64,
    pub(super) memory: Memory,
    sorted: Vec<f64>,
}

impl Controller {
    pub(super) fn new(limits: Limits, band: [f64; 2], horizon_events: f64) -> Self {
        let memory = Memory { threshold: limits.threshold, candidates: VecDeque::new() };
        Self {
            limits,
            band,
            horizon: horizon_events / (band[0] * band[1]).sqrt(),
            memory,
            sorted: Vec::new(),
        }
    }

    /// Whether it could have come to this memory by `now`.
    pub(super) fn could_remember(
        &self,
        Memory { threshold, candidates }: &Memory,
        now: f64,
    ) -> bool {
        (self.limits.lowest..=self.limits.highest).contains(threshold)
            && candidates.len() <= MEMORY
            && candidates.iter().all(|(time, distance)| {
                (0.0..=now).contains(time) && (0.0..=self.limits.highest).contains(distance)
            })
    }

    /// Takes a candidate at the time `now`, and says whether it is a detection.
    pub(super) fn accepts(&mut self, distance: f64, now: f64) -> bool {
        if distance > self.limits.highest {
            return false;
        }
        let candidates = &mut self.memory.candidates;
        while candidates.len() >= MEMORY
            || candidates.front().is_some_and(|oldest| oldest.0 < now - self.horizon)
        {
            candidates.pop_front();
        }
        candidates.push_back((now, distance));
        self.sorted.clear();
        self.sorted.extend(candidates.iter().map(|candidate| candidate.1));
        self.sorted.sort_unstable_by(f64::total_cmp);
        let remembered =
            if candidates.len() == MEMORY { now - candidates[0].0 } else { now.min(self.horizon) };
        self.memory.threshold =
            self.threshold(remembered).clamp(self.limits.lowest, self.limits.highest);
        distance <= self.memory.threshold
    }

    fn threshold(&self, seconds: f64) -> f64 {
        let count =
            self.sorted.partition_point(|&distance| distance <= self.limits.threshold) as f64;
        let expected = count.clamp(self.band[0] * seconds, self.band[1] * seconds);
        // Counts of chance events vary by their root, and that is no reason to move.
        let slack = expected.sqrt() + 1.0;
        if (count - expected).abs() <= slack {
            return self.limits.threshold;
        }
        // Among the counts that would do, events most likely end where distances leave the widest gap.
        let bound = |rank: usize| self.sorted.get(rank).copied().unwrap_or(self.limits.highest);
        let ranks = ((expected - slack).ceil() as usize).max(1)
            ..=((expected + slack) as usize).min(self.sorted.len());
        let widest =
            ranks.max_by(|&a, &b| (bound(a) - bound(a - 1)).total_cmp(&(bound(b) - bound(b - 1))));
        widest.map_or(self.limits.highest, |rank| bound(rank - 1).midpoint(bound(rank)))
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
