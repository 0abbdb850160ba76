//! Samples with their times.

use std::collections::HashSet;

use super::channel::Channel;
use super::intake::{Intake, check_shape};
use super::rate::RateClock;
use super::set_aside::SetAside;
use super::time::{Interval, Time};
use crate::support::error::{Error, Result};
use crate::support::job::Job;
use crate::support::matrix::find_rare;
use crate::support::text::quoted;

/// Rows of samples at rising times, with one column per channel. NaN marks a missing value.
#[derive(Clone, Debug)]
pub struct Recording {
    channels: Vec<Channel>,
    times: Vec<Time>,
    samples: Vec<f64>,
    /// `None` unless it was read from a file, whose identifying columns have been taken out.
    set_aside: Option<SetAside>,
}

/// Recordings are equal whether they came from a file or from arrays.
impl PartialEq for Recording {
    fn eq(&self, other: &Self) -> bool {
        self.channels == other.channels
            && self.times == other.times
            && self.samples == other.samples
    }
}

impl Recording {
    /// A recording from `samples` in row order, with one time per row. The times must rise; for
    /// those that a device stamped, use [`from_stamps`](Self::from_stamps).
    pub fn new(channels: Vec<Channel>, times: Vec<Time>, samples: Vec<f64>) -> Result<Self> {
        check_channels(&channels)?;
        check_shape(&times, &samples, channels.len())?;
        if let Some(pair) = times.windows(2).find(|pair| pair[1] <= pair[0]) {
            let fault = format!("the time {} does not come after {}", pair[1], pair[0]);
            return Err(Error::data(fault));
        }
        if let Some(at) = find_rare(&samples, f64::is_infinite) {
            let time = times[at / channels.len()];
            let channel = &channels[at % channels.len()];
            return Err(Error::data(format!("{} is infinite at {time} s", quoted(&channel.name))));
        }
        Ok(Self { channels, times, samples, set_aside: None })
    }

    /// As [`new`](Self::new), with the times mended as those of a file in seconds are: a copy of
    /// the row before is left out, a row that repeats only the time is put a quarter step later,
    /// and a counter that wraps is continued. `job` gets a warning for each kind of repair.
    ///
    /// Fails if the time runs back, or repeats in over a fifth of the rows. Messages count rows
    /// from 1.
    pub fn from_stamps(
        channels: Vec<Channel>,
        stamps: Vec<Time>,
        samples: Vec<f64>,
        job: &mut Job<'_>,
    ) -> Result<Self> {
        check_channels(&channels)?;
        let mut intake = Intake::new(channels.len());
        let rows = intake.admit_any_values(&stamps, samples.as_slice())?;
        if rows.is_clean() {
            return Self::new(channels, stamps, samples);
        }
        let mut kept_times = Vec::with_capacity(stamps.len());
        let mut kept_samples = Vec::with_capacity(samples.len());
        rows.for_each_run(|times, samples| {
            kept_times.extend_from_slice(times);
            kept_samples.extend_from_slice(samples);
            Ok(())
        })?;
        intake.finish();
        for warning in intake.take_warnings() {
            job.warn(warning);
        }
        Self::new(channels, kept_times, kept_samples)
    }

    /// A recording from `samples` in row order, taken at `rate` hertz from `start` on.
    pub fn at_rate(
        channels: Vec<Channel>,
        start: Time,
        rate: f64,
        samples: Vec<f64>,
    ) -> Result<Self> {
        let rows = samples.len() / channels.len().max(1);
        let times = RateClock::new(start, rate)?.times(0..rows)?.collect();
        Self::new(channels, times, samples)
    }

    /// This recording as one sensor's part of a whole: `sensor`, unless it is empty, is put in
    /// front of the channel names that lack it, and `offset` is added to the times.
    pub fn of_sensor(mut self, sensor: &str, offset: Time) -> Result<Self> {
        let prefix = format!("{sensor}_");
        let set_aside = self.set_aside.iter_mut().flat_map(|aside| &mut aside.channels);
        for channel in self.channels.iter_mut().chain(set_aside) {
            if !sensor.is_empty() && !channel.name.starts_with(&prefix) {
                channel.name.insert_str(0, &prefix);
            }
        }
        check_channels(&self.channels)?;
        for time in &mut self.times {
            *time = Time::from_nanos((*time + offset).nanos())?;
        }
        Ok(self)
    }

    /// This recording, as that of a file from which these columns were `set_aside`.
    pub(crate) fn of_file(self, set_aside: SetAside) -> Self {
        Self { set_aside: Some(set_aside), ..self }
    }

