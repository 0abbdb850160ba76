//! Baum-Welch for one class.

use std::f64::consts::TAU;

use rand::Rng;

use super::markov::{Gaussian, HiddenState, MarkovModel, Trellis};
use super::settings::Hmm;
use crate::classify::gaussian::moments::ClassMoments;
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::matrix::bounded;

/// Added to every count, so that nothing is impossible and an unvisited state stays defined.
const PSEUDO_COUNT: f64 = 0.01;
/// Training ends when a round adds less than this to a vector's mean log-likelihood.
const LEAST_GAIN: f64 = 1e-6;

/// Weighted sums of vectors. They are taken about a Gaussian's mean, which keeps them precise.
#[derive(Clone)]
struct WeightedSums {
    weight: f64,
    deviations: Vec<f64>,
    squares: Vec<f64>,
}

impl WeightedSums {
    fn add(&mut self, vector: &[f64], origin: &[f64], weight: f64) {
        self.weight += weight;
        let sums = self.deviations.iter_mut().zip(&mut self.squares);
        for ((sum, square), (&value, origin)) in sums.zip(vector.iter().zip(origin)) {
            let deviation = bounded(value) - origin;
            *sum += weight * deviation;
            *square += weight * deviation * deviation;
        }
    }
}

/// What the runs are expected to do in one state.
#[derive(Clone)]
struct StateCounts {
    starts: f64,
    stays: f64,
    advances: f64,
    mixture: Vec<WeightedSums>,
}

/// One training example: consecutive feature vectors.
#[derive(Clone, Copy)]
pub(super) struct WeightedRun<'a> {
    pub(super) run: &'a [f64],
    pub(super) weight: f64,
}

pub(super) struct Trainer<'a> {
    pub(super) settings: &'a Hmm,
    pub(super) moments: &'a ClassMoments,
    pub(super) class: usize,
    pub(super) runs: Vec<WeightedRun<'a>>,
}

