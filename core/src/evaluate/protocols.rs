//! Each protocol's folds.

use std::collections::BTreeSet;

use super::folds::{Fold, HeldOut, Share, TestedActivities};
use super::method::{Learning, Method};
use super::plan::{Plan, Protocol};
use crate::data::Entry;
use crate::support::error::{Error, Result};
use crate::support::text::{listed, quoted, unknown};
use crate::training::StudyEntries;

/// The protocols that `plan` asks for, for a method that learns in this way.
pub(super) fn protocols_to_run(
    plan: &Plan,
    entries: &StudyEntries<'_>,
    learning: Learning,
) -> Result<Vec<Protocol>> {
    let usual = match learning {
        Learning::Nothing
            if matches!(plan.protocols[..], [] | [Protocol::Test]) && !plan.per_subject =>
        {
            return Ok(vec![Protocol::Test]);
        }
        Learning::Nothing => {
            return Err(Error::argument(
                "a fall detector learns nothing, so every recording is tested and no protocol applies",
            ));
        }
        // Spotters are often made for one wearer.
        Learning::Events if entries.subjects().len() == 1 => Protocol::Runs,
        Learning::Events | Learning::Windows => Protocol::Loso,
    };
    plan.protocols_to_run(entries.has_test_set(), usual)
}

/// The folds of `method` under `protocol`, at least one. Stores number them in this order.
pub(super) fn folds<M: Method>(
    method: &M,
    protocol: Protocol,
    plan: &Plan,
    entries: &StudyEntries<'_>,
) -> Result<Vec<Fold>> {
    let mut folds = plain_folds(protocol, M::LEARNING, plan, entries)?;
    keep_test_subjects(&mut folds, &plan.test_subjects, entries)?;
    if plan.per_subject {
        folds = folds.iter().flat_map(|fold| within_each_subject(fold, entries)).collect();
    }
    folds.retain(|fold| !fold.test.is_empty());
    if M::LEARNING != Learning::Nothing
        && let Some(fold) = folds.iter().find(|fold| fold.training.is_empty())
    {
        return Err(Error::data("no recording is left to train on").at(&fold.name));
    }
    if folds.is_empty() {
        return Err(Error::data("no recording is left to test on"));
    }
    if !matches!(protocol, Protocol::Looao | Protocol::LosoLooao) {
        return Ok(folds);
    }

    let others: Vec<Vec<String>> =
        entries.all().iter().map(|entry| method.other_activities(entry)).collect();
    let with_unseen: Vec<Fold> =
        folds.iter().flat_map(|fold| with_unseen_activities(fold, &others)).collect();
    if with_unseen.len() == folds.len() {
        let needed = match M::LEARNING {
            Learning::Windows => {
                "a chain whose [other_activities] names some that the test data has"
            }
            _ => "test data with labels besides the spotted ones",
        };
        return Err(Error::config(format!("{protocol} needs {needed}")));
    }
    Ok(with_unseen)
}

/// The protocol's own folds, before the plan narrows them and before activities are left out.
fn plain_folds(
    protocol: Protocol,
    learning: Learning,
    plan: &Plan,
    entries: &StudyEntries<'_>,
) -> Result<Vec<Fold>> {
    Ok(match protocol {
        Protocol::Test if learning == Learning::Nothing => test_only(&plan.test_runs, entries)?,
        Protocol::Test if entries.has_test_set() => vec![by_test_set(entries)?],
        Protocol::Test => vec![by_test_runs(&plan.test_runs, entries.all())?],
        Protocol::Loso | Protocol::LosoLooao => by_subject(entries)?,
        Protocol::Runs => by_run(entries.all())?,
        Protocol::Kfold if learning == Learning::Windows => {
            by_share(plan.folds, HeldOut::Windows, entries)
        }
        // An event spans many frames, so shuffling those would leave a spotter no whole one to
        // learn.
        Protocol::Kfold | Protocol::Looao => by_share(plan.folds, HeldOut::Block, entries),
    })
}

/// The fold that tests the entries whose positions `is_tested`, and trains on all others.
fn leaving_out(name: String, entry_count: usize, is_tested: impl Fn(usize) -> bool) -> Fold {
    let (test, training) = (0..entry_count).partition(|&position| is_tested(position));
    Fold::new(name, training, test)
}

fn by_test_set(entries: &StudyEntries<'_>) -> Result<Fold> {
    let is_tested = |position| entries.is_in_test_set(position);
    let fold = leaving_out("training set".into(), entries.all().len(), is_tested);
    if fold.test.is_empty() {
        return Err(Error::data("the test set has no recordings"));
    }
    Ok(fold)
}

fn by_test_runs(runs: &[String], entries: &[&Entry]) -> Result<Fold> {
    let known: BTreeSet<&String> = entries.iter().filter_map(|entry| entry.run.as_ref()).collect();
    if let Some(absent) = runs.iter().find(|run| !known.contains(run)) {
        return Err(Error::data(unknown("run", absent, known)));
    }
    let is_tested =
        |position: usize| entries[position].run.as_ref().is_some_and(|run| runs.contains(run));
    Ok(leaving_out(format!("without the runs {}", listed(runs)), entries.len(), is_tested))
}

