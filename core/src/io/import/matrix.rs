//! Files of numbers with no header, as the public data sets have them.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use crate::data::{Channel, Events, Recording, Time};
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

const LONGEST_LINE: u64 = 1 << 20;

pub(super) struct Matrix<'a> {
    path: &'a Path,
    width: usize,
    values: Vec<f64>,
    /// Each row's line.
    lines: Vec<usize>,
}

impl<'a> Matrix<'a> {
    pub(super) fn read(path: &'a Path, width: usize) -> Result<Self> {
        let failed = |cause: std::io::Error| Error::io(path, &cause);
        let (mut file, mut line) =
            (BufReader::new(std::fs::File::open(path).map_err(failed)?), Vec::new());
        let mut matrix = Self { path, width, values: Vec::new(), lines: Vec::new() };
        for number in 1.. {
            line.clear();
            if (&mut file).take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(failed)? == 0 {
                break;
            }
            matrix
                .add(&line, number)
                .map_err(|error| error.at(format_args!("{}: line {number}", path.display())))?;
        }
        Ok(matrix)
    }

    fn add(&mut self, line: &[u8], number: usize) -> Result<()> {
        let line = line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line).trim_ascii();
        if line.is_empty() || line.starts_with(b"#") {
            return Ok(());
        }
        for cell in line.split(u8::is_ascii_whitespace).filter(|cell| !cell.is_empty()) {
            let no_number = |_| {
                Error::data(format!("{} is not a number", quoted(&String::from_utf8_lossy(cell))))
            };
            self.values.push(fast_float2::parse(cell).map_err(no_number)?);
        }
        let cells = self.values.len() - self.lines.len() * self.width;
        self.lines.push(number);
        if cells == self.width {
            Ok(())
        } else {
            Err(Error::data(format!("there are {cells} columns, and should be {}", self.width)))
        }
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.width)
    }

    pub(super) fn blame(&self, row: usize, error: Error) -> Error {
        error.at(format_args!("{}: line {}", self.path.display(), self.lines[row]))
    }

    /// The recording of these columns, counted from 1. The first column is time, in `seconds_a_unit`.
    pub(super) fn recording(
        &self,
        seconds_a_unit: f64,
        columns: Vec<(usize, Channel)>,
    ) -> Result<Recording> {
        let time = |(at, row): (usize, &[f64])| {
            Time::from_seconds(row[0] * seconds_a_unit).map_err(|error| self.blame(at, error))
        };
        let times = self.rows().enumerate().map(time).collect::<Result<_>>()?;
        let samples =
            self.rows().flat_map(|row| columns.iter().map(|(column, _)| row[column - 1])).collect();
        Recording::new(columns.into_iter().map(|column| column.1).collect(), times, samples)
            .map_err(|error| error.at(self.path.display()))
    }

    /// The runs of one code in a column, counted from 1, of which 0 is none.
    pub(super) fn events(
        &self,
        recording: &Recording,
        column: usize,
        names: &[(u32, &str)],
    ) -> Result<Events> {
        let (codes, mut events, mut start) =
            (Vec::from_iter(self.rows().map(|row| row[column - 1])), Events::new(), 0);
        let time = |row: usize| {
            recording
                .times()
                .get(row)
                .copied()
                .unwrap_or_else(|| recording.span().unwrap_or_default().end)
        };
        for run in codes.chunk_by(|a, b| a == b) {
            if run[0] != 0.0 {
                events.push(
                    time(start),
                    time(start + run.len()),
                    name_of(run[0], names).map_err(|error| self.blame(start, error))?,
                )?;
            }
            start += run.len();
        }
        Ok(events)
    }
}

pub(super) fn name_of<'a>(code: f64, names: &[(u32, &'a str)]) -> Result<&'a str> {
    let found = names.iter().find(|name| f64::from(name.0) == code);
    found
        .map(|name| name.1)
        .ok_or_else(|| Error::data(format!("{code} is no label of this data set")))
}

/// The three columns from `first` on, as the triad `name`.
pub(super) fn triad(first: usize, name: &str, unit: Option<&str>) -> [(usize, Channel); 3] {
    [(0, 'x'), (1, 'y'), (2, 'z')]
        .map(|(offset, axis)| (first + offset, Channel::new(format!("{name}_{axis}"), unit)))
}
