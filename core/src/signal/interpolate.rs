//! Values between two samples.

use serde::{Deserialize, Serialize};

use crate::data::Time;

/// What stands in for missing values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Fill {
    /// The last value.
    Hold,
    /// A straight line.
    #[default]
    Linear,
    /// A shape-preserving cubic (PCHIP), which unlike a natural spline never overshoots in a gap.
    Spline,
    /// Nothing: a window with a missing value repeats the last decision.
    Skip,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) time: Time,
    pub(super) value: f64,
}

/// Two neighbouring samples, with the ones before and after them where those exist.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bracket {
    pub(super) before: Option<Point>,
    pub(super) left: Point,
    pub(super) right: Point,
    pub(super) after: Option<Point>,
}

/// The width and slope of the line between two samples.
#[derive(Clone, Copy)]
struct Secant {
    width: f64,
    slope: f64,
}

impl Secant {
    fn new(left: Point, right: Point) -> Self {
        let width = (right.time - left.time).nanos() as f64;
        Self { width, slope: (right.value - left.value) / width }
    }

    /// PCHIP's slope where this secant meets the `next`.
    fn monotone_between(self, next: Self) -> f64 {
        // The curve is flat at a peak or trough. Elsewhere it takes a weighted harmonic mean.
        if self.slope * next.slope <= 0.0 {
            return 0.0;
        }
        let own_weight = 2.0 * next.width + self.width;
        let next_weight = next.width + 2.0 * self.width;
        (own_weight + next_weight) / (own_weight / self.slope + next_weight / next.slope)
    }

    /// PCHIP's slope at this secant's outer end: that of the parabola through the three samples,
    /// limited so that the curve cannot overshoot.
    fn monotone_at_end(self, inner: Self) -> f64 {
        let bend = (self.slope - inner.slope) * self.width / (self.width + inner.width);
        let limit = 3.0 * self.slope;
        (self.slope + bend).max(limit.min(0.0)).min(limit.max(0.0))
    }
}

impl Bracket {
    /// What `fill` puts at `time`.
    pub(super) fn fill(self, fill: Fill, time: Time) -> f64 {
        match fill {
            Fill::Hold | Fill::Skip => self.left.value,
            Fill::Linear => Self { before: None, after: None, ..self }.smooth(time),
            Fill::Spline => self.hermite(time, Secant::monotone_between, Secant::monotone_at_end),
        }
    }

    /// The value at `time` of a smooth signal, whose peaks may lie between its samples.
    pub(super) fn smooth(self, time: Time) -> f64 {
        // The slope across both secants stays tame when two stamps nearly coincide.
        let across =
            |a: Secant, b: Secant| (a.slope * a.width + b.slope * b.width) / (a.width + b.width);
        self.hermite(time, across, |outer, _| outer.slope)
    }

    /// The value at `time` of the cubic from `left` to `right`. Its slope at each of them comes
    /// from `between` where there is a sample beyond, and from `at_end` where there is none.
    fn hermite(
        self,
        time: Time,
        between: impl Fn(Secant, Secant) -> f64,
        at_end: impl Fn(Secant, Secant) -> f64,
    ) -> f64 {
        let Self { before, left, right, after } = self;
        let secant = Secant::new(left, right);
        let earlier = before.map(|point| Secant::new(point, left));
        let later = after.map(|point| Secant::new(right, point));
        let (left_slope, right_slope) = match (earlier, later) {
            (Some(earlier), Some(later)) => (between(earlier, secant), between(secant, later)),
            (Some(earlier), None) => (between(earlier, secant), at_end(secant, earlier)),
            (None, Some(later)) => (at_end(secant, later), between(secant, later)),
            (None, None) => (secant.slope, secant.slope),
        };
        let offset = (time - left.time).nanos() as f64;
        let share = offset / secant.width;
        // The cubic is the straight line plus a bend that vanishes at both ends.
        let left_excess = left_slope - secant.slope;
        let right_excess = right_slope - secant.slope;
        let bend = (1.0 - share) * (left_excess * (1.0 - share) - right_excess * share);
        left.value + offset * (secant.slope + bend)
    }
}
