//! Lines over two axes.

use super::axis::Axis;
use super::canvas::{Anchor, Canvas, NARROW, text_width};
use super::figure::Figure;
use super::palette::LineStyle;

const PLOT_HEIGHT: f64 = 300.0;
/// A line of no more points than this gets a dot on each.
const FEW_POINTS: usize = 2;

pub(crate) struct LineChart<'a> {
    pub title: &'a str,
    pub x: Axis,
    pub y: Axis,
    /// Each line's name in the legend and its finite points, in the order in which they are joined.
    pub lines: Vec<(String, Vec<[f64; 2]>)>,
}

impl LineChart<'_> {
    pub fn draw(self, name: &str) -> Figure {
        let mut canvas = Canvas::new(self.title, NARROW);
        canvas.y += 6.0;
        let points = || self.lines.iter().flat_map(|(_, points)| points);
        let sides = [60.0, NARROW - 22.0];
        let x = self.x.including(points().map(|&[x, _]| x)).rounded(sides);
        let y =
            self.y.including(points().map(|&[_, y]| y)).rounded([canvas.y + PLOT_HEIGHT, canvas.y]);
        y.draw_beside(&mut canvas, sides);
        x.draw_below(&mut canvas, PLOT_HEIGHT);
        canvas.y += 4.0;
        // Keys of equal width line up in columns.
        let widest =
            self.lines.iter().map(|(label, _)| 36.0 + text_width(label)).fold(0.0, f64::max);
        let keys = canvas.flow(self.lines.iter().map(|_| widest));
        for (index, ((label, points), [left, middle])) in self.lines.iter().zip(keys).enumerate() {
            let style = LineStyle::of_series(index);
            let points: Vec<_> = points.iter().map(|at| [x.at(at[0]), y.at(at[1])]).collect();
            canvas.group("series", |canvas| {
                canvas.tip(label);
                canvas.styled_line(&points, style, 1.7);
                if points.len() <= FEW_POINTS {
                    for &point in &points {
                        canvas.dot(point, style.colour);
                    }
                }
                canvas.styled_line(&[[left, middle], [left + 22.0, middle]], style, 2.0);
                canvas.text([left + 26.0, middle], Anchor::Start, label);
            });
        }
        canvas.finish(name)
    }
}
