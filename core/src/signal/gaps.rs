//! Fills missing values, and splits the recording where they are missing for too long.

use super::interpolate::{Bracket, Fill, Point};
use super::rows::{Row, RowBlock, RowQueue, RowSlice, Stage};
use super::source::Source;
use crate::data::{Channel, Time};
use crate::support::matrix::has_nan;
use crate::support::text::{counted, listed};

/// A NaN that ends the segment at once, as if its channel had been missing for too long.
pub(super) const UNFILLABLE: f64 = f64::from_bits(0x7ff8_0000_0000_dead);

/// A channel's three latest values, which are what a cubic needs besides the next one.
#[derive(Clone, Copy, Default)]
struct RecentValues {
    third_last: Option<Point>,
    second_last: Option<Point>,
    last: Option<Point>,
    /// Whether [`UNFILLABLE`] has come since the last.
    is_given_up: bool,
}

impl RecentValues {
    fn followed_by(self, point: Point) -> Self {
        Self {
            third_last: self.second_last,
            second_last: self.last,
            last: Some(point),
            is_given_up: false,
        }
    }

    /// The stretch between the last two values, given the one that follows them.
    fn bracket(self, after: Option<Point>) -> Option<Bracket> {
        Some(Bracket { before: self.third_last, left: self.second_last?, right: self.last?, after })
    }
}

/// The time in which one channel was lost while others had values.
#[derive(Clone, Copy, Default)]
struct Absence {
    total: Time,
    /// Up to when `total` has been counted in this recording.
    counted_to: Option<Time>,
}

/// Holds rows back until their gaps have closed, because only then is a gap's length known.
///
/// A channel is *lost* once it has had no value for longer than `max_gap`. That ends the segment.
pub(super) struct GapFiller {
    fill: Fill,
    max_gap: Time,
    waiting: RowQueue,
    /// One per channel.
    recent: Vec<RecentValues>,
    /// The time of the first row, from which a channel that has had no value yet is missing.
    first_time: Option<Time>,
    in_segment: bool,
    filled_rows: u64,
    long_gaps: u64,
    first_long_gap: Time,
    /// One per channel.
    absences: Vec<Absence>,
    /// How often [`UNFILLABLE`] has ended a segment.
    unfillable_gaps: u64,
}

impl GapFiller {
    pub(super) fn new(width: usize, fill: Fill, max_gap: Time) -> Self {
        Self {
            fill,
            max_gap,
            waiting: RowQueue::new(width),
            recent: vec![RecentValues::default(); width],
            first_time: None,
            in_segment: false,
            filled_rows: 0,
            long_gaps: 0,
            first_long_gap: Time::ZERO,
            absences: vec![Absence::default(); width],
            unfillable_gaps: 0,
        }
    }

    pub(super) fn filling_warning(&self) -> Option<String> {
        let rows = counted(self.filled_rows, "row");
        (self.filled_rows > 0).then(|| match self.fill {
            Fill::Skip => format!("windows over {rows} with missing values were skipped"),
            _ => format!("missing values were filled in {rows}"),
        })
    }

    /// Says where there is no result, and which of `channels` are to blame if not all.
    pub(super) fn gap_warning(&self, channels: &[Channel]) -> Option<String> {
        let mut kinds = Vec::new();
        if self.long_gaps > 0 {
            kinds.push(format!(
                "gaps of more than {} s (signal.max_gap): {} in all, the first after {} s",
                self.max_gap, self.long_gaps, self.first_long_gap
            ));
        }
        if self.unfillable_gaps > 0 {
            kinds.push(format!("long runs of zeros: {} in all", self.unfillable_gaps));
        }
        (!kinds.is_empty()).then(|| {
            format!("there is no result for {}{}", kinds.join(", nor for "), self.blame(channels))
        })
    }

    /// A clause that names the triads and channels which were lost while others went on.
    fn blame(&self, channels: &[Channel]) -> String {
        let absence = |source: &Source| {
            let totals = source.columns.iter().map(|&column| self.absences[column].total);
            totals.max().unwrap_or_default()
        };
        let mut lost = Source::all_of(channels);
        lost.retain(|source| absence(source) > Time::ZERO);
        let Some(longest) = lost.iter().map(absence).max() else { return String::new() };
        let lacks = if lost.len() == 1 { "lacks values for" } else { "lack values for up to" };
        format!(
            "; {} {lacks} {:.1} s while other channels go on",
            listed(lost.iter().map(|source| &source.name)),
            longest.seconds()
        )
    }

