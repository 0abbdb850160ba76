//! Finding where to split one feature, by Gini impurity.

use rand::Rng;

use super::bins::MOST_BINS;

/// One class's samples in a node. They lie together.
#[derive(Clone, Copy, Debug)]
pub(super) struct ClassSamples {
    pub(super) class: u32,
    /// Where its samples end, counted from the node's first.
    pub(super) end: usize,
    pub(super) weight: f32,
}

/// A node's samples, as one feature sees them.
#[derive(Clone, Copy)]
pub(super) struct NodeView<'a> {
    pub(super) codes: &'a [u8],
    pub(super) weights: &'a [f32],
    pub(super) runs: &'a [ClassSamples],
}

impl<'a> NodeView<'a> {
    fn by_class(self) -> impl Iterator<Item = (&'a [u8], &'a [f32])> {
        self.runs.iter().scan(0, move |start, run| {
            let range = std::mem::replace(start, run.end)..run.end;
            Some((&self.codes[range.clone()], &self.weights[range]))
        })
    }
}

/// Samples in bins up to `bin` go left.
#[derive(Clone, Copy, Debug)]
pub(super) struct BinCut {
    pub(super) bin: u8,
    /// The sum over both sides of squared class weights over weight: higher is purer.
    pub(super) purity: f32,
}

const LANES: usize = 4;
/// The weights of [`LANES`] classes, which are summed side by side.
type ClassBlock = [f32; LANES];

fn add_up(lanes: ClassBlock) -> f32 {
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
}

/// Class weights by bin. The cells are all zero between searches.
#[derive(Default)]
pub(super) struct Histogram {
    /// By bin, and then by class.
    cells: Vec<ClassBlock>,
    /// Each class's weight in the bins so far.
    left: Vec<ClassBlock>,
    /// Each class's weight in the node.
    totals: Vec<ClassBlock>,
}

impl Histogram {
    /// Gets ready for the features of a node with these classes.
    pub(super) fn prepare(&mut self, runs: &[ClassSamples]) {
        self.totals.clear();
        self.totals.extend(runs.chunks(LANES).map(|runs| {
            std::array::from_fn::<_, LANES, _>(|lane| runs.get(lane).map_or(0.0, |run| run.weight))
        }));
        self.left.resize(self.totals.len(), ClassBlock::default());
        if self.cells.len() < MOST_BINS * self.totals.len() {
            self.cells.resize(MOST_BINS * self.totals.len(), ClassBlock::default());
        }
    }

    /// The purest cut, halfway between the occupied bins. `None` if only one is occupied.
    pub(super) fn best_cut(&mut self, node: NodeView<'_>) -> Option<BinCut> {
        let blocks = self.totals.len();
        let mut seen = [0u8; MOST_BINS];
        let cells = self.cells.as_flattened_mut();
        for (class, (codes, weights)) in node.by_class().enumerate() {
            for (&code, &weight) in codes.iter().zip(weights) {
                cells[usize::from(code) * blocks * LANES + class] += weight;
                seen[usize::from(code)] = 1;
            }
        }
        let total: f32 = node.runs.iter().map(|run| run.weight).sum();
        self.left.fill(ClassBlock::default());
        let mut best: Option<BinCut> = None;
        // A cut waits for the next occupied bin, which shows that it has a right side and where
        // the middle between the two sides is.
        let mut pending: Option<BinCut> = None;
        for bin in occupied(&seen) {
            if let Some(cut) = pending
                && best.is_none_or(|best| cut.purity > best.purity)
            {
                best = Some(BinCut { bin: cut.bin.midpoint(bin - 1), ..cut });
            }
            let [mut weight, mut left_squares, mut right_squares] = [ClassBlock::default(); 3];
            let cells = &mut self.cells[usize::from(bin) * blocks..][..blocks];
            for ((cell, left), total) in cells.iter_mut().zip(&mut self.left).zip(&self.totals) {
                // Taking the cell leaves it zero for the next search.
                let cell = std::mem::take(cell);
                for lane in 0..LANES {
                    left[lane] += cell[lane];
                    weight[lane] += left[lane];
                    left_squares[lane] += left[lane] * left[lane];
                    right_squares[lane] += (total[lane] - left[lane]) * (total[lane] - left[lane]);
                }
            }
            let sides = [add_up(left_squares), add_up(right_squares)];
            pending = Some(BinCut { bin, purity: purity(sides, add_up(weight), total) });
        }
        best
    }
}

/// A cut at a random bin of those that the node spans. `None` if it spans only one.
pub(super) fn random_cut(node: NodeView<'_>, rng: &mut impl Rng) -> Option<BinCut> {
    let (low, high) =
        node.codes.iter().fold((u8::MAX, 0), |(low, high), &code| (low.min(code), high.max(code)));
    if low >= high {
        return None;
    }
    let bin = rng.random_range(low..high);
    let mut left_squares = 0.0;
    let mut right_squares = 0.0;
    let mut left = 0.0;
    let mut total = 0.0;
    for ((codes, weights), run) in node.by_class().zip(node.runs) {
        let weight = weight_up_to(bin, codes, weights);
        left_squares += weight * weight;
        right_squares += (run.weight - weight).powi(2);
        left += weight;
        total += run.weight;
    }
    Some(BinCut { bin, purity: purity([left_squares, right_squares], left, total) })
}

/// The weight of the samples in the bins up to `bin`.
fn weight_up_to(bin: u8, codes: &[u8], weights: &[f32]) -> f32 {
    // The weight or 0, chosen by a mask of its bits so that there is no branch.
    let term = |code: u8, weight: f32| {
        f32::from_bits(weight.to_bits() & u32::from(code <= bin).wrapping_neg())
    };
    let (code_blocks, code_rest) = codes.as_chunks::<16>();
    let (weight_blocks, weight_rest) = weights.as_chunks::<16>();
    let mut lanes = [0.0; 16];
    for (codes, weights) in code_blocks.iter().zip(weight_blocks) {
        for lane in 0..16 {
            lanes[lane] += term(codes[lane], weights[lane]);
        }
    }
    let blocks = if code_blocks.is_empty() { 0.0 } else { lanes.iter().sum() };
    code_rest.iter().zip(weight_rest).fold(blocks, |sum, (&code, &weight)| sum + term(code, weight))
}

/// The bins marked 1, in rising order.
fn occupied(seen: &[u8; MOST_BINS]) -> impl Iterator<Item = u8> {
    let mut masks = [0u64; MOST_BINS / 64];
    for (at, bytes) in seen.as_chunks::<8>().0.iter().enumerate() {
        // The product gathers the low bit of each byte in the top byte.
        let bits = u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        masks[at / 8] |= bits << (at % 8 * 8);
    }
    let mut word = 0;
    std::iter::from_fn(move || {
        while *masks.get(word)? == 0 {
            word += 1;
        }
        let bit = masks[word].trailing_zeros();
        // Clears the lowest set bit.
        masks[word] &= masks[word] - 1;
        Some((word as u32 * 64 + bit) as u8)
    })
}

/// [`BinCut::purity`], from each side's sum of squared class weights and the weights of the left
/// side and the whole node.
fn purity([left_squares, right_squares]: [f32; 2], left: f32, total: f32) -> f32 {
    // Rounding can leave a light side with no weight at all.
    left_squares / left + right_squares / (total - left).max(total * 1e-6)
}
