//! Horizontal bars, plain or stacked.

use super::axis::Axis;
use super::canvas::{Anchor, Canvas, NARROW, label_width};
use super::figure::Figure;
use super::palette::Colour;

const ROW: f64 = 19.0;

pub(crate) struct BarChart<'a> {
    pub title: &'a str,
    pub axis: Axis,
    /// What each bar is stacked from. One part alone gets no legend.
    pub parts: &'a [(&'a str, Colour)],
    /// Each bar's label and a value for each part, none of them negative.
    pub rows: Vec<(String, Vec<f64>)>,
}

impl BarChart<'_> {
    pub fn draw(self, name: &str) -> Figure {
        let mut canvas = Canvas::new(self.title, NARROW);
        if self.parts.len() > 1 {
            canvas.legend(self.parts);
        }
        let left = label_width(self.rows.iter().map(|(label, _)| label.as_str()));
        let top = canvas.y;
        let unit = self.axis.unit;
        let totals = self.rows.iter().map(|(_, values)| values.iter().sum());
        let scale = self.axis.including(totals.chain([0.0])).rounded([left, NARROW - 50.0]);
        scale.draw_below(&mut canvas, ROW * self.rows.len() as f64 + 2.0);
        for (index, (label, values)) in self.rows.iter().enumerate() {
            let y = top + ROW * (index as f64 + 0.5);
            let mut sum = 0.0;
            canvas.label([left, y], label);
            for (&value, &(part, colour)) in
                values.iter().zip(self.parts).filter(|&(&value, _)| value > 0.0)
            {
                let place = [scale.at(sum), y - 7.0, scale.at(value) - left, 14.0];
                canvas.rect_with_tip(place, colour, &format!("{part}: {}", unit.write(value)));
                sum += value;
            }
            canvas.text([scale.at(sum) + 4.0, y], Anchor::Start, &unit.write(sum));
        }
        canvas.finish(name)
    }
}
