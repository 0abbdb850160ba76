//! Running sums of frames, which give any run's statistics in a time independent of its length.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A run of frames, counted from its segment's first.
pub(super) type Run = Range<usize>;

/// A candidate, one of its thirds, or its surroundings on one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Part {
    Whole,
    First,
    Middle,
    Last,
    Before,
    After,
}

/// One way to sum up a frame feature over a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Statistic {
    Mean(Part),
    Spread(Part),
    /// The second part's mean minus the first's.
    Rise(Part, Part),
}

use Part::{After, Before, First, Last, Middle, Whole};
use Statistic::{Mean, Rise, Spread};

/// The statistics of the candidate and its thirds.
pub(super) const INNER: [Statistic; 9] = [
    Mean(Whole),
    Mean(First),
    Mean(Middle),
    Mean(Last),
    Spread(Whole),
    Spread(First),
    Spread(Middle),
    Spread(Last),
    Rise(First, Last),
];
/// The statistics that also look at its surroundings.
pub(super) const OUTER: [Statistic; 7] = [
    Mean(Before),
    Mean(After),
    Spread(Before),
    Spread(After),
    Rise(Before, After),
    Rise(Before, First),
    Rise(Last, After),
];

/// The sums of each feature and of its square before each of a segment's latest frames.
pub(super) struct FrameSums {
    width: usize,
    /// A ring of rows, each with a sum and a sum of squares per feature. Its length is a power of
    /// two, so that `frame & mask` finds a frame's row.
    rows: Vec<[f64; 2]>,
    mask: usize,
    count: usize,
}

impl FrameSums {
    /// Keeps at least the latest `frames`.
    pub(super) fn new(width: usize, frames: usize) -> Self {
        let capacity = (frames + 1).next_power_of_two();
        Self { width, rows: vec![[0.0; 2]; capacity * width], mask: capacity - 1, count: 0 }
    }

    /// All of `frames`, which are rows of `width` values.
    pub(super) fn of(frames: &[f64], width: usize) -> Self {
        let count = frames.len() / width;
        // It never wraps, so it needs no power of two.
        let mut sums =
            Self { width, rows: vec![[0.0; 2]; (count + 1) * width], mask: usize::MAX, count: 0 };
        frames.chunks_exact(width).for_each(|frame| sums.push(frame));
        sums
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn push(&mut self, frame: &[f64]) {
        let from = (self.count & self.mask) * self.width;
        let to = ((self.count + 1) & self.mask) * self.width;
        for (column, value) in frame.iter().enumerate() {
            let [sum, squares] = self.rows[from + column];
            self.rows[to + column] = [sum + value, squares + value * value];
        }
        self.count += 1;
    }

    pub(super) fn clear(&mut self) {
        self.count = 0;
        self.rows[..self.width].fill([0.0; 2]);
    }

    /// The parts of `run`, which has a frame, with `context` frames around it as far as they exist.
    pub(super) fn parts(&self, run: Run, context: usize) -> Parts<'_> {
        // The `+ 1` rounds to the nearest frame.
        let third = |at: usize| run.start + (at * run.len() + 1) / 3;
        let stretch = |start: usize, end: usize| {
            // An empty part takes the candidate's nearest frame.
            let (start, end) = if start < end {
                (start, end)
            } else {
                (start.min(run.end - 1), start.min(run.end - 1) + 1)
            };
            let row = |frame: usize| &self.rows[(frame & self.mask) * self.width..][..self.width];
            Stretch { before: row(start), after: row(end), scale: 1.0 / (end - start) as f64 }
        };
        Parts([
            stretch(run.start, run.end),
            stretch(run.start, third(1)),
            stretch(third(1), third(2)),
            stretch(third(2), run.end),
            stretch(run.start.saturating_sub(context), run.start),
            stretch(run.end, self.count.min(run.end + context)),
        ])
    }
}

/// Some frames, as the running sums on both sides of them.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    before: &'a [[f64; 2]],
    after: &'a [[f64; 2]],
    /// 1 over the number of frames.
    scale: f64,
}

impl Stretch<'_> {
    fn mean(self, column: usize) -> f64 {
        (self.after[column][0] - self.before[column][0]) * self.scale
    }

    fn spread(self, column: usize) -> f64 {
        let mean_square = (self.after[column][1] - self.before[column][1]) * self.scale;
        // Rounding can make the variance of a constant slightly negative.
        (mean_square - self.mean(column).powi(2)).max(0.0).sqrt()
    }
}

/// A candidate's stretches, by [`Part`].
pub(super) struct Parts<'a>([Stretch<'a>; 6]);

impl Parts<'_> {
    #[inline]
    pub(super) fn value(&self, statistic: Statistic, column: usize) -> f64 {
        match statistic {
            Mean(part) => self.0[part as usize].mean(column),
            Spread(part) => self.0[part as usize].spread(column),
            Rise(from, to) => self.0[to as usize].mean(column) - self.0[from as usize].mean(column),
        }
    }

    /// Appends each statistic of every frame feature.
    pub(super) fn describe(&self, statistics: &[Statistic], out: &mut Vec<f64>) {
        for &statistic in statistics {
            out.extend((0..self.0[0].after.len()).map(|column| self.value(statistic, column)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::matrix::sums::{mean, variance};

    #[test]
    fn a_ring_describes_a_run_as_its_frames_do() {
        let frames: Vec<f64> = (0..100).map(|at| f64::from(at * at % 17)).collect();
        let mut sums = FrameSums::new(1, 20);
        frames.chunks(1).for_each(|frame| sums.push(frame));
        let parts = sums.parts(85..97, 4);
        for (part, range) in [
            (Whole, 85..97),
            (First, 85..89),
            (Middle, 89..93),
            (Last, 93..97),
            (Before, 81..85),
            (After, 97..100),
        ] {
            let values = &frames[range];
            assert!((parts.value(Mean(part), 0) - mean(values)).abs() < 1e-9);
            assert!(
                (parts.value(Spread(part), 0) - variance(values, mean(values)).sqrt()).abs() < 1e-9
            );
        }
    }
}
