//! The segmental edit score: how well the order of the events agrees, whatever their timing.

use std::ops::AddAssign;

use super::ratio::ratio;
use super::runs::ClassRun;

/// Up to this product of the two sides' lengths, the whole table of distances is filled.
const MOST_CELLS: usize = 4096 * 4096;
/// Beyond it, an event is only compared with those within this many events of its own time.
const BAND: usize = 32;

/// The edit scores of some recordings.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct EditScores {
    sum: f64,
    recordings: u64,
    /// Whether a band was used, so that the score may be too low.
    pub banded: bool,
}

impl AddAssign for EditScores {
    fn add_assign(&mut self, other: Self) {
        self.sum += other.sum;
        self.recordings += other.recordings;
        self.banded |= other.banded;
    }
}

impl EditScores {
    pub fn of(truth: &[ClassRun], prediction: &[ClassRun]) -> Self {
        let longer = truth.len().max(prediction.len());
        if longer == 0 {
            return Self::default();
        }
        let banded = truth.len().saturating_mul(prediction.len()) > MOST_CELLS;
        let band = if banded { BAND } else { longer };
        // A band can make the distance too large, but the true one is never above `longer`.
        let distance = distance(truth, prediction, band).min(longer);
        Self { sum: 1.0 - distance as f64 / longer as f64, recordings: 1, banded }
    }

    pub fn mean(&self) -> Option<f64> {
        ratio(self.sum, self.recordings as f64)
    }
}

/// The Levenshtein distance over the alignments that stay within `band` events of equal time.
fn distance(truth: &[ClassRun], prediction: &[ClassRun], band: usize) -> usize {
    // `row[j]` is the distance of the truth so far from the first `j` predictions, up to `filled`.
    let mut row = vec![0; prediction.len() + 1];
    let mut filled = 0;
    // The number of predictions that start before the end of the truth so far.
    let mut started = 0_usize;
    for run in truth {
        let first = started.saturating_sub(band);
        let ahead = prediction[started..].iter();
        started += ahead.take_while(|other| other.interval.start < run.interval.end).count();
        let last = prediction.len().min(started + band);

        // Cells that enter the band can only be reached by insertions.
        for at in filled..last {
            row[at + 1] = row[at] + 1;
        }
        filled = last;

        let mut diagonal = row[first];
        let mut left = diagonal + 1;
        row[first] = left;
        for (cell, other) in row[first + 1..=last].iter_mut().zip(&prediction[first..]) {
            let above = *cell;
            let substituted = diagonal + usize::from(other.class != run.class);
            left = substituted.min(above + 1).min(left + 1);
            *cell = left;
            diagonal = above;
        }
    }
    // The predictions beyond the last band are insertions.
    row[filled] + prediction.len() - filled
}
