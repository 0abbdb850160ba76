//! Truth above prediction for each class, coloured by kind of error. This draws the whole of the
//! first recording; `timeline.js` draws every other view in the same plot area.

use maud::{Markup, html};
use serde_json::json;

use super::shared::LabelledClass;
use super::time_errors::legend;
use super::timeline_data::{DrawnRecording, kinds, lanes, short_names};
use crate::data::{Interval, Time};
use crate::report::html::Section;
use crate::report::svg::{Axis, Canvas, Unit, WIDE, label_width, palette};
use crate::report::table::label_cell;
use crate::score::Scores;
use crate::support::text::printable;

/// A lane with more segments than this is drawn as columns.
const MOST_MARKS: usize = 300;
const COLUMNS: usize = 120;
const THINNEST: f64 = 0.8;

const CAPTION: &str = "Drag to zoom, or hold Ctrl and scroll; double-click for the whole recording. \
    Where a lane is too dense for single segments, each column shows the make-up of its time.";

/// Where the lanes lie. Each class has a row of two lanes: truth and prediction.
struct PlotArea {
    left: f64,
    width: f64,
    top: f64,
    height: f64,
    row_height: f64,
    lane_height: f64,
}

/// A segment's left and right edge in the figure, and the position of its kind in [`kinds`].
struct Mark {
    edges: [f64; 2],
    kind: usize,
}

