//! Wrong time by kind: Ward's 2SET rates, and the misalignment over all classes.

use super::shared::{LabelledClass, duration, share};
use crate::data::Time;
use crate::report::html::{Section, Table};
use crate::report::svg::palette::{self, Colour};
use crate::report::svg::{Axis, BarChart, Figure, Range, RangeChart, Unit};
use crate::score::{Misalignment, Scores, SegmentKind, TimeCounts};

/// How a kind of segment is shown.
#[derive(Clone, Copy)]
pub(super) struct SegmentStyle {
    pub kind: SegmentKind,
    pub name: &'static str,
    pub colour: Colour,
}

const fn style(kind: SegmentKind, name: &'static str, colour: Colour) -> SegmentStyle {
    SegmentStyle { kind, name, colour }
}

pub(super) const CORRECT: SegmentStyle = style(SegmentKind::Tp, "correct", palette::GREY);

pub(super) const MISSED: [SegmentStyle; 4] = [
    style(SegmentKind::Deletion, "deletion", palette::RUST),
    style(SegmentKind::Fragmenting, "fragmenting", palette::ORANGE),
    style(SegmentKind::UnderfillStart, "start underfill", palette::YELLOW),
    style(SegmentKind::UnderfillEnd, "end underfill", palette::STRAW),
];

pub(super) const FALSE: [SegmentStyle; 4] = [
    style(SegmentKind::Insertion, "insertion", palette::INDIGO),
    style(SegmentKind::Merge, "merge", palette::BLUE),
    style(SegmentKind::OverfillStart, "start overfill", palette::SKY),
    style(SegmentKind::OverfillEnd, "end overfill", palette::ICE),
];

pub(super) fn legend(styles: &[SegmentStyle]) -> Vec<(&'static str, Colour)> {
    styles.iter().map(|style| (style.name, style.colour)).collect()
}

pub(super) fn section(scores: &Scores, classes: &[LabelledClass<'_>]) -> Section {
    let missed = BarChart {
        title: "Missed time (2SET)",
        axis: Axis::new("Share of the class's true time", Unit::Percent),
        parts: &legend(&MISSED),
        rows: rates(classes, &MISSED),
    };
    let missed = missed.draw("missed-time").caption(
        "Each bar is 1 − recall. Deletion: an event was missed whole. Fragmenting: a dropout \
         within it. Underfill: a late start or an early end.",
    );
    let wrong = BarChart {
        title: "False time (2SET)",
        axis: Axis::new("Share of the time outside the class", Unit::Percent),
        parts: &legend(&FALSE),
        rows: rates(classes, &FALSE),
    };
    let wrong = wrong.draw("false-time").caption(
        "Each bar is the false-positive rate. Insertion: a false event. Merge: a bridged gap \
         between two events. Overfill: an early start or a late end.",
    );
    let all = scores.misalignment.map(|all| misalignment(&all));
    Section::new("Errors in time")
        .show([missed, wrong])
        .show([class_f1(scores, classes)].into_iter().chain(all))
        .folded(Section::new("The 2SET rates and durations").table(&table(scores)))
}

/// The time of which `kind` is a share.
fn whole(kind: SegmentKind, time: &TimeCounts) -> Time {
    let is_missed = MISSED.iter().any(|missed| missed.kind == kind);
    if is_missed { time.truth() } else { time.total() - time.truth() }
}

/// Each class's label and its rates of the kinds in `styles`, which are shares of the same time.
/// A class without such time is left out.
fn rates(classes: &[LabelledClass<'_>], styles: &[SegmentStyle]) -> Vec<(String, Vec<f64>)> {
    let mut rows = Vec::new();
    for &(label, class) in classes {
        let whole = whole(styles[0].kind, &class.time);
        if whole > Time::ZERO {
            let rates = styles.iter().map(|style| share(style.kind.of(&class.time), whole));
            rows.push((label.into(), rates.collect()));
        }
    }
    rows
}

fn table(scores: &Scores) -> Table {
    let kinds = || MISSED.iter().chain(&FALSE);
    let rows = scores.classes.iter().map(|(label, class)| {
        let cells = kinds().map(|&SegmentStyle { kind, .. }| match kind.of(&class.time) {
            Time::ZERO => "0".into(),
            time => {
                let rate = Unit::Percent.write(share(time, whole(kind, &class.time)));
                format!("{rate} ({})", duration(time))
            }
        });
        [label.clone()].into_iter().chain(cells).collect()
    });
    Table::new(["Class"].into_iter().chain(kinds().map(|style| style.name)), rows)
}

fn class_f1(scores: &Scores, classes: &[LabelledClass<'_>]) -> Figure {
    let bootstrap = scores.bootstrap.as_ref();
    let rows = classes.iter().filter_map(|&(label, class)| {
        let line = bootstrap.and_then(|all| all.class_f1.get(label)).map(|at| [at.low, at.high]);
        Some(Range { label: label.into(), value: class.f1?, line, inner: None })
    });
    let axis = Axis::new("F1 in time", Unit::Plain).including([1.0]);
    let figure = RangeChart { title: "F1 by class", axis, rows: rows.collect() }.draw("class-f1");
    figure.caption(bootstrap.map_or("", |_| "The lines are 95% intervals over the subjects."))
}

const MISALIGNMENT: [(&str, Colour); 7] = [
    ("substitution", palette::PINK),
    ("deletion", palette::RUST),
    ("fragmentation", palette::ORANGE),
    ("underfill", palette::YELLOW),
    ("insertion", palette::INDIGO),
    ("merge", palette::BLUE),
    ("overfill", palette::SKY),
];

/// In the order of [`MISALIGNMENT`].
fn misaligned_shares(all: &Misalignment) -> [f64; 7] {
    let times = [
        all.substitution,
        all.deletion,
        all.fragmentation,
        all.underfill,
        all.insertion,
        all.merge,
        all.overfill,
    ];
    times.map(|time| share(time, all.total()))
}

fn misalignment(all: &Misalignment) -> Figure {
    let mut chart = stacked_misalignment("Misalignment over all classes", &[("all errors", *all)]);
    for (at, share) in misaligned_shares(all).into_iter().enumerate() {
        // Zeros for the earlier parts give this bar the colour of its own part.
        let mut alone = vec![0.0; at];
        alone.push(share);
        chart.rows.push((MISALIGNMENT[at].0.into(), alone));
    }
    chart.draw("misalignment").caption(
        "The first bar is 1 − accuracy. Substitution is one class taken for another; the other \
         kinds involve Null.",
    )
}

/// A bar for each of `rows`, as long as 1 - accuracy.
pub(super) fn stacked_misalignment<'a>(
    title: &'a str,
    rows: &[(&str, Misalignment)],
) -> BarChart<'a> {
    let rows = rows.iter().map(|(label, all)| (label.to_string(), misaligned_shares(all).into()));
    let axis = Axis::new("Share of the scored time", Unit::Percent);
    BarChart { title, axis, parts: &MISALIGNMENT, rows: rows.collect() }
}
