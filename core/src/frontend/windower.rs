//! From rows on an even grid to windows with their features.

use std::sync::Arc;

use super::prepared::Frontend;
use super::sink::{BATCH_WINDOWS, FeatureSink, WindowTiming};
use super::wearer::WearerStages;
use crate::data::{Interval, Time};
use crate::familiarity::Watch;
use crate::features::BankScratch;
use crate::signal::{Deriver, Geometry, Item, RowSlice, WindowBuffer};
use crate::support::error::Result;
use crate::support::scratch::{PerThread, zeroed};

pub(super) struct Windower {
    frontend: Arc<Frontend>,
    pub(super) wearer: WearerStages,
    /// Compares the calibrated rows with the training data.
    pub(super) watch: Option<Watch>,
    deriver: Deriver,
    /// The latest rows, with the derived channels after the recorded ones.
    widened_rows: Vec<f64>,
    buffer: WindowBuffer,
    /// The time of the segment's first row.
    segment_start: Time,
    scratch: PerThread<BankScratch>,
    /// The batch that is being handed over.
    timings: Vec<WindowTiming>,
    features: Vec<f64>,
    /// How many segments were shorter than one window.
    short_segments: u64,
    has_given_windows: bool,
}

impl Windower {
    pub(super) fn new(frontend: Arc<Frontend>, wearer: WearerStages) -> Self {
        let channel_count = frontend.deriver.channels().len();
        Self {
            wearer,
            watch: None,
            deriver: frontend.deriver.clone(),
            widened_rows: Vec::new(),
            buffer: WindowBuffer::new(frontend.geometry(), channel_count, BATCH_WINDOWS),
            segment_start: Time::ZERO,
            scratch: PerThread::default(),
            timings: Vec::with_capacity(BATCH_WINDOWS),
            features: Vec::new(),
            short_segments: 0,
            has_given_windows: false,
            frontend,
        }
    }

    pub(super) fn use_all_threads(&mut self) {
        self.scratch.use_all_threads();
    }

    pub(super) fn has_given_windows(&self) -> bool {
        self.has_given_windows
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.wearer.warnings();
        if self.short_segments > 0 {
            warnings.push(format!(
                "there is no result for stretches shorter than a window: {} in all",
                self.short_segments
            ));
        }
        warnings
    }

    /// Takes rows or a segment's end. Windows are handed over only when the buffer is full, because
    /// large batches are quicker; [`Self::flush`] hands over the rest.
    pub(super) fn take(&mut self, item: Item<'_>, sink: &mut dyn FeatureSink) -> Result<()> {
        let Item::Rows(mut rows) = item else { return self.end_segment(sink) };
        if self.buffer.rows() == 0 {
            self.segment_start = rows.times[0];
        }
        while rows.len() > 0 {
            let fitting = self.buffer.make_room().min(rows.len());
            self.store(rows.part(0..fitting))?;
            rows = rows.part(fitting..rows.len());
            if self.buffer.is_full() {
                self.flush(sink)?;
            }
        }
        Ok(())
    }

    /// Calibrates the rows, adds the derived channels, and puts them into the buffer.
    fn store(&mut self, rows: RowSlice<'_>) -> Result<()> {
        if self.wearer.is_empty() && self.deriver.is_empty() {
            if let Some(watch) = &mut self.watch {
                watch.push(rows.values);
            }
            self.buffer.push(rows);
            return Ok(());
        }
        let width = self.deriver.channels().len();
        let values = zeroed(&mut self.widened_rows, rows.len() * width);
        for (row, widened) in rows.iter().zip(values.chunks_exact_mut(width)) {
            let recorded = &mut widened[..rows.width];
            recorded.copy_from_slice(row.values);
            // Calibration comes first, so that the derived channels are those of the corrected
            // sensor.
            self.wearer.take_row(row.time, recorded)?;
            if let Some(watch) = &mut self.watch {
                watch.push(recorded);
            }
            self.deriver.apply(widened);
        }
        self.buffer.push(RowSlice { width, values, ..rows });
        Ok(())
    }

    fn end_segment(&mut self, sink: &mut dyn FeatureSink) -> Result<()> {
        self.wearer.end_segment()?;
        if let Some(watch) = &mut self.watch {
            watch.end_segment();
        }
        self.deriver.restart();
        let row_count = self.buffer.rows();
        self.buffer.end_segment();
        let outcome = if row_count >= self.frontend.geometry().length {
            self.flush(sink).and_then(|()| sink.segment_end(self.time_of(row_count as f64)))
        } else {
            self.short_segments += u64::from(row_count > 0);
            Ok(())
        };
        // Also after a failure, so that the next rows do not join a segment that has ended.
        self.buffer.start_segment();
        self.wearer.start_segment();
        outcome
    }

    /// Hands `sink` every window that has all its samples.
    pub(super) fn flush(&mut self, sink: &mut dyn FeatureSink) -> Result<()> {
        loop {
            let windows = self.buffer.take_ready(BATCH_WINDOWS);
            if windows.is_empty() {
                return Ok(());
            }
            self.has_given_windows = true;
            self.timings.clear();
            for window in windows.clone() {
                let timing = self.timing(window);
                self.timings.push(timing);
            }
            let bank = &self.frontend.bank;
            let features = zeroed(&mut self.features, windows.len() * bank.names().len());
            self.scratch.fill(windows.len(), features, |share, out, scratch| {
                let own_windows = windows.start + share.start..windows.start + share.end;
                bank.extract(&self.buffer, own_windows, out, scratch)
            })?;
            sink.windows(&self.timings, features)?;
        }
    }

    /// The time of a position in the segment, counted in samples.
    fn time_of(&self, position: f64) -> Time {
        self.segment_start + Time::of_samples(position, self.frontend.rate)
    }

    fn timing(&mut self, window: usize) -> WindowTiming {
        let Geometry { length, hop, .. } = self.frontend.geometry();
        let start = (window * hop) as f64;
        let length = length as f64;
        let hop = hop as f64;
        // Rounded to whole samples, so that every sample has exactly one decision.
        let first_covered = start + ((length - hop) / 2.0).floor();
        // The first decision reaches back to the segment's start.
        let covers_start =
            if window == 0 { self.segment_start } else { self.time_of(first_covered) };
        let centre = self.time_of(start + length / 2.0);
        WindowTiming {
            window: Interval { start: self.time_of(start), end: self.time_of(start + length) },
            covers: Interval { start: covers_start, end: self.time_of(first_covered + hop) },
            skipped: self.frontend.config.signal.skips_gaps() && self.buffer.has_filled(window),
            falling: self.wearer.is_falling(centre),
        }
    }
}