fn by_subject(entries: &StudyEntries<'_>) -> Result<Vec<Fold>> {
    let subjects = entries.subjects();
    if subjects.len() < 2 {
        return Err(Error::data(format!(
            "leaving one subject out needs two subjects, and the data set has only {}; leave runs \
             out, or give a test set",
            listed(subjects)
        )));
    }
    let all = entries.all();
    let fold = |subject: &str| {
        let name = format!("without subject {}", quoted(subject));
        leaving_out(name, all.len(), |position| all[position].subject == subject)
    };
    Ok(subjects.into_iter().map(fold).collect())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum RunName<'a> {
    Named(&'a str),
    /// A recording that names no run is one of its own. This is its position.
    Lone(usize),
}

/// Leaves out each run of each subject in turn.
fn by_run(entries: &[&Entry]) -> Result<Vec<Fold>> {
    let run_of = |position: usize| {
        let Entry { subject, run, .. } = entries[position];
        (subject.as_str(), run.as_deref().map_or(RunName::Lone(position), RunName::Named))
    };
    let runs: BTreeSet<_> = (0..entries.len()).map(run_of).collect();
    if runs.len() < 2 {
        return Err(Error::data("leaving one run out needs two runs; give a test set instead"));
    }
    let fold = |(subject, run)| {
        let shown = match run {
            RunName::Named(name) => name,
            RunName::Lone(position) => &entries[position].name,
        };
        let name = format!("without run {} of subject {}", quoted(shown), quoted(subject));
        leaving_out(name, entries.len(), |position| run_of(position) == (subject, run))
    };
    Ok(runs.into_iter().map(fold).collect())
}

/// `count` folds, each of which holds out its own share of every recording.
fn by_share(count: usize, held_out: fn(Share) -> HeldOut, entries: &StudyEntries<'_>) -> Vec<Fold> {
    let everything: Vec<usize> = (0..entries.all().len()).collect();
    let fold = |index: usize| {
        let name = format!("fold {} of {count}", index + 1);
        let whole = Fold::new(name, everything.clone(), everything.clone());
        Fold { held_out: held_out(Share { index, count }), ..whole }
    };
    (0..count).map(fold).collect()
}

/// For a method that learns nothing: every recording, or those of `runs`. Each subject is a fold,
/// so that the work can be shared among threads and shards.
fn test_only(runs: &[String], entries: &StudyEntries<'_>) -> Result<Vec<Fold>> {
    let all = entries.all();
    let tested =
        if runs.is_empty() { (0..all.len()).collect() } else { by_test_runs(runs, all)?.test };
    let fold = |subject: &str| {
        let name = format!("subject {}", quoted(subject));
        Fold::new(name, Vec::new(), of_subject(subject, &tested, all))
    };
    Ok(entries.subjects().into_iter().map(fold).collect())
}

/// Those of `positions` whose entry is of `subject`.
fn of_subject(subject: &str, positions: &[usize], entries: &[&Entry]) -> Vec<usize> {
    positions.iter().copied().filter(|&position| entries[position].subject == subject).collect()
}

/// Narrows what the folds test to the `wanted` subjects, if any are named.
fn keep_test_subjects(
    folds: &mut [Fold],
    wanted: &[String],
    entries: &StudyEntries<'_>,
) -> Result<()> {
    let subjects = entries.subjects();
    if let Some(absent) = wanted.iter().find(|subject| !subjects.contains(&subject.as_str())) {
        return Err(Error::data(unknown("subject", absent, &subjects)));
    }
    if !wanted.is_empty() {
        for fold in folds {
            fold.test.retain(|&position| wanted.contains(&entries.all()[position].subject));
        }
    }
    Ok(())
}

/// `fold` once for each subject, trained and tested on that subject alone.
fn within_each_subject(fold: &Fold, entries: &StudyEntries<'_>) -> Vec<Fold> {
    let own_fold = |subject: &str| Fold {
        name: format!("subject {}, {}", quoted(subject), fold.name),
        training: of_subject(subject, &fold.training, entries.all()),
        test: of_subject(subject, &fold.test, entries.all()),
        ..fold.clone()
    };
    entries.subjects().into_iter().map(own_fold).collect()
}

/// Reiss's Algorithm 1 for one fold: it tests the basic activities, and each other activity gets a
/// fold whose model never sees it. `others` holds each entry's other activities.
fn with_unseen_activities(fold: &Fold, others: &[Vec<String>]) -> Vec<Fold> {
    let tested: BTreeSet<&String> =
        fold.test.iter().flat_map(|&position| &others[position]).collect();
    let basic = TestedActivities::AllBut(tested.iter().copied().cloned().collect());
    let mut folds = vec![Fold { activities: basic, ..fold.clone() }];
    let mut earlier = Vec::new();
    for activity in tested {
        let has_activity = |&position: &usize| others[position].contains(activity);
        folds.push(Fold {
            name: format!("{}, without {}", fold.name, quoted(activity)),
            test: fold.test.iter().copied().filter(has_activity).collect(),
            activities: TestedActivities::Unseen {
                activity: activity.clone(),
                earlier: earlier.clone(),
            },
            ..fold.clone()
        });
        earlier.push(activity.clone());
    }
    folds
}
