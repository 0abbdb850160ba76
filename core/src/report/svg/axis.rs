//! Linear axes with round ticks.

use super::canvas::{Anchor, Canvas};
use super::palette::{GRID, INK};

/// How values are written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Plain,
    /// A share, where 1 is written as 100%.
    Percent,
}

impl Unit {
    /// `value` with about three digits.
    pub fn write(self, value: f64) -> String {
        let size = value.abs();
        if self == Self::Plain {
            return match size {
                ..1.0 => format!("{value:.3}"),
                ..10.0 => format!("{value:.2}"),
                ..100.0 => format!("{value:.1}"),
                _ => format!("{value:.0}"),
            };
        }
        // A small share must not look like none at all.
        if size > 0.0 && size < 5e-5 {
            "<0.01%".into()
        } else if size > 0.0 && size < 0.01 {
            format!("{:.2}%", 100.0 * value)
        } else {
            format!("{:.1}%", 100.0 * value)
        }
    }
}

/// An axis covers the values that are drawn on it, and those that it is told to include.
#[derive(Clone)]
pub(crate) struct Axis {
    title: String,
    pub(super) unit: Unit,
    low: f64,
    high: f64,
}

impl Axis {
    pub fn new(title: &str, unit: Unit) -> Self {
        Self { title: title.into(), unit, low: f64::INFINITY, high: f64::NEG_INFINITY }
    }

    pub fn including(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        for value in values.into_iter().filter(|value| value.is_finite()) {
            self.low = self.low.min(value);
            self.high = self.high.max(value);
        }
        self
    }

    /// Lays the axis between two positions, widened to whole ticks.
    pub(super) fn rounded(self, positions: [f64; 2]) -> Scale {
        let Scale { axis, step, .. } = self.exact(positions);
        // The slack keeps a sum such as 1 + 1e-16 from adding a tick.
        let low = (axis.low / step + 1e-6).floor() * step;
        let high = (axis.high / step - 1e-6).ceil() * step;
        Scale { axis: Self { low, high, ..axis }, step, positions }
    }

    /// Lays the axis between two positions.
    pub fn exact(mut self, positions: [f64; 2]) -> Scale {
        // An axis with one value, or none, still needs a length.
        if self.low >= self.high {
            self.low = if self.low.is_finite() { self.low } else { 0.0 };
            self.high = self.low + 1.0;
        }
        // The step is the smallest of 1, 2 or 5 times a power of ten that gives at most six steps.
        let least = (self.high - self.low) / 6.0;
        let power = 10f64.powf(least.log10().floor());
        let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least);
        Scale { axis: self, step: factor.unwrap_or(10.0) * power, positions }
    }
}

/// An axis that has been laid out, which turns values into positions.
pub(crate) struct Scale {
    axis: Axis,
    step: f64,
    positions: [f64; 2],
}

impl Scale {
    pub fn at(&self, value: f64) -> f64 {
        let [from, to] = self.positions;
        let Axis { low, high, .. } = &self.axis;
        from + (to - from) * (value - low) / (high - low)
    }

    /// Each tick's position and text.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let (factor, sign) = if self.axis.unit == Unit::Percent { (100.0, "%") } else { (1.0, "") };
        // As many decimals as the step needs.
        let digits = (-(self.step * factor).log10() - 1e-6).ceil().max(0.0) as usize;
        let first = (self.axis.low / self.step - 1e-6).ceil() as i64;
        let last = (self.axis.high / self.step + 1e-6).floor() as i64;
        (first..=last).map(move |count| {
            let value = count as f64 * self.step;
            (self.at(value), format!("{:.digits$}{sign}", value * factor))
        })
    }

    /// Draws a grid of `height` into the free space, with the ticks and the title below it.
    pub fn draw_below(&self, canvas: &mut Canvas, height: f64) {
        let [left, right] = self.positions;
        let top = canvas.y;
        let bottom = top + height;
        for (x, text) in self.ticks() {
            canvas.line(&[[x, top], [x, bottom + 3.0]], GRID);
            canvas.text([x, bottom + 12.0], Anchor::Middle, &text);
        }
        canvas.line(&[[left, bottom], [right, bottom]], INK);
        canvas.text([(left + right) / 2.0, bottom + 29.0], Anchor::Middle, &self.axis.title);
        canvas.y = bottom + 36.0;
    }

    /// Draws a grid from `left` to `right`, with the ticks and the title before it.
    pub(super) fn draw_beside(&self, canvas: &mut Canvas, [left, right]: [f64; 2]) {
        for (y, text) in self.ticks() {
            canvas.line(&[[left - 3.0, y], [right, y]], GRID);
            canvas.text([left - 6.0, y], Anchor::End, &text);
        }
        let middle = (self.positions[0] + self.positions[1]) / 2.0;
        canvas.turned_text([14.0, middle], Anchor::Middle, 90, &self.axis.title);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_cover_the_values() {
        let ticks = |unit, values: &[f64]| {
            let scale = Axis::new("", unit).including(values.to_vec()).rounded([0.0, 1.0]);
            Vec::from_iter(scale.ticks().map(|tick| tick.1)).join(" ")
        };
        assert_eq!(ticks(Unit::Plain, &[-0.7, 1.2]), "-1.0 -0.5 0.0 0.5 1.0 1.5");
        assert_eq!(ticks(Unit::Percent, &[0.0, 0.0035]), "0.0% 0.1% 0.2% 0.3% 0.4%");
        assert_eq!(ticks(Unit::Plain, &[f64::NAN]), "0.0 0.2 0.4 0.6 0.8 1.0");
    }
}
