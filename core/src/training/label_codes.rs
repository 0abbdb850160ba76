//! Finds channels that are a function of the label, such as a column with the label's code. A model
//! learns them in place of the activity, and its scores mean nothing.
//!
//! Each recording is reduced to one [`Level`] per label and channel, so no samples are kept. A
//! channel is a code if it holds one level under each label, and not the same under all.

use std::collections::BTreeMap;

use super::labels::LabelsConfig;
use crate::data::{Channel, Cover, Entry, Interval, Recording, Time, Unit};
use crate::support::text::listed;

/// How many values a level is measured from.
const PROBES: usize = 64;
/// A channel that is slower than the rows has its next value within this many of them.
const MOST_EMPTY_ROWS: usize = 200;
/// The share of the values, at each end of their range, that may be anything.
const STRAY_VALUES: f64 = 0.05;
/// The share of a label's recordings, and of the labels, under which a code must hold its level.
const LEAST_STEADY_SHARE: f64 = 0.85;
/// How far values may lie from their level, as a share of the widest step between levels.
const TOLERANCE: f64 = 0.06;
/// The same for what is named as a sensor. At rest an accelerometer's axis is a function of the
/// posture too, with noise of a few thousandths of g.
const SENSOR_TOLERANCE: f64 = 0.001;
/// With one class among other time, a slow channel may well be constant during fewer events.
const LEAST_EVENTS: usize = 3;

/// The values of one channel under one label in one recording.
#[derive(Clone, Copy)]
struct Level {
    low: f64,
    median: f64,
    high: f64,
}

impl Level {
    fn of(mut values: Vec<f64>) -> Option<Self> {
        values.sort_unstable_by(f64::total_cmp);
        let last = values.len().checked_sub(1)?;
        let stray = (values.len() as f64 * STRAY_VALUES) as usize;
        Some(Self { low: values[stray], median: values[last / 2], high: values[last - stray] })
    }

    fn is_near(self, value: f64, tolerance: f64) -> bool {
        value - self.low <= tolerance && self.high - value <= tolerance
    }
}

/// What the channels hold during one label of one recording.
struct LabelLevels {
    /// Empty for Null and unlabelled time.
    label: String,
    events: usize,
    /// One per channel; `None` where it has no value.
    levels: Vec<Option<Level>>,
}

/// What one recording shows.
pub(super) struct RecordingLevels(Vec<LabelLevels>);

impl RecordingLevels {
    /// It goes by the entry's labels as the files have them, because a code follows those.
    pub(super) fn new(
        sensors: &[Recording],
        entry: &Entry,
        channels: &[Channel],
        config: &LabelsConfig,
    ) -> Self {
        let span = entry.span().unwrap_or_default();
        let mut times = BTreeMap::<&str, Vec<Interval>>::new();
        for (event, label) in entry.truth.iter().filter(|(_, label)| !label.is_empty()) {
            times.entry(label).or_default().extend(event.overlap(span));
        }
        let Cover(null) = Cover::new(times.values().flatten().copied().collect()).rest_of(span);
        times.insert("", null);
        times.retain(|label, events| !events.is_empty() && config.rename(label).is_some());

        let columns: Vec<Option<(&Recording, usize)>> =
            channels.iter().map(|channel| column_of(sensors, channel)).collect();
        let levels = times.into_iter().map(|(label, events)| {
            let moments = probes(&events);
            let level = |column: &Option<(&Recording, usize)>| {
                let (sensor, column) = (*column)?;
                Level::of(moments.iter().filter_map(|&at| value_at(sensor, column, at)).collect())
            };
            let levels = columns.iter().map(level).collect();
            LabelLevels { label: label.into(), events: events.len(), levels }
        });
        Self(levels.collect())
    }
}

fn column_of<'a>(sensors: &'a [Recording], channel: &Channel) -> Option<(&'a Recording, usize)> {
    sensors.iter().find_map(|sensor| {
        Some((sensor, sensor.channels().iter().position(|other| other.name == channel.name)?))
    })
}

/// Stretches that start at evenly spread moments of the events' middle halves, and end with those.
/// Near an event's ends, a code and a label file seldom agree to the row.
fn probes(events: &[Interval]) -> Vec<Interval> {
    let middle_half = |event: &Interval| {
        let quarter = Time::from_seconds(event.duration().seconds() / 4.0).unwrap_or_default();
        Interval { start: event.start + quarter, end: event.end - quarter }
    };
    let halves: Vec<Interval> = events.iter().map(middle_half).collect();
    let step = halves.iter().map(|half| half.duration().seconds()).sum::<f64>() / PROBES as f64;
    let mut probes = Vec::with_capacity(PROBES);
    let mut offset = step / 2.0;
    for half in halves {
        let length = half.duration().seconds();
        while offset < length && probes.len() < PROBES {
            let start = half.start + Time::from_seconds(offset).unwrap_or_default();
            probes.push(Interval { start, end: half.end });
            offset += step;
        }
        offset -= length;
    }
    probes
}

