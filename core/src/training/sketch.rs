//! Draws the sketch of a study's training data, and compares a test set with it.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use rand::Rng;

use super::config::TrainingConfig;
use super::entries::StudyEntries;
use super::recording::LabelledRecording;
use super::study::Study;
use crate::data::Time;
use crate::familiarity::{Advice, BlockCutter, BlockSample, Sketch, Watch};
use crate::signal::Item;
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::text::listed;

/// How many of the test recordings that are unlike the training data a warning names.
const MOST_NAMED: usize = 3;

impl Study<'_> {
    /// The sketch of the trainable `entries`, which are read once more for it. Unlabelled time is
    /// part of it, because the recordings to come will hold such time too.
    pub(crate) fn sketch(
        &self,
        entries: &StudyEntries<'_>,
        training: &TrainingConfig,
        task: Task<'_>,
    ) -> Result<Option<Arc<Sketch>>> {
        let recordings = &self.recordings[..entries.trainable().len()];
        let channels = &self.frontend.channels;
        let mut window_counts = BTreeMap::<Option<u32>, f64>::new();
        for label in recordings.iter().flat_map(|recording| &recording.window_labels) {
            *window_counts.entry(*label).or_default() += 1.0;
        }
        let sample = Mutex::new(BlockSample::new(channels.len()));
        task.part(0.0).map_in_turn(recordings, |recording, task| {
            let mut rng = task.rng();
            let mut number = 0;
            self.for_each_block(recording, task, |middle, rows| {
                // A label's share of the sample goes with the root of its time, so that hours of
                // rest do not crowd out a rare activity.
                let count = window_counts.get(&label_at(recording, middle)).unwrap_or(&1.0);
                let lot = rng.random::<f64>() * count.sqrt();
                let place = [recording.source.recording as usize, number];
                sample.lock().unwrap_or_else(PoisonError::into_inner).offer(lot, place, rows);
                number += 1;
            })
        })?;
        let sample = sample.into_inner().unwrap_or_else(PoisonError::into_inner);
        let turned_degrees = if training.rotated_copies > 0 { training.max_rotation } else { 0.0 };
        let reliance = self.frontend.reliance(task)?;
        Sketch::new(channels, sample, reliance, turned_degrees)
    }

    /// Warns of the recordings of the test set, if there is one, that are unlike the training data.
    pub(crate) fn check_test_set(
        &self,
        entries: &StudyEntries<'_>,
        training: &TrainingConfig,
        task: Task<'_>,
    ) -> Result<()> {
        let tests = &self.recordings[entries.trainable().len()..];
        if tests.is_empty() {
            return Ok(());
        }
        let Some(sketch) = self.sketch(entries, training, task)? else { return Ok(()) };
        let warnings = task.part(0.0).map_in_turn(tests, |recording, task| {
            let mut watch = Watch::new(Arc::clone(&sketch), self.frontend.rate, &[]);
            self.for_each_item(recording, task, |item| match item {
                Item::Rows(rows) => watch.push(rows.values),
                Item::Split => watch.end_segment(),
            })?;
            watch.finish();
            // An option would mend the test set only by spoiling the training data.
            Ok(watch.conclude(Advice::WithoutCure).map(|warning| (&recording.entry.name, warning)))
        })?;
        let flagged: Vec<(&String, String)> = warnings.into_iter().flatten().collect();
        let Some(((name, warning), others)) = flagged.split_first() else { return Ok(()) };
        let mut warning = format!("{name}: {warning}");
        if !others.is_empty() {
            let (count, all) = (flagged.len(), tests.len());
            let named = listed(others.iter().take(MOST_NAMED).map(|(name, _)| name));
            warning += &format!("; {count} of {all} test recordings are unlike it, also {named}");
        }
        task.warn(warning);
        Ok(())
    }

    fn for_each_item(
        &self,
        recording: &LabelledRecording<'_>,
        task: Task<'_>,
        take: impl FnMut(Item<'_>),
    ) -> Result<()> {
        let read = || {
            // The study has given the warnings already.
            let sensors = recording.entry.recordings(task.without_warnings())?;
            let (signal, _) = self.frontend.join(&sensors)?;
            self.frontend.for_each_item(&signal, task, take)
        };
        read().map_err(|error| error.at(&recording.entry.name))
    }

    /// Hands `take` the middle and the rows of each block of `recording`.
    fn for_each_block(
        &self,
        recording: &LabelledRecording<'_>,
        task: Task<'_>,
        mut take: impl FnMut(Time, &[f64]),
    ) -> Result<()> {
        let mut cutter = BlockCutter::new(self.frontend.channels.len(), self.frontend.rate);
        let half_block = Time::of_samples(cutter.block_seconds() / 2.0, 1.0);
        let mut now = Time::ZERO;
        self.for_each_item(recording, task, |item| {
            let Item::Rows(rows) = item else {
                return cutter.end_segment(|block| take(now - half_block, block));
            };
            for row in rows.iter() {
                now = row.time;
                cutter.push(row.values, |block| take(now - half_block, block));
            }
        })
    }
}

/// The label of the window whose decision covers `time`, or else of the next one.
fn label_at(recording: &LabelledRecording<'_>, time: Time) -> Option<u32> {
    let window = recording.table.timings().partition_point(|timing| timing.covers.end <= time);
    recording.window_labels.get(window).copied().flatten()
}