impl Trainer<'_> {
    pub(super) fn train(&self, task: Task<'_>) -> Result<MarkovModel> {
        let Hmm { iterations, history, .. } = *self.settings;
        let least_gain = LEAST_GAIN * self.moments.class_weights[self.class] * history as f64;
        let mut markov = self.first_guess(&mut task.rng());
        let mut last_likelihood = f64::NEG_INFINITY;
        let round = 1.0 / iterations as f64;
        for rounds_left in (0..iterations).rev() {
            let (counts, likelihood) = self.expect(&markov, task)?;
            self.maximise(&mut markov, &counts);
            task.part(round).done()?;
            if likelihood - last_likelihood < least_gain {
                task.part(round * rounds_left as f64).done()?;
                break;
            }
            last_likelihood = likelihood;
        }
        Ok(markov)
    }

    fn width(&self) -> usize {
        self.moments.total.len()
    }

    fn pseudo_counts(&self) -> Vec<StateCounts> {
        let zeros = vec![0.0; self.width()];
        let sums = WeightedSums { weight: PSEUDO_COUNT, deviations: zeros.clone(), squares: zeros };
        let mixture = vec![sums; self.settings.gaussians];
        let counts = StateCounts {
            starts: PSEUDO_COUNT,
            stays: PSEUDO_COUNT,
            advances: PSEUDO_COUNT,
            mixture,
        };
        vec![counts; self.settings.states]
    }

    /// Each state takes its equal part of every run, and its Gaussians are nudged apart. Any state
    /// is as likely a start, because a run may begin anywhere in an activity.
    fn first_guess(&self, rng: &mut impl Rng) -> MarkovModel {
        let Hmm { states, gaussians, history, .. } = *self.settings;
        let mean = &self.moments.means[self.class];
        let gaussian = Gaussian { mean: mean.clone(), scales: vec![0.0; mean.len()], peak: 0.0 };
        let state =
            HiddenState { start: 0.0, stay: 0.0, advance: 0.0, mixture: vec![gaussian; gaussians] };
        let mut markov = MarkovModel { states: vec![state; states] };
        let mut counts = self.pseudo_counts();
        for (index, counts) in counts.iter_mut().enumerate() {
            let steps = index * history / states..((index + 1) * history).div_ceil(states);
            let mut sums = counts.mixture[0].clone();
            for &WeightedRun { run, weight } in &self.runs {
                let part = &run[steps.start * mean.len()..steps.end * mean.len()];
                for vector in part.chunks_exact(mean.len()) {
                    sums.add(vector, mean, weight);
                }
            }
            counts.mixture.fill(sums);
        }
        self.maximise(&mut markov, &counts);
        // Gaussians that start out equal would stay equal in every round.
        for gaussian in markov.states.iter_mut().flat_map(|state| &mut state.mixture) {
            let features = gaussian.mean.iter_mut().zip(&gaussian.scales);
            for (mean, scale) in features.filter(|(_, scale)| **scale > 0.0) {
                *mean += rng.random_range(-0.3..0.3) / scale;
            }
        }
        markov
    }

    /// The expected counts under `markov`, and the runs' weighted log-likelihood.
    fn expect(&self, markov: &MarkovModel, task: Task<'_>) -> Result<(Vec<StateCounts>, f64)> {
        let mut counts = self.pseudo_counts();
        let mut trellis = Trellis::default();
        let mut total = 0.0;
        for &example in &self.runs {
            task.check()?;
            let likelihood = markov.forward(example.run, &mut trellis);
            markov.backward(&mut trellis);
            total += example.weight * likelihood;
            self.count_run(markov, example, &trellis, likelihood, &mut counts);
        }
        Ok((counts, total))
    }

    /// Adds what one run is expected to do in each state, from its finished `trellis`.
    fn count_run(
        &self,
        markov: &MarkovModel,
        WeightedRun { run, weight }: WeightedRun<'_>,
        trellis: &Trellis,
        likelihood: f64,
        counts: &mut [StateCounts],
    ) {
        let Hmm { states, gaussians, .. } = *self.settings;
        let Trellis { parts, emissions, forward, backward } = trellis;
        // Rounding could take a probability above 1.
        let expected = |joint: f64| weight * (joint - likelihood).min(0.0).exp();
        for (cell, parts) in parts.chunks_exact(gaussians).enumerate() {
            let step = cell / states;
            let index = cell % states;
            let state = &markov.states[index];
            let counts = &mut counts[index];
            let visits = expected(forward[cell] + backward[cell]);
            if step == 0 {
                counts.starts += visits;
            }

            // The Gaussians share the visits by their parts of the state's density.
            let vector = &run[step * self.width()..][..self.width()];
            let mixture = counts.mixture.iter_mut().zip(&state.mixture);
            for ((sums, gaussian), part) in mixture.zip(parts) {
                sums.add(vector, &gaussian.mean, visits * (part - emissions[cell]).exp());
            }

            // The last step has no transition, and the last state has no choice.
            let next = cell + states;
            if next < forward.len() && index + 1 < states {
                let through = |to: usize| forward[cell] + emissions[to] + backward[to];
                counts.stays += expected(state.stay + through(next));
                counts.advances += expected(state.advance + through(next + 1));
            }
        }
    }

    /// Sets the model's parameters to those under which the `counts` are likeliest.
    fn maximise(&self, markov: &mut MarkovModel, counts: &[StateCounts]) {
        let starts: f64 = counts.iter().map(|counts| counts.starts).sum();
        for (state, counts) in markov.states.iter_mut().zip(counts) {
            let moves = counts.stays + counts.advances;
            state.start = (counts.starts / starts).ln();
            state.stay = (counts.stays / moves).ln();
            state.advance = (counts.advances / moves).ln();
            let visits: f64 = counts.mixture.iter().map(|sums| sums.weight).sum();
            for (gaussian, sums) in state.mixture.iter_mut().zip(&counts.mixture) {
                self.refit(gaussian, sums, sums.weight / visits);
            }
        }
        // The last state always stays.
        markov.states[counts.len() - 1].stay = 0.0;
    }

    /// Fits a Gaussian to `sums` that were taken about its mean. `share` is its part of the
    /// mixture.
    fn refit(&self, gaussian: &mut Gaussian, sums: &WeightedSums, share: f64) {
        gaussian.peak = share.ln();
        for feature in (0..self.width()).filter(|&feature| self.moments.varies(feature)) {
            let shift = sums.deviations[feature] / sums.weight;
            let floor = self.settings.variance_floor * self.moments.total[feature];
            let variance = (sums.squares[feature] / sums.weight - shift * shift).max(floor);
            gaussian.mean[feature] += shift;
            gaussian.scales[feature] = variance.sqrt().recip();
            gaussian.peak -= 0.5 * (TAU * variance).ln();
        }
    }
}
