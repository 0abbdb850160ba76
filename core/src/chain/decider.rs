//! One recording on its way through a back end: features in, decisions out.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Model;
use super::backend::Backend;
use super::decisions::Decisions;
use super::frontend::{FeatureSink, Place};
use super::history::History;
use crate::classify::best;
use crate::data::Time;
use crate::decide::{Smoothers, Verdict};
use crate::support::error::Result;
use crate::support::scratch::{PerThread, Scratch, zeroed};

pub(super) struct Decider {
    backend: Arc<Backend>,
    /// The rows before and after a transform, in turn.
    rows: [Vec<f64>; 2],
    history: History,
    verdicts: Verdicts,
}

/// The steps from the classifier's input on.
struct Verdicts {
    buffers: PerThread<Scratch>,
    scores: Vec<f64>,
    /// Of each class and Null.
    probabilities: Vec<f64>,
    smoothers: Smoothers,
    undecided: Undecided,
}

/// The windows that wait for their class, and those that have it.
struct Undecided {
    places: VecDeque<Place>,
    scores: VecDeque<f64>,
    classes: usize,
    /// The position of falls among the model's classes, which may be after the learnt ones.
    fall: Option<u32>,
    decisions: Decisions,
}

impl Decider {
    pub(super) fn new(model: &Model) -> Self {
        let (backend, frontend) = (Arc::clone(&model.backend), &model.frontend);
        let (classes, shape) = (backend.fitted.classes.len(), backend.shape);
        let smoothers = Smoothers::new(
            &frontend.config.smoothing,
            frontend.hop(),
            classes + 1,
            &backend.fitted.transitions,
        );
        let undecided = Undecided {
            places: VecDeque::new(),
            scores: VecDeque::new(),
            classes,
            fall: frontend
                .config
                .falls
                .as_ref()
                .and_then(|falls| model.classes().iter().position(|class| *class == falls.label))
                .map(|at| at as u32),
            decisions: Decisions::new(model.classes().len()),
        };
        let probabilities = vec![0.0; classes + 1];
        let verdicts = Verdicts {
            buffers: PerThread::default(),
            scores: Vec::new(),
            probabilities,
            smoothers,
            undecided,
        };
        Self {
            backend,
            rows: Default::default(),
            history: History::new(shape.features / shape.history, shape.history),
            verdicts,
        }
    }

    pub(super) fn use_all_threads(&mut self) {
        self.verdicts.buffers.use_all_threads();
    }

    pub(super) fn decisions(&self) -> &Decisions {
        &self.verdicts.undecided.decisions
    }

    pub(super) fn clear_decisions(&mut self) {
        self.verdicts.undecided.decisions.clear();
    }

    fn classify_runs(&mut self) -> Result<()> {
        let runs = &mut self.rows[0];
        runs.clear();
        self.history.runs().for_each(|run| runs.extend_from_slice(run));
        self.history.forget_runs();
        self.verdicts.classify(&self.backend, runs)
    }
}

impl FeatureSink for Decider {
    fn windows(&mut self, places: &[Place], features: &[f64]) -> Result<()> {
        self.verdicts.undecided.places.extend(places);
        let transforms = &self.backend.fitted.transforms;
        for (index, transform) in transforms.iter().enumerate() {
            self.rows.swap(0, 1);
            let [before, after] = &mut self.rows;
            let before = if index == 0 { features } else { before };
            after.clear();
            before
                .chunks_exact(before.len() / places.len())
                .for_each(|row| transform.apply(row, after));
        }
        let rows = if transforms.is_empty() { features } else { &self.rows[1] };
        if self.backend.shape.history == 1 {
            return self.verdicts.classify(&self.backend, rows);
        }
        self.history.push(rows);
        self.classify_runs()
    }

    fn segment_end(&mut self, end: Time) -> Result<()> {
        if self.backend.shape.history > 1 {
            self.history.end_segment();
            self.classify_runs()?;
            self.history.start_segment();
        }
        let Verdicts { smoothers, undecided, .. } = &mut self.verdicts;
        smoothers.finish(|class| undecided.settle(class));
        undecided.decisions.end_segment(end);
        Ok(())
    }
}

impl Verdicts {
    fn classify(&mut self, backend: &Backend, rows: &[f64]) -> Result<()> {
        let Backend { fitted, shape, classifier } = backend;
        let (null, probabilities) = (fitted.classes.len(), &mut self.probabilities);
        let scores = zeroed(&mut self.scores, rows.len() / shape.features * shape.classes);
        if !rows.is_empty() {
            self.buffers.fill(rows.len() / shape.features, scores, |part, out, scratch| {
                classifier.score(
                    &rows[part.start * shape.features..part.end * shape.features],
                    out,
                    scratch,
                )
            })?;
        }
        for raw in scores.chunks_exact(shape.classes) {
            let mut class = best(raw).min(null);
            probabilities.clear();
            probabilities.extend_from_slice(raw);
            classifier.to_probabilities(probabilities);
            let background =
                probabilities.drain(null..).fold(0.0, |sum, probability| sum + probability);
            probabilities.push(background);
            // Where Null is rejected, only raw scores say how like a class a window is.
            let shown = if fitted.thresholds.is_some() { raw } else { &probabilities[..null] };
            self.undecided.scores.extend(shown);
            if fitted
                .thresholds
                .as_ref()
                .is_some_and(|thresholds| !thresholds.accepts(class, raw[class]))
            {
                class = null;
                probabilities.fill(0.0);
                probabilities[null] = 1.0;
            }
            if let Some(class) = self.smoothers.push(Verdict { class: class as u32, probabilities })
            {
                self.undecided.settle(class);
            }
        }
        Ok(())
    }
}

impl Undecided {
    /// Gives the oldest waiting window its final class.
    fn settle(&mut self, class: u32) {
        let Some(place) = self.places.pop_front() else { return };
        let class = Some(class).filter(|&class| (class as usize) < self.classes);
        // Only a model with a class for falls alone has room for the last score.
        let scores = self.scores.drain(..self.classes).chain([f64::from(u8::from(place.falling))]);
        self.decisions.push(place, self.fall.filter(|_| place.falling).or(class), scores);
    }
}
