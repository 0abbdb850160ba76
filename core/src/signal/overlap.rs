//! Names the time that is lost because one sensor's file lacks what the others have.

use crate::data::{Channel, Cover, Interval, Recording, Time};
use crate::support::text::{listed, quoted};

/// Files never start and end together. A difference of this time is still ordinary, or of this
/// share of a short recording.
const ORDINARY_LAG: Time = Time::of_millis(2000);
const ORDINARY_SHARE: f64 = 0.1;

/// When one sensor has values.
pub(super) struct SensorTime {
    name: String,
    cover: Cover,
    /// The time between its samples.
    step: Time,
}

impl SensorTime {
    /// `segments` are the unbroken stretches of `part`, of which `channels` are used.
    pub(super) fn new(part: &Recording, channels: &[Channel], segments: Vec<Interval>) -> Self {
        let step = part.rate().map_or(Time::ZERO, |rate| Time::of_samples(1.0, rate));
        Self { name: common_name(channels), cover: Cover::new(segments), step }
    }
}

/// What the channels' names start with: the sensor `wrist`, or failing that the first name.
fn common_name(channels: &[Channel]) -> String {
    let first = channels[0].name.as_str();
    let stem = first.strip_suffix("_x").unwrap_or(first);
    let is_shared = |prefix: &&str| channels.iter().all(|it| it.name.starts_with(prefix));
    let sensor = stem.rsplit_once('_').map(|(sensor, _)| sensor).filter(is_shared);
    sensor.unwrap_or(stem).into()
}

/// One warning for each sensor that starts late, has holes or ends early while others go on.
pub(super) fn lost_time_warnings(sensors: &[SensorTime]) -> Vec<String> {
    let any = Cover::new(sensors.iter().flat_map(|it| it.cover.0.iter().copied()).collect());
    let Some(whole) = any.0.iter().copied().reduce(Interval::hull) else { return Vec::new() };
    let share = Time::of_samples(ORDINARY_SHARE * whole.duration().seconds(), 1.0);
    // A slow sensor's first and last samples may lie a step or two from those of the others.
    let longest_step = sensors.iter().map(|it| it.step).max().unwrap_or_default();
    let ordinary = ORDINARY_LAG.min(share).max(longest_step + longest_step);
    let warning = |sensor: &SensorTime| {
        let absences = sensor.cover.rest_of(whole).0.into_iter();
        let lost: Vec<Interval> = absences.filter(|&it| any.time_within(it) > ordinary).collect();
        let total = lost.iter().fold(Time::ZERO, |sum, &it| sum + any.time_within(it));
        let goes_on = |other: &&SensorTime| lost.iter().any(|&it| other.cover.touches(it));
        (!lost.is_empty()).then(|| {
            format!(
                "{} {}, so {:.1} s of {} have no result",
                quoted(&sensor.name),
                describe(&lost, whole),
                total.seconds(),
                listed(sensors.iter().filter(goes_on).map(|other| &other.name))
            )
        })
    };
    sensors.iter().filter_map(warning).collect()
}

/// The rest of a sentence about a sensor that is absent during `lost`.
fn describe(lost: &[Interval], whole: Interval) -> String {
    if lost == [whole] {
        return "has no values".into();
    }
    let late = lost.first().filter(|it| it.start == whole.start);
    let early = lost.last().filter(|it| it.end == whole.end);
    let holes = &lost[usize::from(late.is_some())..lost.len() - usize::from(early.is_some())];
    let mut clauses = Vec::new();
    clauses.extend(late.map(|it| format!("starts late (at {} s)", it.end)));
    clauses.extend(holes.first().map(|Interval { start, end }| match holes.len() {
        1 => format!("has a gap (from {start} s to {end} s)"),
        count => format!("has {count} gaps (the first from {start} s to {end} s)"),
    }));
    clauses.extend(early.map(|it| format!("ends early (at {} s)", it.start)));
    clauses.join(" and ")
}

/// As [`lost_time_warnings`], for files that are not being joined.
pub(crate) fn uneven_sensor_warnings(parts: &[Recording]) -> Vec<String> {
    let time_of = |part: &Recording| {
        let step = part.rate().map_or(Time::ZERO, |rate| Time::of_samples(1.0, rate));
        let longest_step = ORDINARY_LAG.max(step + step + step);
        let Cover(segments) = Cover::of_rows(part.times(), step, longest_step);
        SensorTime::new(part, part.channels(), segments)
    };
    match parts {
        [] | [_] => Vec::new(),
        _ => lost_time_warnings(&parts.iter().map(time_of).collect::<Vec<_>>()),
    }
}
