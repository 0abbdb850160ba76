//! Joins sensors that have their own files, rates and sampling times.

use std::borrow::Cow;

use super::overlap::{SensorTime, lost_time_warnings};
use super::rates::{longest_step, main_rate};
use super::rows::{Item, Row};
use super::{ChannelMap, Pipeline, SignalConfig, SignalProfile};
use crate::data::{Channel, Interval, Recording, Time, check_channels};
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

/// The `wanted` channels of all `parts` on one grid of `rate` hertz, with NaN where a part has a
/// long gap. Also gives what the user should know. A lone part is left as it is.
pub(crate) fn align<'a>(
    parts: &'a [Recording],
    wanted: &[Channel],
    config: &SignalConfig,
    rate: f64,
) -> Result<(Cow<'a, Recording>, Vec<String>)> {
    if let [only] = parts {
        return Ok((Cow::Borrowed(only), Vec::new()));
    }
    let offered: Vec<Channel> = parts.iter().flat_map(Recording::channels).cloned().collect();
    check_channels(&offered)?;
    // A channel that no part has is reported here, where all the choices can be named.
    ChannelMap::new(&offered, wanted)?;
    let used: Vec<&Recording> =
        parts.iter().filter(|part| !columns_of(part, wanted).is_empty()).collect();
    let span = used.iter().map(|part| part.span()).reduce(|a, b| a?.overlap(b?)).flatten();
    let span = span.ok_or_else(|| Error::data("the sensors' recordings share no time"))?;
    let mut config = config.clone();
    // On its own, a sensor that is slow by nature would look like a recording that is too slow.
    config.profile = config.profile.or_else(|| Some(SignalProfile::presumed(parts, wanted, rate)));
    let config = &config;
    let mut grid = Grid { wanted, config, rate, span, times: Vec::new(), samples: Vec::new() };
    let (mut warnings, mut sensors) = (Vec::new(), Vec::new());
    for (index, part) in used.into_iter().enumerate() {
        sensors.push(grid.add(part, index == 0, &mut warnings)?);
    }
    warnings.extend(lost_time_warnings(&sensors));
    let joined = Recording::new(wanted.to_vec(), grid.times, grid.samples)?;
    Ok((Cow::Owned(joined), warnings))
}

/// The positions in `wanted` of the channels that `part` has.
fn columns_of(part: &Recording, wanted: &[Channel]) -> Vec<usize> {
    let has = |name: &str| part.channels().iter().any(|channel| channel.name == name);
    (0..wanted.len()).filter(|&at| has(&wanted[at].name)).collect()
}

/// The joined rows, which are filled in one part at a time.
struct Grid<'a> {
    wanted: &'a [Channel],
    config: &'a SignalConfig,
    rate: f64,
    /// The time that all parts cover.
    span: Interval,
    times: Vec<Time>,
    samples: Vec<f64>,
}

impl Grid<'_> {
    /// Resamples `part` into its columns, and tells when it has values. Only the first part adds
    /// rows, so a long pause takes no memory.
    fn add(
        &mut self,
        part: &Recording,
        is_first: bool,
        warnings: &mut Vec<String>,
    ) -> Result<SensorTime> {
        let columns = columns_of(part, self.wanted);
        let channels: Vec<Channel> = columns.iter().map(|&at| self.wanted[at].clone()).collect();
        let mut pipeline = self.pipeline_for(part, &channels)?;
        let step = Time::of_samples(1.0, self.rate);
        let (mut segments, mut open) = (Vec::new(), None);
        let mut place = |item: Item<'_>| {
            let Item::Rows(rows) = item else {
                segments.extend(open.take());
                return Ok(());
            };
            let span = Interval { start: rows.times[0], end: rows.times[rows.len() - 1] + step };
            open = Some(open.map_or(span, |open: Interval| open.hull(span)));
            for row in rows.iter() {
                if is_first {
                    self.add_blank_row(row.time);
                }
                self.fill(row, &columns);
            }
            Ok(())
        };
        let rows = pipeline.admit(part.times(), part.samples())?;
        rows.for_each_run(|times, samples| pipeline.push(times, samples, &mut place))?;
        pipeline.finish(place)?;
        let name = quoted(&channels[0].name);
        // A warning that starts with a quote names its channels itself.
        let named = |it: String| if it.starts_with('"') { it } else { format!("{name}: {it}") };
        warnings.extend(pipeline.warnings().into_iter().map(named));
        Ok(SensorTime::new(part, &channels, segments))
    }

    fn pipeline_for(&self, part: &Recording, channels: &[Channel]) -> Result<Pipeline> {
        let max_gap = longest_step(self.config, main_rate(part).unwrap_or(self.rate));
        let config = SignalConfig { max_gap, ..self.config.clone() };
        config.check(Some(self.rate))?;
        let map = ChannelMap::new(part.channels(), channels)?;
        Ok(Pipeline::new(&config, self.rate, Some(self.span.start), map).for_part())
    }

    fn add_blank_row(&mut self, time: Time) {
        if self.span.start <= time && time < self.span.end {
            self.times.push(time);
            self.samples.resize(self.times.len() * self.wanted.len(), f64::NAN);
        }
    }

    fn fill(&mut self, row: Row<'_>, columns: &[usize]) {
        // Left as NaN, the gap is found again by the stages that read the joined rows.
        if row.filled && self.config.skips_gaps() {
            return;
        }
        let Ok(at) = self.times.binary_search(&row.time) else { return };
        let joined_row = &mut self.samples[at * self.wanted.len()..];
        for (&column, &value) in columns.iter().zip(row.values) {
            joined_row[column] = value;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A sensor whose value is the time.
    fn clock(name: &str, start: f64, rate: f64, rows: i32) -> Recording {
        let values = (0..rows).map(|row| start + f64::from(row) / rate).collect();
        let start = Time::from_seconds(start).unwrap();
        Recording::at_rate(vec![Channel::new(name, None)], start, rate, values).unwrap()
    }

    #[test]
    fn sensors_with_other_starts_and_rates_meet_on_one_grid() {
        let parts = [clock("arm", 0.013, 100.0, 6000), clock("pulse", 2.5, 0.2, 20)];
        let wanted = ["pulse", "arm"].map(Channel::from_heading);
        let (joined, _) = align(&parts, &wanted, &SignalConfig::default(), 50.0).unwrap();
        assert_eq!((joined.times()[0].seconds(), joined.rate()), (2.5, Some(50.0)));
        assert_eq!(joined.times().len(), 2876);
        for (time, row) in joined.rows().take(2800) {
            assert!(
                row.iter().all(|value| (value - time.seconds()).abs() < 1e-3),
                "{time}: {row:?}"
            );
        }
    }
}
