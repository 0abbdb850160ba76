//! Puts rows with any time stamps on an even grid.

use std::f64::consts::PI;

use super::interpolate::{Bracket, Fill, Point};
use super::rows::{Row, RowBlock, RowQueue, RowSlice, Stage};
use crate::data::Time;
use crate::support::text::{agreeing, counted};

/// The Lanczos kernel's half-width in grid steps, which is also this stage's look-ahead.
pub(super) const LOOKAHEAD_STEPS: f64 = 4.0;
/// A row within this many steps of a grid point is taken as it is: its stamp was only rounded.
const SNAP: f64 = 0.05;
/// If all rows are this near their grid points, each step between them is within [`SNAP`] too.
const ON_GRID: f64 = 0.4 * SNAP;
/// Rows this much denser than the grid are low-passed against aliasing.
const DENSE: f64 = 1.1;
/// A hole, where rows were lost, is a step that exceeds by this factor both the grid's step and at
/// least one of the two steps beside it.
const HOLE: f64 = 1.5;

/// Chooses at each grid point, from the rows around it, whether to copy, interpolate or low-pass.
/// It therefore needs no stated input rate.
pub(super) struct Resampler {
    rate: f64,
    /// The grid's step in nanoseconds.
    step: f64,
    fill: Fill,
    rows: RowQueue,
    /// The position in `rows` of the last row at or before the grid point that is being put out.
    left: usize,
    /// A time that lies on every segment's grid. Without one, each grid starts at its segment's
    /// first row.
    anchor: Option<Time>,
    /// The time of the current segment's grid point 0.
    origin: Time,
    /// The next grid point, in steps from the origin and as a time.
    point: f64,
    next: Time,
    /// The number of the input's steps that are not holes, and their sum in nanoseconds.
    input_steps: u64,
    input_nanos: f64,
    filled_points: u64,
    /// Room for the times of a run of grid points.
    grid: Vec<Time>,
}

impl Resampler {
    pub(super) fn new(width: usize, rate: f64, fill: Fill, anchor: Option<Time>) -> Self {
        Self {
            rate,
            step: 1e9 / rate,
            fill,
            rows: RowQueue::new(width),
            left: 0,
            anchor,
            origin: Time::ZERO,
            point: 0.0,
            next: Time::ZERO,
            input_steps: 0,
            input_nanos: 0.0,
            filled_points: 0,
            grid: Vec::new(),
        }
    }

    /// The rate of the rows so far, once there are enough to tell.
    pub(super) fn input_rate(&self) -> Option<f64> {
        (self.input_steps >= 16).then(|| self.input_steps as f64 * 1e9 / self.input_nanos)
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        if self.filled_points == 0 {
            return Vec::new();
        }
        let count = self.filled_points;
        let fate = match self.fill {
            Fill::Skip => agreeing(
                count,
                "the windows over it were skipped",
                "the windows over them were skipped",
            ),
            _ => agreeing(count, "was filled", "were filled"),
        };
        let absent = agreeing(count, "is absent in a short gap", "are absent in short gaps");
        vec![format!("{} {absent}, and {fate}", counted(count, "sample"))]
    }

    /// How many grid steps the row lies after the next grid point.
    fn offset(&self, index: usize) -> f64 {
        (self.rows.time(index) - self.next).nanos() as f64 / self.step
    }

    /// The time from a row to the one after it, in nanoseconds.
    fn step_after(&self, index: usize) -> Option<f64> {
        (index + 1 < self.rows.len())
            .then(|| (self.rows.time(index + 1) - self.rows.time(index)).nanos() as f64)
    }

    fn is_hole_after(&self, index: usize) -> bool {
        let Some(step) = self.step_after(index).filter(|&step| step > HOLE * self.step) else {
            return false;
        };
        let before = index.checked_sub(1).and_then(|before| self.step_after(before));
        before.into_iter().chain(self.step_after(index + 1)).any(|other| step > HOLE * other)
    }

    /// The step from a row to the one after it, unless that is a hole.
    fn ordinary_step_after(&self, index: usize) -> Option<f64> {
        if self.is_hole_after(index) { None } else { self.step_after(index) }
    }

    fn move_to(&mut self, point: f64) {
        self.point = point;
        // Each time is computed from the origin, so rounding errors do not add up.
        self.next = self.origin + Time::of_samples(point, self.rate);
    }

