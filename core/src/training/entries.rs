//! The entries of a data set and of its test set, in one list.

use std::collections::BTreeSet;

use crate::data::{Dataset, Entry};

/// Folds and studies name an entry by its position here.
pub(crate) struct StudyEntries<'a> {
    all: Vec<&'a Entry>,
    /// The position of the test set's first entry.
    first_test: usize,
    has_test_set: bool,
}

impl<'a> StudyEntries<'a> {
    pub(crate) fn new(dataset: &'a Dataset, test: Option<&'a Dataset>) -> Self {
        let test_entries = test.map_or(&[][..], Dataset::entries);
        let all = dataset.entries().iter().chain(test_entries).collect();
        Self { all, first_test: dataset.entries().len(), has_test_set: test.is_some() }
    }

    /// The data set's entries, and then the test set's.
    pub(crate) fn all(&self) -> &[&'a Entry] {
        &self.all
    }

    /// Those that some model may learn from: all but the test set's.
    pub(crate) fn trainable(&self) -> &[&'a Entry] {
        &self.all[..self.first_test]
    }

    pub(crate) fn has_test_set(&self) -> bool {
        self.has_test_set
    }

    pub(crate) fn is_in_test_set(&self, position: usize) -> bool {
        position >= self.first_test
    }

    /// The distinct subjects, sorted.
    pub(crate) fn subjects(&self) -> Vec<&'a str> {
        let subjects: BTreeSet<&str> =
            self.all.iter().map(|entry| entry.subject.as_str()).collect();
        subjects.into_iter().collect()
    }

    /// The distinct labels, as the files have them.
    pub(crate) fn labels(&self) -> BTreeSet<&'a str> {
        self.all.iter().flat_map(|entry| entry.truth.classes()).map(String::as_str).collect()
    }
}
