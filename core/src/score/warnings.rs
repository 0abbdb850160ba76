//! Input that can be scored, but is probably not what the user meant.

use super::case::Case;
use super::results::Scores;
use crate::data::Time;
use crate::support::text::listed;

/// Lists that lie this many times their joint length apart are taken to be on different clocks.
const FAR_APART: f64 = 100.0;

pub(super) fn warnings(cases: &[Case<'_>], scores: &Scores) -> impl Iterator<Item = String> {
    let pooled = [
        nothing_scored(scores),
        point_events(scores),
        no_common_label(scores),
        unknown_other(scores),
    ];
    cases.iter().map(different_clocks).chain(pooled).flatten()
}

fn nothing_scored(scores: &Scores) -> Option<String> {
    if scores.scored_time != Time::ZERO {
        return None;
    }
    let cause = if scores.ignored_time == Time::ZERO {
        "the range is empty"
    } else {
        "the truth labels none of the range, and unlabelled time is ignored"
    };
    Some(format!("no time was scored: {cause}"))
}

fn point_events(scores: &Scores) -> Option<String> {
    let points = scores.point_events;
    (points.total() > 0).then(|| {
        format!(
            "events of no length count only in the collar F1: {} in the truth and {} in the prediction",
            points.truth, points.prediction
        )
    })
}

fn no_common_label(scores: &Scores) -> Option<String> {
    let mut only_true = Vec::new();
    let mut only_predicted = Vec::new();
    for (label, class) in &scores.classes {
        match (class.events.truth(), class.events.predicted()) {
            (0, 0) => {}
            (_, 0) => only_true.push(label),
            (0, _) => only_predicted.push(label),
            _ => return None,
        }
    }
    if only_true.is_empty() || only_predicted.is_empty() {
        return None;
    }
    let truth = listed(only_true);
    let prediction = listed(only_predicted);
    Some(format!("no label is on both sides: the truth has {truth}, the prediction {prediction}"))
}

fn unknown_other(scores: &Scores) -> Option<String> {
    let unknown: Vec<_> =
        scores.other.iter().filter(|label| !scores.classes.contains_key(*label)).collect();
    (!unknown.is_empty()).then(|| format!("no label is the other activity {}", listed(unknown)))
}

fn different_clocks(case: &Case<'_>) -> Option<String> {
    let truth = case.truth.span()?;
    let prediction = case.prediction.span()?;
    let gap = truth.start.max(prediction.start) - truth.end.min(prediction.end);
    let length = (truth.duration() + prediction.duration()).seconds();
    (length > 0.0 && gap.seconds() > FAR_APART * length).then(|| {
        case.about(format!(
            "the truth runs from {} to {} and the prediction from {} to {}; are they on one clock?",
            truth.start, truth.end, prediction.start, prediction.end
        ))
    })
}
