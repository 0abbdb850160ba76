//! Training and testing a chain on one fold.

use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use crate::chain::{ChainTrainer, Model, PredictOptions};
use crate::data::{Cover, Events};
use crate::evaluate::disturb::Disturbance;
use crate::evaluate::folds::{Fold, HeldOut};
use crate::evaluate::method::FoldOutcome;
use crate::store::StoredEvents;
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::text::{listed, quoted};
use crate::training::{LabelledRecording, WindowChoice};

/// What a model made of one test recording, cut to the time that its fold tests. The keys are part
/// of the store's format.
#[derive(Serialize, Deserialize)]
pub(super) struct TestedWithChain {
    /// As it was recorded, and then under each disturbance.
    pub(super) predictions: Vec<StoredEvents>,
    /// Whether the disturbed predictions have rows for Null. The first release stored none.
    #[serde(default)]
    pub(super) states_null: bool,
    /// The windows' own labels, if it is scored per window.
    pub(super) window_truth: Option<StoredEvents>,
}

pub(super) fn run_fold(
    trainer: &ChainTrainer<'_>,
    fold: &Fold,
    disturbances: &[Disturbance],
    task: Task<'_>,
) -> Result<FoldOutcome<TestedWithChain>> {
    let run = FoldRun { trainer, fold, disturbances, task };
    let choices: Vec<WindowChoice> =
        fold.training.iter().map(|&position| run.training_choice(position)).collect();
    let model = trainer.fit(&choices, task.part(0.9))?;
    let tested = task.part(0.1).map(&fold.test, |&position, recording_task| {
        let tested = run.test(&model, position)?;
        recording_task.done()?;
        Ok(tested)
    })?;

    let mut warnings = Vec::from_iter(trainer.study.leak_warning.clone());
    let unlearnt = trainer.unlearnt_labels(&model, fold.test.iter().copied());
    if !unlearnt.is_empty() {
        warnings.push(format!(
            "{}: no training window has the label {}, so it is never predicted",
            fold.name,
            listed(unlearnt)
        ));
    }
    Ok(FoldOutcome { latency: model.latency(), warnings, tested })
}

struct FoldRun<'a> {
    trainer: &'a ChainTrainer<'a>,
    fold: &'a Fold,
    disturbances: &'a [Disturbance],
    /// Its seed is the repeat's.
    task: Task<'a>,
}

impl FoldRun<'_> {
    fn recording(&self, position: usize) -> &LabelledRecording<'_> {
        &self.trainer.study.recordings[position]
    }

    /// If the fold holds out shuffled windows, a flag for each window of the recording at
    /// `position`.
    fn held_out_windows(&self, position: usize) -> Option<Vec<bool>> {
        let HeldOut::Windows(share) = self.fold.held_out else { return None };
        // Starting each recording at another fold spreads the left-over windows evenly.
        let is_in_share = |window: usize| (window + position) % share.count == share.index;
        let mut flags: Vec<bool> =
            (0..self.recording(position).window_count()).map(is_in_share).collect();
        // Every fold shuffles alike, so each window is held out by exactly one.
        flags.shuffle(&mut self.task.item(position, 1).rng());
        Some(flags)
    }

    fn training_choice(&self, position: usize) -> WindowChoice {
        let recording = self.recording(position);
        let barred =
            [self.fold.held_out_block(recording), self.fold.unseen_activity_time(recording)];
        // A window is left out even if only its surroundings reach into barred time.
        let is_clear = |timing| !barred.iter().any(|time| time.touches(self.trainer.reach(timing)));
        let mut is_chosen: Vec<bool> = recording.table.timings().iter().map(is_clear).collect();
        if let Some(held_out) = self.held_out_windows(position) {
            for (is_chosen, is_held_out) in is_chosen.iter_mut().zip(held_out) {
                *is_chosen &= !is_held_out;
            }
        }
        WindowChoice { recording: position, is_chosen }
    }

    fn test(&self, model: &Model, position: usize) -> Result<TestedWithChain> {
        let recording = self.recording(position);
        let mut tested_time = self.fold.tested_time(recording);
        let mut window_truth = None;
        if let Some(held_out) = self.held_out_windows(position) {
            let windows = recording.table.timings().iter().zip(held_out);
            let held_out_time =
                windows.filter(|(_, is_held_out)| *is_held_out).map(|(it, _)| it.covers);
            tested_time = Cover::new(held_out_time.collect());
            window_truth = Some(StoredEvents::of(&self.window_truth(recording, &tested_time)?));
        }
        let mut predictions = vec![model.predict_in_study(recording, self.task)?];
        predictions.extend(self.predict_disturbed(model, position)?);
        let cut = |events: &Events| StoredEvents::within(events, &tested_time);
        Ok(TestedWithChain {
            predictions: predictions.iter().map(cut).collect(),
            states_null: true,
            window_truth,
        })
    }

    /// One prediction for each disturbance.
    fn predict_disturbed(&self, model: &Model, position: usize) -> Result<Vec<Events>> {
        if self.disturbances.is_empty() {
            // The samples need not be read from disk at all.
            return Ok(Vec::new());
        }
        let entry = self.recording(position).entry;
        let sensors = entry.recordings(self.task)?;
        let predict = |disturbance: &Disturbance| {
            let disturbed = disturbance.apply_to_entry(&sensors, position, self.task)?;
            // Without its rows, a decision for Null would pass for none.
            let options = PredictOptions { decisions: true, scores: false };
            let predicted = model.predict_quietly(&disturbed, options, self.task);
            predicted.map_err(|error| error.at(quoted(&entry.name)))
        };
        self.disturbances.iter().map(predict).collect()
    }

    /// The training label of each `held_out` window, over the time that its decision covers.
    fn window_truth(&self, recording: &LabelledRecording<'_>, held_out: &Cover) -> Result<Events> {
        let mut truth = Events::new();
        for (timing, label) in recording.table.timings().iter().zip(&recording.window_labels) {
            if let Some(label) = label.filter(|_| held_out.touches(timing.covers)) {
                let label = &self.trainer.study.labels[label as usize];
                truth.push(timing.covers.start, timing.covers.end, label)?;
            }
        }
        // Time that gave no window belongs to no fold, and must be scored all the same. The first
        // fold takes it, with the recording's own labels.
        if matches!(self.fold.held_out, HeldOut::Windows(share) if share.index == 0) {
            let undecided = recording.table.decided_time().rest_of(recording.span);
            let labelled = Cover::of_events(&recording.truth);
            for part in undecided.intersection(&recording.known).without(&labelled).0 {
                truth.push(part.start, part.end, "")?;
            }
            for (event, label) in recording.truth.iter() {
                undecided
                    .parts_of(event)
                    .try_for_each(|part| truth.push(part.start, part.end, label))?;
            }
        }
        Ok(truth)
    }
}
