//! Takes rows that come as arrays, in chunks of any size.

use std::ops::Range;

use super::clock::{RowClock, Stamp, same_values};
use super::repairs::{RepairCounts, Wording};
use super::wraps::StampKind;
use crate::data::time::Time;
use crate::support::error::{Error, Result};
use crate::support::matrix::find_rare;
use crate::support::text::{agreeing, counted};

/// Squares and fourth powers of larger values would overflow.
const LARGEST_VALUE: f64 = 1e30;
/// Mended times are handed on through a buffer of this length on the stack, so that a stream's
/// first fault does not make it allocate.
const LONGEST_RUN: usize = 256;

const ARRAY_WORDING: Wording = Wording {
    place: "row",
    coarse_stamps_advice: "time the rows by their sampling rate instead",
    running_back_advice: None,
};

/// Fails unless `samples` has `width` values for each of `times`.
pub(crate) fn check_shape(times: &[Time], samples: &[f64], width: usize) -> Result<()> {
    if times.len().checked_mul(width) == Some(samples.len()) {
        return Ok(());
    }
    Err(Error::argument(format!(
        "{} {} not fill {} of {}",
        counted(samples.len(), "value"),
        agreeing(samples.len(), "does", "do"),
        counted(times.len(), "row"),
        counted(width, "channel")
    )))
}

/// Mends or refuses chunks of rows as if they were the lines of a file with times in seconds.
/// Messages number the rows from 1 at the recording's start. Taking rows does not allocate.
#[derive(Clone)]
pub(crate) struct Intake {
    clock: RowClock,
    /// How many rows were admitted in this recording, with those that were left out.
    rows_seen: u64,
    /// The values of the last of them, because the next chunk may start with a copy.
    last_row: Vec<f64>,
    /// The repairs in finished recordings, until their warnings are taken.
    finished: RepairCounts,
}

impl Intake {
    pub(crate) fn new(width: usize) -> Self {
        Self {
            clock: RowClock::new(ARRAY_WORDING),
            rows_seen: 0,
            last_row: vec![0.0; width],
            finished: RepairCounts::default(),
        }
    }

    pub(crate) fn width(&self) -> usize {
        self.last_row.len()
    }

    /// Takes a stream's next rows, which must then be used. On failure nothing has changed.
    pub(crate) fn admit<'a, S: AsRef<[f64]>>(
        &mut self,
        times: &'a [Time],
        samples: S,
    ) -> Result<Admitted<'a, S>> {
        let values = samples.as_ref();
        check_shape(times, values, self.width())?;
        if let Some(at) = find_rare(values, |value| value.abs() > LARGEST_VALUE) {
            let time = times[at / self.width()];
            let fault = format!("the value {:e} at {time} s is beyond 1e30", values[at]);
            return Err(Error::data(fault));
        }
        self.admit_any_values(times, samples)
    }

    /// As [`Self::admit`], for rows that are only to be stored, which any value can be.
    pub(crate) fn admit_any_values<'a, S: AsRef<[f64]>>(
        &mut self,
        times: &'a [Time],
        samples: S,
    ) -> Result<Admitted<'a, S>> {
        let values = samples.as_ref();
        let width = self.width();
        check_shape(times, values, width)?;
        let mender = if self.clock.is_clean(times) {
            self.clock.pass_clean(times);
            None
        } else {
            Some(self.try_mending(times, values)?)
        };
        self.rows_seen += times.len() as u64;
        if let Some(row) = values.rchunks_exact(width).next() {
            self.last_row.copy_from_slice(row);
        }
        Ok(Admitted { times, samples, width, mender })
    }

    /// Moves the clock past the rows if all of them can be mended, and gives the means to mend
    /// them.
    fn try_mending(&mut self, times: &[Time], samples: &[f64]) -> Result<Mender> {
        let mender = Mender {
            clock: self.clock,
            place: self.rows_seen + 1,
            is_copy: same_values(samples, &self.last_row),
        };
        let mut trial = mender;
        for (row, &time) in times.iter().enumerate() {
            trial.next(time, &samples[row * self.width()..], self.width())?;
        }
        self.clock = trial.clock;
        Ok(mender)
    }

    /// Ends the recording. The next rows may start on any clock.
    pub(crate) fn finish(&mut self) {
        self.finished.add_all(&self.clock.repairs);
        self.clock = RowClock::new(ARRAY_WORDING);
        self.rows_seen = 0;
    }

    /// The warnings that are due. A caller who asks during a recording hears of each kind of repair
    /// once, and after its end again only if the count has grown.
    pub(crate) fn take_warnings(&mut self) -> Vec<String> {
        let mut warnings = self.finished.take_final_warnings(ARRAY_WORDING);
        warnings.extend(self.clock.repairs.take_first_warnings(ARRAY_WORDING));
        warnings
    }
}

