//! One class's model, and the forward and backward passes. All probabilities are logarithms.

use serde::{Deserialize, Serialize};

use crate::classify::gaussian::moments::{scaled_squared_distance, score_at};
use crate::support::matrix::all_finite;
use crate::support::scratch::zeroed;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Gaussian {
    pub(super) mean: Vec<f64>,
    /// 1 over each feature's spread; 0 for a constant.
    pub(super) scales: Vec<f64>,
    /// Its density at the mean, times its share of the mixture.
    pub(super) peak: f64,
}

impl Gaussian {
    fn log_density(&self, vector: &[f64]) -> f64 {
        score_at(self.peak, scaled_squared_distance(vector, &self.mean, &self.scales))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct HiddenState {
    /// The probability that a run starts here.
    pub(super) start: f64,
    pub(super) stay: f64,
    /// The probability of moving to the next state. The last state always stays.
    pub(super) advance: f64,
    pub(super) mixture: Vec<Gaussian>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct MarkovModel {
    pub(super) states: Vec<HiddenState>,
}

/// Tables by step and then by state.
#[derive(Default)]
pub(super) struct Trellis {
    /// The density of the step's vector under each Gaussian of the state.
    pub(super) parts: Vec<f64>,
    /// The density of the step's vector under the state's whole mixture.
    pub(super) emissions: Vec<f64>,
    /// The probability of the vectors up to this step, and of being in the state.
    pub(super) forward: Vec<f64>,
    /// The probability of the later vectors, given the state.
    pub(super) backward: Vec<f64>,
}

/// The logarithm of a sum, from the finite logarithms of its terms.
fn log_add(left: f64, right: f64) -> f64 {
    left.max(right) + (-(left - right).abs()).exp().ln_1p()
}

fn log_sum(terms: &[f64]) -> f64 {
    terms[1..].iter().copied().fold(terms[0], log_add)
}

impl MarkovModel {
    pub(super) fn fits(&self, states: usize, gaussians: usize, width: usize) -> bool {
        let is_vector = |vector: &[f64]| vector.len() == width && all_finite(vector);
        let is_gaussian = |gaussian: &Gaussian| {
            is_vector(&gaussian.mean) && is_vector(&gaussian.scales) && gaussian.peak.abs() < 1e100
        };
        let is_state = |state: &HiddenState| {
            [state.start, state.stay, state.advance].iter().all(|log| (-1e3..=0.0).contains(log))
                && state.mixture.len() == gaussians
                && state.mixture.iter().all(is_gaussian)
        };
        self.states.len() == states && self.states.iter().all(is_state)
    }

    /// The likelihood of `run`, which may end in any state.
    pub(super) fn forward(&self, run: &[f64], trellis: &mut Trellis) -> f64 {
        let Trellis { parts, emissions, forward, .. } = trellis;
        let count = self.states.len();
        parts.clear();
        emissions.clear();
        forward.clear();
        let width = self.states[0].mixture[0].mean.len();
        for vector in run.chunks_exact(width) {
            for (index, state) in self.states.iter().enumerate() {
                parts.extend(state.mixture.iter().map(|gaussian| gaussian.log_density(vector)));
                let emission = log_sum(&parts[parts.len() - state.mixture.len()..]);
                // `before` is this state's cell in the previous step, if there is one.
                let arrival = match forward.len().checked_sub(count) {
                    None => state.start,
                    Some(before) if index == 0 => forward[before] + state.stay,
                    Some(before) => log_add(
                        forward[before] + state.stay,
                        forward[before - 1] + self.states[index - 1].advance,
                    ),
                };
                emissions.push(emission);
                forward.push(arrival + emission);
            }
        }
        log_sum(&forward[forward.len() - count..])
    }

    /// Completes the trellis that [`forward`](Self::forward) began.
    pub(super) fn backward(&self, trellis: &mut Trellis) {
        let count = self.states.len();
        let emissions = &trellis.emissions;
        // The last step keeps these zeros: no vectors follow it, which has the probability 1.
        let backward = zeroed(&mut trellis.backward, emissions.len());
        for cell in (0..emissions.len() - count).rev() {
            let state = &self.states[cell % count];
            let onward = |next: usize| emissions[next] + backward[next];
            let staying = state.stay + onward(cell + count);
            backward[cell] = if cell % count + 1 < count {
                log_add(staying, state.advance + onward(cell + count + 1))
            } else {
                staying
            };
        }
    }
}