/// `room` is the most segments that the page may hold.
pub(super) fn section(
    scores: &Scores,
    classes: &[LabelledClass<'_>],
    mut room: usize,
) -> Option<Section> {
    let mut recordings = Vec::new();
    let mut left_out = 0;
    for (recording, name) in scores.recordings.iter().zip(short_names(&scores.recordings)) {
        let drawn = DrawnRecording::new(&name, recording, recording.timeline.as_ref()?, classes);
        if drawn.range.duration() == Time::ZERO {
            continue;
        }
        if drawn.segment_count() <= room {
            room -= drawn.segment_count();
            recordings.push(drawn);
        } else {
            left_out += 1;
        }
    }
    let mut section = Section::new("Timeline");
    if left_out > 0 {
        section = section.text(&format!(
            "To keep this file small, the timeline lacks {left_out} of the recordings. Score fewer \
             recordings or a shorter range to see them."
        ));
    }
    let Some(first) = recordings.first() else { return (left_out > 0).then_some(section) };
    let has_ignored = recordings.iter().any(|drawn| !drawn.ignored.is_empty());
    let (mut canvas, area) = draw_labels(classes, has_ignored);
    canvas.group("view", |canvas| draw_recording(canvas, &area, first));
    let figure = canvas.finish("timeline").caption(CAPTION);
    Some(section.markup(controls(&area, classes, &recordings)).show([figure]))
}

fn draw_labels(classes: &[LabelledClass<'_>], has_ignored: bool) -> (Canvas, PlotArea) {
    let mut canvas = Canvas::new("Truth and prediction", WIDE);
    let mut entries = legend(&kinds());
    entries.extend(has_ignored.then_some(("not scored", palette::BAND)));
    canvas.legend(&entries);
    let names = label_width(classes.iter().map(|&(label, _)| label));
    let lane_height = if classes.len() > 8 { 10.0 } else { 13.0 };
    let left = names + 36.0;
    let row_height = 2.0 * lane_height + 8.0;
    let top = canvas.y;
    let height = row_height * classes.len() as f64;
    let area = PlotArea { left, width: WIDE - 40.0 - left, top, height, row_height, lane_height };
    for (row, (label, _)) in classes.iter().enumerate() {
        let y = top + row_height * (row as f64 + 0.5);
        canvas.label([names, y], label);
        let rule = y - row_height / 2.0;
        canvas.line(&[[names, rule], [left + area.width, rule]], palette::GRID);
        for (side, name) in [(-0.5, "truth"), (0.5, "pred.")] {
            let y = y + side * (lane_height + 1.0) + 3.0;
            canvas
                .add(html! { text x=(names + 6.0) y=(y) font-size="10" opacity="0.7" { (name) } });
        }
    }
    (canvas, area)
}

fn draw_recording(canvas: &mut Canvas, area: &PlotArea, drawn: &DrawnRecording) {
    let ends = [drawn.range.start, drawn.range.end].map(Time::seconds);
    let axis = Axis::new(&drawn.axis, Unit::Plain).including(ends);
    let scale = axis.exact([area.left, area.left + area.width]);
    let place = |at: Interval| [at.start, at.end].map(|time| scale.at(time.seconds()));
    for gap in &drawn.ignored {
        let [from, to] = place(gap.interval);
        if to - from > 0.1 {
            canvas.rect([from, area.top, to - from, area.height], palette::BAND);
        }
    }
    scale.draw_below(canvas, area.height);
    for (row, segments) in drawn.rows.iter().enumerate() {
        let middle = area.top + area.row_height * (row as f64 + 0.5);
        for (lane, y) in [middle - area.lane_height - 0.5, middle + 0.5].into_iter().enumerate() {
            let own = segments.iter().filter(|segment| lanes(segment.kind)[lane]);
            let marks =
                own.map(|segment| Mark { edges: place(segment.interval), kind: segment.kind });
            draw_lane(canvas, area, marks.collect(), y);
        }
    }
}

fn draw_lane(canvas: &mut Canvas, area: &PlotArea, mut marks: Vec<Mark>, y: f64) {
    if marks.len() > MOST_MARKS {
        return draw_columns(canvas, area, &marks, y);
    }
    // Errors go last, so that correct time does not cover a thin one.
    marks.sort_by_key(|mark| mark.kind);
    let kinds = kinds();
    for Mark { edges: [from, to], kind } in marks {
        canvas.rect([from, y, (to - from).max(THINNEST), area.lane_height], kinds[kind].colour);
    }
}

/// Draws a dense lane as columns, each divided among the kinds by their time within it.
fn draw_columns(canvas: &mut Canvas, area: &PlotArea, marks: &[Mark], y: f64) {
    let kinds = kinds();
    let width = area.width / COLUMNS as f64;
    // How much of each column each kind covers.
    let mut covered = vec![vec![0.0; kinds.len()]; COLUMNS];
    for mark in marks {
        let [from, to] = mark.edges.map(|x| (x - area.left) / width);
        let touched = covered.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize);
        for (at, column) in touched {
            column[mark.kind] += to.min(at as f64 + 1.0) - from.max(at as f64);
        }
    }
    // One path of thick strokes per kind is far shorter than a rectangle for each piece.
    let mut paths = vec![String::new(); kinds.len()];
    for (at, column) in covered.iter().enumerate() {
        let x = area.left + width * (at as f64 + 0.5);
        let total: f64 = column.iter().sum();
        let mut top = y;
        for (&part, path) in column.iter().zip(&mut paths) {
            if part > 0.0 {
                let height = area.lane_height * part / total;
                *path += &format!("M{x:.1} {top:.1}v{height:.1}");
                top += height;
            }
        }
    }
    let stroke_width = format!("{width:.2}");
    for (path, kind) in paths.iter().zip(kinds) {
        if !path.is_empty() {
            canvas.add(html! { path d=(path) stroke=(kind.colour) stroke-width=(stroke_width) {} });
        }
    }
}

fn controls(
    area: &PlotArea,
    classes: &[LabelledClass<'_>],
    recordings: &[DrawnRecording],
) -> Markup {
    let kinds = kinds();
    let styles = (kinds.iter().enumerate()).map(
        |(at, kind)| json!({"name": kind.name, "colour": kind.colour.to_string(), "lanes": lanes(at)}),
    );
    let data = json!({
        "left": area.left, "width": area.width, "top": area.top, "height": area.height,
        "row_height": area.row_height, "lane_height": area.lane_height,
        "most_marks": MOST_MARKS, "column_count": COLUMNS, "thinnest": THINNEST,
        "ignored_colour": palette::BAND.to_string(),
        "kinds": Vec::from_iter(styles),
        "classes": Vec::from_iter(classes.iter().map(|(label, _)| printable(label))),
        "recordings": Vec::from_iter(recordings.iter().map(DrawnRecording::pack)),
    });
    html! {
        div.controls data-timeline=(data.to_string()) {
            select name="recording" aria-label="Recording" hidden[recordings.len() == 1] {
                @for drawn in recordings { option { (drawn.name) } }
            }
            select name="class" aria-label="Class to search" {
                option { "Any class" }
                @for (label, _) in classes { option { (label_cell(label)) } }
            }
            select name="kind" aria-label="Kind of error to search" {
                option { "Any error" }
                @for kind in &kinds[1..] { option { (kind.name) } }
            }
            button name="previous" { "Previous error" }
            button name="next" { "Next error" }
            button name="in" aria-label="Zoom in" { "+" }
            button name="out" aria-label="Zoom out" { "−" }
            button name="earlier" aria-label="Earlier" { "←" }
            button name="later" aria-label="Later" { "→" }
            button name="all" { "Show all" }
            output name="found" { "These controls need JavaScript." }
        }
    }
}
