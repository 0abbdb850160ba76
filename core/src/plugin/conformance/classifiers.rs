//! The checks of a classifier.

use super::ensure::{Check, ensure, ensure_same, ensure_same_in_parallel};
use super::problem::{ToyProblem, WIDTH};
use crate::classify::{Classifier, Learner, Shape};
use crate::support::error::Result;

pub(super) const CHECKS: &[Check<dyn Learner>] = &[
    ("finite-scores", finite_scores),
    ("easy-problem", |learner| learns(learner, |_| ())),
    ("weights", weights),
    ("repeatability", |learner| same_state(learner, 1, "one seed gives two different states")),
    ("thread-counts", |learner| same_state(learner, 3, "the state depends on the threads")),
    ("save-and-load", save_and_load),
    ("batch-independence", batch_independence),
    ("parallel-use", parallel_use),
    ("constant-features", constant_features),
    ("duplicate-features", |learner| learns(learner, |vector| vector[3] = vector[0])),
    ("one-class", |learner| copes(learner, &ToyProblem::new(learner, &[30], EASY, 0)?)),
    ("one-example", one_example),
    ("huge-offsets", |learner| learns(learner, |vector| vector.iter_mut().for_each(|x| *x += 1e9))),
    ("damaged-state", damaged_state),
];

const SIZES: [usize; 3] = [50, 40, 30];
/// Gaps between classes that lie well apart, and that overlap.
const EASY: f64 = 6.0;
const HARD: f64 = 1.0;

fn hard(learner: &dyn Learner, seed: u64) -> Result<ToyProblem> {
    ToyProblem::new(learner, &SIZES, HARD, seed)
}

fn fitted(learner: &dyn Learner) -> Result<Box<dyn Classifier>> {
    hard(learner, 0)?.fit(learner, 1)
}

/// Scores must be finite near the training data and far from it.
fn finite_scores(learner: &dyn Learner) -> Result<()> {
    let classifier = fitted(learner)?;
    for factor in [1.0, 0.0, 1e6, 1e30] {
        let scaled = hard(learner, 1)?
            .changed(|vector| vector.iter_mut().for_each(|value| *value *= factor));
        scaled.probabilities(&*classifier)?;
    }
    Ok(())
}

/// It must solve an easy problem after `change` to each feature vector.
fn learns(learner: &dyn Learner, change: fn(&mut [f64])) -> Result<()> {
    let easy = |seed| ToyProblem::new(learner, &SIZES, EASY, seed).map(|easy| easy.changed(change));
    easy(1)?.ensure_solved(&*easy(0)?.fit(learner, 1)?)
}

/// Giving every second example more weight must change the scores.
fn weights(learner: &dyn Learner) -> Result<()> {
    let mut weighted = hard(learner, 0)?;
    let queries = hard(learner, 1)?;
    weighted.weights = [1.8, 0.2].repeat(weighted.labels.len() / 2);
    let plain = queries.scores(&*fitted(learner)?)?;
    ensure(queries.scores(&*weighted.fit(learner, 1)?)? != plain, "weights change nothing")
}

fn same_state(learner: &dyn Learner, threads: usize, otherwise: &str) -> Result<()> {
    let first = fitted(learner)?;
    let second = hard(learner, 0)?.fit(learner, threads)?;
    ensure(first.save()? == second.save()?, otherwise)?;
    let queries = hard(learner, 1)?;
    ensure_same(&queries.scores(&*first)?, &queries.scores(&*second)?, otherwise)
}

fn survives_saving(
    learner: &dyn Learner,
    fitted: &dyn Classifier,
    queries: &ToyProblem,
) -> Result<()> {
    let state = fitted.save()?;
    let loaded = learner.load(&state, queries.shape)?;
    for view in [ToyProblem::scores, ToyProblem::probabilities] {
        ensure_same(&view(queries, fitted)?, &view(queries, &*loaded)?, "loading changes scores")?;
    }
    ensure(loaded.save()? == state, "loading and saving changes the state")
}

fn save_and_load(learner: &dyn Learner) -> Result<()> {
    survives_saving(learner, &*fitted(learner)?, &hard(learner, 1)?)
}

fn batch_independence(learner: &dyn Learner) -> Result<()> {
    let classifier = fitted(learner)?;
    let queries = hard(learner, 1)?;
    let whole = queries.scores(&*classifier)?;
    for batch in [1, 7, 33] {
        let scores = queries.scores_by(&*classifier, batch)?;
        ensure_same(&scores, &whole, "a row's scores depend on its batch")?;
    }
    Ok(())
}

fn parallel_use(learner: &dyn Learner) -> Result<()> {
    let classifier = fitted(learner)?;
    ensure_same_in_parallel(|number| hard(learner, number as u64)?.scores(&*classifier))
}

/// Fitting may refuse `problem`. If it does not, the model must be sound, also on other rows.
fn copes(learner: &dyn Learner, problem: &ToyProblem) -> Result<()> {
    let classifier = match problem.fit(learner, 1) {
        Ok(classifier) => classifier,
        Err(refusal) => return ensure(!refusal.to_string().is_empty(), "it fails with no reason"),
    };
    problem.probabilities(&*classifier)?;
    let queries = ToyProblem::new(learner, &SIZES[..problem.shape.classes], HARD, 1)?;
    survives_saving(learner, &*classifier, &queries)
}

fn constant_features(learner: &dyn Learner) -> Result<()> {
    learns(learner, |vector| vector[3] = 0.1)?;
    copes(learner, &hard(learner, 0)?.changed(|vector| vector.fill(0.1)))?;
    copes(learner, &hard(learner, 0)?.changed(|vector| vector.fill(0.0)))
}

fn one_example(learner: &dyn Learner) -> Result<()> {
    for sizes in [&[30, 1, 30][..], &[1, 1], &[1]] {
        copes(learner, &ToyProblem::new(learner, sizes, EASY, 0)?)?;
    }
    Ok(())
}

/// A state that is cut short must be refused. One with a changed byte, or for other sizes, may
/// pass for a model, but must then give finite scores or an error.
fn damaged_state(learner: &dyn Learner) -> Result<()> {
    let state = fitted(learner)?.save()?;
    let queries = ToyProblem::new(learner, &[2; 3], HARD, 1)?;
    for length in [0, state.len() / 2].into_iter().filter(|&length| length < state.len()) {
        let is_refused = learner.load(&state[..length], queries.shape).is_err();
        ensure(is_refused, "a state that is cut short is accepted")?;
    }
    let try_out = |state: &[u8], shape: Shape| {
        let Ok(classifier) = learner.load(state, shape) else { return Ok(()) };
        let mut scores = vec![0.0; 2 * shape.classes];
        let rows = &queries.rows[..2 * shape.features];
        let is_refused = classifier.score(rows, &mut scores, &mut Default::default()).is_err();
        let is_finite = scores.iter().all(|score| score.is_finite());
        ensure(is_refused || is_finite, "a damaged state gives scores that are not finite")
    };
    for (width, classes) in [(1, 3), (WIDTH + 1, 3), (WIDTH, 2), (WIDTH, 4)] {
        try_out(&state, Shape::new(width, classes, learner)?)?;
    }
    // Each of the first 64 bytes, and up to 200 spread over the rest.
    let places = (0..state.len().min(64)).chain((64..state.len()).step_by(state.len() / 200 + 1));
    for (at, mask) in places.flat_map(|at| [(at, 0x01), (at, 0x40), (at, 0xff)]) {
        let mut damaged = state.clone();
        damaged[at] ^= mask;
        try_out(&damaged, queries.shape)?;
    }
    Ok(())
}
