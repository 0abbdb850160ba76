//! The majority among each window and its neighbours.

use std::collections::VecDeque;

use super::smoother::{Smoother, Verdict};

pub(super) struct Majority {
    /// Neighbours on each side.
    reach: usize,
    /// The classes of the next window to decide and of its neighbours.
    recent: VecDeque<u32>,
    /// How often each class occurs in `recent`.
    counts: Vec<u32>,
    /// The position in `recent` of the next window to decide.
    next: usize,
}

impl Majority {
    pub(super) fn new(reach: usize, states: usize) -> Self {
        Self {
            reach,
            recent: VecDeque::with_capacity(2 * reach + 1),
            counts: vec![0; states],
            next: 0,
        }
    }

    fn decide(&mut self) -> u32 {
        let count = |class: u32| self.counts[class as usize];
        // A tie goes to the window's own class.
        let mut winner = self.recent[self.next];
        for class in 0..self.counts.len() as u32 {
            if count(class) > count(winner) {
                winner = class;
            }
        }
        // Near a segment's start there are too few earlier neighbours for any to be dropped.
        if self.next < self.reach {
            self.next += 1;
        } else if let Some(oldest) = self.recent.pop_front() {
            self.counts[oldest as usize] -= 1;
        }
        winner
    }
}

impl Smoother for Majority {
    fn push(&mut self, verdict: Verdict<'_>) -> Option<u32> {
        self.recent.push_back(verdict.class);
        self.counts[verdict.class as usize] += 1;
        (self.recent.len() > self.next + self.reach).then(|| self.decide())
    }

    fn drain(&mut self) -> Option<u32> {
        if self.next < self.recent.len() {
            return Some(self.decide());
        }
        self.recent.clear();
        self.counts.fill(0);
        self.next = 0;
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::smoother::smoothed;
    use super::*;

    proptest! {
        #![proptest_config(crate::support::testing::seeded(200))]

        #[test]
        fn it_is_the_plain_vote(classes in prop::collection::vec(0..2u32, 0..30), reach in 0..5usize) {
            let vote = |at: usize| {
                let near = &classes[at.saturating_sub(reach)..classes.len().min(at + reach + 1)];
                let own = near.iter().filter(|&&class| class == classes[at]).count();
                if 2 * own >= near.len() { classes[at] } else { 1 - classes[at] }
            };
            let expected: Vec<u32> = (0..classes.len()).map(vote).collect();
            prop_assert_eq!(smoothed(Majority::new(reach, 2), &classes), expected);
        }
    }
}