/// Takes a copy of the clock through one chunk.
#[derive(Clone, Copy)]
struct Mender {
    clock: RowClock,
    /// The next row's number.
    place: u64,
    /// Whether the next row has the values of the one before it.
    is_copy: bool,
}

impl Mender {
    /// The time of the row at the start of `rest`, or `None` if it is left out.
    fn next(&mut self, time: Time, rest: &[f64], width: usize) -> Result<Option<Time>> {
        let stamp = Stamp { time, kind: StampKind::SECONDS, place: self.place };
        let placement = self.clock.place(stamp, || self.is_copy)?;
        self.place += 1;
        // Looking ahead lets the caller overwrite this row before the next is placed.
        let (row, later_rows) = rest.split_at(width);
        self.is_copy = same_values(row, later_rows);
        Ok(placement.time())
    }
}

/// Rows that an [`Intake`] has taken. They stay where they are, and are mended as they are visited.
#[must_use]
pub(crate) struct Admitted<'a, S> {
    times: &'a [Time],
    samples: S,
    width: usize,
    /// `None` if the rows are clean.
    mender: Option<Mender>,
}

impl Admitted<'_, &[f64]> {
    pub(crate) fn is_clean(&self) -> bool {
        self.mender.is_none()
    }

    /// Hands `take` the rows that are kept, in runs with rising times. Clean rows are one run.
    pub(crate) fn for_each_run(
        self,
        mut take: impl FnMut(&[Time], &[f64]) -> Result<()>,
    ) -> Result<()> {
        let Self { times, samples, width, mender } = self;
        let Some(mut mender) = mender else { return take(times, samples) };
        let mut take_run = |mended: &[Time], rows: Range<usize>| {
            if rows.is_empty() {
                return Ok(());
            }
            take(&mended[..rows.len()], &samples[rows.start * width..rows.end * width])
        };
        let mut mended = [Time::ZERO; LONGEST_RUN];
        let mut start = 0;
        for (row, &time) in times.iter().enumerate() {
            if row - start == LONGEST_RUN {
                take_run(&mended, start..row)?;
                start = row;
            }
            if let Some(time) = mender.next(time, &samples[row * width..], width)? {
                mended[row - start] = time;
            } else {
                take_run(&mended, start..row)?;
                start = row + 1;
            }
        }
        take_run(&mended, start..times.len())
    }
}

impl Admitted<'_, &mut [f64]> {
    /// Lets `change` overwrite every row. A row that is left out has no time.
    pub(crate) fn for_each_row(
        self,
        mut change: impl FnMut(Option<Time>, &mut [f64]) -> Result<()>,
    ) -> Result<()> {
        let Self { times, samples, width, mut mender } = self;
        for (row, &time) in times.iter().enumerate() {
            let rest = &mut samples[row * width..];
            let time = match &mut mender {
                Some(mender) => mender.next(time, rest, width)?,
                None => Some(time),
            };
            change(time, &mut rest[..width])?;
        }
        Ok(())
    }
}
