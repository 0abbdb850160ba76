//! The likeliest sequence of classes, decided a fixed number of windows back.

use serde::{Deserialize, Serialize};

use super::{Smoother, Verdict};
use crate::classify::best;

/// Added to each probability, so that no one window can rule a class out.
const LEAST_PROBABILITY: f64 = 1e-3;

/// How often each class followed each other in training, row by row.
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

    /// The log-probability of each step, at `to * states + from`. Without `ordered`, a class is
    /// left as often as in training, but for any other alike.
    pub(super) fn logarithms(&self, states: usize, floor: f64, ordered: bool) -> Vec<f64> {
        let mut steps = vec![0.0; states * states];
        for (from, counts) in self.0.chunks_exact(states).enumerate() {
            let total = counts.iter().map(|&count| count as f64).sum::<f64>().max(1.0);
            let leaving = (1.0 - counts[from] as f64 / total) / (states - 1) as f64;
            let share = |to: usize| {
                floor + if ordered || to == from { counts[to] as f64 / total } else { leaving }
            };
            let sum: f64 = (0..states).map(share).sum();
            (0..states).for_each(|to| steps[to * states + from] = (share(to) / sum).ln());
        }
        steps
    }
}

pub(super) struct Viterbi {
    steps: Vec<f64>,
    /// What a window's log-probabilities are multiplied by.
    weight: f64,
    lag: usize,
    /// The best path's log-probability into each state.
    paths: Vec<f64>,
    extended: Vec<f64>,
    /// For each of the last windows and each state, the state before it: a ring.
    origins: Vec<u32>,
    seen: usize,
    decided: usize,
}

impl Viterbi {
    pub(super) fn new(steps: Vec<f64>, states: usize, weight: f64, lag: usize) -> Self {
        let (paths, origins) = (vec![0.0; states], vec![0; states * (lag + 1)]);
        Self { steps, weight, lag, extended: paths.clone(), paths, origins, seen: 0, decided: 0 }
    }

    fn decide(&mut self) -> u32 {
        let origin = |state: u32, window: usize| {
            self.origins[window % (self.lag + 1) * self.paths.len() + state as usize]
        };
        let class = (self.decided + 1..self.seen).rev().fold(best(&self.paths) as u32, origin);
        self.decided += 1;
        class
    }
}

impl Smoother for Viterbi {
    fn push(&mut self, verdict: Verdict<'_>) -> Option<u32> {
        let states = self.paths.len();
        let origins = &mut self.origins[self.seen % (self.lag + 1) * states..][..states];
        for (to, steps) in self.steps.chunks_exact(states).enumerate() {
            let arrivals = self.paths.iter().zip(steps).map(|(path, step)| path + step).zip(0..);
            let (arrival, from) = arrivals
                .fold((f64::MIN, 0), |best, next| if next.0 > best.0 { next } else { best });
            let evidence = self.weight * (verdict.probabilities[to] + LEAST_PROBABILITY).ln();
            self.extended[to] = evidence + if self.seen == 0 { 0.0 } else { arrival };
            origins[to] = from;
        }
        let top = self.extended[best(&self.extended)];
        self.paths
            .iter_mut()
            .zip(&self.extended)
            .for_each(|(path, extended)| *path = extended - top);
        self.seen += 1;
        (self.seen > self.lag).then(|| self.decide())
    }

    fn drain(&mut self) -> Option<u32> {
        if self.decided < self.seen {
            return Some(self.decide());
        }
        (self.seen, self.decided) = (0, 0);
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
