//! Sliding windows with their surroundings.

use std::ops::Range;

use super::rows::RowSlice;

/// Sizes in samples. Window `k` of a segment starts at sample `k * hop`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Geometry {
    pub(crate) length: usize,
    pub(crate) hop: usize,
    /// How far features reach before the window's start and after its end.
    pub(crate) before: usize,
    pub(crate) after: usize,
}

impl Geometry {
    /// The length of a window with its surroundings.
    pub(crate) fn reach(self) -> usize {
        self.before + self.length + self.after
    }
}

/// A batch of equally long, evenly spaced windows. Each channel's samples are contiguous.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Windows<'a> {
    /// Starts with the first window of the buffer's first channel.
    pub(crate) samples: &'a [f64],
    pub(crate) channel_stride: usize,
    /// The buffer's channels that these windows show.
    pub(crate) channels: &'a [usize],
    pub(crate) hop: usize,
    pub(crate) length: usize,
}

impl<'a> Windows<'a> {
    #[inline(always)]
    pub(crate) fn get(&self, window: usize, channel: usize) -> &'a [f64] {
        let start = self.channels[channel] * self.channel_stride + window * self.hop;
        &self.samples[start..][..self.length]
    }
}

/// Keeps as much of a segment as its coming windows need. Beyond the segment's ends the signal is
/// mirrored, which keeps its mean, spread and spectrum.
///
/// Positions count in the padded segment, whose first real sample is at `before`.
pub(crate) struct WindowBuffer {
    geometry: Geometry,
    /// One lane of `capacity` values per channel, and a last lane that is 1 where a value was
    /// filled in.
    lanes: Vec<f64>,
    capacity: usize,
    /// The position of each lane's first entry.
    base: usize,
    /// The rows pushed in this segment.
    rows: usize,
    /// The windows taken in this segment.
    taken: usize,
    ended: bool,
}

impl WindowBuffer {
    /// A buffer that is full after about `batch` windows.
    pub(crate) fn new(geometry: Geometry, width: usize, batch: usize) -> Self {
        let batch_rows = (batch * geometry.hop).min(1 << 14);
        // Odd, so that the lanes do not compete for the same cache sets.
        let capacity = (2 * geometry.reach() + geometry.after + batch_rows) | 1;
        let lanes = vec![0.0; capacity * (width + 1)];
        Self { geometry, lanes, capacity, base: 0, rows: 0, taken: 0, ended: false }
    }

    /// How many entries of each lane are in use.
    fn used(&self) -> usize {
        self.geometry.before + self.rows - self.base
    }

    /// The number of rows in this segment.
    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    /// Whether the ready windows must be taken before the next push.
    pub(crate) fn is_full(&self) -> bool {
        self.used() + self.geometry.after >= self.capacity
    }

    /// How many rows the next push may have, at least one. The ready windows must have been taken.
    pub(crate) fn make_room(&mut self) -> usize {
        if self.is_full() {
            // No window that is still to come reaches further back than this.
            let end = self.used();
            let keep_from = end - self.geometry.reach();
            for lane in self.lanes.chunks_exact_mut(self.capacity) {
                lane.copy_within(keep_from..end, 0);
            }
            self.base += keep_from;
        }
        // Space is kept free for mirroring the segment's end.
        let room = self.capacity - (self.used() + self.geometry.after);
        // The start is mirrored from just the rows that the first window needs.
        match self.rows_for_first_window().checked_sub(self.rows) {
            Some(lacking @ 1..) => room.min(lacking),
            _ => room,
        }
    }

    fn rows_for_first_window(&self) -> usize {
        self.geometry.length + self.geometry.after
    }

    pub(crate) fn push(&mut self, rows: RowSlice<'_>) {
        let at = self.used();
        let lanes = self.lanes.chunks_exact_mut(self.capacity);
        for (channel, lane) in lanes.map(|lane| &mut lane[at..][..rows.len()]).enumerate() {
            if channel < rows.width {
                let values = rows.values.chunks_exact(rows.width).map(|row| row[channel]);
                for (cell, value) in lane.iter_mut().zip(values) {
                    *cell = value;
                }
            } else {
                for (cell, &filled) in lane.iter_mut().zip(rows.filled) {
                    *cell = f64::from(u8::from(filled));
                }
            }
        }
        self.rows += rows.len();
        if self.rows == self.rows_for_first_window() {
            self.mirror_start();
        }
    }

    fn mirror_start(&mut self) {
        let before = self.geometry.before;
        for lane in self.lanes.chunks_exact_mut(self.capacity) {
            for step in 0..before {
                lane[before - 1 - step] = lane[before + reflect(step, self.rows)];
            }
        }
    }