/// The column's first value within `stretch`.
fn value_at(sensor: &Recording, column: usize, stretch: Interval) -> Option<f64> {
    let times = sensor.times();
    let first = times.partition_point(|&time| time < stretch.start);
    let rows =
        (first..times.len()).take(MOST_EMPTY_ROWS).take_while(|&row| times[row] < stretch.end);
    let width = sensor.channels().len();
    rows.map(|row| sensor.samples()[row * width + column]).find(|value| !value.is_nan())
}

/// The warning that names the `channels` that are a function of the label, if there are any.
pub(super) fn label_code_warning(
    channels: &[Channel],
    recordings: &[RecordingLevels],
) -> Option<String> {
    let is_code = |&(at, channel): &(usize, &Channel)| {
        let tolerance = if is_named_as_sensor(channel) { SENSOR_TOLERANCE } else { TOLERANCE };
        is_function_of_label(recordings, at, tolerance) || is_coded_anew(recordings, at, tolerance)
    };
    let codes = channels.iter().enumerate().filter(is_code);
    let names: Vec<&String> = codes.map(|(_, channel)| &channel.name).collect();
    let what = match names.len() {
        0 => return None,
        1 => format!("the channel {} is", listed(names)),
        _ => format!("each of the channels {} is", listed(names)),
    };
    Some(format!(
        "{what} a function of the label, so a model learns the answer from it and scores too well; \
         unless it is a sensor, leave it out with --skip-columns or the key signal.channels"
    ))
}

fn is_named_as_sensor(channel: &Channel) -> bool {
    let is_axis = matches!(channel.name.rsplit('_').next(), Some("x" | "y" | "z"));
    is_axis || channel.unit.as_deref().and_then(Unit::parse).is_some()
}

/// Whether the channel is a code in most recordings with several classes, each taken alone. Labels
/// may have been numbered file by file.
fn is_coded_anew(recordings: &[RecordingLevels], channel: usize, tolerance: f64) -> bool {
    let has_classes =
        |it: &&RecordingLevels| it.0.iter().filter(|it| !it.label.is_empty()).count() > 1;
    let candidates = recordings.iter().filter(has_classes);
    let is_coded =
        |it: &&RecordingLevels| is_function_of_label(std::slice::from_ref(it), channel, tolerance);
    2 * candidates.clone().filter(is_coded).count() > candidates.count()
}

/// One label's levels in all recordings.
#[derive(Default)]
struct Levels(Vec<Level>);

impl Levels {
    fn median(&self) -> f64 {
        let medians = Level::of(self.0.iter().map(|level| level.median).collect());
        medians.map_or(f64::NAN, |level| level.median)
    }

    fn is_steady(&self, tolerance: f64) -> bool {
        let median = self.median();
        let steady = self.0.iter().filter(|level| level.is_near(median, tolerance)).count();
        steady > 0 && steady as f64 >= LEAST_STEADY_SHARE * self.0.len() as f64
    }
}

fn is_function_of_label(recordings: &[RecordingLevels], channel: usize, tolerance: f64) -> bool {
    let mut by_label = BTreeMap::<&str, Levels>::new();
    let mut class_events = 0;
    for LabelLevels { label, events, levels } in recordings.iter().flat_map(|it| &it.0) {
        by_label.entry(label).or_default().0.extend(levels[channel]);
        class_events += if label.is_empty() { 0 } else { *events };
    }
    // Null may hold activities that the labels omit, so a code need not be steady there.
    let null = by_label.remove("");
    let classes: Vec<&Levels> = by_label.values().filter(|levels| !levels.0.is_empty()).collect();
    if holds_distinct_levels(classes.clone(), tolerance) {
        return true;
    }
    // What remains is a flag: one level under all classes, and another for Null.
    let Some(null) = null.filter(|_| !classes.is_empty()) else { return false };
    let is_exact = |levels: &&Levels| levels.is_steady(0.0) && levels.median() != null.median();
    let with_null = classes.iter().copied().chain([&null]).collect();
    (!null.0.is_empty() && holds_distinct_levels(with_null, tolerance))
        || (class_events >= LEAST_EVENTS && classes.iter().all(is_exact))
}

/// Whether nearly all `labels` are steady, by the measure of the steps between those that are.
fn holds_distinct_levels(mut labels: Vec<&Levels>, tolerance: f64) -> bool {
    let fewest = LEAST_STEADY_SHARE * labels.len() as f64;
    loop {
        let mut medians: Vec<f64> = labels.iter().map(|levels| levels.median()).collect();
        medians.sort_unstable_by(f64::total_cmp);
        let widest_step = medians.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
        if widest_step == 0.0 || (labels.len() as f64) < fewest {
            return false;
        }
        let count = labels.len();
        labels.retain(|levels| levels.is_steady(tolerance * widest_step));
        if labels.len() == count {
            return true;
        }
    }
}
