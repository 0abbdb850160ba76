//! Of overlapping candidates, the one with the least distance wins. The decision has a bounded
//! delay.

use super::frames::Run;

/// A candidate, in frames.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Proposal {
    pub(super) run: Run,
    pub(super) distance: f64,
}

/// One label's candidates whose fate is open.
#[derive(Default)]
pub(super) struct Collisions {
    open: Vec<Proposal>,
    /// The leaders: the open candidates that overlap no leader with a smaller distance. It is a
    /// field only so that its memory is reused.
    leading: Vec<Proposal>,
    /// Where the last winner ends.
    taken_until: usize,
}

impl Collisions {
    pub(super) fn add(&mut self, proposal: Proposal) {
        // One that overlaps a winner has lost already.
        if proposal.run.start >= self.taken_until {
            self.open.push(proposal);
        }
    }

    /// Hands `win` the winners that end by frame `until`. No candidate to come may start before it.
    pub(super) fn settle(&mut self, until: usize, mut win: impl FnMut(&Proposal)) {
        // Ties go to the earlier run, so that the result does not depend on the order of adding.
        let place = |proposal: &Proposal| (proposal.run.end, proposal.run.start);
        self.open.sort_unstable_by(|a, b| {
            a.distance.total_cmp(&b.distance).then(place(a).cmp(&place(b)))
        });
        self.leading.clear();
        for next in &self.open {
            let is_apart = |leader: &Proposal| {
                leader.run.end <= next.run.start || next.run.end <= leader.run.start
            };
            if self.leading.iter().all(is_apart) {
                self.leading.push(next.clone());
            }
        }
        for winner in self.leading.iter().filter(|leader| leader.run.end <= until) {
            self.taken_until = self.taken_until.max(winner.run.end);
            win(winner);
        }
        // A leader that ends later may yet be beaten, so those that it has beaten stay open too.
        self.open.retain(|open| open.run.end > until && open.run.start >= self.taken_until);
    }

    pub(super) fn restart(&mut self) {
        self.open.clear();
        self.taken_until = 0;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const LONGEST: usize = 5;

    fn winners(candidates: &[Proposal]) -> Vec<Proposal> {
        let (mut collisions, mut winners) = (Collisions::default(), Vec::new());
        for candidate in candidates {
            collisions.settle(candidate.run.end.saturating_sub(LONGEST), |winner| {
                winners.push(winner.clone())
            });
            collisions.add(candidate.clone());
        }
        collisions.settle(usize::MAX, |winner| winners.push(winner.clone()));
        winners
    }

    #[test]
    fn a_beaten_candidate_beats_no_other() {
        let candidates = [(0..4, 1.0), (2..6, 2.0), (4..8, 3.0)]
            .map(|(run, distance)| Proposal { run, distance });
        assert_eq!(winners(&candidates), [candidates[0].clone(), candidates[2].clone()]);
    }

    proptest! {
        #![proptest_config(crate::support::testing::seeded(200))]

        #[test]
        fn winners_never_overlap_and_include_every_local_best(draws in prop::collection::vec((1..=LONGEST, 0.0..1.0), 1..60)) {
            let candidates: Vec<Proposal> =
                draws.into_iter().zip(LONGEST..).map(|((length, distance), end)| Proposal { run: end - length..end, distance }).collect();
            let winners = winners(&candidates);
            let collide = |a: &Proposal, b: &Proposal| a != b && a.run.start < b.run.end && b.run.start < a.run.end;
            prop_assert!(winners.iter().all(|a| winners.iter().all(|b| !collide(a, b))));
            for candidate in &candidates {
                let is_beaten = candidates.iter().any(|other| collide(candidate, other) && other.distance <= candidate.distance);
                prop_assert!(is_beaten || winners.contains(candidate));
            }
        }
    }
}