    pub(super) fn set_aside(&self) -> Option<&SetAside> {
        self.set_aside.as_ref()
    }

    /// The columns.
    pub fn channels(&self) -> &[Channel] {
        &self.channels
    }

    /// The time of each row.
    pub fn times(&self) -> &[Time] {
        &self.times
    }

    /// All values, row after row.
    pub fn samples(&self) -> &[f64] {
        &self.samples
    }

    /// Each row with its time.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (Time, &[f64])> + Clone {
        self.times.iter().copied().zip(self.samples.chunks_exact(self.channels.len()))
    }

    /// The times and samples in pieces short enough to report progress between them.
    pub(crate) fn pieces(&self) -> impl ExactSizeIterator<Item = (&[Time], &[f64])> {
        const ROWS: usize = 1 << 14;
        self.times.chunks(ROWS).zip(self.samples.chunks(ROWS * self.channels.len()))
    }

    /// The sampling rate in hertz, from the usual steps between rows: gaps do not count. `None`
    /// with fewer than two rows.
    pub fn rate(&self) -> Option<f64> {
        usual_rate(&self.times)
    }

    /// The time covered: from the first row to one step after the last. `None` without rows.
    pub fn span(&self) -> Option<Interval> {
        let step = self.rate().map_or(Time::ZERO, |rate| Time::of_samples(1.0, rate));
        Some(Interval { start: *self.times.first()?, end: *self.times.last()? + step })
    }
}

/// The rate of rows at these rising `times`, as [`Recording::rate`] defines it.
pub(super) fn usual_rate(times: &[Time]) -> Option<f64> {
    let (count, total) = usual_steps(times)?;
    let rate = count as f64 * 1e9 / total as f64;
    // Rounded time stamps leave a trace that would pass for another rate.
    let scale = 10f64.powi(3 - rate.log10().floor() as i32);
    let round = (rate * scale).round() / scale;
    Some(if (round / rate - 1.0).abs() < 1e-4 { round } else { rate })
}

/// The number of steps between rows that are no gaps, and their sum in nanoseconds.
fn usual_steps(times: &[Time]) -> Option<(usize, i64)> {
    let steps = times.windows(2).map(|pair| (pair[1] - pair[0]).nanos());
    let first = steps.clone().next()?;
    if steps.clone().all(|step| step == first) {
        return Some((steps.len(), first * steps.len() as i64));
    }
    let mut steps: Vec<i64> = steps.collect();
    // A high quantile and not the median, because some devices stamp rows in bursts.
    let high = (steps.len() - 1) * 9 / 10;
    let middle = steps.len() / 2;
    let (_, &mut usual, _) = steps.select_nth_unstable(high);
    let (_, &mut median, _) = steps.select_nth_unstable(middle);
    let usual = usual as f64;
    let jitter = usual - median as f64;
    let longest = usual + (0.5 * usual).max(3.0 * jitter);
    steps.retain(|&step| step as f64 <= longest);
    Some((steps.len(), steps.iter().sum()))
}

/// Fails unless there are channels, each with a name of its own.
pub(crate) fn check_channels(channels: &[Channel]) -> Result<()> {
    let mut seen = HashSet::new();
    for Channel { name, .. } in channels {
        if name.is_empty() {
            return Err(Error::data("a channel has no name"));
        }
        if !seen.insert(name) {
            return Err(Error::data(format!("two channels are named {}", quoted(name))));
        }
    }
    if channels.is_empty() { Err(Error::data("there are no channels")) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_times(seconds: impl Iterator<Item = f64>) -> Result<Recording> {
        let times: Vec<Time> = seconds.map(|time| Time::from_seconds(time).unwrap()).collect();
        Recording::new(vec![Channel::new("a", None)], times.clone(), vec![0.0; times.len()])
    }

    #[test]
    fn the_rate_ignores_gaps_and_rounded_stamps() {
        let stamp = |row: i32| (f64::from(row) / 32.0 * 1000.0).round() / 1000.0;
        let recording = at_times((0..2000).chain(9000..11000).map(stamp)).unwrap();
        assert_eq!(recording.rate(), Some(32.0));
    }

    #[test]
    fn the_span_includes_the_last_sample() {
        let span = at_times([1.0, 1.5, 2.0].into_iter()).unwrap().span().unwrap();
        assert_eq!((span.start.seconds(), span.end.seconds()), (1.0, 2.5));
    }

    #[test]
    fn times_must_rise() {
        let error = at_times([1.0, 2.0, 1.5].into_iter()).unwrap_err();
        assert_eq!(error.to_string(), "the time 1.5 does not come after 2");
    }
}
