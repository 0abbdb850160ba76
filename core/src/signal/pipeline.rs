//! The signal stages in their order.

use serde::{Deserialize, Serialize};

use super::derive::Derivation;
use super::gaps::GapFiller;
use super::health::FAR_SLOWER;
use super::interpolate::Fill;
use super::rates::RateTally;
use super::resample::{LOOKAHEAD_STEPS, Resampler};
use super::rows::{Item, RowBlock, Stage};
use super::units::UnitCheck;
use super::{ChannelMap, HealthConfig, Monitor, SignalProfile};
use crate::data::{Admitted, Intake, Time};
use crate::support::config::check_range;
use crate::support::error::Result;

/// Rows go through the stages in blocks of about this many values, which stay in the cache.
const BLOCK_VALUES: usize = 2048;
const LEAST_BLOCK_ROWS: usize = 32;
/// The most samples that one gap may be filled with.
const LONGEST_FILL: f64 = 1e6;
/// Rates that differ by no more than this share are one rate on two clocks, and draw no warning.
const RATE_TOLERANCE: f64 = 0.02;

/// The `[signal]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SignalConfig {
    /// Names or patterns; none means all.
    pub(crate) channels: Vec<String>,
    /// Hertz; unset means that of the training data.
    pub(crate) rate: Option<f64>,
    pub(crate) fill: Fill,
    /// Seconds between two values beyond which the recording splits.
    pub(crate) max_gap: f64,
    pub(crate) health: HealthConfig,
    pub(crate) derive: Vec<Derivation>,
    /// What the signals should be like. It is no key: training finds it, and a model stores it.
    #[serde(skip)]
    pub(crate) profile: Option<SignalProfile>,
}

impl Default for SignalConfig {
    fn default() -> Self {
        Self {
            channels: Vec::new(),
            rate: None,
            fill: Fill::default(),
            max_gap: 2.0,
            health: HealthConfig::default(),
            derive: Vec::new(),
            profile: None,
        }
    }
}

impl SignalConfig {
    /// Checks the settings, as far as they can be without a rate.
    pub(crate) fn check(&self, rate: Option<f64>) -> Result<()> {
        if let Some(rate) = rate {
            check_range("rate", rate, 0.001..=1e6)?;
        }
        self.health.check().map_err(|error| error.at("health"))?;
        let longest = rate.map_or(86_400.0, |rate| (LONGEST_FILL / rate).min(86_400.0));
        check_range("max_gap", self.max_gap, 0.0..=longest)
    }

    /// These settings for work that cannot skip a window, and so holds the last value instead.
    pub(crate) fn without_skipping(&self) -> Self {
        Self { fill: if self.skips_gaps() { Fill::Hold } else { self.fill }, ..self.clone() }
    }

    pub(crate) fn skips_gaps(&self) -> bool {
        self.fill == Fill::Skip
    }

    /// The longest step that is no gap. An ordinary step never is one, however slow the rate.
    pub(super) fn longest_step(&self, rate: f64) -> Time {
        Time::of_samples((self.max_gap * rate).max(1.5), rate)
    }

    /// How long a row is held back while no value is missing.
    pub(crate) fn latency(&self, rate: f64) -> Time {
        Time::of_samples(LOOKAHEAD_STEPS, rate)
    }
}

/// Turns recorded rows into complete rows on an even grid.
pub(crate) struct Pipeline {
    map: ChannelMap,
    intake: Intake,
    pub(crate) monitor: Monitor,
    rate: f64,
    input_rates: RateTally,
    /// Whether its rows will be joined with other sensors' and pass another pipeline.
    is_part: bool,
    filler: GapFiller,
    resampler: Resampler,
    units: UnitCheck,
    /// The rows before the gap filler, after it, and after the resampler.
    recorded: RowBlock,
    complete: RowBlock,
    even: RowBlock,
}

impl Pipeline {
    /// With an `anchor`, every segment's grid passes through that time.
    pub(crate) fn new(
        config: &SignalConfig,
        rate: f64,
        anchor: Option<Time>,
        map: ChannelMap,
    ) -> Self {
        let width = map.output_width();
        let max_gap = config.longest_step(rate);
        Self {
            intake: Intake::new(map.input_width()),
            monitor: Monitor::new(map.wanted(), config, rate),
            rate,
            input_rates: RateTally::new(max_gap),
            is_part: false,
            filler: GapFiller::new(width, config.fill, max_gap),
            resampler: Resampler::new(width, rate, config.fill, anchor),
            units: map.unit_check(config.profile.as_ref()),
            recorded: RowBlock::new(width),
            complete: RowBlock::new(width),
            even: RowBlock::new(width),
            map,
        }
    }

    /// For rows that will be joined with other sensors'. Long gaps and the size of gravity show in
    /// the joined rows too, so they draw no warning here.
    pub(super) fn for_part(mut self) -> Self {
        self.is_part = true;
        self.units.skip_gravity();
        self
    }

