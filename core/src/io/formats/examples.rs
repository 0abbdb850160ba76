//! Two small formats, with which the tests check that every way of reading takes a new format.

use std::io::{Read, Seek, SeekFrom};

use crate::data::{Channel, Events, Time};
use crate::io::ReadOptions;
use crate::io::format::{Contents, Format, LabelFile, Metadata, RowBuffer, RowSource};
use crate::io::input::{Input, unreadable};
use crate::support::error::Result;
use crate::support::job::Task;

pub(super) const ANNOTATED: &[u8] = b"annotated recording";
pub(super) const ARCHIVE: &[u8] = b"PK\x03\x04 walk";

/// A recording at two rates, with labels of its own.
pub(super) struct Annotated;

impl Format for Annotated {
    fn name(&self) -> &'static str {
        "annotated"
    }

    fn recognises(&self, input: &mut Input) -> Result<bool> {
        input.starts_with(ANNOTATED)
    }

    fn contents(&self, input: Input, options: &ReadOptions, _: Task<'_>) -> Result<Contents> {
        self.recording(input, options).map(Contents::Recording)
    }

    fn recording(&self, _: Input, _: &ReadOptions) -> Result<Box<dyn RowSource>> {
        let channels = vec![Channel::new("fast", None), Channel::new("slow", None)];
        Ok(Box::new(TwoRates { channels, row: 0 }))
    }

    fn labels(&self, _: Input, _: &ReadOptions, _: Task<'_>) -> Result<LabelFile> {
        one_event("sit")
    }
}

struct TwoRates {
    channels: Vec<Channel>,
    row: i64,
}

impl RowSource for TwoRates {
    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn metadata(&self) -> Metadata {
        Metadata { rates_hz: vec![1.0, 2.0], ..Metadata::default() }
    }

    fn fill(&mut self, rows: &mut RowBuffer) -> Result<bool> {
        if self.row == 4 {
            return Ok(false);
        }
        rows.times.push(Time::of_millis(500 * self.row));
        rows.samples.extend([1.0, if self.row % 2 == 0 { 2.0 } else { f64::NAN }]);
        self.row += 1;
        Ok(true)
    }
}

/// Labels only, in a file that starts like any ZIP archive and is told apart by its end.
pub(super) struct Archive;

impl Format for Archive {
    fn name(&self) -> &'static str {
        "archive"
    }

    fn recognises(&self, input: &mut Input) -> Result<bool> {
        if !input.starts_with(b"PK\x03\x04")? {
            return Ok(false);
        }
        input.seek(SeekFrom::End(-4)).map_err(unreadable)?;
        input.starts_with(b"walk")
    }

    fn contents(&self, input: Input, options: &ReadOptions, task: Task<'_>) -> Result<Contents> {
        self.labels(input, options, task).map(Box::new).map(Contents::Labels)
    }

    fn labels(&self, mut input: Input, _: &ReadOptions, _: Task<'_>) -> Result<LabelFile> {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes).map_err(unreadable)?;
        assert_eq!(bytes, ARCHIVE, "detection must leave the input at its first byte");
        one_event("walk")
    }
}

fn one_event(label: &str) -> Result<LabelFile> {
    let mut events = Events::new();
    events.push(Time::ZERO, Time::of_millis(1000), label)?;
    Ok(LabelFile {
        events,
        origins: Default::default(),
        metadata: Metadata::default(),
        warnings: vec!["a doubt".into()],
    })
}