    /// Gives `channel` a value in each waiting row that lacks one, after `from` and up to `to`.
    fn fill_between(
        &mut self,
        channel: usize,
        from: Option<Time>,
        to: Time,
        value: impl Fn(Time) -> f64,
    ) {
        for index in (0..self.waiting.len()).rev() {
            let time = self.waiting.time(index);
            if from.is_some_and(|from| time <= from) {
                break;
            }
            let cell = &mut self.waiting.values_mut(index)[channel];
            if time <= to && cell.is_nan() {
                *cell = value(time);
            }
        }
    }

    fn fill_bracket(&mut self, channel: usize, bracket: Option<Bracket>) {
        let Some(bracket) = bracket else { return };
        let fill = self.fill;
        let Bracket { left, right, .. } = bracket;
        self.fill_between(channel, Some(left.time), right.time, |time| bracket.fill(fill, time));
    }

    /// Notes a channel's new value, and fills the gap that it closes.
    fn add_value(&mut self, channel: usize, point: Point) {
        let old = self.recent[channel];
        let new = old.followed_by(point);
        self.recent[channel] = new;
        if self.waiting.is_empty() {
            return;
        }
        if old.last.is_none() {
            // A channel's first value also stands for the rows before it.
            self.fill_between(channel, None, point.time, |_| point.value);
        } else if self.fill == Fill::Spline {
            // A cubic needs two values after its gap, so this value completes the gap that the
            // previous value closed.
            self.fill_bracket(channel, old.bracket(Some(point)));
        } else {
            self.fill_bracket(channel, new.bracket(None));
        }
    }

    /// Puts out the waiting rows, up to the first that still lacks a value.
    fn release(&mut self, out: &mut RowBlock) {
        while !self.waiting.is_empty() && !has_nan(self.waiting.get(0).values) {
            self.filled_rows += u64::from(self.waiting.get(0).filled);
            out.push(self.waiting.get(0));
            self.waiting.drop_front(1);
        }
    }

    /// Ends the segment. Each channel's last value is held to the end, unless the channel is lost
    /// at `now`; the rows that then still lack a value are dropped.
    fn end_segment(&mut self, now: Option<Time>, out: &mut RowBlock) {
        for channel in 0..self.recent.len() {
            let recent = self.recent[channel];
            // A cubic may still be waiting for a second value after its gap.
            self.fill_bracket(channel, recent.bracket(None));
            let is_lost = now.is_some_and(|now| self.is_lost(recent, now));
            if let Some(last) = recent.last
                && !is_lost
                && !self.waiting.is_empty()
            {
                let end = self.waiting.time(self.waiting.len() - 1);
                self.fill_between(channel, Some(last.time), end, |_| last.value);
            }
        }
        self.release(out);
        self.waiting.clear();
        self.in_segment = false;
        out.split();
    }

    fn last_seen(&self, recent: RecentValues) -> Option<Time> {
        recent.last.map(|point| point.time).or(self.first_time)
    }

    fn is_lost(&self, recent: RecentValues, now: Time) -> bool {
        recent.is_given_up || self.last_seen(recent).is_some_and(|seen| now - seen > self.max_gap)
    }

    /// Ends the segment if a channel is lost at this row, and tells whether one is.
    fn split_if_lost(&mut self, row: Row<'_>, out: &mut RowBlock) -> bool {
        let mut is_given_up = false;
        for (recent, value) in self.recent.iter_mut().zip(row.values) {
            // With `skip`, nothing is made up anyway.
            recent.is_given_up |=
                value.to_bits() == UNFILLABLE.to_bits() && self.fill != Fill::Skip;
            is_given_up |= recent.is_given_up;
        }
        let oldest = self.recent.iter().filter_map(|&recent| self.last_seen(recent)).min();
        let lost_since = oldest.filter(|&seen| row.time - seen > self.max_gap);
        let is_any_lost = is_given_up || lost_since.is_some();
        if is_any_lost && self.in_segment {
            self.end_segment(Some(row.time), out);
            self.unfillable_gaps += u64::from(lost_since.is_none());
            if let Some(since) = lost_since {
                if self.long_gaps == 0 {
                    self.first_long_gap = since;
                }
                self.long_gaps += 1;
            }
        }
        is_any_lost
    }

