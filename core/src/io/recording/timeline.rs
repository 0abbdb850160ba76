//! Gives each row of a table its time, and watches that the times make sense.

use super::columns;
use super::counter::{Counter, Unwrapper};
use super::preamble::Preamble;
use crate::data::Time;
use crate::io::clock::{Clock, DAY};
use crate::io::number::{is_missing, shown};
use crate::io::table::Table;
use crate::io::{ReadOptions, TimeUnit, names};
use crate::support::error::{Error, Result};

/// How many steps must all be implausible before a unit that nobody stated is refused.
const TRIAL_STEPS: u64 = 3;
/// The steps, in seconds, that pass for seconds: from 500 kHz to just over frame numbers.
pub(in crate::io) const PLAUSIBLE_STEPS: std::ops::Range<f64> = 2e-6..2.0;

enum Basis {
    Stamps(Clock),
    Rate { rate: f64, start: Time, counter: Option<Counter> },
}

/// Clock times start again after an hour, if they are minutes and seconds, or after a day.
const CLOCK_PERIODS: [i64; 2] = [DAY / 24, DAY];

pub(super) struct Timeline {
    basis: Basis,
    unwrapper: Unwrapper,
    /// The time of the last row that was kept.
    pub(super) last: Option<Time>,
    pub(super) rows: u64,
    /// The complaint about the first step, until a step or the file vouches for the unit.
    suspicion: Option<Error>,
    is_trusted: bool,
    /// Whether no unit was stated and the first step was 1, which may be a second, a frame or a millisecond.
    pub(super) steps_by_one: bool,
    first: Option<Time>,
    /// The last stamp that was repeated. Rows may have been moved beyond it.
    repeated: Option<Time>,
    /// The first line that repeats a whole row, and how many do; then the same for only its time.
    copies: Option<(u64, u64)>,
    repeats: Option<(u64, u64)>,
}

impl Timeline {
    pub(super) fn new(table: &mut Table, options: &ReadOptions) -> Result<Self> {
        if let Some(rate) = options.rate.filter(|rate| !(*rate > 0.0 && *rate <= 1e9)) {
            return Err(Error::argument(format!("the rate {rate} Hz is not between 0 and 1e9")));
        }
        let preamble = Preamble::new(&table.preamble);
        let (rate, order) = (
            options.rate.or_else(|| preamble.rate()),
            options.date_order.or(preamble.date_order()),
        );
        let column = columns::time_column(table, &preamble, options)?;
        let basis = match (column, rate) {
            (Some(column), _) if options.rate.is_none() || !is_missing(table.row.cell(column)) => {
                if options.rate.is_some() {
                    let warning = "the time column was used and not --rate; see --time-column";
                    table.warnings.push(warning.into());
                }
                let mut unit = options.time_unit;
                if unit.is_none() && table.columns[column].key == names::FINE_TIME {
                    unit = Some(TimeUnit::Microseconds);
                    table
                        .warnings
                        .push("SampleTimeFine was read as microseconds; see --time-unit".into());
                }
                Basis::Stamps(Clock::new(table, column, unit, order, "--time-unit"))
            }
            (_, Some(rate)) => {
                if options.rate.is_none() {
                    let source = "was taken from the lines above the header; see --rate";
                    table.warnings.push(format!("the rate of {rate} Hz {source}"));
                }
                let start =
                    preamble.start().map(|start| Clock::moment(&start, order)).transpose()?;
                let counter = table
                    .find(names::COUNTER)?
                    .filter(|&at| options.time_column.is_none() && !is_missing(table.row.cell(at)));
                Basis::Rate {
                    rate,
                    start: start.flatten().unwrap_or(Time::ZERO),
                    counter: counter.map(Counter::at),
                }
            }
            _ => return Err(table.lacks("of times", "; give --time-column or --rate")),
        };
        let is_trusted = matches!(basis, Basis::Rate { .. });
        Ok(Self {
            basis,
            unwrapper: Unwrapper::default(),
            last: None,
            rows: 0,
            suspicion: None,
            is_trusted,
            steps_by_one: false,
            first: None,
            repeated: None,
            copies: None,
            repeats: None,
        })
    }

    pub(super) fn column(&self) -> Option<usize> {
        match &self.basis {
            Basis::Stamps(clock) => Some(clock.column),
            Basis::Rate { .. } => None,
        }
    }

    /// `n` once the times are known to be plain numbers of `10^n` nanoseconds.
    pub(super) fn exponent(&self) -> Option<u32> {
        match &self.basis {
            Basis::Stamps(clock) if self.is_trusted && self.unwrapper.offset == 0 => {
                clock.exponent()
            }
            _ => None,
        }
    }

