use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::markov::{Gaussian, HiddenState};
use super::*;
use crate::support::job::Job;

const STARTS: [f64; 3] = [0.5, 0.3, 0.2];
const STAYS: [f64; 3] = [0.6, 0.8, 1.0];
/// Each state's two Gaussians: share, mean and spread.
const MIXTURES: [[(f64, [f64; 2], f64); 2]; 3] = [
    [(0.3, [0.0, -2.0], 0.5), (0.7, [0.0, 2.0], 0.8)],
    [(0.5, [5.0, -1.0], 0.6), (0.5, [6.0, 2.0], 0.4)],
    [(0.6, [11.0, -3.0], 1.0), (0.4, [10.0, 1.0], 0.7)],
];

/// A run whose first state is settled by `lot`, between 0 and 1.
fn draw(lot: f64, steps: usize, rng: &mut impl Rng) -> Vec<f64> {
    let mut state = usize::from(lot > STARTS[0]) + usize::from(lot > STARTS[0] + STARTS[1]);
    let mut run = Vec::new();
    for _ in 0..steps {
        let (_, mean, spread) =
            MIXTURES[state][usize::from(!rng.random_bool(MIXTURES[state][0].0))];
        run.extend(mean.map(|mean| mean + spread * rng.sample::<f64, _>(StandardNormal)));
        state += usize::from(!rng.random_bool(STAYS[state]));
    }
    run
}

fn density(state: usize, vector: &[f64]) -> f64 {
    let part = |(share, mean, spread): (f64, [f64; 2], f64)| {
        let distance = (vector[0] - mean[0]).hypot(vector[1] - mean[1]) / spread;
        share * (-0.5 * distance * distance).exp() / (TAU * spread * spread)
    };
    MIXTURES[state].map(part).iter().sum()
}

#[test]
fn the_forward_pass_sums_all_paths() {
    let gaussian = |(share, mean, spread): (f64, [f64; 2], f64)| Gaussian {
        mean: mean.into(),
        scales: vec![spread.recip(); 2],
        peak: (share / (TAU * spread * spread)).ln(),
    };
    let state = |at: usize| HiddenState {
        start: STARTS[at].ln(),
        stay: STAYS[at].ln(),
        advance: (1.0 - STAYS[at]).ln(),
        mixture: MIXTURES[at].map(gaussian).into(),
    };
    let markov = MarkovModel { states: (0..3).map(state).collect() };
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for steps in 1..=6 {
        // Between the states, so that many paths count.
        let run: Vec<f64> = (0..steps).flat_map(|_| [rng.random_range(2.5..8.5), 0.0]).collect();
        let of_path = |code: usize| {
            let state = |step: usize| code / 3usize.pow(step as u32) % 3;
            let arrival = |step: usize| match step.checked_sub(1).map(state) {
                None => STARTS[state(0)],
                Some(from) if from == state(step) => STAYS[from],
                Some(from) if from + 1 == state(step) => 1.0 - STAYS[from],
                Some(_) => 0.0,
            };
            let factor = |step| arrival(step) * density(state(step), &run[2 * step..]);
            (0..steps).map(factor).product::<f64>()
        };
        let expected = (0..3usize.pow(steps as u32)).map(of_path).sum::<f64>().ln();
        let found = markov.forward(&run, &mut Trellis::default());
        assert!((found - expected).abs() < 1e-9, "{steps} steps: {found}, not {expected}");
    }
}

#[test]
fn training_recovers_the_model_that_made_the_data() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let runs: Vec<Vec<f64>> =
        (0..2000).map(|at| draw(f64::from(at) / 2000.0, 10, &mut rng)).collect();
    let rows: Vec<&[f64]> = runs.iter().map(Vec::as_slice).collect();
    let shape = Shape { features: 20, history: 10, classes: 1 };
    let sources = &[Default::default(); 2000];
    let examples =
        Examples { shape, rows: &rows, labels: &[0; 2000], weights: &[1.0; 2000], sources };
    let hmm = Hmm { history: 10, states: 3, gaussians: 2, iterations: 200, variance_floor: 1e-4 };
    let mut markov =
        Job::new().run("", |task| hmm.classes(examples, task)).unwrap().remove(0).markov;
    let fitted = format!("{markov:?}");
    let assert_near = |found: f64, expected: f64, margin: f64| {
        assert!((found - expected).abs() < margin, "{found}, not {expected}, in {fitted}");
    };
    for (at, state) in markov.states.iter_mut().enumerate() {
        assert_near(state.start.exp(), STARTS[at], 0.005);
        assert_near(state.stay.exp(), STAYS[at], 0.03);
        state.mixture.sort_by(|a, b| a.mean[1].total_cmp(&b.mean[1]));
        for (found, (share, mean, spread)) in state.mixture.iter().zip(MIXTURES[at]) {
            assert_near(found.peak.exp() * TAU / (found.scales[0] * found.scales[1]), share, 0.03);
            for (feature, mean) in mean.into_iter().enumerate() {
                assert_near(found.mean[feature], mean, 0.08);
                assert_near(found.scales[feature].recip(), spread, 0.05);
            }
        }
    }
}
