//! Labelled recordings of several subjects.

use std::borrow::Cow;
use std::sync::Arc;

use super::observed::LONGEST_PAUSE;
use super::on_disk::{OnDisk, RecordingFiles, digest_of, digest_of_values};
use super::{Cover, Events, Interval, Recording};
use crate::support::digest::Digest;
use crate::support::error::{Error, Result};
use crate::support::job::Task;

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
    /// The samples: one recording, or one per sensor where each has its own rate.
    pub parts: Vec<Recording>,
    /// What really happened, on the recording's clock.
    pub truth: Events,
    /// Where this is set, `parts` is empty, so the samples must come from [`Self::recordings`].
    on_disk: Option<OnDisk>,
}

impl Entry {
    /// An entry with no run named.
    pub fn new(name: &str, subject: &str, parts: Vec<Recording>, truth: Events) -> Self {
        Self { name: name.into(), subject: subject.into(), run: None, parts, truth, on_disk: None }
    }

    /// The time that all parts cover. `None` if there is none.
    pub fn span(&self) -> Option<Interval> {
        match &self.on_disk {
            Some(on_disk) => on_disk.span,
            None => self.parts.iter().map(Recording::span).reduce(|a, b| a?.overlap(b?))?,
        }
    }

    /// The time that any part covers, which is what an evaluation scores. Sensors that start or
    /// stop within a short pause of each other are taken to do so together.
    pub(crate) fn whole_span(&self) -> Option<Interval> {
        if let Some(on_disk) = &self.on_disk {
            return on_disk.whole_span;
        }
        let common = self.span()?;
        // Finding a part's span takes a pass over its times.
        if self.parts.len() == 1 {
            return Some(common);
        }
        let whole = self.parts.iter().filter_map(Recording::span).fold(common, Interval::hull);
        let starts_together = common.start - whole.start <= LONGEST_PAUSE;
        let ends_together = whole.end - common.end <= LONGEST_PAUSE;
        Some(Interval {
            start: if starts_together { common.start } else { whole.start },
            end: if ends_together { common.end } else { whole.end },
        })
    }

    /// The truth over [`Self::whole_span`]. One activity for the whole recording is kept as one
    /// event over [`Self::span`], because stores hold a digest of that. It also holds while only
    /// some of the sensors run.
    pub(crate) fn whole_truth(&self) -> Result<Cow<'_, Events>> {
        if self.truth.iter().len() == 1
            && let Some((event, activity)) = self.truth.iter().next()
            && Some(event) == self.span()
            && let Some(whole) = self.whole_span().filter(|&whole| whole != event)
        {
            let mut truth = Events::new();
            truth.push(whole.start, whole.end, activity)?;
            return Ok(Cow::Owned(truth));
        }
        Ok(Cow::Borrowed(&self.truth))
    }

    /// The time in which any channel of any part has a sample.
    pub(crate) fn observed(&self) -> Cover {
        match &self.on_disk {
            Some(on_disk) => on_disk.observed.clone(),
            None => Cover::new(self.parts.iter().flat_map(|part| part.observed().0).collect()),
        }
    }

    /// The samples, which are read now if they were left on disk.
    pub(crate) fn recordings(&self, task: Task<'_>) -> Result<Cow<'_, [Recording]>> {
        match &self.on_disk {
            Some(on_disk) => on_disk.read(task.part(0.0)).map(Cow::Owned),
            None => Ok(Cow::Borrowed(&self.parts)),
        }
    }

    /// The fingerprint of the samples, wherever they are.
    pub(crate) fn digest(&self) -> Digest {
        self.on_disk.as_ref().map_or_else(|| digest_of(&self.parts), |on_disk| on_disk.digest)
    }

    /// The same without the times and the channels' names.
    pub(crate) fn digest_of_values(&self) -> Digest {
        match &self.on_disk {
            Some(on_disk) => on_disk.digest_of_values,
            None => digest_of_values(&self.parts),
        }
    }

    /// The memory that the samples and their times take.
    pub(crate) fn bytes_in_memory(&self) -> usize {
        let bytes = |part: &Recording| {
            let set_aside = part.set_aside().map_or(0, |aside| size_of_val(&*aside.samples));
            size_of_val(part.times()) + size_of_val(part.samples()) + set_aside
        };
        self.parts.iter().map(bytes).sum()
    }

    /// Frees the samples, which `files` can read again.
    pub(crate) fn leave_on_disk(&mut self, files: Arc<dyn RecordingFiles>) -> Result<()> {
        // Checked now, because the message needs the parts.
        self.check()?;
        self.on_disk = Some(OnDisk {
            files,
            span: self.span(),
            whole_span: self.whole_span(),
            observed: self.observed(),
            digest: self.digest(),
            digest_of_values: self.digest_of_values(),
        });
        self.parts = Vec::new();
        Ok(())
    }

    fn check(&self) -> Result<()> {
        if self.subject.is_empty() {
            return Err(Error::data("the subject is empty"));
        }
        let Some(span) = self.whole_span().filter(|span| span.start < span.end) else {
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
