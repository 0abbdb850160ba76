//! The rates that a recording really has. Where the rate changes, their mean is none of them.

use super::SignalConfig;
use crate::data::{Recording, Time};

/// A rate is measured over a block of at least this time and this many steps.
const BLOCK: Time = Time::of_millis(1000);
const BLOCK_STEPS: u64 = 4;
/// A block counts if its rate is within this factor of that of the block before. That leaves out
/// the blocks in which the rate changes, or a packet is lost.
const STEADY: f64 = 1.05;
/// Blocks whose rates are within this factor have one rate.
const SAME_RATE: f64 = 1.2;
const MOST_RATES: usize = 8;
/// A slow sensor's gap is one of more than this many of its own steps.
const GAP_STEPS: f64 = 2.5;

/// A number of steps between samples, and the time that they take.
#[derive(Clone, Copy, Default)]
struct Steps {
    count: u64,
    nanos: f64,
}

impl Steps {
    fn rate(self) -> f64 {
        self.count as f64 * 1e9 / self.nanos
    }

    fn add(&mut self, more: Self) {
        self.count += more.count;
        self.nanos += more.nanos;
    }
}

/// Sorts the time of a stream of samples by its rate, in constant memory.
pub(super) struct RateTally {
    max_gap: Time,
    last: Option<Time>,
    /// The open block.
    block_time: Time,
    block_steps: u64,
    last_block_rate: f64,
    by_rate: Vec<Steps>,
    /// All closed blocks, steady or not.
    closed: Steps,
}

impl RateTally {
    /// Steps of more than `max_gap` are left out.
    pub(super) fn new(max_gap: Time) -> Self {
        Self {
            max_gap,
            last: None,
            block_time: Time::ZERO,
            block_steps: 0,
            last_block_rate: 0.0,
            by_rate: Vec::with_capacity(MOST_RATES),
            closed: Steps::default(),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, time: Time) {
        let step = self.last.replace(time).map(|last| time - last);
        let Some(step) = step.filter(|&step| step <= self.max_gap) else { return };
        self.block_time += step;
        self.block_steps += 1;
        if self.block_time >= BLOCK && self.block_steps >= BLOCK_STEPS {
            self.close_block();
        }
    }

    /// Ends the recording. The next may be on any clock.
    pub(super) fn finish(&mut self) {
        self.last = None;
    }

    fn open_block(&self) -> Steps {
        Steps { count: self.block_steps, nanos: self.block_time.nanos() as f64 }
    }

    #[cold]
    fn close_block(&mut self) {
        let block = self.open_block();
        (self.block_time, self.block_steps) = (Time::ZERO, 0);
        self.closed.add(block);
        let rate = block.rate();
        let is_near = |other: f64, factor: f64| rate < other * factor && other < rate * factor;
        if !is_near(std::mem::replace(&mut self.last_block_rate, rate), STEADY) {
            return;
        }
        let has_room = self.by_rate.len() < MOST_RATES;
        match self.by_rate.iter_mut().find(|steps| is_near(steps.rate(), SAME_RATE)) {
            Some(steps) => steps.add(block),
            None if has_room => self.by_rate.push(block),
            None => {}
        }
    }

    /// The rates that were kept for two blocks or more, the highest first. `mean` is the rate of
    /// all steps but holes. It is more exact, and is given instead if it is the only rate.
    pub(super) fn rates(&self, mean: f64) -> Vec<f64> {
        let mut rates: Vec<f64> = self.by_rate.iter().map(|steps| steps.rate()).collect();
        rates.sort_by(|a, b| b.total_cmp(a));
        // Holes lower the rate of a block. Only slower stretches lower the mean.
        if rates.first().is_some_and(|&highest| mean < 0.98 * highest) { rates } else { vec![mean] }
    }

    /// The rate that most samples come at; failing a steady one, their mean rate.
    pub(super) fn main_rate(&self) -> Option<f64> {
        let mut all = self.closed;
        all.add(self.open_block());
        let main = self.by_rate.iter().max_by_key(|steps| steps.count).copied().unwrap_or(all);
        (main.count > 0).then(|| main.rate())
    }
}

/// The longest step that is no gap in a recording of `rate` hertz. A slow sensor's ordinary step,
/// such as a heart rate's, is none.
pub(super) fn longest_step(config: &SignalConfig, rate: f64) -> f64 {
    config.max_gap.max(GAP_STEPS / rate)
}

/// The recording's rate. If parts of it have different rates, it is that of most rows.
pub(crate) fn main_rate(recording: &Recording) -> Option<f64> {
    let mean = recording.rate()?;
    let max_gap = longest_step(&SignalConfig::default(), mean);
    let mut tally = RateTally::new(Time::of_samples(max_gap, 1.0));
    recording.times().iter().for_each(|&time| tally.add(time));
    if tally.rates(mean)[0] < STEADY * mean {
        return Some(mean);
    }
    // It is measured on a part of the rows, so only three digits are sure.
    let main = tally.main_rate()?;
    let scale = 10f64.powi(2 - main.log10().floor() as i32);
    Some((main * scale).round() / scale)
}
