//! Truth above prediction for each class, coloured by kind of error. This draws the whole of the
//! first recording; `timeline.js` draws every other view in the same frame.

use maud::{Markup, html};
use serde_json::json;

use super::Class;
use super::time_errors::legend;
use super::timeline_data::{Segment, Track, kinds, lanes, short_names};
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

struct Frame {
    left: f64,
    width: f64,
    top: f64,
    height: f64,
    row_height: f64,
    lane_height: f64,
}

pub(super) fn section(scores: &Scores, classes: &[Class<'_>], mut room: usize) -> Option<Section> {
    let (mut tracks, mut left_out) = (Vec::new(), 0);
    for (recording, name) in scores.recordings.iter().zip(short_names(&scores.recordings)) {
        let track = Track::new(&name, recording, recording.timeline.as_ref()?, classes);
        match room.checked_sub(track.segment_count()) {
            _ if track.range.duration() == Time::ZERO => {}
            Some(rest) => {
                room = rest;
                tracks.push(track);
            }
            None => left_out += 1,
        }
    }
    let mut section = Section::new("Timeline");
    if left_out > 0 {
        section = section.text(&format!(
            "To keep this file small, the timeline lacks {left_out} of the recordings. Score fewer \
             recordings or a shorter range to see them."
        ));
    }
    let Some(first) = tracks.first() else { return (left_out > 0).then_some(section) };
    let (mut canvas, frame) = draw_frame(classes, scores.ignored_time > Time::ZERO);
    canvas.group("view", |canvas| draw_track(canvas, &frame, first));
    let figure = canvas.finish("timeline").caption(CAPTION);
    Some(section.markup(controls(&frame, classes, &tracks)).show([figure]))
}

fn draw_frame(classes: &[Class<'_>], has_ignored: bool) -> (Canvas, Frame) {
    let mut canvas = Canvas::new("Truth and prediction", WIDE);
    let mut entries = legend(&kinds());
    entries.extend(has_ignored.then_some(("not scored", palette::BAND)));
    canvas.legend(&entries);
    let names = label_width(classes.iter().map(|class| class.0));
    let lane_height = if classes.len() > 8 { 10.0 } else { 13.0 };
    let (left, row_height) = (names + 36.0, 2.0 * lane_height + 8.0);
    let (top, height) = (canvas.y, row_height * classes.len() as f64);
    let frame = Frame { left, width: WIDE - 40.0 - left, top, height, row_height, lane_height };
    for (row, (label, _)) in classes.iter().enumerate() {
        let y = top + row_height * (row as f64 + 0.5);
        canvas.label([names, y], label);
        let rule = y - row_height / 2.0;
        canvas.line(&[[names, rule], [left + frame.width, rule]], palette::GRID);
        for (side, name) in [(-0.5, "truth"), (0.5, "pred.")] {
            let y = y + side * (lane_height + 1.0) + 3.0;
            canvas
                .add(html! { text x=(names + 6.0) y=(y) font-size="10" opacity="0.7" { (name) } });
        }
    }
    (canvas, frame)
}

fn draw_track(canvas: &mut Canvas, frame: &Frame, track: &Track) {
    let ends = [track.range.start, track.range.end].map(Time::seconds);
    let axis = Axis::new(&track.axis, Unit::Plain).including(ends);
    let scale = axis.exact([frame.left, frame.left + frame.width]);
    let place = |at: Interval| [at.start, at.end].map(|time| scale.at(time.seconds()));
    for [from, to] in track.ignored.iter().map(|gap| place(gap.0)).filter(|x| x[1] - x[0] > 0.1) {
        canvas.rect([from, frame.top, to - from, frame.height], palette::BAND);
    }
    scale.draw_below(canvas, frame.height);
    for (row, segments) in track.rows.iter().enumerate() {
        let middle = frame.top + frame.row_height * (row as f64 + 0.5);
        for (lane, y) in [middle - frame.lane_height - 0.5, middle + 0.5].into_iter().enumerate() {
            let own = segments.iter().filter(|segment| lanes(segment.1)[lane]);
            draw_lane(canvas, frame, own.map(|x: &Segment| (place(x.0), x.1)).collect(), y);
        }
    }
}

/// `marks` are the left and right edges of segments, with their kinds.
fn draw_lane(canvas: &mut Canvas, frame: &Frame, mut marks: Vec<([f64; 2], usize)>, y: f64) {
    if marks.len() > MOST_MARKS {
        return draw_columns(canvas, frame, &marks, y);
    }
    // Errors go last, so that correct time does not cover a thin one.
    marks.sort_by_key(|mark| mark.1);
    let kinds = kinds();
    for ([from, to], kind) in marks {
        canvas.rect([from, y, (to - from).max(THINNEST), frame.lane_height], kinds[kind].2);
    }
}

fn draw_columns(canvas: &mut Canvas, frame: &Frame, marks: &[([f64; 2], usize)], y: f64) {
    let (kinds, width) = (kinds(), frame.width / COLUMNS as f64);
    let mut sums = vec![vec![0.0; kinds.len()]; COLUMNS];
    for &(edges, kind) in marks {
        let [from, to] = edges.map(|x| (x - frame.left) / width);
        for (at, column) in sums.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize)
        {
            column[kind] += to.min(at as f64 + 1.0) - from.max(at as f64);
        }
    }
    let mut paths = vec![String::new(); kinds.len()];
    for (at, column) in sums.iter().enumerate() {
        let (x, mut top) = (frame.left + width * (at as f64 + 0.5), y);
        for (sum, path) in column.iter().zip(&mut paths).filter(|part| *part.0 > 0.0) {
            let height = frame.lane_height * sum / column.iter().sum::<f64>();
            *path += &format!("M{x:.1} {top:.1}v{height:.1}");
            top += height;
        }
    }
    for (path, kind) in paths.iter().zip(kinds).filter(|part| !part.0.is_empty()) {
        canvas.add(html! { path d=(path) stroke=(kind.2) stroke-width=(format!("{width:.2}")) {} });
    }
}

fn controls(frame: &Frame, classes: &[Class<'_>], tracks: &[Track]) -> Markup {
    let kinds = kinds();
    let styles = (kinds.iter().enumerate()).map(
        |(at, kind)| json!({"name": kind.1, "colour": kind.2.to_string(), "lanes": lanes(at)}),
    );
    let data = json!({
        "left": frame.left, "width": frame.width, "top": frame.top, "height": frame.height,
        "row_height": frame.row_height, "lane_height": frame.lane_height,
        "most_marks": MOST_MARKS, "column_count": COLUMNS, "thinnest": THINNEST,
        "ignored_colour": palette::BAND.to_string(),
        "kinds": Vec::from_iter(styles),
        "classes": Vec::from_iter(classes.iter().map(|class| printable(class.0))),
        "recordings": Vec::from_iter(tracks.iter().map(Track::pack)),
    });
    html! {
        div.controls data-timeline=(data.to_string()) {
            select name="recording" aria-label="Recording" hidden[tracks.len() == 1] {
                @for track in tracks { option { (track.name) } }
            }
            select name="class" aria-label="Class to search" {
                option { "Any class" }
                @for (label, _) in classes { option { (label_cell(label)) } }
            }
            select name="kind" aria-label="Kind of error to search" {
                option { "Any error" }
                @for kind in &kinds[1..] { option { (kind.1) } }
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
