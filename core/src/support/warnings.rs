//! Gives each of a stream's warnings only once.

/// Remembers which warnings the caller has seen. A stream works out its warnings anew each time
/// that it is asked, and most of them are then old.
#[derive(Default)]
pub(crate) struct WarningLog {
    given: Vec<String>,
}

impl WarningLog {
    /// Those of the `current` warnings that were not current at the last call.
    pub(crate) fn take_new(&mut self, current: Vec<String>) -> Vec<String> {
        let new = current.iter().filter(|warning| !self.given.contains(warning)).cloned().collect();
        self.given = current;
        new
    }
}
