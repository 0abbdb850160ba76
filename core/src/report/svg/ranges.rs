//! Values with their spread: intervals and box plots.

use super::axis::Axis;
use super::canvas::{Anchor, Canvas, MARGIN, NARROW, label_width};
use super::figure::Figure;
use super::palette::{BLUE, GREY, ICE, LineStyle};

const ROW: f64 = 19.0;

/// A dot, with a line through it and a box around it.
pub(crate) struct Range {
    pub label: String,
    pub value: f64,
    /// The ends of the line.
    pub line: Option<[f64; 2]>,
    /// The ends of the box.
    pub inner: Option<[f64; 2]>,
}

/// One range per row, on an axis that includes zero.
pub(crate) struct RangeChart<'a> {
    pub title: &'a str,
    pub axis: Axis,
    pub rows: Vec<Range>,
}

impl RangeChart<'_> {
    pub fn draw(self, name: &str) -> Figure {
        let mut canvas = Canvas::new(self.title, NARROW);
        let left = label_width(self.rows.iter().map(|row| row.label.as_str()));
        let top = canvas.y;
        let unit = self.axis.unit;
        let ends =
            self.rows.iter().flat_map(|row| row.line.into_iter().flatten().chain([row.value]));
        let scale = self.axis.including(ends.chain([0.0])).rounded([left, NARROW - 58.0]);
        let height = ROW * self.rows.len() as f64;
        scale.draw_below(&mut canvas, height);
        canvas.line(&[[scale.at(0.0), top], [scale.at(0.0), top + height]], GREY);
        for (index, row) in self.rows.iter().enumerate() {
            let y = top + ROW * (index as f64 + 0.5);
            canvas.label([left, y], &row.label);
            if let Some([low, high]) = row.inner.map(|ends| ends.map(|end| scale.at(end))) {
                canvas.rect([low, y - 6.0, high - low, 12.0], ICE);
            }
            if let Some(ends) = row.line {
                canvas.styled_line(
                    &ends.map(|end| [scale.at(end), y]),
                    LineStyle::solid(BLUE),
                    1.5,
                );
            }
            canvas.dot([scale.at(row.value), y], BLUE);
            canvas.text([NARROW - MARGIN, y], Anchor::End, &unit.write(row.value));
        }
        canvas.finish(name)
    }
}
