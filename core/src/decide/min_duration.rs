//! A run that is too short takes the class of the last run that was long enough, or Null if the
//! segment has had none.

use std::collections::VecDeque;

use super::smoother::{Smoother, Verdict};

pub(super) struct MinDuration {
    /// The length of the shortest run that is kept.
    windows: usize,
    /// The classes of the undecided windows.
    ahead: VecDeque<u32>,
    /// The class of the last run that was long enough.
    current: Option<u32>,
    null: u32,
}

impl MinDuration {
    pub(super) fn new(windows: usize, states: usize) -> Self {
        Self {
            windows,
            ahead: VecDeque::with_capacity(windows),
            current: None,
            null: states as u32 - 1,
        }
    }

    fn decide(&mut self) -> Option<u32> {
        let first = *self.ahead.front()?;
        if self.ahead.len() == self.windows && self.ahead.iter().all(|&class| class == first) {
            self.current = Some(first);
        }
        self.ahead.pop_front();
        Some(self.current.unwrap_or(self.null))
    }
}

impl Smoother for MinDuration {
    fn push(&mut self, verdict: Verdict<'_>) -> Option<u32> {
        self.ahead.push_back(verdict.class);
        if self.ahead.len() < self.windows { None } else { self.decide() }
    }

    fn drain(&mut self) -> Option<u32> {
        let class = self.decide();
        if class.is_none() {
            self.current = None;
        }
        class
    }
}

#[cfg(test)]
mod tests {
    use super::super::smoother::smoothed;
    use super::*;

    #[test]
    fn short_runs_continue_what_came_before_and_start_as_null() {
        let classes = [1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 0];
        assert_eq!(smoothed(MinDuration::new(3, 3), &classes), [2, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1]);
    }
}