    /// Puts out the row of the next grid point: low-passed, copied or interpolated.
    fn emit(&mut self, out: &mut RowBlock) {
        while self.left + 1 < self.rows.len() && self.offset(self.left + 1) <= SNAP {
            self.left += 1;
        }
        if let Some((first, last)) = self.dense_rows() {
            self.low_pass(first, last, out);
        } else if self.offset(self.left) >= -SNAP || self.left + 1 == self.rows.len() {
            // The row lies on the grid point, or it is the segment's last and is held.
            out.push(Row { time: self.next, ..self.rows.get(self.left) });
        } else {
            self.interpolate(out);
        }
        self.advance(1);
    }

    /// Moves on by so many grid points, and drops the rows that are then out of reach.
    fn advance(&mut self, points: usize) {
        self.move_to(self.point + points as f64);
        let is_beyond = |at: &usize| self.offset(*at) < -LOOKAHEAD_STEPS;
        // The last row that is out of reach stays, as the neighbour of the first that is not.
        let stale = (1..self.left).rev().find(is_beyond).unwrap_or(0);
        self.rows.drop_front(stale);
        self.left -= stale;
    }

    /// The first and last of the unbroken rows under the kernel, if they are denser than the grid.
    fn dense_rows(&self) -> Option<(usize, usize)> {
        let is_short = |index| self.step_after(index).is_some_and(|step| step < HOLE * self.step);
        // Most input is on the grid already, and two steps show that.
        let is_even = |index| {
            self.step_after(index).is_some_and(|step| (step / self.step - 1.0).abs() < SNAP)
        };
        if is_even(self.left) && is_even(self.left + 1) {
            return None;
        }
        let mut first = self.left;
        let mut last = self.left;
        while first > 0 && is_short(first - 1) && self.offset(first - 1) > -LOOKAHEAD_STEPS {
            first -= 1;
        }
        while is_short(last) && self.offset(last + 1) < LOOKAHEAD_STEPS {
            last += 1;
        }
        let width = self.offset(last) - self.offset(first);
        let covers_point = width >= 2.0 && self.offset(last) >= -SNAP;
        let is_dense = (last - first) as f64 > DENSE * width;
        (covers_point && is_dense).then_some((first, last))
    }

    /// Puts out the Lanczos-weighted mean of the rows from `first` to `last`.
    fn low_pass(&self, first: usize, last: usize, out: &mut RowBlock) {
        // The mean is taken about the centre row, so a constant signal stays exact.
        let centre = self.rows.get(self.left);
        let sums = out.extend_blank(&[self.next], centre.filled);
        let mut total = 0.0;
        for index in first..=last {
            // Each row stands for the time around it, so bursts of rows count no more than others.
            let previous = index.max(first + 1) - 1;
            let following = (index + 1).min(last);
            let extent = self.offset(following) - self.offset(previous);
            let weight = lanczos(self.offset(index)) * extent;
            total += weight;
            let values = self.rows.get(index).values;
            for ((sum, value), base) in sums.iter_mut().zip(values).zip(centre.values) {
                *sum += weight * (value - base);
            }
        }
        for (sum, base) in sums.iter_mut().zip(centre.values) {
            *sum = base + *sum / total;
        }
    }

    /// Puts out a row between `left` and the row after it. In a hole it is filled in as configured.
    fn interpolate(&mut self, out: &mut RowBlock) {
        let rows = &self.rows;
        let left = self.left;
        let in_hole = self.is_hole_after(left);
        self.filled_points += u64::from(in_hole);
        let filled = in_hole || rows.get(left).filled || rows.get(left + 1).filled;
        for (channel, value) in out.extend_blank(&[self.next], filled).iter_mut().enumerate() {
            let point =
                |index| Point { time: rows.time(index), value: rows.get(index).values[channel] };
            let bracket = Bracket {
                before: left.checked_sub(1).map(point),
                left: point(left),
                right: point(left + 1),
                after: (left + 2 < rows.len()).then(|| point(left + 2)),
            };
            *value = if in_hole {
                bracket.fill(self.fill, self.next)
            } else {
                bracket.smooth(self.next)
            };
        }
    }
}

fn lanczos(offset: f64) -> f64 {
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    sinc(offset) * sinc(offset / LOOKAHEAD_STEPS)
}

impl Stage for Resampler {
    fn row(&mut self, row: Row<'_>, out: &mut RowBlock) {
        if self.rows.is_empty() {
            self.origin = self.anchor.unwrap_or(row.time);
            self.left = 0;
            // The segment starts at the first grid point that is not clearly before this row.
            let steps_from_origin = (row.time - self.origin).nanos() as f64 / self.step;
            self.move_to((steps_from_origin - SNAP).ceil());
        }
        self.rows.push(row);
        // A step is counted one row late, because telling a hole takes the step after it.
        if let Some(earlier) = self.rows.len().checked_sub(3)
            && let Some(step) = self.ordinary_step_after(earlier)
        {
            self.input_steps += 1;
            self.input_nanos += step;
        }
        // A grid point waits for the kernel's look-ahead, and for the two later rows of the cubic.
        while self.rows.len() > 1 {
            let last = self.rows.len() - 1;
            if self.offset(last) < LOOKAHEAD_STEPS - SNAP || self.offset(last - 1) <= SNAP {
                break;
            }
            self.emit(out);
        }
    }

