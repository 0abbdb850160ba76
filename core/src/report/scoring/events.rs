//! Ward's event analysis diagrams, and the timing of the events that were found.

use super::shared::LabelledClass;
use crate::report::html::{Section, Table};
use crate::report::svg::palette::{self, Colour};
use crate::report::svg::{
    Anchor, Axis, Canvas, Figure, MARGIN, Range, RangeChart, Unit, WIDE, label_width, text_width,
};
use crate::report::terminal::rate;
use crate::score::{Distribution, EventCounts, EventKind, Scores, Timing};

const ROW: f64 = 34.0;
const BAR: f64 = 19.0;

/// How a kind of event is shown.
#[derive(Clone, Copy)]
struct EventStyle {
    kind: EventKind,
    letters: &'static str,
    name: &'static str,
    colour: Colour,
}

const fn style(
    kind: EventKind,
    letters: &'static str,
    name: &'static str,
    colour: Colour,
) -> EventStyle {
    EventStyle { kind, letters, name, colour }
}

/// In the diagram's order: the true events end with C, and the predicted ones start with it.
const STYLES: [EventStyle; 9] = [
    style(EventKind::Deleted, "D", "deleted", palette::RUST),
    style(EventKind::Fragmented, "F", "fragmented", palette::ORANGE),
    style(EventKind::FragmentedMerged, "FM", "fragmented and merged", palette::YELLOW),
    style(EventKind::Merged, "M", "merged", palette::STRAW),
    style(EventKind::Correct, "C", "correct", palette::GREY),
    style(EventKind::Merging, "M′", "merging", palette::BLUE),
    style(EventKind::FragmentingMerging, "FM′", "fragmenting and merging", palette::SKY),
    style(EventKind::Fragmenting, "F′", "fragmenting", palette::ICE),
    style(EventKind::Inserted, "I′", "inserted", palette::INDIGO),
];
/// The position of C in [`STYLES`].
const CORRECT: usize = 4;

