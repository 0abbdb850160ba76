//! How far a point lies from the training data's.

/// Points are stored side by side in batches of this size, so that vector registers compare them.
const LANES: usize = 16;
const HIGHEST_RANK: usize = 8;

pub(super) struct Neighbours<const D: usize> {
    batches: Vec<[[f32; LANES]; D]>,
    /// Which neighbour counts, from 0 for the nearest. A few stray training blocks, such as those
    /// of a sensor being put on, must not make a place familiar.
    rank: usize,
}

impl<const D: usize> Neighbours<D> {
    pub(super) fn new(points: &[[f32; D]]) -> Self {
        let batch = |points: &[[f32; D]]| {
            std::array::from_fn(|axis| {
                std::array::from_fn(|lane| points.get(lane).map_or(f32::INFINITY, |it| it[axis]))
            })
        };
        let rank = (points.len() / 120).clamp(1, HIGHEST_RANK) - 1;
        Self { batches: points.chunks(LANES).map(batch).collect(), rank }
    }

    /// From 0 among the training points to 1, which stands for any distance of 1 or more.
    pub(super) fn distance(&self, point: [f32; D]) -> f64 {
        let mut nearest = [1.0f32; HIGHEST_RANK];
        let nearest = &mut nearest[..=self.rank];
        for batch in &self.batches {
            let mut squares = [0.0f32; LANES];
            for (column, coordinate) in batch.iter().zip(point) {
                for (square, value) in squares.iter_mut().zip(column) {
                    *square += (value - coordinate) * (value - coordinate);
                }
            }
            let bound = nearest[self.rank];
            if !squares.iter().fold(false, |any, &square| any | (square < bound)) {
                continue;
            }
            for square in squares {
                if square < nearest[self.rank] {
                    let place = nearest.partition_point(|&nearer| nearer <= square);
                    nearest.copy_within(place..self.rank, place + 1);
                    nearest[place] = square;
                }
            }
        }
        f64::from(nearest[self.rank]).sqrt()
    }
}

/// The mean of `values`, or NaN if there are none, for which no comparison holds.
pub(super) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