    fn try_short_cut(&mut self, rows: RowSlice<'_>, out: &mut RowBlock) -> bool {
        // On the grid, `left` is the row that went out last, and the look-ahead waits behind it.
        let first = self.left + 1;
        let held = self.rows.len();
        if held != first + LOOKAHEAD_STEPS as usize {
            return false;
        }
        let times = self.rows.part(self.left..held).times.iter().chain(rows.times);
        let slack = (ON_GRID * self.step) as u64;
        self.grid.clear();
        // The first of these rows belongs to the grid point before the next one.
        for (&time, count) in times.zip(-1..) {
            let point = self.origin + Time::of_samples(self.point + f64::from(count), self.rate);
            if (time - point).nanos().unsigned_abs() > slack {
                return false;
            }
            self.grid.push(point);
        }
        self.rows.extend(rows);
        let count = rows.len();
        // As in `row`, the steps are counted one row late.
        let spanned = self.rows.time(held + count - 2) - self.rows.time(held - 2);
        self.input_steps += count as u64;
        self.input_nanos += spanned.nanos() as f64;
        out.extend(RowSlice {
            times: &self.grid[1..=count],
            ..self.rows.part(first..first + count)
        });
        self.left += count;
        self.advance(count);
        true
    }

    fn split(&mut self, out: &mut RowBlock) {
        if let Some(last) = self.rows.len().checked_sub(1) {
            // The last row is taken to last as long as the step before it, or one grid step if that
            // is a hole or absent. Grid points go on while it covers more than half of their step.
            let step_before = last.checked_sub(1).and_then(|at| self.ordinary_step_after(at));
            let last_duration = step_before.map_or(1.0, |step| step / self.step);
            while self.offset(self.rows.len() - 1) + last_duration > 0.5 {
                self.emit(out);
            }
        }
        self.rows.clear();
        out.split();
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::super::rows::run_stage;
    use super::*;

    fn resampled(times: impl Iterator<Item = f64>, signal: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
        let mut resampler = Resampler::new(1, 50.0, Fill::Linear, None);
        run_stage(&mut resampler, times.map(|time| (time, signal(time)))).remove(0)
    }

    fn at_rate(rate: i32) -> impl Iterator<Item = f64> {
        (0..4 * rate).map(move |row| f64::from(row) / f64::from(rate))
    }

    fn worst_error(samples: &[(f64, f64)], expected: impl Fn(f64) -> f64) -> f64 {
        let inner = &samples[8..samples.len() - 8];
        inner.iter().map(|&(time, value)| (value - expected(time)).abs()).fold(0.0, f64::max)
    }

    fn slow(time: f64) -> f64 {
        (TAU * 2.0 * time).sin()
    }

    #[test]
    fn rows_on_the_grid_pass_unchanged() {
        let expected: Vec<_> = at_rate(50).map(|time| (time, slow(time))).collect();
        assert_eq!(resampled(at_rate(50), slow), expected);
    }

    #[test]
    fn a_slow_wave_survives_any_rate_and_keeps_its_length() {
        for rate in [25, 32, 49, 64, 100, 200] {
            let samples = resampled(at_rate(rate), slow);
            assert_eq!(samples.len(), 200, "{rate} Hz");
            assert!(worst_error(&samples, slow) < 0.02, "{rate} Hz");
        }
    }

    #[test]
    fn a_tone_above_the_new_limit_does_not_alias() {
        let samples = resampled(at_rate(200), |time| slow(time) + (TAU * 47.0 * time).sin());
        assert!(worst_error(&samples, slow) < 0.02);
    }

    #[test]
    fn jitter_is_undone_by_the_stamps() {
        let jittered = at_rate(50).map(|time| time + 0.006 * (time * 777.0).sin());
        assert!(worst_error(&resampled(jittered, slow), slow) < 0.04);
    }

    #[test]
    fn absent_rows_are_filled_as_configured() {
        let samples = [0.0, 1.0, 2.0, 5.0, 6.0].map(|time| (time, time));
        let held = run_stage(&mut Resampler::new(1, 1.0, Fill::Hold, None), samples).remove(0);
        let values: Vec<f64> = held.iter().map(|sample| sample.1).collect();
        assert_eq!(values, [0.0, 1.0, 2.0, 2.0, 2.0, 5.0, 6.0]);
    }
}