    /// Mends the rows' times, or fails with nothing changed. What it gives must then be pushed.
    pub(crate) fn admit<'a>(
        &mut self,
        times: &'a [Time],
        samples: &'a [f64],
    ) -> Result<Admitted<'a, &'a [f64]>> {
        self.monitor.forget_ended();
        self.intake.admit(times, samples)
    }

    /// Passes rows that [`Self::admit`] has given through the stages and on to `sink`.
    pub(crate) fn push(
        &mut self,
        times: &[Time],
        samples: &[f64],
        mut sink: impl FnMut(Item<'_>) -> Result<()>,
    ) -> Result<()> {
        let rows = (BLOCK_VALUES / self.map.output_width()).max(LEAST_BLOCK_ROWS);
        let samples = samples.chunks(rows * self.map.input_width());
        for (times, samples) in times.chunks(rows).zip(samples) {
            self.recorded.clear();
            let values = self.recorded.extend_blank(times, false);
            self.map.apply(samples, values);
            self.monitor.watch(times, values);
            times.iter().for_each(|&time| self.input_rates.add(time));
            self.run(&mut sink)?;
        }
        Ok(())
    }

    /// Ends the recording. Rows pushed afterwards start a new one, on any clock.
    pub(crate) fn finish(&mut self, sink: impl FnMut(Item<'_>) -> Result<()>) -> Result<()> {
        self.intake.finish();
        self.monitor.forget_ended();
        self.monitor.finish();
        self.input_rates.finish();
        self.recorded.clear();
        self.recorded.split();
        self.run(sink)
    }

    fn run(&mut self, mut sink: impl FnMut(Item<'_>) -> Result<()>) -> Result<()> {
        self.filler.process(&self.recorded, &mut self.complete);
        self.resampler.process(&self.complete, &mut self.even);
        for item in self.even.items() {
            if let Item::Rows(rows) = item {
                self.units.watch(rows);
            }
            sink(item)?;
        }
        Ok(())
    }

    /// The warnings about repairs of the clock that the caller has not had yet.
    pub(crate) fn take_clock_warnings(&mut self) -> Vec<String> {
        self.intake.take_warnings()
    }

    /// The highest rate of the rows so far, once there are enough to tell.
    pub(crate) fn input_rate(&self) -> Option<f64> {
        self.input_rates().first().copied()
    }

    /// The rates that the rows have had, the highest first.
    fn input_rates(&self) -> Vec<f64> {
        self.resampler.input_rate().map_or(Vec::new(), |mean| self.input_rates.rates(mean))
    }

    /// What the user should know about all rows so far, besides their rate.
    pub(crate) fn data_warnings(&self) -> Vec<String> {
        let Self { map, monitor, filler, resampler, units, .. } = self;
        let long_gaps = filler.gap_warning(map.wanted()).filter(|_| !self.is_part);
        [
            map.warnings().into(),
            monitor.warnings(),
            filler.filling_warning().into_iter().chain(long_gaps).collect(),
            resampler.warnings(),
            units.warnings(),
        ]
        .concat()
    }

    /// Why rows may have given no result: faults, and long gaps.
    pub(crate) fn losses(&self) -> Vec<String> {
        self.monitor
            .warnings()
            .into_iter()
            .chain(self.filler.gap_warning(self.map.wanted()))
            .collect()
    }

    /// As [`Self::data_warnings`], after one about the rate if the rows came at another.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.resampling_warning().into_iter().chain(self.data_warnings()).collect()
    }

    fn resampling_warning(&self) -> Option<String> {
        let all = self.input_rates();
        let differs = |rate: f64| (rate / self.rate - 1.0).abs() > RATE_TOLERANCE;
        // A rate that is far too low has its own warning, which must not sound harmless.
        let is_named = |rate: f64| rate * FAR_SLOWER < self.rate && self.monitor.has_found_slow();
        let resampled = all.iter().filter(|&&rate| differs(rate) && !is_named(rate));
        let rates: Vec<String> = resampled.map(|rate| format!("{rate:.1} Hz")).collect();
        let what = if rates.len() == all.len() { "the" } else { "part of the" };
        (!rates.is_empty()).then(|| {
            let rates = rates.join(" and ");
            format!("{what} recording was resampled from {rates} to {} Hz", self.rate)
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Stretches on the grid, between rare jitter, bursts, holes and missing values.
    fn rough_rows(seed: u64) -> Vec<(Time, [f64; 2])> {
        let (mut rng, mut point) = (ChaCha8Rng::seed_from_u64(seed), 0.0);
        let row = |_| {
            let (mut values, mut jitter) = ([rng.random(), rng.random()], 0.0);
            point += 1.0;
            match rng.random_range(0..200) {
                0 => point += f64::from(rng.random_range(1..20)),
                1 => jitter = rng.random_range(-0.4..0.4),
                2 => values[rng.random_range(0..2)] = f64::NAN,
                3..100 => jitter = rng.random_range(-0.021..0.021),
                _ => {}
            }
            (Time::of_samples(point + jitter, 30.0), values)
        };
        (0..600).map(row).collect()
    }

    proptest! {
        #![proptest_config(crate::support::testing::seeded(200))]

        #[test]
        fn the_short_cuts_do_what_single_rows_do(seed: u64, size in 1..40usize, fill in 0..2usize) {
            let fill = [Fill::Linear, Fill::Spline][fill];
            let stages = || {
                (GapFiller::new(2, fill, Time::of_millis(400)), Resampler::new(2, 30.0, fill, None))
            };
            let (mut quick, mut plain) = (stages(), stages());
            let [mut input, mut between, mut found, mut expected] = [2; 4].map(RowBlock::new);
            for chunk in rough_rows(seed).chunks(size) {
                input.clear();
                for (time, values) in chunk {
                    input.extend_blank(&[*time], false).copy_from_slice(values);
                }
                quick.0.process(&input, &mut between);
                quick.1.process(&between, &mut found);
                row_by_row(&mut plain.0, &input, &mut between);
                row_by_row(&mut plain.1, &between, &mut expected);
                prop_assert_eq!(format!("{found:?}"), format!("{expected:?}"));
                prop_assert_eq!(quick.1.input_rate(), plain.1.input_rate());
            }
        }
    }

    fn row_by_row(stage: &mut impl Stage, input: &RowBlock, out: &mut RowBlock) {
        out.clear();
        for item in input.items() {
            match item {
                Item::Rows(rows) => rows.iter().for_each(|row| stage.row(row, out)),
                Item::Split => stage.split(out),
            }
        }
    }
}
