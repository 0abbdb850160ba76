//! Scores as a summary for a terminal.

use super::diagnosis::diagnosis;
use super::table::{aligned, label_cell};
use crate::data::Time;
use crate::score::{
    Bounds, ClassScores, Costs, Coverage, Misalignment, RangeSource, ScoredRecording, Scores,
};

/// With more classes than this, only those with the most wrong time are shown.
pub(super) const MOST_CLASSES: usize = 20;

type LabelledClass<'a> = (&'a String, &'a ClassScores);

/// A summary of `scores`: the scored time, the measures over all classes, a row for each class and
/// a sentence on what dominates its errors.
pub fn scores_text(scores: &Scores) -> String {
    let head = [scope, summary, subjects, events, timing, misalignment];
    let mut parts = vec![head.map(|lines| lines(scores)).concat()];
    let classes = worst_classes(scores, MOST_CLASSES);
    if !classes.is_empty() {
        parts.extend([class_table(&classes), diagnoses(scores, &classes)]);
    }
    if classes.len() < scores.classes.len() {
        parts.push(format!(
            "These are the {MOST_CLASSES} of {} classes with the most wrong time; the JSON has all.\n",
            scores.classes.len()
        ));
    }
    parts.join("\n")
}

/// The `most` classes with the most wrong time, in the order of their labels.
pub(super) fn worst_classes(scores: &Scores, most: usize) -> Vec<LabelledClass<'_>> {
    let mut classes: Vec<LabelledClass<'_>> = scores.classes.iter().collect();
    // All classes share the scored time, so the least TP + TN means the most wrong time.
    classes.sort_by_key(|(_, class)| class.time.tp + class.time.tn);
    classes.truncate(most);
    classes.sort_by_key(|&(label, _)| label);
    classes
}

/// Says which time was scored, and how much was left out and why.
pub(super) fn scope(scores: &Scores) -> String {
    let place = match scores.recordings.as_slice() {
        [one] => format!("from {} to {} ({})", one.range.start, one.range.end, range_source(one)),
        [first, rest @ ..] if rest.iter().all(|one| range_source(one) == range_source(first)) => {
            format!("of {} recordings (each over {})", rest.len() + 1, range_source(first))
        }
        all => format!("of {} recordings", all.len()),
    };
    let ignored = match scores.ignored_time {
        Time::ZERO => String::new(),
        time => format!("Ignored {} s without a true label.\n", seconds(time)),
    };
    let missing = missing_time(&scores.coverage);
    format!("Scored {} s {place}.\n{missing}{ignored}", seconds(scores.scored_time))
}

/// One line for the unobserved time and one for the undecided time, where there is any.
pub(super) fn missing_time(coverage: &Coverage) -> String {
    let Coverage { unobserved, undecided, undecided_missed, .. } = *coverage;
    let mut text = String::new();
    if unobserved > Time::ZERO {
        text += &format!("Unobserved: {} s without samples, not scored.\n", seconds(unobserved));
    }
    if undecided > Time::ZERO {
        let left_out = undecided - undecided_missed;
        let treatment = match (undecided_missed, left_out) {
            (_, Time::ZERO) => "scored as missed".into(),
            (Time::ZERO, _) => "not scored".into(),
            _ => format!("{} s of it scored as missed", seconds(undecided_missed)),
        };
        let time = seconds(undecided);
        text += &format!("Undecided: {time} s with samples but no decision, {treatment}.\n");
    }
    text
}

fn range_source(recording: &ScoredRecording) -> &'static str {
    use RangeSource::{Given, Labels, Recording};
    match (recording.start_source, recording.end_source) {
        (Given, Given) => "the given range",
        (Given, Labels) => "the given start to the last label",
        (Labels, Given) => "the first label to the given end",
        (Given, Recording) => "the given start to the recording's end",
        (Recording, Given) => "the recording's start to the given end",
        (Recording, _) => "the recording's span",
        (Labels, _) => "the span of both lists",
    }
}

fn summary(scores: &Scores) -> String {
    let summary = scores.summary;
    let mut text = format!(
        "Accuracy {}   macro F1 {}   weighted F1 {}, without Null {}\n",
        rate(summary.accuracy),
        rate(summary.macro_f1),
        rate(summary.weighted_f1),
        rate(summary.weighted_f1_without_null)
    );
    let mut extras = Vec::new();
    if let Some(curves) = &scores.curves {
        extras.push(format!("Weighted AUC {}", rate(curves.weighted_auc)));
    }
    if !scores.other.is_empty() {
        let f1 = rate(summary.adjusted_f1);
        let accuracy = rate(summary.adjusted_accuracy);
        extras.push(format!("Adjusted F1 {f1}, accuracy {accuracy}"));
    }
    if scores.costs != Costs::default() {
        extras.push(format!("Cost {}", rate(summary.cost)));
    }
    if !extras.is_empty() {
        text += &extras.join("   ");
        text.push('\n');
    }
    text
}