    /// Ends the segment, which makes its last windows ready.
    pub(crate) fn end_segment(&mut self) {
        self.ended = true;
        let Geometry { length, after, .. } = self.geometry;
        if self.rows < length {
            return;
        }
        // So short a segment has not had its start mirrored by `push`.
        if self.rows < self.rows_for_first_window() {
            self.mirror_start();
        }
        let end = self.used();
        let kept = self.rows.min(self.geometry.reach());
        for lane in self.lanes.chunks_exact_mut(self.capacity) {
            for step in 0..after {
                lane[end + step] = lane[end - 1 - reflect(step, kept)];
            }
        }
    }

    pub(crate) fn start_segment(&mut self) {
        self.base = 0;
        self.rows = 0;
        self.taken = 0;
        self.ended = false;
    }

    /// Gives the indices of the next windows that have all their samples, at most `most`, and marks
    /// them as taken. They can be viewed until the next push.
    pub(crate) fn take_ready(&mut self, most: usize) -> Range<usize> {
        let Geometry { length, hop, .. } = self.geometry;
        let needed = if self.ended { length } else { self.rows_for_first_window() };
        let ready = self.rows.checked_sub(needed).map_or(0, |spare| spare / hop + 1);
        let first = self.taken;
        self.taken = ready.min(first + most);
        first..self.taken
    }

    /// For each window from `first` on, the `length` samples from `offset` after its start.
    pub(crate) fn view<'a>(
        &'a self,
        first: usize,
        offset: isize,
        length: usize,
        channels: &'a [usize],
    ) -> Windows<'a> {
        let Geometry { hop, before, .. } = self.geometry;
        let start = (before + first * hop).saturating_add_signed(offset) - self.base;
        let samples = &self.lanes[start..];
        Windows { samples, channel_stride: self.capacity, channels, hop, length }
    }

    /// Whether a value in the window was filled in.
    pub(crate) fn has_filled(&self, window: usize) -> bool {
        let lane = [self.lanes.len() / self.capacity - 1];
        self.view(window, 0, self.geometry.length, &lane).get(0, 0).contains(&1.0)
    }
}

/// The position, among `len` samples, of sample `step` of their endless mirrored repetition.
fn reflect(step: usize, len: usize) -> usize {
    let phase = step % (2 * len);
    phase.min(2 * len - 1 - phase)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::data::Time;

    fn spans(geometry: Geometry, rows: usize, take_every: usize) -> Vec<Vec<f64>> {
        let (mut buffer, mut spans) = (WindowBuffer::new(geometry, 1, 2), Vec::new());
        let mut take = |buffer: &mut WindowBuffer| {
            for window in buffer.take_ready(usize::MAX / 2) {
                let view = buffer.view(window, -(geometry.before as isize), geometry.reach(), &[0]);
                spans.push(view.get(0, 0).to_vec());
            }
        };
        for row in 0..rows {
            buffer.make_room();
            buffer.push(RowSlice {
                width: 1,
                times: &[Time::ZERO],
                filled: &[false],
                values: &[row as f64],
            });
            if buffer.is_full() || row % take_every == 0 {
                take(&mut buffer);
            }
        }
        buffer.end_segment();
        take(&mut buffer);
        spans
    }

    #[test]
    fn the_ends_are_mirrored() {
        let geometry = Geometry { length: 2, hop: 2, before: 2, after: 2 };
        assert_eq!(spans(geometry, 4, 1), [[1., 0., 0., 1., 2., 3.], [0., 1., 2., 3., 3., 2.]]);
    }

    proptest! {
        #![proptest_config(crate::support::testing::seeded(300))]

        #[test]
        fn windows_hold_their_samples_whenever_they_are_taken(
            (length, hop, before, after) in (1..9usize, 1..30usize, 0..20usize, 0..20usize),
            rows in 0..400usize,
        ) {
            let geometry = Geometry { length, hop, before, after };
            let eager = spans(geometry, rows, 1);
            prop_assert_eq!(&eager, &spans(geometry, rows, 1000));
            prop_assert_eq!(eager.len(), (0..rows).step_by(hop).filter(|at| at + length <= rows).count());
            for (window, span) in eager.iter().enumerate() {
                for (at, &value) in span.iter().enumerate() {
                    let row = (window * hop + at).checked_sub(before).filter(|&row| row < rows);
                    prop_assert!(row.is_none_or(|row| value == row as f64));
                }
            }
        }
    }
}
