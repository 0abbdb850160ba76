//! Finds chosen ranks in several series at once, with Batcher's sorting network.
//!
//! A network compares the same positions whatever the values, so each series takes one lane of a
//! vector register, and no branch depends on the data.

use std::array::from_fn;
use std::iter::successors;

use pulp::Simd;

pub(super) const LANES: usize = 8;
/// A longer series would leave the cache, and is sorted on its own.
const LONGEST: usize = 2048;

/// One value of each series, on a cache line of its own.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct LaneValues(pub(super) [f64; LANES]);

#[derive(Default)]
pub(super) struct RankingBuffers {
    ranked: Vec<LaneValues>,
    /// A series that is too long for the network.
    alone: Vec<f64>,
}

pub(super) struct Ranking {
    length: usize,
    /// The network: each step puts the values at two positions in order.
    pairs: Vec<[u16; 2]>,
}

impl Ranking {
    /// For series of `length` values, of which only the `wanted` ranks will be read.
    pub(super) fn new(length: usize, wanted: impl Iterator<Item = usize>) -> Self {
        let mut pairs = if length <= LONGEST { merge_exchange(length) } else { Vec::new() };
        let mut matters = vec![false; length];
        for rank in wanted {
            matters[rank] = true;
        }
        // Going backwards, a comparison is needed if either of its results matters, and then both
        // of its inputs matter. The others are dropped.
        pairs.reverse();
        pairs.retain(|pair| {
            let [low, high] = pair.map(usize::from);
            let is_needed = matters[low] || matters[high];
            matters[low] = is_needed;
            matters[high] = is_needed;
            is_needed
        });
        pairs.reverse();
        Self { length, pairs }
    }

    /// The values by rank of the `series`, which hold no NaN.
    #[inline(always)]
    pub(super) fn apply<'a, S: Simd>(
        &self,
        simd: S,
        series: [&[f64]; LANES],
        RankingBuffers { ranked, alone }: &'a mut RankingBuffers,
    ) -> &'a [LaneValues] {
        ranked.resize(self.length, LaneValues::default());
        let ranked = &mut ranked[..];
        if self.length > LONGEST {
            for (lane, values) in series.into_iter().enumerate() {
                // A spare lane repeats the series before it, which is sorted already.
                if lane == 0 || !std::ptr::eq(values, series[lane - 1]) {
                    values.clone_into(alone);
                    alone.sort_unstable_by(f64::total_cmp);
                }
                for (LaneValues(values), &value) in ranked.iter_mut().zip(&*alone) {
                    values[lane] = value;
                }
            }
            return ranked;
        }
        for (at, LaneValues(values)) in ranked.iter_mut().enumerate() {
            *values = from_fn(|lane| series[lane][at]);
        }
        for &[low, high] in &self.pairs {
            let low = usize::from(low);
            let high = usize::from(high);
            let mut lows = ranked[low];
            let mut highs = ranked[high];
            let (low_registers, _) = S::as_mut_simd_f64s(&mut lows.0);
            let (high_registers, _) = S::as_mut_simd_f64s(&mut highs.0);
            for (a, b) in low_registers.iter_mut().zip(high_registers) {
                (*a, *b) = (simd.min_f64s(*a, *b), simd.max_f64s(*b, *a));
            }
            ranked[low] = lows;
            ranked[high] = highs;
        }
        ranked
    }
}

/// The comparisons that sort `length` values: runs of 1, 2, 4 and so on are merged in pairs.
fn merge_exchange(length: usize) -> Vec<[u16; 2]> {
    let mut pairs = Vec::new();
    for run in successors(Some(1), |run| Some(2 * run)).take_while(|&run| run < length) {
        for gap in successors(Some(run), |&gap| (gap > 1).then_some(gap / 2)) {
            for low in 0..length - gap {
                let high = low + gap;
                let is_in_one_merge = low / (2 * run) == high / (2 * run);
                // A merge first compares its two runs, and then each odd block of `gap` values
                // with the block after it.
                let is_in_even_block = low / gap % 2 == 0;
                let is_due = if gap == run { is_in_even_block } else { !is_in_even_block };
                if is_in_one_merge && is_due {
                    pairs.push([low as u16, high as u16]);
                }
            }
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_wanted_ranks_are_those_of_a_plain_sort() {
        let (mut rng, mut buffers) = (ChaCha8Rng::seed_from_u64(0), RankingBuffers::default());
        for length in (1..140).chain([777, LONGEST, LONGEST + 1]) {
            let wanted: Vec<usize> = (0..3).map(|_| rng.random_range(0..length)).collect();
            let mut values: Vec<f64> =
                (0..LANES * length).map(|_| rng.random_range(-99..99).into()).collect();
            let series = from_fn(|lane| &values[lane * length..][..length]);
            let ranking = Ranking::new(length, wanted.iter().copied());
            let ranked = ranking.apply(pulp::Scalar::new(), series, &mut buffers);
            for (lane, series) in values.chunks_mut(length).enumerate() {
                series.sort_by(f64::total_cmp);
                assert!(
                    wanted.iter().all(|&rank| ranked[rank].0[lane] == series[rank]),
                    "{length}"
                );
            }
        }
    }
}
