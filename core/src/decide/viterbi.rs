//! The likeliest sequence of classes, decided a fixed number of windows back.

use serde::{Deserialize, Serialize};

use super::smoother::{Smoother, Verdict};
use crate::classify::best;

/// Added to each probability, so that no one window can rule a class out.
const LEAST_PROBABILITY: f64 = 1e-3;

/// How often each class followed each class in training, at `from * states + to`. The states are
/// the classes and Null.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Transitions(Vec<u64>);

impl Transitions {
    pub(crate) fn count(
        sequences: impl Iterator<Item = impl Iterator<Item = u32>>,
        states: usize,
    ) -> Self {
        let mut counts = vec![0; states * states];
        for mut sequence in sequences {
            let Some(mut before) = sequence.next() else { continue };
            for class in sequence {
                counts[before as usize * states + class as usize] += 1;
                before = class;
            }
        }
        Self(counts)
    }

    pub(crate) fn fits(&self, states: usize) -> bool {
        states.checked_mul(states) == Some(self.0.len())
    }

    /// The log-probability of each transition, at `to * states + from`. `floor` is added to each
    /// probability, so that none is impossible. Without `ordered`, a class is left as often as in
    /// training, but all other classes are equally likely to follow it.
    pub(super) fn logarithms(&self, states: usize, floor: f64, ordered: bool) -> Vec<f64> {
        let mut steps = vec![0.0; states * states];
        for (from, counts) in self.0.chunks_exact(states).enumerate() {
            let total = counts.iter().map(|&count| count as f64).sum::<f64>().max(1.0);
            let leaving = (1.0 - counts[from] as f64 / total) / (states - 1) as f64;
            let share = |to: usize| {
                let learnt =
                    if ordered || to == from { counts[to] as f64 / total } else { leaving };
                floor + learnt
            };
            let sum: f64 = (0..states).map(share).sum();
            for to in 0..states {
                steps[to * states + from] = (share(to) / sum).ln();
            }
        }
        steps
    }
}

pub(super) struct Viterbi {
    /// From [`Transitions::logarithms`].
    log_transitions: Vec<f64>,
    /// What a window's log-probabilities are multiplied by.
    weight: f64,
    lag: usize,
    /// The best path's log-probability into each state.
    paths: Vec<f64>,
    /// Room for `paths` with one more window.
    extended: Vec<f64>,
    /// For each of the last windows and each state, the state before it on the best path.
    /// This is a ring buffer of `lag + 1` windows.
    origins: Vec<u32>,
    seen: usize,
    decided: usize,
}

impl Viterbi {
    pub(super) fn new(log_transitions: Vec<f64>, states: usize, weight: f64, lag: usize) -> Self {
        Self {
            log_transitions,
            weight,
            lag,
            paths: vec![0.0; states],
            extended: vec![0.0; states],
            origins: vec![0; states * (lag + 1)],
            seen: 0,
            decided: 0,
        }
    }

    /// Where a window's entries start in `origins`.
    fn origins_at(&self, window: usize) -> usize {
        window % (self.lag + 1) * self.paths.len()
    }

    /// Follows the best path back to the oldest undecided window.
    fn decide(&mut self) -> u32 {
        let mut state = best(&self.paths) as u32;
        for window in (self.decided + 1..self.seen).rev() {
            state = self.origins[self.origins_at(window) + state as usize];
        }
        self.decided += 1;
        state
    }
}

impl Smoother for Viterbi {
    fn push(&mut self, verdict: Verdict<'_>) -> Option<u32> {
        let states = self.paths.len();
        let start = self.origins_at(self.seen);
        let origins = &mut self.origins[start..][..states];
        for (to, transitions) in self.log_transitions.chunks_exact(states).enumerate() {
            let mut best_arrival = f64::MIN;
            let mut best_origin = 0;
            for (from, (path, transition)) in (0..).zip(self.paths.iter().zip(transitions)) {
                let arrival = path + transition;
                if arrival > best_arrival {
                    best_arrival = arrival;
                    best_origin = from;
                }
            }
            let evidence = self.weight * (verdict.probabilities[to] + LEAST_PROBABILITY).ln();
            // A segment's first window has no past; `paths` is then left from the last segment.
            self.extended[to] = evidence + if self.seen == 0 { 0.0 } else { best_arrival };
            origins[to] = best_origin;
        }
        // Only differences matter. Keeping the best path at 0 saves precision in a long stream.
        let top = self.extended[best(&self.extended)];
        for (path, extended) in self.paths.iter_mut().zip(&self.extended) {
            *path = extended - top;
        }
        self.seen += 1;
        (self.seen > self.lag).then(|| self.decide())
    }

    fn drain(&mut self) -> Option<u32> {
        if self.decided < self.seen {
            return Some(self.decide());
        }
        self.seen = 0;
        self.decided = 0;
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn decoded(steps: &[f64], evidence: &[[f64; 3]], lag: usize) -> Vec<u32> {
        let mut viterbi = Viterbi::new(steps.to_vec(), 3, 1.0, lag);
        let mut classes: Vec<u32> = evidence
            .iter()
            .filter_map(|probabilities| viterbi.push(Verdict { class: 0, probabilities }))
            .collect();
        classes.extend(std::iter::from_fn(|| viterbi.drain()));
        classes
    }

    /// The best of all sequences, by trying each.
    fn searched(steps: &[f64], evidence: &[[f64; 3]]) -> Vec<u32> {
        let sequence = |number: u32| {
            (0..evidence.len() as u32).map(|at| number / 3u32.pow(at) % 3).collect::<Vec<_>>()
        };
        let worth = |classes: &Vec<u32>| {
            let seen: f64 = classes
                .iter()
                .zip(evidence)
                .map(|(&class, row)| (row[class as usize] + LEAST_PROBABILITY).ln())
                .sum();
            seen + classes
                .windows(2)
                .map(|pair| steps[(pair[1] * 3 + pair[0]) as usize])
                .sum::<f64>()
        };
        (0..3u32.pow(evidence.len() as u32))
            .map(sequence)
            .max_by(|a, b| worth(a).total_cmp(&worth(b)))
            .unwrap()
    }

    proptest! {
        #![proptest_config(crate::support::testing::seeded(60))]

        #[test]
        fn each_class_is_that_of_the_best_sequence_up_to_the_lag(
            steps in prop::array::uniform9(-4.0..0.0),
            evidence in prop::collection::vec(prop::array::uniform3(0.0..1.0), 1..7),
            lag in 0..7usize,
        ) {
            let known = |at: usize| &evidence[..evidence.len().min(at + lag + 1)];
            let expected: Vec<u32> = (0..evidence.len()).map(|at| searched(&steps, known(at))[at]).collect();
            prop_assert_eq!(decoded(&steps, &evidence, lag), expected);
        }
    }

    #[test]
    fn a_model_trained_on_one_activity_files_still_switches() {
        let files = [0, 1].into_iter().map(|class| std::iter::repeat_n(class, 500));
        let steps = Transitions::count(files, 3).logarithms(3, 1e-4, true);
        let evidence = [[[0.9, 0.1, 0.0]; 10], [[0.1, 0.9, 0.0]; 10]].concat();
        assert_eq!(decoded(&steps, &evidence, 8), [[0; 10], [1; 10]].concat());
    }
}
