//! Which recordings each model learns from and is tested on.

use std::collections::BTreeSet;

use crate::data::Dataset;
use crate::support::error::{Error, Result};
use crate::support::text::{listed, quoted};

/// Positions among the study's entries.
#[derive(Clone)]
pub(crate) struct Fold {
    pub(crate) name: String,
    pub(crate) training: Vec<usize>,
    pub(crate) test: Vec<usize>,
}

pub(crate) fn by_subject(dataset: &Dataset) -> Result<Vec<Fold>> {
    let (entries, subjects) = (dataset.entries(), dataset.subjects());
    if subjects.len() < 2 {
        return Err(Error::data(format!(
            "leaving one subject out needs two subjects, and the data set has only {}; leave runs \
             out, or give a test set",
            listed(subjects)
        )));
    }
    let fold = |subject: &str| {
        let (test, training) = (0..entries.len()).partition(|&at| entries[at].subject == subject);
        Fold { name: format!("without subject {}", quoted(subject)), training, test }
    };
    Ok(subjects.into_iter().map(fold).collect())
}

/// The fold of a study that lists `training`'s entries and then `test`'s.
pub(crate) fn given(training: &Dataset, test: &Dataset) -> Result<Fold> {
    let (count, tested) = (training.entries().len(), test.entries().len());
    if tested == 0 {
        return Err(Error::data("the test set has no recordings"));
    }
    Ok(Fold {
        name: "training set".into(),
        training: (0..count).collect(),
        test: (count..count + tested).collect(),
    })
}

/// Leaves out each run of each subject in turn. A recording that names no run is one of its own.
pub(crate) fn by_run(dataset: &Dataset) -> Result<Vec<Fold>> {
    let entries = dataset.entries();
    let run_of = |at: usize| (&entries[at].subject, entries[at].run.as_ref().ok_or(at));
    let runs: BTreeSet<_> = (0..entries.len()).map(run_of).collect();
    if runs.len() < 2 {
        return Err(Error::data("leaving one run out needs two runs; give a test set instead"));
    }
    let fold = |run: (&String, std::result::Result<&String, usize>)| {
        let (test, training) = (0..entries.len()).partition(|&at| run_of(at) == run);
        let name = run.1.unwrap_or_else(|at| &entries[at].name);
        Fold {
            name: format!("without run {} of subject {}", quoted(name), quoted(run.0)),
            training,
            test,
        }
    };
    Ok(runs.into_iter().map(fold).collect())
}
