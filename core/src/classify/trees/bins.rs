//! Features as bytes, so that growing a tree counts and never sorts.

use rayon::prelude::*;

pub(super) const MOST_BINS: usize = 256;
/// The quantiles come from at most this many rows.
const SAMPLED_ROWS: usize = 4096;
/// Features binned in one pass over the rows: one cache line of each row.
const FEATURES_PER_PASS: usize = 8;

/// The edges between a feature's bins, padded with infinity. Bin `b` holds values up to edge `b`.
type Edges = [f64; MOST_BINS];

/// Each row's quantile bin, feature by feature.
pub(crate) struct Bins {
    rows: usize,
    codes: Vec<u8>,
    edges: Vec<Edges>,
}

impl Bins {
    pub(crate) fn new(rows: &[&[f64]], features: usize) -> Self {
        let mut codes = vec![0; rows.len() * features];
        let mut edges = vec![[f64::INFINITY; MOST_BINS]; features];
        let code_parts = codes.par_chunks_mut(rows.len() * FEATURES_PER_PASS);
        let passes = code_parts.zip(edges.par_chunks_mut(FEATURES_PER_PASS)).enumerate();
        passes.for_each(|(pass, (codes, edges))| {
            bin_features(rows, pass * FEATURES_PER_PASS, codes, edges);
        });
        Self { rows: rows.len(), codes, edges }
    }

    pub(super) fn features(&self) -> usize {
        self.edges.len()
    }

    pub(super) fn column(&self, feature: usize) -> &[u8] {
        &self.codes[feature * self.rows..][..self.rows]
    }

    /// The largest value of `bin`.
    pub(super) fn edge(&self, feature: usize, bin: u8) -> f64 {
        self.edges[feature][usize::from(bin)]
    }
}

/// Fills in the `edges` and `codes` of the features from `first` on.
fn bin_features(rows: &[&[f64]], first: usize, codes: &mut [u8], edges: &mut [Edges]) {
    for (offset, edges) in edges.iter_mut().enumerate() {
        let sampled = rows.iter().step_by(rows.len().div_ceil(SAMPLED_ROWS));
        find_edges(sampled.map(|row| row[first + offset]).collect(), edges);
    }
    for (at, row) in rows.iter().enumerate() {
        for (offset, edges) in edges.iter().enumerate() {
            codes[offset * rows.len() + at] = bin_of(edges, row[first + offset]);
        }
    }
}

/// A binary search without branches.
fn bin_of(edges: &Edges, value: f64) -> u8 {
    let mut bin = 0u8;
    for step in [128, 64, 32, 16, 8, 4, 2, 1] {
        bin += step * u8::from(value > edges[usize::from(bin + (step - 1))]);
    }
    bin
}

/// Gives each distinct value its own bin if there are few enough. Otherwise each bin takes an equal
/// share of the values that are left.
fn find_edges(mut values: Vec<f64>, edges: &mut Edges) {
    values.sort_unstable_by(f64::total_cmp);
    let mut changes_left = values.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let mut used = 0;
    let mut bin_start = 0;
    for at in 1..values.len() {
        let bins_left = MOST_BINS - used;
        if values[at - 1] >= values[at] || bins_left == 1 {
            continue;
        }
        let all_changes_fit = changes_left < bins_left;
        let bin_is_full = (at - bin_start) * bins_left >= values.len() - bin_start;
        if all_changes_fit || bin_is_full {
            edges[used] = edge_between(values[at - 1], values[at]);
            used += 1;
            bin_start = at;
        }
        changes_left -= 1;
    }
}

/// About the middle of two values, or `low` if no number lies between them.
fn edge_between(low: f64, high: f64) -> f64 {
    // An edge that fits a float takes half the room in the model file.
    let middle = low.midpoint(high);
    let candidates = [f64::from(middle as f32), middle];
    candidates.into_iter().find(|&edge| low < edge && edge < high).unwrap_or(low)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn binned(values: &[f64]) -> Bins {
        Bins::new(&values.chunks(1).collect::<Vec<_>>(), 1)
    }

    #[test]
    fn few_values_each_get_a_bin_even_under_a_large_offset() {
        let bins = binned(&[1e12 + 2.0, 1e12, 1e12 + 1.0, 1e12]);
        assert_eq!(bins.column(0), [2, 0, 1, 0]);
        assert_eq!(bins.edge(0, 0), 1e12 + 0.5);
    }

    #[test]
    fn many_values_share_all_bins_and_agree_with_the_edges() {
        let values: Vec<f64> = (0..3000).map(|at| f64::from(at).powi(3)).collect();
        let bins = binned(&values);
        assert_eq!(bins.column(0).last(), Some(&255));
        for (&value, &bin) in values.iter().zip(bins.column(0)) {
            assert!(value <= bins.edge(0, bin) && (bin == 0 || value > bins.edge(0, bin - 1)));
        }
    }
}
