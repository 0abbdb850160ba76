//! Notices a truth and a prediction whose times are on different clocks or in different units.

use std::collections::HashMap;

use super::case::Case;
use crate::data::{Cover, Events, Interval, Time};

/// Lists that lie this many times their joint length apart are taken to be on different clocks.
const FAR_APART: f64 = 100.0;
/// So are lists that do not meet at all although each has this many events.
const LEAST_EVENTS_APART: usize = 3;
/// A list that ends this many times later than another may count frames or milliseconds.
const LEAST_SCALE: f64 = 5.0;
/// It does if its longest event is longer too. A list that merely ends early has events of the
/// usual length.
const LEAST_EVENT_SCALE: f64 = 3.0;

/// One warning for all the cases whose times do not seem to belong together.
pub(super) fn different_scales(cases: &[Case<'_>]) -> Option<String> {
    let mut doubts = cases.iter().filter_map(|case| Some(case.about(doubt(case)?)));
    let first = doubts.next()?;
    Some(match doubts.count() {
        0 => first,
        1 => format!("{first} (1 more recording is like it)"),
        more => format!("{first} ({more} more recordings are like it)"),
    })
}

fn doubt(case: &Case<'_>) -> Option<String> {
    let truth = case.truth.span()?;
    let prediction = case.prediction.span()?;
    let gap = (truth.start.max(prediction.start) - truth.end.min(prediction.end)).seconds();
    let length = (truth.duration() + prediction.duration()).seconds();
    let fewest_events = case.truth.iter().len().min(case.prediction.iter().len());
    let runs = |name: &str, span: Interval| format!("{name} from {} to {}", span.start, span.end);
    let both =
        || format!("{} and {}", runs("the truth runs", truth), runs("the prediction", prediction));

    if length > 0.0 && gap > FAR_APART * length {
        return Some(format!("{}; are they on one clock?", both()));
    }
    // Lists that fit their recording may differ as they like.
    let fits = |range: Interval, list: Interval| {
        list.start < range.end
            && list.end > range.start
            && (list.end - range.start).seconds() < LEAST_SCALE * range.duration().seconds()
    };
    if case.range.is_some_and(|range| fits(range, truth) && fits(range, prediction)) {
        return None;
    }
    if is_stretched(case.truth, case.prediction) || is_stretched(case.prediction, case.truth) {
        return Some(format!(
            "{}; are they on one scale? A heading such as \"start (ms)\" states a file's unit, and \
             frame numbers must be divided by their rate",
            both()
        ));
    }
    if gap >= 0.0 && fewest_events >= LEAST_EVENTS_APART {
        return Some(format!("{}; are they on one clock?", both()));
    }
    // Both may agree with each other and not with the recording.
    let range = case.range.filter(|&range| !fits(range, truth) && !fits(range, prediction))?;
    // The labels of a long session may be scored over one part of it.
    let is_one_part =
        truth.overlap(range).is_some() && longest_event(case.truth) < range.duration();
    (!is_one_part).then(|| {
        let (labels, recording) = (runs("the truth runs", truth), runs("the recording", range));
        format!("{labels} and {recording}; are they on one clock and scale?")
    })
}

/// Whether `long` looks like `short` in a smaller unit.
fn is_stretched(long: &Events, short: &Events) -> bool {
    let end = |events: &Events| events.span().map_or(0.0, |span| span.end.seconds());
    end(short) > 0.0
        && end(long) >= LEAST_SCALE * end(short)
        && longest_event(short) > Time::ZERO
        && longest_event(long).seconds() >= LEAST_EVENT_SCALE * longest_event(short).seconds()
}

/// Rows of one class that touch, as single decisions do, count as one event.
fn longest_event(events: &Events) -> Time {
    let mut by_class = HashMap::<u32, Vec<Interval>>::new();
    for event in events.as_slice() {
        if let Some(class) = event.class {
            by_class.entry(class).or_default().push(event.interval);
        }
    }
    let joined = by_class.into_values().flat_map(|intervals| Cover::new(intervals).0);
    joined.map(Interval::duration).max().unwrap_or_default()
}
