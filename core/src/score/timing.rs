//! How early or late events are found, in seconds.

use serde::Serialize;

use super::matching::matches;
use super::prepared::{ClassEvents, PreparedCase};
use super::ratio::ratio;
use crate::data::Time;
use crate::support::error::Result;

/// The prediction's column that says when each row became known, in seconds on its clock.
const REPORTED: &str = "reported";

/// A summary of some values in seconds. Percentiles are interpolated linearly.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Distribution {
    /// How many there are.
    pub count: u64,
    /// Their mean.
    pub mean: f64,
    /// The mean of their absolute values.
    pub mean_absolute: f64,
    /// The least.
    pub min: f64,
    /// The 5th percentile.
    pub p5: f64,
    /// The first quartile.
    pub p25: f64,
    /// The median.
    pub median: f64,
    /// The third quartile.
    pub p75: f64,
    /// The 95th percentile.
    pub p95: f64,
    /// The greatest.
    pub max: f64,
}

impl Distribution {
    fn of(mut values: Vec<f64>) -> Option<Self> {
        let count = values.len() as u64;
        let mean = ratio(values.iter().sum(), count as f64)?;
        let mean_absolute = values.iter().map(|value| value.abs()).sum::<f64>() / count as f64;
        let [min, p5, p25, median, p75, p95, max] =
            [0.0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.0].map(|share| quantile(&mut values, share));
        Some(Self { count, mean, mean_absolute, min, p5, p25, median, p75, p95, max })
    }
}

/// The value below which `share` of the `values` lie. There must be one at least.
pub(super) fn quantile(values: &mut [f64], share: f64) -> f64 {
    let position = share * (values.len() - 1) as f64;
    let (_, &mut low, above) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    // The values above are in no order, so the next one is their minimum.
    let high = above.iter().copied().reduce(f64::min).unwrap_or(low);
    low + (high - low) * position.fract()
}

/// The timing of the true events that were found. Positive is late. A field is `None` if no event
/// has a value for it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Timing {
    /// Predicted start minus true start, where no merge hides the start.
    pub onset: Option<Distribution>,
    /// Predicted end minus true end, where no merge hides the end.
    pub offset: Option<Distribution>,
    /// From the true start to the first report, or 0 if that came earlier.
    pub delay: Option<Distribution>,
}

impl Timing {
    pub(super) fn of<'a>(parts: impl Iterator<Item = &'a TimingErrors> + Clone) -> Self {
        let pooled = |values: fn(&TimingErrors) -> &[f64]| {
            Distribution::of(parts.clone().map(values).collect::<Vec<_>>().concat())
        };
        Self {
            onset: pooled(|errors| &errors.onset),
            offset: pooled(|errors| &errors.offset),
            delay: pooled(|errors| &errors.delay),
        }
    }
}

/// The values behind a [`Timing`], for one class in one recording.
pub(super) struct TimingErrors {
    onset: Vec<f64>,
    offset: Vec<f64>,
    delay: Vec<f64>,
}

impl TimingErrors {
    /// `report_times` says when each predicted event was reported. An event without such a time is
    /// taken to be reported `latency` after its start.
    fn of(
        class: &ClassEvents<'_, '_>,
        report_times: Option<&[Option<Time>]>,
        latency: Time,
    ) -> Self {
        let room = || Vec::with_capacity(class.truth.len());
        let mut errors = Self { onset: room(), offset: room(), delay: room() };
        for found in matches(class.truth, class.prediction) {
            let Some((first, last)) = found.partners.first().zip(found.partners.last()) else {
                continue;
            };
            // A partner that merges two true events has no start or end between them.
            if !found.shares_first {
                errors.onset.push((first.start - found.event.start).seconds());
            }
            if !found.shares_last {
                errors.offset.push((last.end - found.event.end).seconds());
            }
            let stated = report_times.and_then(|times| times[found.first_partner]);
            let reported = stated.unwrap_or(first.start + latency);
            errors.delay.push((reported - found.event.start).seconds().max(0.0));
        }
        errors
    }
}

/// The timing errors of each of the case's classes, with its label.
pub(super) fn timing_errors<'a>(
    prepared: &PreparedCase<'a>,
    latency: Time,
) -> Result<Vec<(&'a str, TimingErrors)>> {
    let report_times = report_times(prepared)?;
    let errors = prepared.each_class().map(|class| {
        let reported = report_times.get(class.position).map(Vec::as_slice);
        (class.label, TimingErrors::of(&class, reported, latency))
    });
    Ok(errors.collect())
}

/// By class and predicted event, the earliest time at which one of the event's rows was reported.
/// Empty if the prediction has no column [`REPORTED`].
fn report_times(prepared: &PreparedCase<'_>) -> Result<Vec<Vec<Option<Time>>>> {
    let case = prepared.case;
    let events = &prepared.predicted_events;
    let Some(column) = case.prediction.column(REPORTED) else { return Ok(Vec::new()) };
    let mut earliest: Vec<_> = events.iter().map(|class| vec![None; class.len()]).collect();
    for ((row, label), &seconds) in case.prediction.iter().zip(column) {
        if seconds.is_nan() {
            continue;
        }
        let place = || case.about(format!("the prediction's column \"{REPORTED}\""));
        let time = Time::from_seconds(seconds).map_err(|cause| cause.at(place()))?;
        let class = prepared.classes.partition_point(|&other| other < label);
        // Ignored time can cut one row into several events.
        let first = events[class].partition_point(|event| event.end <= row.start);
        let of_row = events[class][first..].iter().take_while(|event| event.overlap(row).is_some());
        for report in earliest[class][first..].iter_mut().take(of_row.count()) {
            *report = Some(report.map_or(time, |earlier: Time| earlier.min(time)));
        }
    }
    Ok(earliest)
}
