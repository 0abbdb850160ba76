//! Shapes and text. Figures are laid out from the top down.

use maud::{Markup, PreEscaped, html};
use unicode_width::UnicodeWidthStr;

use super::figure::Figure;
use super::palette::{Colour, INK, LineStyle, WHITE};
use crate::report::table::label_cell;
use crate::support::text::printable;

/// The width of a figure for one column of a paper.
pub(super) const NARROW: f64 = 480.0;
/// The width of a figure for two columns.
pub(crate) const WIDE: f64 = 1000.0;
pub(crate) const MARGIN: f64 = 10.0;
const FONT_SIZE: f64 = 12.0;
const LINE_HEIGHT: f64 = 17.0;

/// Which part of a text lies at its position.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

pub(crate) struct Canvas {
    title: String,
    body: String,
    pub width: f64,
    /// Where the free space begins.
    pub y: f64,
}

impl Canvas {
    pub fn new(title: &str, width: f64) -> Self {
        let title = xml_text(title);
        let heading =
            html! { text x=(MARGIN) y="21" font-size="14" font-weight="bold" { (title) } };
        Self { title, body: heading.0, width, y: 32.0 }
    }

    pub fn add(&mut self, markup: Markup) {
        self.body += &markup.0;
    }

    /// Puts what `draw` draws into a group, by which a script or a style sheet can find it.
    pub fn group(&mut self, class: &'static str, draw: impl FnOnce(&mut Self)) {
        self.body += &format!("<g class=\"{class}\">");
        draw(self);
        self.body += "</g>";
    }

    /// Shows `tip` while the pointer rests on the current group.
    pub fn tip(&mut self, tip: &str) {
        self.add(html! { title { (xml_text(tip)) } });
    }

    pub fn rect(&mut self, [x, y, width, height]: [f64; 4], fill: Colour) {
        let [x, y, width, height] = [x, y, width, height].map(rounded);
        self.add(html! { rect x=(x) y=(y) width=(width) height=(height) fill=(fill) {} });
    }

    pub fn rect_with_tip(&mut self, place: [f64; 4], fill: Colour, tip: &str) {
        self.group("mark", |canvas| {
            canvas.tip(tip);
            canvas.rect(place, fill);
        });
    }

    pub fn line(&mut self, points: &[[f64; 2]], stroke: Colour) {
        self.styled_line(points, LineStyle::solid(stroke), 1.0);
    }

    pub fn styled_line(&mut self, points: &[[f64; 2]], style: LineStyle, width: f64) {
        let points: Vec<_> =
            points.iter().map(|&[x, y]| format!("{},{}", rounded(x), rounded(y))).collect();
        self.add(html! {
            polyline points=(points.join(" ")) fill="none" stroke=(style.colour) stroke-width=(width)
                stroke-dasharray=[style.dashes] {}
        });
    }

    pub fn dot(&mut self, [x, y]: [f64; 2], fill: Colour) {
        self.add(html! { circle cx=(rounded(x)) cy=(rounded(y)) r="3.5" fill=(fill) {} });
    }

    /// One line of text, whose middle lies at the height `y`.
    pub fn text(&mut self, at: [f64; 2], anchor: Anchor, text: &str) {
        self.turned_text(at, anchor, 0, text);
    }

    /// Text that rises by `degrees`.
    pub fn turned_text(&mut self, at: [f64; 2], anchor: Anchor, degrees: i32, text: &str) {
        let [x, y] = at.map(rounded);
        let anchor = match anchor {
            Anchor::Start => None,
            Anchor::Middle => Some("middle"),
            Anchor::End => Some("end"),
        };
        let turn = (degrees != 0).then(|| format!("rotate({} {x} {y})", -degrees));
        self.add(html! {
            text x=(x) y=(rounded(y + 4.0)) text-anchor=[anchor] transform=[turn] { (xml_text(text)) }
        });
    }

    /// A rectangle with `text` in its middle.
    pub fn cell(&mut self, place: [f64; 4], fill: Colour, text: &str, tip: &str) {
        let [left, top, width, height] = place;
        let x = rounded(left + width / 2.0);
        let y = rounded(top + height / 2.0 + 4.0);
        self.group("mark", |canvas| {
            canvas.tip(tip);
            canvas.rect(place, fill);
            canvas
                .add(html! { text x=(x) y=(y) text-anchor="middle" fill=(fill.ink()) { (text) } });
        });
    }

    /// A user's label that ends just before `at`. Its tip has the whole of it.
    pub fn label(&mut self, [x, y]: [f64; 2], label: &str) {
        self.group("label", |canvas| {
            canvas.tip(label);
            canvas.text([x - 6.0, y], Anchor::End, &label_cell(label));
        });
    }

    /// A patch and a name for each entry, on as many lines as they take.
    pub fn legend(&mut self, entries: &[(&str, Colour)]) {
        let places = self.flow(entries.iter().map(|(name, _)| 28.0 + text_width(name)));
        for (&(name, colour), [x, y]) in entries.iter().zip(places) {
            self.rect([x, y - 5.5, 11.0, 11.0], colour);
            self.text([x + 15.0, y], Anchor::Start, name);
        }
    }

    /// Lays items of these widths from left to right, on as many lines as they need. Gives the
    /// middle of each one's left edge.
    pub fn flow(&mut self, widths: impl Iterator<Item = f64>) -> Vec<[f64; 2]> {
        let mut x = MARGIN;
        let mut places = Vec::new();
        for width in widths {
            if x > MARGIN && x + width > self.width {
                x = MARGIN;
                self.y += LINE_HEIGHT;
            }
            places.push([x, self.y + LINE_HEIGHT / 2.0]);
            x += width;
        }
        if !places.is_empty() {
            self.y += LINE_HEIGHT + 6.0;
        }
        places
    }

    pub fn finish(self, name: &str) -> Figure {
        let width = self.width.ceil();
        let height = (self.y + MARGIN).ceil();
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
                viewBox={ "0 0 " (width) " " (height) } role="img" aria-label=(self.title)
                font-family="Helvetica, Arial, sans-serif" font-size=(FONT_SIZE) fill=(INK) {
                rect width=(width) height=(height) fill=(WHITE) {}
                (PreEscaped(self.body))
            }
        };
        Figure { name: name.into(), caption: String::new(), svg: svg.0, is_wide: width > NARROW }
    }
}

fn rounded(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}

/// XML forbids control characters and these two, even when escaped.
fn xml_text(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// A generous guess, since the reader's font is unknown.
pub(crate) fn text_width(text: &str) -> f64 {
    let broad = text.chars().filter(|&c| c.is_uppercase() || "mw%@".contains(c)).count();
    let slim = text.chars().filter(|&c| " .'fijlrt".contains(c)).count();
    FONT_SIZE * (0.62 * text.width() as f64 + 0.25 * (broad as f64 - slim as f64))
}

/// Where a plot can start if `labels` stand to its left.
pub(crate) fn label_width<'a>(labels: impl Iterator<Item = &'a str>) -> f64 {
    labels.map(|label| text_width(&label_cell(label))).fold(0.0, f64::max).ceil() + MARGIN + 6.0
}