fn subjects(scores: &Scores) -> String {
    let mut text = String::new();
    if let Some(all) = &scores.bootstrap {
        let span = |bounds: Option<Bounds>| {
            bounds.map_or("-".into(), |Bounds { low, high }| format!("{low:.3}-{high:.3}"))
        };
        let accuracy = span(all.summary.accuracy);
        let f1 = span(all.summary.macro_f1);
        let count = scores.subjects.len();
        text +=
            &format!("95% intervals over {count} subjects: accuracy {accuracy}, macro F1 {f1}\n");
    }
    let f1 = scores.subjects.iter().filter_map(|(name, one)| Some((one.summary.macro_f1?, name)));
    let mut f1: Vec<_> = f1.collect();
    f1.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    if let [worst, .., best] = f1[..] {
        let [worst, best] =
            [worst, best].map(|(f1, name)| format!("{f1:.3} ({})", label_cell(name)));
        text += &format!("Macro F1 by subject: from {worst} to {best}\n");
    }
    text
}

fn events(scores: &Scores) -> String {
    let all = scores.summary;
    let [low, middle, high, collar, edit] =
        [all.f1_iou_10, all.f1_iou_25, all.f1_iou_50, all.f1_collar, all.edit_score].map(rate);
    let bound = if scores.edit_score_exact { "" } else { ">=" };
    format!(
        "Event F1 at IoU .10/.25/.50 {low}/{middle}/{high}, within {} s {collar}; edit {bound}{edit}\n",
        scores.collar
    )
}

fn timing(scores: &Scores) -> String {
    let all = scores.timing;
    let kinds = [("onset error", all.onset), ("offset error", all.offset), ("delay", all.delay)];
    let mut medians = Vec::new();
    for (name, distribution) in kinds {
        if let Some(distribution) = distribution {
            medians.push(format!("{name} {:+.2} s", distribution.median));
        }
    }
    if medians.is_empty() {
        return String::new();
    }
    format!("Median {}\n", medians.join(", "))
}

fn misalignment(scores: &Scores) -> String {
    match (&scores.misalignment, &scores.misalignment_absent) {
        (Some(all), _) => wrong_time(all),
        (None, Some(reason)) => format!("No accuracy or misalignment: {reason}.\n"),
        (None, None) => String::new(),
    }
}

fn wrong_time(all: &Misalignment) -> String {
    let mut kinds = [
        (all.substitution, "substitution"),
        (all.deletion, "deletion"),
        (all.insertion, "insertion"),
        (all.fragmentation, "fragmentation"),
        (all.merge, "merge"),
        (all.underfill, "underfill"),
        (all.overfill, "overfill"),
    ];
    kinds.sort_by_key(|&(time, _)| std::cmp::Reverse(time));
    let mut shares = Vec::new();
    for (time, kind) in kinds.into_iter().filter(|&(time, _)| time > Time::ZERO) {
        shares.push(match 100.0 * time.seconds() / all.total().seconds() {
            ..0.05 => format!("{kind} <0.1%"),
            percent => format!("{kind} {percent:.1}%"),
        });
    }
    let lines: Vec<String> = shares.chunks(3).map(|line| line.join(", ")).collect();
    if lines.is_empty() {
        return String::new();
    }
    format!("Wrong time: {}\n", lines.join(",\n            "))
}

fn class_table(classes: &[LabelledClass<'_>]) -> String {
    let header = "class,true s,prec.,recall,F1,events,C,D,F,FM,M,I'";
    let mut rows = vec![header.split(',').map(String::from).collect()];
    for (label, class) in classes {
        let events = class.events;
        let counts = [
            events.truth(),
            events.correct,
            events.deleted,
            events.fragmented,
            events.fragmented_merged,
            events.merged,
            events.inserted,
        ];
        let mut row = vec![label_cell(label), format!("{:.1}", class.time.truth().seconds())];
        row.extend([class.precision, class.recall, class.f1].map(rate));
        row.extend(counts.map(|count| count.to_string()));
        rows.push(row);
    }
    aligned(&rows, 1)
        + "Events: C correct, D deleted, F fragmented, M merged, FM both; I' inserted.\n"
}

fn diagnoses(scores: &Scores, classes: &[LabelledClass<'_>]) -> String {
    let row = |(label, class): &LabelledClass<'_>| {
        vec![label_cell(label), diagnosis(scores, label, &class.time)]
    };
    let rows: Vec<Vec<String>> = classes.iter().map(row).collect();
    format!("Of each class's wrong time:\n{}", aligned(&rows, 2))
}

pub(super) fn rate(rate: Option<f64>) -> String {
    rate.map_or("-".into(), |rate| format!("{rate:.3}"))
}

/// To the millisecond, unless that would show zero.
fn seconds(time: Time) -> String {
    match (time.seconds() * 1e3).round() {
        0.0 => time.to_string(),
        millis => (millis / 1e3).to_string(),
    }
}