    /// The time of the current row. `None` if it repeats a time: see [`Self::repeat`].
    pub(super) fn next(&mut self, table: &mut Table) -> Result<Option<Time>> {
        let time = match &mut self.basis {
            Basis::Rate { rate, start, counter } => {
                let steps = match counter {
                    Some(counter) => counter.read(table, &mut self.unwrapper)?,
                    None => self.rows as f64,
                };
                Time::from_nanos(
                    Time::of_samples(steps, *rate).nanos().saturating_add(start.nanos()),
                )?
            }
            Basis::Stamps(clock) => {
                let time = clock.read(table)?;
                self.is_trusted |= clock.is_certain;
                let counters = clock
                    .exponent()
                    .map(|exponent| Unwrapper::counter_periods(10i64.pow(exponent)));
                self.unwrapper.follow(self.last);
                // No counter of seconds wraps after 256 of them.
                let periods = counters.as_ref().map_or(&CLOCK_PERIODS[..], |periods| &periods[1..]);
                Time::from_nanos(self.unwrapper.next(time.nanos(), periods, table.row.number))?
            }
        };
        self.first.get_or_insert(time);
        match self.last {
            Some(last)
                if time == last
                    || (time < last && self.repeated.is_some_and(|stamp| stamp <= time)) =>
            {
                return Ok(None);
            }
            Some(last) if time < last => {
                let hint = match table.header_line {
                    None => "; if the first column is no time, give --rate",
                    Some(_) => "",
                };
                return Err(table.fault(format!("the time runs back from {last} to {time}{hint}")));
            }
            Some(last) if !self.is_trusted => self.try_unit(table, time - last)?,
            _ => {}
        }
        (self.last, self.repeated) = (Some(time), None);
        self.rows += 1;
        Ok(Some(time))
    }

    fn try_unit(&mut self, table: &Table, step: Time) -> Result<()> {
        if PLAUSIBLE_STEPS.contains(&step.seconds()) {
            (self.is_trusted, self.suspicion) = (true, None);
            self.steps_by_one = step == Time::of_millis(1000);
            return Ok(());
        }
        let column = self.column().unwrap_or_default();
        let suspicion = self.suspicion.get_or_insert_with(|| {
            let likely = match step.seconds() {
                ..1.0 => "serial-days",
                ..1e3 => "ms",
                ..1e6 => "us",
                _ => "ns",
            };
            Error::data(format!(
                "{}: {} would put the samples {step} s apart; give --time-unit, probably {likely}",
                table.place(table.row.number, column),
                shown(table.row.cell(column))
            ))
        });
        if self.rows >= TRIAL_STEPS { Err(suspicion.clone()) } else { Ok(()) }
    }

    /// A packet that was sent twice is left out. New values that came in one burst are put a little
    /// later, unless that is so common that the stamps are too coarse for the signal.
    pub(super) fn repeat(&mut self, table: &Table, is_copy: bool) -> Result<Option<Time>> {
        let tally = if is_copy { &mut self.copies } else { &mut self.repeats };
        let (last, (_, count)) =
            (self.last.unwrap_or(Time::ZERO), tally.get_or_insert((table.row.number, 0)));
        *count += 1;
        let stamp = *self.repeated.get_or_insert(last);
        if *count > 3 + self.rows / 5 {
            return Err(table.fault(format!(
                "the time {stamp} repeats, as {} did before; if the stamps are coarser than the \
                 samples, give --time-column none and --rate",
                *count - 1
            )));
        }
        if is_copy {
            return Ok(None);
        }
        let quarter_step =
            (last - self.first.unwrap_or(last)).nanos() / (4 * self.rows.max(1)) as i64;
        self.last = Some(Time::from_nanos(last.nanos() + quarter_step.max(1000))?);
        self.rows += 1;
        Ok(self.last)
    }

    /// Takes note of `count` rising rows that were read without it.
    pub(super) fn passed(&mut self, count: usize, last: Time) {
        self.rows += count as u64;
        (self.last, self.repeated) = (Some(last), None);
    }

    pub(super) fn finish(&mut self, table: &mut Table) -> Result<()> {
        self.unwrapper.warn(table);
        for (tally, fate) in
            [(self.copies.take(), "left out"), (self.repeats.take(), "put a quarter step later")]
        {
            table.warnings.extend(tally.map(|(line, count)| {
                format!("line {line}: rows that repeat a time were {fate}, {count} in all")
            }));
        }
        self.suspicion.take().map_or(Ok(()), Err)
    }
}
