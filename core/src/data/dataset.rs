//! Labelled recordings of several subjects.

use super::{Events, Interval, Recording};
use crate::support::error::{Error, Result};

/// One labelled recording.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// What messages and reports call it: usually its file.
    pub name: String,
    /// Who wore the sensors.
    pub subject: String,
    /// The run or day, if one was named.
    pub run: Option<String>,
    /// The samples: one recording, or one a sensor where each has its own rate.
    pub parts: Vec<Recording>,
    /// What really happened, on the recording's clock.
    pub truth: Events,
}

impl Entry {
    /// An entry with no run named.
    pub fn new(name: &str, subject: &str, parts: Vec<Recording>, truth: Events) -> Self {
        Self { name: name.into(), subject: subject.into(), run: None, parts, truth }
    }

    /// The time that all parts cover. `None` if there is none.
    pub fn span(&self) -> Option<Interval> {
        self.parts.iter().map(Recording::span).reduce(|a, b| a?.overlap(b?))?
    }

    fn check(&self) -> Result<()> {
        if self.subject.is_empty() {
            return Err(Error::data("the subject is empty"));
        }
        let Some(span) = self.span().filter(|span| span.start < span.end) else {
            return Err(Error::data(match self.parts.len() {
                0 | 1 => "a recording needs at least two rows",
                _ => "its sensors' recordings share no time",
            }));
        };
        let touches = |event: Interval| event.start < span.end && event.end >= span.start;
        match self.truth.span() {
            Some(labelled) if !self.truth.iter().any(|(event, _)| touches(event)) => {
                Err(Error::data(format!(
                    "the labels ({} to {} s) lie outside the recording ({} to {} s); \
                     both must be on one clock",
                    labelled.start, labelled.end, span.start, span.end
                )))
            }
            _ => Ok(()),
        }
    }
}

/// The recordings of a study.
#[derive(Clone, Debug, Default)]
pub struct Dataset {
    entries: Vec<Entry>,
}

impl Dataset {
    /// An empty data set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an entry. Fails if it has no samples, or labels that are all outside its recording.
    pub fn push(&mut self, entry: Entry) -> Result<()> {
        entry.check().map_err(|error| error.at(&entry.name))?;
        self.entries.push(entry);
        Ok(())
    }

    /// The entries, in the order in which they were added.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The distinct subjects, sorted.
    pub fn subjects(&self) -> Vec<&str> {
        let mut subjects: Vec<&str> = self.entries.iter().map(|entry| &*entry.subject).collect();
        subjects.sort_unstable();
        subjects.dedup();
        subjects
    }
}