    /// Counts the time up to `now` in which `channel` has been lost while others go on.
    fn count_absence(&mut self, channel: usize, now: Time) {
        let last_seen = self.last_seen(self.recent[channel]);
        let absence = &mut self.absences[channel];
        absence.total += now - last_seen.max(absence.counted_to).unwrap_or(now);
        absence.counted_to = Some(now);
    }
}

impl Stage for GapFiller {
    fn row(&mut self, row: Row<'_>, out: &mut RowBlock) {
        self.first_time.get_or_insert(row.time);
        let is_any_lost = self.split_if_lost(row, out);
        let has_values = is_any_lost && row.values.iter().any(|value| !value.is_nan());
        // A new segment starts only when every lost channel is back.
        let mut usable = true;
        for (channel, &value) in row.values.iter().enumerate() {
            let is_lost = is_any_lost && self.is_lost(self.recent[channel], row.time);
            if value.is_nan() {
                usable &= !is_lost;
                if is_lost && has_values {
                    self.count_absence(channel, row.time);
                }
                continue;
            }
            if is_lost {
                // Nothing is interpolated across a long gap.
                self.recent[channel] = RecentValues::default();
            }
            self.add_value(channel, Point { time: row.time, value });
        }
        if !usable {
            return;
        }
        self.in_segment = true;
        let filled = has_nan(row.values);
        if self.waiting.is_empty() && !filled {
            return out.push(row);
        }
        self.waiting.push(Row { filled, ..row });
        self.release(out);
    }

    fn try_short_cut(&mut self, rows: RowSlice<'_>, out: &mut RowBlock) -> bool {
        // With no row waiting within a segment, every channel was last seen in the last row.
        let is_whole = self.in_segment
            && self.waiting.is_empty()
            && !self.is_lost(self.recent[0], rows.times[0])
            && rows.times.windows(2).all(|pair| pair[1] - pair[0] <= self.max_gap)
            && !has_nan(rows.values);
        if !is_whole {
            return false;
        }
        // A later gap needs only the last three rows.
        for row in rows.part(rows.len().saturating_sub(3)..rows.len()).iter() {
            for (recent, &value) in self.recent.iter_mut().zip(row.values) {
                *recent = recent.followed_by(Point { time: row.time, value });
            }
        }
        out.extend(rows);
        true
    }

    fn split(&mut self, out: &mut RowBlock) {
        self.end_segment(None, out);
        self.recent.fill(RecentValues::default());
        self.first_time = None;
        self.absences.iter_mut().for_each(|absence| absence.counted_to = None);
    }
}

#[cfg(test)]
mod tests {
    use super::super::rows::run_stage;
    use super::*;

    const NAN: f64 = f64::NAN;

    fn filled(fill: Fill, values: &[f64]) -> Vec<Vec<f64>> {
        let mut filler = GapFiller::new(1, fill, Time::from_seconds(3.0).unwrap());
        let samples = values.iter().enumerate().map(|(time, &value)| (time as f64, value));
        let values = |segment: Vec<(f64, f64)>| segment.iter().map(|sample| sample.1).collect();
        run_stage(&mut filler, samples).into_iter().map(values).collect()
    }

    #[test]
    fn short_gaps_are_filled_and_the_ends_are_held() {
        let values = [NAN, 1.0, NAN, NAN, 4.0, NAN];
        assert_eq!(filled(Fill::Hold, &values), [[1.0, 1.0, 1.0, 1.0, 4.0, 4.0]]);
        assert_eq!(filled(Fill::Linear, &values), [[1.0, 1.0, 2.0, 3.0, 4.0, 4.0]]);
    }

    #[test]
    fn nothing_is_made_up_in_a_long_gap() {
        for fill in [Fill::Hold, Fill::Linear, Fill::Spline, Fill::Skip] {
            let segments = filled(fill, &[1.0, 2.0, NAN, NAN, NAN, NAN, 7.0, 8.0]);
            assert_eq!(segments, [[1.0, 2.0], [7.0, 8.0]]);
        }
    }

    #[test]
    fn absent_rows_split_as_missing_values_do() {
        let mut filler = GapFiller::new(1, Fill::Hold, Time::from_seconds(3.0).unwrap());
        let segments = run_stage(&mut filler, [(0.0, 1.0), (3.0, 2.0), (6.5, 3.0)]);
        assert_eq!(segments, [vec![(0.0, 1.0), (3.0, 2.0)], vec![(6.5, 3.0)]]);
        assert!(filler.gap_warning(&[]).unwrap().ends_with("1 in all, the first after 3 s"));
    }
}
