//! Rows on their way from one signal stage to the next.

use std::ops::Range;

use crate::data::Time;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    pub(crate) time: Time,
    pub(crate) values: &'a [f64],
    /// Whether any value stands in for a missing one.
    pub(crate) filled: bool,
}

/// Consecutive rows of one segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RowSlice<'a> {
    pub(crate) width: usize,
    pub(crate) times: &'a [Time],
    pub(crate) filled: &'a [bool],
    pub(crate) values: &'a [f64],
}

impl<'a> RowSlice<'a> {
    pub(crate) fn len(self) -> usize {
        self.times.len()
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> Row<'a> {
        let values = &self.values[index * self.width..][..self.width];
        Row { time: self.times[index], filled: self.filled[index], values }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Row<'a>> {
        (0..self.len()).map(move |index| self.get(index))
    }

    pub(crate) fn part(self, range: Range<usize>) -> Self {
        Self {
            width: self.width,
            values: &self.values[range.start * self.width..range.end * self.width],
            times: &self.times[range.clone()],
            filled: &self.filled[range],
        }
    }
}

/// What one stage hands to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item<'a> {
    /// At least one row.
    Rows(RowSlice<'a>),
    /// The end of an unbroken segment: a long gap, or the recording's end.
    Split,
}

/// A queue of rows that reuses its memory.
#[derive(Debug)]
pub(crate) struct RowQueue {
    width: usize,
    /// How many of the stored rows have left the queue.
    head: usize,
    times: Vec<Time>,
    filled: Vec<bool>,
    values: Vec<f64>,
}

impl RowQueue {
    pub(crate) fn new(width: usize) -> Self {
        Self { width, head: 0, times: Vec::new(), filled: Vec::new(), values: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.times.len() - self.head
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn time(&self, index: usize) -> Time {
        self.times[self.head + index]
    }

    /// All stored rows, with those that have left the queue.
    fn stored(&self) -> RowSlice<'_> {
        RowSlice {
            width: self.width,
            times: &self.times,
            filled: &self.filled,
            values: &self.values,
        }
    }

    pub(crate) fn get(&self, index: usize) -> Row<'_> {
        self.stored().get(self.head + index)
    }

    pub(crate) fn part(&self, range: Range<usize>) -> RowSlice<'_> {
        self.stored().part(self.head + range.start..self.head + range.end)
    }

    pub(crate) fn values_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.values[(self.head + index) * self.width..][..self.width]
    }

    pub(crate) fn push(&mut self, row: Row<'_>) {
        self.times.push(row.time);
        self.filled.push(row.filled);
        self.values.extend_from_slice(row.values);
    }

    pub(crate) fn extend(&mut self, rows: RowSlice<'_>) {
        self.times.extend_from_slice(rows.times);
        self.filled.extend_from_slice(rows.filled);
        self.values.extend_from_slice(rows.values);
    }

    pub(crate) fn drop_front(&mut self, count: usize) {
        self.head += count;
        // Moving the rest only once as many rows have left keeps the cost per row constant.
        if self.head >= self.len().max(16) {
            self.times.drain(..self.head);
            self.filled.drain(..self.head);
            self.values.drain(..self.head * self.width);
            self.head = 0;
        }
    }

    pub(crate) fn clear(&mut self) {
        self.head = 0;
        self.times.clear();
        self.filled.clear();
        self.values.clear();
    }
}

/// What a stage puts out for one block of input.
#[derive(Debug)]
pub(crate) struct RowBlock {
    rows: RowQueue,
    /// For each split, the number of rows before it.
    splits: Vec<usize>,
}

impl RowBlock {
    pub(crate) fn new(width: usize) -> Self {
        Self { rows: RowQueue::new(width), splits: Vec::with_capacity(4) }
    }

    pub(crate) fn push(&mut self, row: Row<'_>) {
        self.rows.push(row);
    }

    pub(crate) fn extend(&mut self, rows: RowSlice<'_>) {
        self.rows.extend(rows);
    }

    /// Adds a row of zeros for each time, for the caller to fill.
    pub(crate) fn extend_blank(&mut self, times: &[Time], filled: bool) -> &mut [f64] {
        let rows = &mut self.rows;
        let start = rows.values.len();
        rows.times.extend_from_slice(times);
        rows.filled.resize(rows.times.len(), filled);
        rows.values.resize(rows.times.len() * rows.width, 0.0);
        &mut rows.values[start..]
    }

    pub(crate) fn split(&mut self) {
        self.splits.push(self.rows.len());
    }

    pub(crate) fn clear(&mut self) {
        self.rows.clear();
        self.splits.clear();
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = Item<'_>> {
        let mut start = 0;
        let mut splits = self.splits.iter().copied().peekable();
        std::iter::from_fn(move || {
            if splits.next_if_eq(&start).is_some() {
                return Some(Item::Split);
            }
            let run = start..splits.peek().copied().unwrap_or(self.rows.len());
            start = run.end;
            (!run.is_empty()).then(|| Item::Rows(self.rows.part(run)))
        })
    }
}

/// One step of the signal path. What it does is defined one row at a time, so chunking cannot
/// change its output.
pub(crate) trait Stage {
    fn row(&mut self, row: Row<'_>, out: &mut RowBlock);

    /// A short cut for rows that need no work. It does exactly what [`Self::row`] would do to each,
    /// or else nothing and returns false.
    fn try_short_cut(&mut self, rows: RowSlice<'_>, out: &mut RowBlock) -> bool;

    /// Puts out what is held back, then a split, and gets ready for a new segment.
    fn split(&mut self, out: &mut RowBlock);

    fn process(&mut self, input: &RowBlock, out: &mut RowBlock) {
        out.clear();
        for item in input.items() {
            match item {
                Item::Rows(rows) => {
                    if !self.try_short_cut(rows, out) {
                        rows.iter().for_each(|row| self.row(row, out));
                    }
                }
                Item::Split => self.split(out),
            }
        }
    }
}

/// Runs `stage` over one channel, and gives each output segment's times and values.
#[cfg(test)]
pub(crate) fn run_stage(
    stage: &mut dyn Stage,
    samples: impl IntoIterator<Item = (f64, f64)>,
) -> Vec<Vec<(f64, f64)>> {
    let mut out = RowBlock::new(1);
    for (time, value) in samples {
        let time = Time::from_seconds(time).unwrap();
        stage.row(Row { time, values: &[value], filled: false }, &mut out);
    }
    stage.split(&mut out);
    let mut segments = vec![Vec::new()];
    for item in out.items() {
        match item {
            Item::Rows(rows) => {
                let samples = rows.iter().map(|row| (row.time.seconds(), row.values[0]));
                segments.last_mut().unwrap().extend(samples);
            }
            Item::Split => segments.push(Vec::new()),
        }
    }
    segments.retain(|segment| !segment.is_empty());
    segments
}
