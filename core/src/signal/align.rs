//! Joins sensors that have their own files, rates and sampling times.

use std::borrow::Cow;

use super::rows::{Item, Row};
use super::{ChannelMap, Pipeline, SignalConfig};
use crate::data::{Channel, Recording, Time};
use crate::support::error::{Error, Result};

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
    crate::data::check_channels(&offered)?;
    ChannelMap::new(&offered, wanted)?;
    let columns_of = |part: &Recording| -> Vec<usize> {
        let has = |name: &str| part.channels().iter().any(|channel| channel.name == name);
        (0..wanted.len()).filter(|&at| has(&wanted[at].name)).collect()
    };
    let used: Vec<&Recording> = parts.iter().filter(|part| !columns_of(part).is_empty()).collect();
    let shared = used.iter().map(|part| part.span()).reduce(|a, b| a?.overlap(b?)).flatten();
    let shared = shared.ok_or_else(|| Error::data("the sensors' recordings share no time"))?;
    let (mut times, mut samples, mut warnings) = (Vec::<Time>::new(), Vec::new(), Vec::new());
    for (index, part) in used.into_iter().enumerate() {
        let columns = columns_of(part);
        let channels: Vec<Channel> = columns.iter().map(|&at| wanted[at].clone()).collect();
        // A slow sensor's ordinary step, such as a heart rate's, is no gap.
        let max_gap = config.max_gap.max(2.5 / part.rate().unwrap_or(rate));
        let config = SignalConfig { max_gap, ..config.clone() };
        config.check(Some(rate))?;
        let map = ChannelMap::new(part.channels(), &channels)?;
        let mut pipeline = Pipeline::new(&config, rate, Some(shared.start), map);
        let mut place_row = |row: Row<'_>| {
            // The first part's rows are the result's, so a long pause takes no memory.
            if index == 0 && shared.start <= row.time && row.time < shared.end {
                times.push(row.time);
                samples.resize(times.len() * wanted.len(), f64::NAN);
            }
            if let (Ok(at), false) =
                (times.binary_search(&row.time), row.filled && config.skips_gaps())
            {
                columns
                    .iter()
                    .zip(row.values)
                    .for_each(|(column, &value)| samples[at * wanted.len() + column] = value);
            }
        };
        let mut place = |item: Item<'_>| {
            if let Item::Rows(rows) = item {
                rows.iter().for_each(&mut place_row);
            }
            Ok(())
        };
        pipeline.admit(part.times(), part.samples())?;
        pipeline.push(part.times(), part.samples(), &mut place)?;
        pipeline.finish(place)?;
        let named =
            |warning| format!("{}: {warning}", crate::support::text::quoted(&channels[0].name));
        warnings.extend(pipeline.warnings().into_iter().map(named));
    }
    Ok((Cow::Owned(Recording::new(wanted.to_vec(), times, samples)?), warnings))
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