pub(super) fn section(scores: &Scores, classes: &[LabelledClass<'_>]) -> Section {
    let rates = Section::new("Event precision, recall and F1").table(&table(scores));
    Section::new("Events").show([diagram(classes)]).folded(rates)
}

fn diagram(classes: &[LabelledClass<'_>]) -> Figure {
    let mut canvas = Canvas::new("Event analysis diagram", WIDE);
    let names = STYLES.map(|style| format!("{} {}", style.letters, style.name));
    let legend: Vec<_> =
        names.iter().zip(STYLES).map(|(name, style)| (name.as_str(), style.colour)).collect();
    canvas.legend(&legend[..=CORRECT]);
    canvas.y -= 6.0;
    canvas.legend(&legend[CORRECT + 1..]);
    let left = label_width(classes.iter().map(|&(label, _)| label));
    let totals = |canvas: &mut Canvas, y, [truth, predicted]: [&str; 2]| {
        canvas.text([WIDE - 75.0, y], Anchor::End, truth);
        canvas.text([WIDE - MARGIN, y], Anchor::End, predicted);
    };
    let heading = canvas.y - 6.0;
    totals(&mut canvas, heading, ["true", "predicted"]);
    for (label, class) in classes {
        let y = canvas.y + ROW / 2.0;
        let events = &class.events;
        canvas.label([left, y], label);
        draw_bar(&mut canvas, events, [left, WIDE - 130.0], y - BAR / 2.0);
        totals(&mut canvas, y, [&events.truth().to_string(), &events.predicted().to_string()]);
        canvas.y += ROW;
    }
    canvas.finish("events").caption(
        "The bracket above a bar spans the true events, the one below the predicted events. Each \
         cell has room for its count, and the rest of the width is shared in proportion.",
    )
}

fn draw_bar(canvas: &mut Canvas, events: &EventCounts, [left, right]: [f64; 2], y: f64) {
    let counts = STYLES.map(|style| style.kind.of(events));
    let text = |at: usize| format!("{} {}", STYLES[at].letters, counts[at]);
    // Each cell first gets room for its text, and the rest is shared in proportion.
    let least = |at: usize| if counts[at] == 0 { 0.0 } else { text_width(&text(at)) + 8.0 };
    let spare = right - left - (0..STYLES.len()).map(least).sum::<f64>();
    let mut edges = vec![left];
    for (at, style) in STYLES.into_iter().enumerate() {
        let width = least(at) + spare * counts[at] as f64 / events.total().max(1) as f64;
        if counts[at] > 0 {
            let place = [edges[at], y, width - 1.0, BAR];
            canvas.cell(place, style.colour, &text(at), &cell_tip(at, events));
        }
        edges.push(edges[at] + width);
    }
    if events.total() > 0 {
        draw_bracket(canvas, [left, edges[CORRECT + 1] - 1.0], y, -3.0);
        draw_bracket(canvas, [edges[CORRECT], right - 1.0], y + BAR, 3.0);
    }
}

/// The count of the kind at `at` in [`STYLES`], and its share of each side that it belongs to.
fn cell_tip(at: usize, events: &EventCounts) -> String {
    let count = STYLES[at].kind.of(events);
    let percent_of = |all: u64| Unit::Percent.write(count as f64 / all as f64);
    let mut tip = format!("{count} {}", STYLES[at].name);
    if at <= CORRECT {
        tip += &format!(", {} of the true events", percent_of(events.truth()));
    }
    if at >= CORRECT {
        tip += &format!(", {} of the predicted events", percent_of(events.predicted()));
    }
    tip
}

/// A bracket whose ends lie at the height `y`, and whose back lies `depth` below that.
fn draw_bracket(canvas: &mut Canvas, [from, to]: [f64; 2], y: f64, depth: f64) {
    if to > from {
        canvas.line(&[[from, y], [from, y + depth], [to, y + depth], [to, y]], palette::INK);
    }
}

fn table(scores: &Scores) -> Table {
    let header = "Class,Strict precision,Strict recall,Found precision,Found recall,\
                  Baseline precision,Baseline recall,\
                  F1 at IoU 0.10,F1 at IoU 0.25,F1 at IoU 0.50,F1 within the collar";
    let rows = scores.classes.iter().map(|(label, class)| {
        let strict = [class.event_precision_strict, class.event_recall_strict];
        let found = [class.event_precision_found, class.event_recall_found];
        let baseline = [class.event_precision_baseline, class.event_recall_baseline];
        let f1 = [class.f1_iou_10, class.f1_iou_25, class.f1_iou_50, class.f1_collar];
        let rates = strict.into_iter().chain(found).chain(baseline).chain(f1).map(rate);
        [label.clone()].into_iter().chain(rates).collect()
    });
    Table::new(header.split(','), rows)
}

pub(super) fn timing(classes: &[LabelledClass<'_>]) -> Option<Section> {
    let chart = |name, title, axis, pick: fn(&Timing) -> Option<Distribution>| {
        let rows = classes.iter().filter_map(|&(label, class)| {
            let Distribution { p5, p25, median, p75, p95, .. } = pick(&class.timing)?;
            Some(Range {
                label: label.into(),
                value: median,
                line: Some([p5, p95]),
                inner: Some([p25, p75]),
            })
        });
        let rows: Vec<_> = rows.collect();
        let axis = Axis::new(axis, Unit::Plain);
        (!rows.is_empty()).then(|| RangeChart { title, axis, rows }.draw(name))
    };
    let figures = [
        chart("onset", "Onset error", "Predicted minus true start (s)", |all| all.onset),
        chart("offset", "Offset error", "Predicted minus true end (s)", |all| all.offset),
        chart("delay", "Recognition delay", "True start to first report (s)", |all| all.delay),
    ];
    figures.iter().any(Option::is_some).then(|| {
        let text = "Of the true events that were found: the median as a dot and a number, the \
                    quartiles as a box, the 5th to the 95th percentile as a line. Positive is late.";
        Section::new("Timing").text(text).show(figures.into_iter().flatten())
    })
}
