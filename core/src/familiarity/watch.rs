//! Compares one recording with a sketch while its rows arrive.

use std::sync::Arc;

use super::blocks::{BlockCutter, Blocks};
use super::diagnosis::Diagnosis;
use super::sketch::Sketch;
use crate::data::Channel;

/// The recording is judged after this many blocks, and again whenever it has grown by half.
const FIRST_JUDGEMENT: u64 = 5;

/// Whether a warning names the options that would mend the recording.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Advice {
    WithCure,
    WithoutCure,
}

/// The part of a recording that was found unlike the training data.
#[derive(Clone, Copy)]
enum Extent {
    FirstBlocks(u64),
    Whole,
}

/// It judges at fixed numbers of rows, so the chunking changes nothing. Only a warning allocates.
pub(crate) struct Watch {
    cutter: BlockCutter,
    judge: Judge,
    /// The unit that the recording states for each of the model's channels.
    stated_units: Vec<Option<String>>,
}

struct Judge {
    sketch: Arc<Sketch>,
    /// Every `stride`-th block of the recording. When it is full, the stride doubles.
    sample: Blocks,
    /// An even number.
    capacity: usize,
    stride: u64,
    /// How many blocks the recording has had; 0 once it has ended.
    seen: u64,
    next_judgement: u64,
    is_flagged: bool,
    /// The warning that the caller has not had yet, and the sample that led to it.
    pending: Option<Extent>,
    evidence: Blocks,
}

impl Watch {
    /// A watch over rows of the model's channels at `rate`, from a recording with the `offered`
    /// channels.
    pub(crate) fn new(sketch: Arc<Sketch>, rate: f64, offered: &[Channel]) -> Self {
        let width = sketch.channels.len();
        let stated_unit = |wanted: &Channel| {
            offered.iter().find(|channel| channel.name == wanted.name)?.unit.clone()
        };
        let stated_units = sketch.channels.iter().map(stated_unit).collect();
        let capacity = Blocks::most_in_sketch(width) / 4 * 2;
        let judge = Judge {
            sketch,
            sample: Blocks::with_capacity(width, capacity),
            capacity,
            stride: 1,
            seen: 0,
            next_judgement: FIRST_JUDGEMENT,
            is_flagged: false,
            pending: None,
            evidence: Blocks::with_capacity(width, capacity),
        };
        Self { cutter: BlockCutter::new(width, rate), judge, stated_units }
    }

    /// Takes the next rows of a segment, row after row.
    pub(crate) fn push(&mut self, values: &[f64]) {
        self.cutter.push(values, |rows| self.judge.take_block(rows));
    }

    pub(crate) fn end_segment(&mut self) {
        self.cutter.end_segment(|rows| self.judge.take_block(rows));
    }

    /// Ends the recording, after its last segment. The next one is judged anew.
    pub(crate) fn finish(&mut self) {
        if self.judge.seen > 0 {
            self.judge.judge(Extent::Whole);
        }
        self.judge.seen = 0;
    }

    /// The warning about the rows up to the moment at which they first gave cause for one. It is
    /// given once for a recording.
    pub(crate) fn take_warning(&mut self) -> Option<String> {
        let extent = self.judge.pending.take()?;
        Some(self.warning(&self.judge.evidence, extent, Advice::WithCure))
    }

    /// As [`Self::take_warning`], after a whole recording, which says more than its start does.
    pub(crate) fn conclude(&mut self, advice: Advice) -> Option<String> {
        let extent = self.judge.pending.take()?;
        let Judge { sketch, sample, evidence, .. } = &self.judge;
        Some(match sketch.mismatch(sample, &[]) {
            Some(_) => self.warning(sample, Extent::Whole, advice),
            // What mends the start would spoil the rest.
            None => self.warning(evidence, extent, Advice::WithoutCure),
        })
    }

    fn warning(&self, blocks: &Blocks, extent: Extent, advice: Advice) -> String {
        let sketch = &self.judge.sketch;
        let diagnosis = Diagnosis::of(sketch, blocks);
        let subject = match extent {
            Extent::Whole => "the recording is".into(),
            Extent::FirstBlocks(count) => {
                let seconds = count as f64 * self.cutter.block_seconds();
                format!("the first {seconds:.0} s of the recording are")
            }
        };
        let mut warning = format!(
            "{subject} unlike the training data, so the results may be wrong: {}",
            diagnosis.findings()
        );
        if let Some(cure) = diagnosis.cure().filter(|_| advice == Advice::WithCure) {
            // A renaming cannot move a column from one sensor's file to another's.
            if cure.exchanges_sensors(&sketch.channels) {
                warning += "; if each sensor has its own file, exchange those";
            }
            let options = cure.options(&sketch.channels, &self.stated_units);
            warning += &format!(
                "; to mend that, leave its headings as they are and read it with {options}"
            );
        }
        warning
    }
}

impl Judge {
    fn take_block(&mut self, rows: &[f64]) {
        // The last recording's sample is kept until now, for its conclusion.
        if self.seen == 0 {
            self.sample.summaries.clear();
            self.stride = 1;
            self.next_judgement = FIRST_JUDGEMENT;
            self.is_flagged = false;
        }
        if self.seen.is_multiple_of(self.stride) {
            if self.sample.len() == self.capacity {
                self.sample.halve();
                self.stride *= 2;
            }
            self.sample.push_rows(rows);
        }
        self.seen += 1;
        if self.seen == self.next_judgement {
            self.next_judgement += FIRST_JUDGEMENT.max(self.seen / 2);
            self.judge(Extent::FirstBlocks(self.seen));
        }
    }

    fn judge(&mut self, extent: Extent) {
        if !self.is_flagged && self.sketch.mismatch(&self.sample, &[]).is_some() {
            self.is_flagged = true;
            self.pending = Some(extent);
            self.evidence.summaries.clone_from(&self.sample.summaries);
        }
    }
}
