//! The checks of one accelerometer, for work that takes rows as they were recorded.

use super::SignalConfig;
use super::health::{Fault, SlowChecks, ZeroCheck};
use super::profile::SignalProfile;
use super::source::Source;
use super::units::GravityCheck;
use crate::data::{Channel, Interval, Time, Triad};

/// Looks for rows of zeros, slow stretches and a wrong unit. It changes no value.
#[derive(Clone)]
pub(crate) struct AccelerometerScreen {
    source: Source,
    zeros: ZeroCheck,
    slow: SlowChecks,
    gravity: Option<GravityCheck>,
    last_time: Option<Time>,
    /// The checks put their faults here. Only the warnings are given out.
    ended: Vec<Fault>,
}

impl AccelerometerScreen {
    /// For `work` that needs gravity and, if it is given, about `rate` hertz.
    pub(crate) fn new(
        triad: &Triad,
        channels: &[Channel],
        work: &'static str,
        rate: Option<f64>,
    ) -> Self {
        let source = Source::of_triad(triad, channels);
        let profile = SignalProfile::for_work(work, &triad.name, rate);
        let max_gap = Time::of_samples(SignalConfig::default().max_gap, 1.0);
        let sources = std::slice::from_ref(&source);
        Self {
            zeros: ZeroCheck::new(triad, source.unit_in_g(channels), true),
            slow: SlowChecks::new(sources, Some(&profile), f64::INFINITY, max_gap),
            gravity: GravityCheck::new(&source, channels, true, Some(&profile)),
            last_time: None,
            ended: Vec::with_capacity(4),
            source,
        }
    }

    /// Takes a row, and tells whether its zeros stand for missing data.
    pub(crate) fn is_missing(&mut self, time: Time, row: &[f64]) -> bool {
        self.ended.clear();
        self.slow.watch(time, row, self.source.is_in(row), &mut self.ended);
        if let Some(gravity) = &mut self.gravity {
            gravity.watch(time, row);
        }
        // A row lasts as long as the step before it, unless that was a gap.
        let step = self.last_time.replace(time).map_or(Time::ZERO, |last| time - last);
        let now = Interval { start: time, end: time + step.min(Time::of_millis(1000)) };
        self.zeros.watch(now, row, &mut self.ended)
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let zeros = self.zeros.warning("those rows count as missing, and were left as they are");
        let gravity = self.gravity.as_ref().and_then(GravityCheck::warning);
        zeros.into_iter().chain(self.slow.warnings()).chain(gravity).collect()
    }
}
