//! Training and testing a spotter on one fold.

use serde::{Deserialize, Serialize};

use crate::data::{Cover, Interval};
use crate::evaluate::{Disturbance, Fold, FoldOutcome};
use crate::frontend::FeatureTable;
use crate::spot::candidate::Candidate;
use crate::spot::hits::Trials;
use crate::spot::model::Spotter;
use crate::spot::scanner::Scanner;
use crate::spot::segments::standardize;
use crate::spot::stream::DISTANCE_COLUMN;
use crate::spot::thresholds::Limits;
use crate::spot::train::SpotterTrainer;
use crate::store::StoredEvents;
use crate::stream::events::{EventCollector, EventRow};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::text::quoted;
use crate::training::{LabelledRecording, WindowChoice};

/// What a spotter made of one test recording, in the time that its fold tests. The keys, like those of
/// the types within, are part of the store's format.
#[derive(Serialize, Deserialize)]
pub(super) struct TestedWithSpotter {
    /// The spotter's, for each label.
    pub(super) limits: Vec<Limits>,
    /// As it was recorded, and then under each disturbance.
    pub(super) findings: Vec<Findings>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Findings {
    /// For each label, all candidates whatever their distance.
    pub(super) trials: Vec<Trials>,
    /// Those within the trained thresholds.
    pub(super) detections: StoredEvents,
}

pub(super) fn run_fold(
    trainer: &SpotterTrainer<'_>,
    fold: &Fold,
    disturbances: &[Disturbance],
    task: Task<'_>,
) -> Result<FoldOutcome<TestedWithSpotter>> {
    let choices: Vec<WindowChoice> =
        fold.training.iter().map(|&position| training_choice(trainer, fold, position)).collect();
    let spotter = trainer.fit(&choices, task.part(0.9))?;
    let tested = task.part(0.1).map(&fold.test, |&position, recording_task| {
        let recording = &trainer.study.recordings[position];
        let test =
            RecordingTest { spotter: &spotter, recording, time: fold.tested_time(recording) };
        let mut findings = vec![test.findings(&recording.table)?];
        let disturbed = test.disturbed_findings(disturbances, position, task);
        findings.extend(disturbed.map_err(|error| error.at(quoted(&recording.entry.name)))?);
        recording_task.done()?;
        Ok(TestedWithSpotter { limits: spotter.limits().to_vec(), findings })
    })?;
    Ok(FoldOutcome { latency: spotter.latency(), warnings: Vec::new(), tested })
}

/// The frames of the recording at `position` that the fold's spotter may learn from.
fn training_choice(trainer: &SpotterTrainer<'_>, fold: &Fold, position: usize) -> WindowChoice {
    let recording = &trainer.study.recordings[position];
    let timings = recording.table.timings();
    let barred = fold.barred_time(recording);
    // A frame is left out even if only its surroundings reach into barred time.
    let is_barred = |timing| barred.touches(trainer.study.frontend.reach(timing, 0));
    let left_out = timings.iter().filter(|timing| is_barred(timing)).map(|timing| timing.covers);
    let left_out = Cover::new(left_out.collect());

    // So is the rest of an event that this cuts, which would pass for a short event or for none.
    let Cover(events) = recording.time_of(&trainer.labels);
    let cut_events = Cover(events.into_iter().filter(|&event| left_out.touches(event)).collect());
    let is_clear = |covers: Interval| !left_out.touches(covers) && !cut_events.touches(covers);
    let is_chosen = timings.iter().map(|timing| is_clear(timing.covers)).collect();
    WindowChoice { recording: position, is_chosen }
}

struct RecordingTest<'a> {
    spotter: &'a Spotter,
    recording: &'a LabelledRecording<'a>,
    /// What the fold tests. The whole recording is scanned all the same, as it would be in use.
    time: Cover,
}

impl RecordingTest<'_> {
    fn disturbed_findings(
        &self,
        disturbances: &[Disturbance],
        position: usize,
        fold_task: Task<'_>,
    ) -> Result<Vec<Findings>> {
        if disturbances.is_empty() {
            // The samples need not be read from disk at all.
            return Ok(Vec::new());
        }
        let frontend = &self.spotter.trained.frontend;
        let sensors = self.recording.entry.recordings(fold_task)?;
        let findings = |disturbance: &Disturbance| {
            let disturbed = disturbance.apply_to_entry(&sensors, position, fold_task)?;
            // The warnings would only describe the disturbance.
            let (signal, _) = frontend.join(&disturbed)?;
            let (table, _) = FeatureTable::compute(frontend, &signal, fold_task.part(0.0))?;
            self.findings(&table)
        };
        disturbances.iter().map(findings).collect()
    }

    /// Scans the frames in `table`, and compares the candidates with the recording's truth.
    fn findings(&self, table: &FeatureTable) -> Result<Findings> {
        let Self { spotter, recording, time } = self;
        let candidates = self.scan(table)?;
        let trials_of = |(label, name): (usize, &String)| {
            let events = recording.events(name, recording.span);
            Trials::new(&candidates, label, &events, &recording.known, time)
        };
        let trials = spotter.labels().iter().enumerate().map(trials_of).collect();

        let mut detections = EventCollector::new(vec![DISTANCE_COLUMN.into(), "reported".into()]);
        for &Candidate { label, interval, distance } in &candidates {
            if distance <= spotter.limits()[label].threshold && time.contains(interval.middle()) {
                // Scoring takes the recognition delay from the column `reported`.
                let values = [distance, (interval.end + spotter.latency()).seconds()];
                detections.add(EventRow {
                    interval,
                    label: &spotter.labels()[label],
                    values: &values,
                })?;
            }
        }
        Ok(Findings { trials, detections: StoredEvents::of(&detections.finish()?) })
    }

    /// The candidates that survive their collisions, whatever their distance.
    fn scan(&self, table: &FeatureTable) -> Result<Vec<Candidate>> {
        let trained = &self.spotter.trained;
        let mut scanner = Scanner::new(trained.pattern.clone());
        let mut frame = Vec::new();
        for segment in table.segments() {
            for window in segment {
                frame.clear();
                standardize(&trained.standardizer, table.rows(window..window + 1), &mut frame);
                scanner.push(table.timings()[window].covers, &frame)?;
            }
            scanner.end_segment()?;
        }
        Ok(scanner.survivors)
    }
}
