//! Picks one recording's rows from a label file that serves several.

use super::origins::{FileName, Kind, Origin};
use crate::data::is_same_label;
use crate::io::format::LabelFile;
use crate::support::error::{Error, Result};
use crate::support::text::listed;

/// What a list calls one of its recordings. What it does not state is empty.
pub(in crate::io) struct Owner<'a> {
    pub(in crate::io) subject: &'a str,
    pub(in crate::io) run: &'a str,
    pub(in crate::io) files: Vec<&'a str>,
    /// Its label file.
    pub(in crate::io) labels: Option<&'a str>,
}

impl Owner<'_> {
    /// Its names that a column of this `kind` may hold.
    fn names(&self, kind: Kind) -> Vec<&str> {
        let mut names = match kind {
            Kind::Subject => vec![self.subject],
            Kind::Run | Kind::Date => vec![self.run],
            Kind::Recording => self.files.clone(),
            Kind::Session | Kind::Trial => Vec::new(),
        };
        names.retain(|name| !name.is_empty());
        names
    }

    /// The values of `origin` that name it: exactly, or failing that in another spelling of a file.
    fn values_in<'o>(&self, origin: &'o Origin) -> Vec<&'o str> {
        let names = self.names(origin.kind);
        let matching = |is_match: &dyn Fn(&str, &str) -> bool| -> Vec<&str> {
            let values = origin.values.iter().map(String::as_str);
            values.filter(|value| names.iter().any(|name| is_match(value, name))).collect()
        };
        let exact = matching(&is_same_label);
        if !exact.is_empty() || origin.kind != Kind::Recording {
            return exact;
        }
        matching(&|value, name| FileName::new(value).matches(&FileName::new(name)))
    }
}

impl LabelFile {
    /// Keeps the events of `owner`, which is one of the `listed` recordings. Fails unless the file's
    /// columns leave no doubt which those are.
    pub(in crate::io) fn keep_rows_of(
        &mut self,
        owner: &Owner<'_>,
        listed: &[Owner<'_>],
    ) -> Result<()> {
        if self.origins.columns.is_empty() {
            return Ok(());
        }
        self.take_trials_for_runs(owner, listed);
        let mut rows: Vec<usize> = (0..self.events.as_slice().len()).collect();
        let mut is_named_by_file = false;
        for origin in &self.origins.columns {
            let own = owner.values_in(origin);
            if !own.is_empty() {
                rows.retain(|&row| own.contains(&origin.value(row)));
                is_named_by_file |= origin.kind == Kind::Recording;
            }
            if rows.is_empty() && !own.is_empty() {
                return Err(no_rows(origin, owner));
            }
        }
        for origin in &self.origins.columns {
            let values = origin.values_of(&rows);
            if values.len() > 1 && !origin.is_one_clock(&self.events, &rows) {
                return Err(no_rows(origin, owner));
            }
            // A lone value may be another name for the owner, unless it evidently is someone else's.
            let is_unmatched = origin.kind != Kind::Date
                && !owner.names(origin.kind).is_empty()
                && owner.values_in(origin).is_empty();
            let is_of_another = || listed.iter().any(|other| !other.values_in(origin).is_empty());
            if is_unmatched && !is_named_by_file && (origin.values.len() > 1 || is_of_another()) {
                return Err(no_rows(origin, owner));
            }
        }
        self.select(&rows);
        Ok(())
    }

    /// Trials are the list's runs if the recordings that share this file have runs of those names.
    /// Otherwise they may be parts of one recording.
    fn take_trials_for_runs(&mut self, owner: &Owner<'_>, listed: &[Owner<'_>]) {
        let sharing = listed.iter().filter(|other| other.labels == owner.labels);
        let runs: Vec<&str> = sharing.map(|other| other.run).collect();
        let has_several_runs = runs.iter().any(|&run| run != owner.run);
        let is_run = |trial: &String| runs.iter().any(|run| is_same_label(run, trial));
        if self.origins.get(Kind::Run).is_none()
            && let Some(trials) = self.origins.columns.iter_mut().find(|it| it.kind == Kind::Trial)
            && has_several_runs
            && trials.values.iter().all(is_run)
        {
            trials.kind = Kind::Run;
        }
    }

    /// Drops the events of the `listed` recordings other than `owner`, by the columns that use the
    /// list's names. None may be left, and those that are may still be of several recordings.
    pub(in crate::io) fn drop_rows_of_others(&mut self, owner: &Owner<'_>, listed: &[Owner<'_>]) {
        let mut rows: Vec<usize> = (0..self.events.as_slice().len()).collect();
        for origin in &self.origins.columns {
            if listed.iter().any(|any| !any.values_in(origin).is_empty()) {
                let own = owner.values_in(origin);
                rows.retain(|&row| own.contains(&origin.value(row)));
            }
        }
        // Frames stay as they are, with their count.
        if rows.len() < self.events.as_slice().len() {
            self.select(&rows);
        }
    }

    fn select(&mut self, rows: &[usize]) {
        self.events = self.events.select(rows);
        self.origins.select(rows);
    }
}

fn no_rows(origin: &Origin, owner: &Owner<'_>) -> Error {
    let values: Vec<&str> = origin.values.iter().map(String::as_str).collect();
    let names = [owner.subject, owner.run].into_iter().chain(owner.files.iter().copied());
    Error::data(format!(
        "{}, and no rows are plainly those of {}; use the list's names there, with a row without \
         a label for a recording without events, or if all rows are this recording's give {}",
        origin.holds(&values),
        listed(names.filter(|name| !name.is_empty())),
        origin.skip_advice()
    ))
}
