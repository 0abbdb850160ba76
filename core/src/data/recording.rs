//! Samples with their times.

use std::collections::HashSet;

use super::{Channel, Interval, Time};
use crate::support::error::{Error, Result};
use crate::support::matrix::find_rare;
use crate::support::text::quoted;

/// Rows of samples at rising times, a column a channel. NaN marks a missing value.
#[derive(Clone, Debug, PartialEq)]
pub struct Recording {
    channels: Vec<Channel>,
    times: Vec<Time>,
    samples: Vec<f64>,
}

impl Recording {
    /// A recording from `samples` in row order, with one time a row.
    pub fn new(channels: Vec<Channel>, times: Vec<Time>, samples: Vec<f64>) -> Result<Self> {
        check_channels(&channels)?;
        if times.len().checked_mul(channels.len()) != Some(samples.len()) {
            return Err(Error::argument(format!(
                "{} values do not fill {} rows of {} channels",
                samples.len(),
                times.len(),
                channels.len()
            )));
        }
        if let Some(row) = times.windows(2).position(|pair| pair[1] <= pair[0]) {
            let (before, time) = (times[row], times[row + 1]);
            return Err(Error::data(format!("the time {time} does not come after {before}")));
        }
        if let Some(at) = find_rare(&samples, f64::is_infinite) {
            let (time, channel) = (times[at / channels.len()], &channels[at % channels.len()]);
            return Err(Error::data(format!("{} is infinite at {time} s", quoted(&channel.name))));
        }
        Ok(Self { channels, times, samples })
    }

    /// A recording from `samples` in row order, taken at `rate` hertz from `start` on.
    pub fn at_rate(
        channels: Vec<Channel>,
        start: Time,
        rate: f64,
        samples: Vec<f64>,
    ) -> Result<Self> {
        if !(rate > 0.0 && rate <= 1e9) {
            return Err(Error::argument(format!("the rate {rate} Hz is not between 0 and 1e9")));
        }
        let times = (0..samples.len() / channels.len().max(1))
            .map(|row| Time::from_nanos((start + Time::of_samples(row as f64, rate)).nanos()))
            .collect::<Result<_>>()?;
        Self::new(channels, times, samples)
    }

    /// This recording as one sensor's part of a whole: `sensor`, unless it is empty, is put in front
    /// of the channel names that lack it, and `offset` is added to the times.
    pub fn of_sensor(mut self, sensor: &str, offset: Time) -> Result<Self> {
        let prefix = format!("{sensor}_");
        for channel in self
            .channels
            .iter_mut()
            .filter(|channel| !sensor.is_empty() && !channel.name.starts_with(&prefix))
        {
            channel.name.insert_str(0, &prefix);
        }
        check_channels(&self.channels)?;
        for time in &mut self.times {
            *time = Time::from_nanos((*time + offset).nanos())?;
        }
        Ok(self)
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
        let (count, total) = self.usual_steps()?;
        let rate = count as f64 * 1e9 / total as f64;
        // Rounded time stamps leave a trace that would pass for another rate.
        let scale = 10f64.powi(3 - rate.log10().floor() as i32);
        let round = (rate * scale).round() / scale;
        Some(if (round / rate - 1.0).abs() < 1e-4 { round } else { rate })
    }

    /// The number of steps between rows that are no gaps, and their sum in nanoseconds.
    fn usual_steps(&self) -> Option<(usize, i64)> {
        let steps = self.times.windows(2).map(|pair| (pair[1] - pair[0]).nanos());
        let first = steps.clone().next()?;
        if steps.clone().all(|step| step == first) {
            return Some((steps.len(), first * steps.len() as i64));
        }
        let mut steps: Vec<i64> = steps.collect();
        // A high quantile and not the median, because some devices stamp rows in bursts.
        let (high, middle) = ((steps.len() - 1) * 9 / 10, steps.len() / 2);
        let usual = *steps.select_nth_unstable(high).1 as f64;
        let jitter = usual - *steps.select_nth_unstable(middle).1 as f64;
        steps.retain(|&step| step as f64 <= usual + (0.5 * usual).max(3.0 * jitter));
        Some((steps.len(), steps.iter().sum()))
    }

    /// The time covered: from the first row to one step after the last. `None` without rows.
    pub fn span(&self) -> Option<Interval> {
        let step = self.rate().map_or(Time::ZERO, |rate| Time::of_samples(1.0, rate));
        Some(Interval { start: *self.times.first()?, end: *self.times.last()? + step })
    }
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
