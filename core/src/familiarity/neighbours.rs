//! How far a point lies from the training data's.

/// Points are stored side by side in batches of this size, so that vector registers compare them.
const LANES: usize = 16;
const HIGHEST_RANK: usize = 8;

type Batch<const D: usize> = [[f32; LANES]; D];

pub(super) struct Neighbours<const D: usize> {
    /// The points are sorted along `sorted_axis`, so that a search can stop early.
    batches: Vec<Batch<D>>,
    sorted_axis: usize,
    /// Which neighbour counts, from 0 for the nearest. A few stray training blocks, such as those
    /// of a sensor being put on, must not make a place familiar.
    rank: usize,
}

impl<const D: usize> Neighbours<D> {
    /// Searches are quickest if the `points` differ most along `sorted_axis`.
    pub(super) fn new(mut points: Vec<[f32; D]>, sorted_axis: usize) -> Self {
        points.sort_by(|a, b| a[sorted_axis].total_cmp(&b[sorted_axis]));
        let batch = |points: &[[f32; D]]| {
            std::array::from_fn(|axis| {
                std::array::from_fn(|lane| points.get(lane).map_or(f32::INFINITY, |it| it[axis]))
            })
        };
        let rank = (points.len() / 120).clamp(1, HIGHEST_RANK) - 1;
        Self { batches: points.chunks(LANES).map(batch).collect(), sorted_axis, rank }
    }

    /// From 0 among the training points to 1, which stands for any distance of 1 or more.
    pub(super) fn distance(&self, point: [f32; D]) -> f64 {
        let mut nearest = [1.0f32; HIGHEST_RANK];
        let nearest = &mut nearest[..=self.rank];
        let axis = self.sorted_axis;
        let start = self.batches.partition_point(|batch| batch[axis][LANES - 1] < point[axis]);
        let (mut below, mut above) = self.batches.split_at(start);
        // The search moves outwards, always to the nearer of the two next batches.
        loop {
            let down = below.last().map_or(f32::INFINITY, |it| point[axis] - it[axis][LANES - 1]);
            let up = above.first().map_or(f32::INFINITY, |it| it[axis][0] - point[axis]);
            let gap = down.min(up).max(0.0);
            let next = if down < up { below.split_off_last() } else { above.split_off_first() };
            match next {
                Some(batch) if gap * gap < nearest[self.rank] => compare(batch, point, nearest),
                _ => return f64::from(nearest[self.rank]).sqrt(),
            }
        }
    }
}

/// Enters the `batch`'s squared distances from `point` among the `nearest`, which stay sorted.
fn compare<const D: usize>(batch: &Batch<D>, point: [f32; D], nearest: &mut [f32]) {
    let mut squares = [0.0f32; LANES];
    for (column, coordinate) in batch.iter().zip(point) {
        for (square, value) in squares.iter_mut().zip(column) {
            *square += (value - coordinate) * (value - coordinate);
        }
    }
    for square in squares {
        let mut place = nearest.len() - 1;
        if square < nearest[place] {
            while place > 0 && nearest[place - 1] > square {
                nearest[place] = nearest[place - 1];
                place -= 1;
            }
            nearest[place] = square;
        }
    }
}

/// The mean of `values`, or NaN if there are none, for which no comparison holds.
pub(super) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
