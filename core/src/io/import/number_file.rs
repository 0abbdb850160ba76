//! Files of numbers with no header, as the public data sets have them.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use crate::data::{Channel, Events, Recording, Time};
use crate::io::number::shown;
use crate::support::error::{Error, Result};
use crate::support::text::counted;

const LONGEST_LINE: u64 = 1 << 20;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A channel, and the column that holds it, counted from 1 as the data sets' own documents do.
pub(super) struct SourceColumn {
    pub(super) number: usize,
    pub(super) channel: Channel,
}

impl SourceColumn {
    pub(super) fn new(number: usize, name: impl Into<String>, unit: Option<&str>) -> Self {
        Self { number, channel: Channel::new(name, unit) }
    }
}

/// The numbers of one file, row after row.
pub(super) struct NumberFile<'a> {
    path: &'a Path,
    width: usize,
    values: Vec<f64>,
    /// The line number of each row.
    lines: Vec<usize>,
}

impl<'a> NumberFile<'a> {
    pub(super) fn read(path: &'a Path, width: usize) -> Result<Self> {
        let failed = |cause: std::io::Error| Error::io(path, &cause);
        let mut reader = BufReader::new(File::open(path).map_err(failed)?);
        let mut file = Self { path, width, values: Vec::new(), lines: Vec::new() };
        let mut line = Vec::new();
        for number in 1.. {
            line.clear();
            // The limit keeps a file without line breaks from filling the memory.
            reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(failed)?;
            if line.is_empty() {
                break;
            }
            file.add_line(&line, number)
                .map_err(|error| error.at(format_args!("{}: line {number}", path.display())))?;
        }
        Ok(file)
    }

    fn add_line(&mut self, line: &[u8], number: usize) -> Result<()> {
        let line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line).trim_ascii();
        if line.is_empty() || line.starts_with(b"#") {
            return Ok(());
        }
        let row_start = self.values.len();
        for cell in line.split(u8::is_ascii_whitespace).filter(|cell| !cell.is_empty()) {
            let value = fast_float2::parse(cell)
                .map_err(|_| Error::data(format!("{} is not a number", shown(cell))))?;
            self.values.push(value);
        }
        let found = self.values.len() - row_start;
        if found != self.width {
            let cause =
                format!("it has {}, and should have {}", counted(found, "column"), self.width);
            return Err(Error::data(cause));
        }
        self.lines.push(number);
        Ok(())
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.width)
    }

    /// `error` with the file and the line of `row` in front.
    pub(super) fn at_row(&self, row: usize, error: Error) -> Error {
        error.at(format_args!("{}: line {}", self.path.display(), self.lines[row]))
    }

    /// The recording of `columns`. The file's first column is the time, in a unit of
    /// `seconds_per_unit`.
    pub(super) fn recording(
        &self,
        seconds_per_unit: f64,
        columns: Vec<SourceColumn>,
    ) -> Result<Recording> {
        let mut times = Vec::with_capacity(self.lines.len());
        let mut samples = Vec::with_capacity(self.lines.len() * columns.len());
        for (index, row) in self.rows().enumerate() {
            let time = Time::from_seconds(row[0] * seconds_per_unit);
            times.push(time.map_err(|error| self.at_row(index, error))?);
            samples.extend(columns.iter().map(|column| row[column.number - 1]));
        }
        let channels = columns.into_iter().map(|column| column.channel).collect();
        Recording::new(channels, times, samples).map_err(|error| error.at(self.path.display()))
    }

    /// One event for each run of one code in `column`, counted from 1. The code 0 is no label.
    pub(super) fn events(
        &self,
        recording: &Recording,
        column: usize,
        labels: &[(u32, &str)],
    ) -> Result<Events> {
        let codes: Vec<f64> = self.rows().map(|row| row[column - 1]).collect();
        let time_of = |row: usize| match recording.times().get(row) {
            Some(&time) => time,
            None => recording.span().unwrap_or_default().end,
        };
        let mut events = Events::new();
        let mut start = 0;
        for run in codes.chunk_by(|a, b| a == b) {
            let end = start + run.len();
            if run[0] != 0.0 {
                let label = label_of(run[0], labels).map_err(|error| self.at_row(start, error))?;
                events.push(time_of(start), time_of(end), label)?;
            }
            start = end;
        }
        Ok(events)
    }
}

/// The label that `labels` gives to `code`.
pub(super) fn label_of<'a>(code: f64, labels: &[(u32, &'a str)]) -> Result<&'a str> {
    for &(known, label) in labels {
        if f64::from(known) == code {
            return Ok(label);
        }
    }
    Err(Error::data(format!("{code} is no label of this data set")))
}

/// The three columns from `first` on, as the triad `name`.
pub(super) fn triad(first: usize, name: &str, unit: Option<&str>) -> [SourceColumn; 3] {
    [(0, 'x'), (1, 'y'), (2, 'z')]
        .map(|(offset, axis)| SourceColumn::new(first + offset, format!("{name}_{axis}"), unit))
}
