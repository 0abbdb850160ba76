//! Exact nearest neighbours, screened in single precision.
//!
//! For a centred query q and example y, half the squared distance is |q|²/2 + |y|²/2 - q·y. Over d
//! features, rounding the inputs and the sum moves it by less than (d + 3) u (|q|² + |y|²), u being
//! 2⁻²⁴. Twice that is taken off, which leaves a lower bound. Only an example whose bound does not
//! exceed the k-th distance so far is measured in double precision, so the screen never changes
//! the result.

use pulp::{Arch, Simd, WithSimd};

use crate::support::matrix::sums::{squared_distance, sum_of};
use crate::support::matrix::{bounded, mean_row};
use crate::support::scratch::zeroed;

/// Examples per panel and queries per tile. Their sums fill twelve AVX-512 registers. Narrower
/// registers take half a tile at a time.
const PANEL: usize = 16;
const TILE: usize = 12;
const HALF_TILE: usize = TILE / 2;
/// If fewer queries than this are left after the whole tiles, they are screened one by one.
/// Otherwise they are padded to one more tile.
const LEAST_TILE: usize = 3;
/// Covers what underflows in single precision.
const UNDERFLOW: f64 = 1e-30;
/// A query with a larger squared norm could overflow, and is not screened.
const LARGEST_NORM: f64 = 1e30;

/// One value of each example in a panel, on a cache line of its own.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct PanelValues([f32; PANEL]);

/// The examples, centred and scaled into -1..1.
pub(super) struct Index {
    centre: Vec<f64>,
    scale: f64,
    /// Each panel holds its examples' [norm terms](Self::norm_term), then their features.
    panels: Vec<PanelValues>,
}

impl Index {
    /// `rows` are at least one, of bounded values.
    pub(super) fn new(rows: &[f64], width: usize) -> Self {
        let centre = mean_row(rows.chunks_exact(width).map(|row| (row, 1.0)));
        let offsets = rows.iter().zip(centre.iter().cycle()).map(|(value, mean)| value - mean);
        let scale = offsets.map(f64::abs).fold(1e-100, f64::max).recip();
        let panels =
            vec![PanelValues([0.0; PANEL]); (rows.len() / width).div_ceil(PANEL) * (width + 1)];
        let mut index = Self { centre, scale, panels };
        let mut scaled = Vec::new();
        for (example, row) in rows.chunks_exact(width).enumerate() {
            let term = index.norm_term(row, &mut scaled);
            let panel = &mut index.panels[example / PANEL * (width + 1)..];
            for (PanelValues(values), &value) in panel.iter_mut().zip([term].iter().chain(&scaled))
            {
                values[example % PANEL] = value as f32;
            }
        }
        index
    }

    /// Centres and scales `row` into `scaled`. Gives the row's term of the lower bound: half its
    /// squared norm, less its part of the margin for rounding.
    fn norm_term(&self, row: &[f64], scaled: &mut Vec<f64>) -> f64 {
        scaled.clear();
        scaled
            .extend(row.iter().zip(&self.centre).map(|(value, mean)| (value - mean) * self.scale));
        let margin = (row.len() + 3) as f64 * f64::from(f32::EPSILON);
        sum_of(scaled, |value| value * value) * (0.5 - margin)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Neighbour {
    pub(super) example: usize,
    squared_distance: f64,
}

impl Default for Neighbour {
    fn default() -> Self {
        Self { example: 0, squared_distance: f64::INFINITY }
    }
}

/// The working memory for a block of queries.
#[derive(Default)]
pub(super) struct NeighbourSearch {
    /// Minus the scaled queries: whole tiles, feature by feature, then the others one by one.
    packed: Vec<f32>,
    scaled: Vec<f64>,
    states: QueryStates,
}

/// What is known about each query of a block.
#[derive(Default)]
struct QueryStates {
    queries: Vec<f64>,
    norm_terms: Vec<f64>,
    /// For each query, the screened value above which an example cannot be among the nearest.
    limits: Vec<f32>,
    /// For each query, its `k` nearest examples so far.
    nearest: Vec<Neighbour>,
}

impl QueryStates {
    /// Starts on `count` queries, which are padded to `padded`.
    fn reset(&mut self, queries: &[f64], count: usize, padded: usize, k: usize) {
        self.queries.clear();
        self.queries.extend(queries.iter().map(|&value| bounded(value)));
        // At first every example passes a real query's screen. None ever passes the padding's.
        let (limits, padding) = zeroed(&mut self.limits, padded).split_at_mut(count);
        limits.fill(f32::INFINITY);
        padding.fill(f32::NEG_INFINITY);
        zeroed(&mut self.nearest, count * k);
        zeroed(&mut self.norm_terms, count).fill(f64::NEG_INFINITY);
    }
}

impl NeighbourSearch {
    /// The most queries that should share one pass over the examples.
    pub(super) const BLOCK: usize = 32 * TILE;

    /// Each query's `k` nearest of the `rows` in `index`: nearest first, and of equals the
    /// earliest.
    pub(super) fn run(
        &mut self,
        index: &Index,
        rows: &[f64],
        queries: &[f64],
        k: usize,
    ) -> &[Neighbour] {
        let count = queries.len() / index.centre.len();
        // The queries in whole tiles. This exceeds `count` if the last tile is padded.
        let tiled = (count + TILE - LEAST_TILE) / TILE * TILE;
        self.states.reset(queries, count, count.max(tiled), k);
        self.pack_queries(index, tiled);
        Arch::new().dispatch(Scan {
            index,
            rows,
            k,
            packed: &self.packed,
            states: &mut self.states,
        });
        &self.states.nearest
    }

    /// Scales the queries, notes their norm terms, and lays them out for the screen. The first
    /// `tiled` lie in tiles.
    fn pack_queries(&mut self, index: &Index, tiled: usize) {
        let width = index.centre.len();
        let packed = zeroed(&mut self.packed, self.states.limits.len() * width);
        for (at, query) in self.states.queries.chunks_exact(width).enumerate() {
            let term = index.norm_term(query, &mut self.scaled);
            // A query above the limit keeps a term of minus infinity, so every example passes its
            // screen.
            if term <= LARGEST_NORM {
                self.states.norm_terms[at] = term;
                let tile = if at < tiled { TILE } else { 1 };
                let lane = at % tile;
                let cells = packed[(at - lane) * width + lane..].iter_mut().step_by(tile);
                for (cell, &value) in cells.zip(&self.scaled) {
                    *cell = -value as f32;
                }
            }
        }
    }
}

/// One pass of a block of queries over all examples.
struct Scan<'a> {
    index: &'a Index,
    rows: &'a [f64],
    k: usize,
    packed: &'a [f32],
    states: &'a mut QueryStates,
}

impl WithSimd for Scan<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let width = self.index.centre.len();
        let count = self.states.limits.len();
        let tiled = count - count % TILE;
        for (at, panel) in self.index.panels.chunks_exact(width + 1).enumerate() {
            if S::F32_LANES >= PANEL {
                for query in (0..tiled).step_by(TILE) {
                    self.screen::<S, TILE, TILE>(simd, panel, at * PANEL, query);
                }
            } else {
                for query in (0..tiled).step_by(HALF_TILE) {
                    self.screen::<S, HALF_TILE, TILE>(simd, panel, at * PANEL, query);
                }
            }
            for query in tiled..count {
                self.screen::<S, 1, 1>(simd, panel, at * PANEL, query);
            }
        }
    }
}

