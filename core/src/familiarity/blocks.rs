//! Cuts rows into blocks, and reduces each block to a few numbers.

use std::collections::BTreeMap;

const BLOCK_SECONDS: f64 = 2.0;
/// Faster signals, such as sound, are thinned to about this rate, which keeps their mean and
/// spread.
const FASTEST_RATE: f64 = 100.0;
const FEWEST_ROWS: usize = 4;
/// Larger values are cut to this size, so that they stay finite as `f32`.
pub(super) const LARGEST_VALUE: f32 = 1e30;

/// One channel over one block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub(super) mean: f32,
    /// The standard deviation.
    pub(super) spread: f32,
    /// The mean of the second half minus that of the first.
    pub(super) rise: f32,
}

impl Summary {
    /// The summary of each channel of a block's `rows`.
    fn of_rows(rows: &[f64], width: usize) -> impl Iterator<Item = Self> {
        let count = rows.len() / width;
        let half = count / 2;
        let narrowed = |value: f64| match value as f32 {
            value if value.is_nan() => LARGEST_VALUE,
            value => value.clamp(-LARGEST_VALUE, LARGEST_VALUE),
        };
        (0..width).map(move |channel| {
            let values = || rows.chunks_exact(width).map(|row| row[channel]);
            let first: f64 = values().take(half).sum();
            let second: f64 = values().skip(half).sum();
            let mean = (first + second) / count as f64;
            let squares: f64 = values().map(|value| (value - mean) * (value - mean)).sum();
            Self {
                mean: narrowed(mean),
                spread: narrowed((squares / count as f64).sqrt()),
                rise: narrowed(second / (count - half) as f64 - first / half as f64),
            }
        })
    }
}

/// Blocks, each with one summary per channel.
#[derive(Clone)]
pub(crate) struct Blocks {
    width: usize,
    pub(super) summaries: Vec<Summary>,
}

impl Blocks {
    pub(super) fn with_capacity(width: usize, blocks: usize) -> Self {
        Self { width, summaries: Vec::with_capacity(width * blocks) }
    }

    /// The most blocks of `width` channels that a sketch holds, which bounds its size.
    pub(super) fn most_in_sketch(width: usize) -> usize {
        ((1 << 15) / width).clamp(32, 1024)
    }

    pub(super) fn len(&self) -> usize {
        self.summaries.len() / self.width
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[Summary]> + Clone {
        self.summaries.chunks_exact(self.width)
    }

    pub(super) fn push_rows(&mut self, rows: &[f64]) {
        self.summaries.extend(Summary::of_rows(rows, self.width));
    }

    /// Keeps the first block, the third, and so on.
    pub(super) fn halve(&mut self) {
        let kept = self.len().div_ceil(2);
        for block in 1..kept {
            let from = 2 * block * self.width;
            self.summaries.copy_within(from..from + self.width, block * self.width);
        }
        self.summaries.truncate(kept * self.width);
    }
}

/// At most `most` of `items`, evenly spaced.
pub(super) fn thinned<T>(
    items: impl Iterator<Item = T> + Clone,
    most: usize,
) -> impl Iterator<Item = T> + Clone {
    let step = items.clone().count().div_ceil(most).max(1);
    items.step_by(step)
}

/// Gathers rows on an even grid into blocks. It does not allocate.
pub(crate) struct BlockCutter {
    width: usize,
    /// Of every so many rows, one is used.
    step: usize,
    /// How many rows are to be passed over before the next one is used.
    to_skip: usize,
    block_rows: usize,
    block_seconds: f64,
    rows: Vec<f64>,
    segment_has_block: bool,
}

impl BlockCutter {
    pub(crate) fn new(width: usize, rate: f64) -> Self {
        let step = ((rate / FASTEST_RATE) as usize).max(1);
        let block_rows = ((BLOCK_SECONDS * rate / step as f64).round() as usize).max(FEWEST_ROWS);
        Self {
            width,
            step,
            to_skip: 0,
            block_rows,
            block_seconds: (block_rows * step) as f64 / rate,
            rows: Vec::with_capacity(block_rows * width),
            segment_has_block: false,
        }
    }

    pub(crate) fn block_seconds(&self) -> f64 {
        self.block_seconds
    }

    /// Takes a segment's next rows, and hands `take` the rows of each block that they complete.
    pub(crate) fn push(&mut self, values: &[f64], mut take: impl FnMut(&[f64])) {
        let mut start = self.to_skip * self.width;
        while start < values.len() {
            let missing = self.block_rows * self.width - self.rows.len();
            let length =
                if self.step == 1 { missing.min(values.len() - start) } else { self.width };
            self.rows.extend_from_slice(&values[start..start + length]);
            start += length * self.step;
            if length == missing {
                take(&self.rows);
                self.rows.clear();
                self.segment_has_block = true;
            }
        }
        self.to_skip = if start == values.len() { 0 } else { (start - values.len()) / self.width };
    }

    /// Drops the rows that fill no block, unless they are all that a short clip has.
    pub(crate) fn end_segment(&mut self, mut take: impl FnMut(&[f64])) {
        let fewest = FEWEST_ROWS.max(self.block_rows / 4);
        if !self.segment_has_block && self.rows.len() >= fewest * self.width {
            take(&self.rows);
        }
        self.rows.clear();
        self.to_skip = 0;
        self.segment_has_block = false;
    }
}

/// A random sample of bounded size: the blocks that drew the lowest lots. It does not depend on the
/// order in which they are offered.
pub(crate) struct BlockSample {
    width: usize,
    /// By their lot's bits, which sort as the lots do, and then by their place in the data.
    lowest: BTreeMap<(u64, [usize; 2]), Vec<Summary>>,
}

impl BlockSample {
    pub(crate) fn new(width: usize) -> Self {
        Self { width, lowest: BTreeMap::new() }
    }

    /// Offers a block's `rows`. Its `lot` is not negative, and no other block has its `place`.
    pub(crate) fn offer(&mut self, lot: f64, place: [usize; 2], rows: &[f64]) {
        let key = (lot.to_bits(), place);
        if self.lowest.len() == Blocks::most_in_sketch(self.width) {
            if self.lowest.last_key_value().is_some_and(|(highest, _)| *highest < key) {
                return;
            }
            self.lowest.pop_last();
        }
        self.lowest.insert(key, Summary::of_rows(rows, self.width).collect());
    }

    pub(super) fn into_blocks(self) -> Blocks {
        Blocks { width: self.width, summaries: self.lowest.into_values().flatten().collect() }
    }
}
