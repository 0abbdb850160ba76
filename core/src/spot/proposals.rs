//! The candidates that the similarity search proposes at one point.

use super::collisions::Proposal;
use super::frames::FrameSums;
use super::similarity::Similarity;

/// Hands `take` each label's position and its candidates that end at the frame `end`: one for every
/// `step` between its shortest and longest length. `values` is working memory.
pub(super) fn search_at(
    similarities: &[Similarity],
    sums: &FrameSums,
    end: usize,
    step: usize,
    values: &mut Vec<f64>,
    mut take: impl FnMut(usize, Proposal),
) {
    for (label, pattern) in similarities.iter().enumerate() {
        let [shortest, longest] = pattern.lengths;
        for length in (shortest..=longest.min(end)).step_by(step) {
            let run = end - length..end;
            take(label, Proposal { distance: pattern.distance(sums, run.clone(), values), run });
        }
    }
}

/// Keeps in `best` the `most` nearest runs, nearest first, each once whichever labels propose it.
pub(super) fn keep_nearest(best: &mut Vec<Proposal>, most: usize, next: Proposal) {
    if let Some(same_run) = best.iter().position(|kept| kept.run == next.run) {
        if best[same_run].distance <= next.distance {
            return;
        }
        best.remove(same_run);
    }
    best.insert(best.partition_point(|kept| kept.distance <= next.distance), next);
    best.truncate(most);
}