impl Scan<'_> {
    /// Screens the panel that starts at `example` for the `N` queries from `query` on, which lie
    /// in a tile of `PACKED`.
    #[inline(always)]
    fn screen<S: Simd, const N: usize, const PACKED: usize>(
        &mut self,
        simd: S,
        panel: &[PanelValues],
        example: usize,
        query: usize,
    ) {
        let width = panel.len() - 1;
        // The tile's queries before these. The `min` changes nothing, but bounds the slices below.
        let skipped = (query % PACKED).min(PACKED - N);
        let tile = &self.packed[(query - skipped) * width..][..PACKED * width];
        let tile = tile.as_chunks::<PACKED>().0;
        // Each sum starts as its example's norm term, and the packed queries are negated.
        let mut sums = [panel[0].0; N];
        for (lanes, values) in panel[1..].iter().zip(tile) {
            for (sums, &value) in sums.iter_mut().zip(&values[skipped..][..N]) {
                let (sums, _) = S::as_mut_simd_f32s(sums);
                let value = simd.splat_f32s(value);
                for (sum, &feature) in sums.iter_mut().zip(S::as_simd_f32s(&lanes.0).0) {
                    *sum = simd.mul_add_e_f32s(feature, value, *sum);
                }
            }
        }
        for (query, sums) in (query..).zip(sums) {
            let limit = self.states.limits[query];
            if sums.iter().fold(false, |any, &sum| any | (sum <= limit)) {
                self.measure(query, example, sums);
            }
        }
    }

    /// Measures those of a panel's examples that pass the screen, and keeps the nearest.
    #[cold]
    fn measure(&mut self, query: usize, first: usize, screened: [f32; PANEL]) {
        let QueryStates { queries, norm_terms, limits, nearest } = &mut *self.states;
        let width = self.index.centre.len();
        let k = self.k;
        let nearest = &mut nearest[query * k..][..k];
        let rows = self.rows[first * width..].chunks_exact(width).zip(first..);
        for ((row, example), screened) in rows.zip(screened) {
            if screened > limits[query] {
                continue;
            }
            let squared_distance = squared_distance(row, &queries[query * width..]);
            let rank = nearest.partition_point(|other| other.squared_distance <= squared_distance);
            if rank < k {
                nearest.copy_within(rank..k - 1, rank + 1);
                nearest[rank] = Neighbour { example, squared_distance };
                // The new k-th distance tightens the screen. The limit is rounded up, to be safe.
                let half = 0.5 * nearest[k - 1].squared_distance * self.index.scale.powi(2);
                limits[query] = ((half - norm_terms[query] + UNDERFLOW) as f32).next_up();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::support::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        /// Two far clusters, each tighter than single precision can resolve, with exact ties.
        #[test]
        fn the_screen_never_changes_the_neighbours(
            (seed, width, count, k) in (any::<u64>(), 1..40usize, 5..90usize, 1..5usize),
            (size, tightness, stray) in (-120..90i32, 0..12i32, 0..60i32),
        ) {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let mut draw = |count: usize| -> Vec<f64> {
                let value = |at: usize| {
                    let noise = f64::from(rng.random_range(0..4)) * 0.1f64.powi(tightness);
                    ((at / width % 2) as f64 + noise) * 10f64.powi(size)
                };
                (0..count * width).map(value).collect()
            };
            let (rows, mut queries) = (draw(count), draw(1 + count % 30));
            queries[0] = bounded(queries[0] * 10f64.powi(stray));
            let mut search = NeighbourSearch::default();
            let found = search.run(&Index::new(&rows, width), &rows, &queries, k);
            for (query, found) in queries.chunks(width).zip(found.chunks(k)) {
                let measure = |(example, row)| {
                    Neighbour { example, squared_distance: squared_distance(row, query) }
                };
                let mut all: Vec<_> = rows.chunks(width).enumerate().map(measure).collect();
                all.sort_by(|a, b| a.squared_distance.total_cmp(&b.squared_distance));
                prop_assert_eq!(found, &all[..k]);
            }
        }
    }
}
