//! A protocol's folds: which recordings, and which of their time, each model learns from and is tested on.

use super::{Plan, Protocol, Setup};
use crate::data::{Cover, Entry, Events, Interval, Time};
use crate::evaluate::folds::{self, Fold};
use crate::support::error::{Error, Result};
use crate::support::text::{listed, quoted, unknown};

/// The part of each test recording that is held out of training.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Held {
    /// All of it, by not being among the training recordings.
    Whole,
    /// The first number's block of time, of the second number.
    Block(usize, usize),
    /// Likewise, of the shuffled windows.
    Windows(usize, usize),
}

/// Which activities a fold tests.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Activities {
    All,
    /// All but these other activities, which have folds of their own.
    Besides(Vec<String>),
    /// This one, which is kept out of training.
    Unknown(String),
}

#[derive(Clone)]
pub(super) struct Split {
    pub(super) fold: Fold,
    pub(super) held: Held,
    pub(super) activities: Activities,
}

/// `entries` are the data set's and then the test set's. `others` gives an entry's other activities.
pub(super) fn splits(
    setup: Setup<'_>,
    entries: &[&Entry],
    plan: &Plan,
    protocol: Protocol,
    others: impl Fn(usize) -> Vec<String>,
) -> Result<Vec<Split>> {
    let everything = |name: String| Fold {
        name,
        training: (0..entries.len()).collect(),
        test: (0..entries.len()).collect(),
    };
    let parts = |held: fn(usize, usize) -> Held| {
        (0..plan.folds)
            .map(move |at| {
                (everything(format!("fold {} of {}", at + 1, plan.folds)), held(at, plan.folds))
            })
            .collect()
    };
    let whole = |folds: Vec<Fold>| folds.into_iter().map(|fold| (fold, Held::Whole)).collect();
    let mut folds: Vec<(Fold, Held)> = match (protocol, setup.test) {
        (Protocol::Test, Some(test)) => whole(vec![folds::given(setup.dataset, test)?]),
        (Protocol::Test, None) => whole(vec![by_test_runs(entries, &plan.test_runs)?]),
        (Protocol::Loso | Protocol::LosoLooao, _) => whole(folds::by_subject(setup.dataset)?),
        (Protocol::Runs, _) => whole(folds::by_run(setup.dataset)?),
        (Protocol::Kfold, _) => parts(Held::Windows),
        (Protocol::Looao, _) => parts(Held::Block),
    };
    let subjects: std::collections::BTreeSet<&String> =
        entries.iter().map(|entry| &entry.subject).collect();
    if let Some(absent) = plan.test_subjects.iter().find(|subject| !subjects.contains(subject)) {
        return Err(Error::data(unknown("subject", absent, &subjects)));
    }
    for (fold, _) in &mut folds {
        fold.test.retain(|&at| {
            plan.test_subjects.is_empty() || plan.test_subjects.contains(&entries[at].subject)
        });
    }
    if plan.per_subject {
        let own = |(fold, held): &(Fold, Held), subject: &String| {
            let of_subject = |all: &[usize]| {
                all.iter().copied().filter(|&at| entries[at].subject == *subject).collect()
            };
            (
                Fold {
                    name: format!("subject {}, {}", quoted(subject), fold.name),
                    training: of_subject(&fold.training),
                    test: of_subject(&fold.test),
                },
                *held,
            )
        };
        folds = folds
            .iter()
            .flat_map(|fold| subjects.iter().map(|subject| own(fold, subject)))
            .collect();
    }
    folds.retain(|(fold, _)| !fold.test.is_empty());
    if let Some((fold, _)) = folds.iter().find(|(fold, _)| fold.training.is_empty()) {
        return Err(Error::data("no recording is left to train on").at(&fold.name));
    }
    if folds.is_empty() {
        return Err(Error::data("no recording is left to test on"));
    }
    if !matches!(protocol, Protocol::Looao | Protocol::LosoLooao) {
        return Ok(folds
            .into_iter()
            .map(|(fold, held)| Split { fold, held, activities: Activities::All })
            .collect());
    }
    let splits: Vec<Split> = folds
        .iter()
        .flat_map(|(fold, held)| with_unknown_activities(fold, *held, &others))
        .collect();
    if splits.len() == folds.len() {
        return Err(Error::config(format!(
            "{protocol} needs a chain whose [other_activities] names some that the test data has"
        )));
    }
    Ok(splits)
}

fn with_unknown_activities(
    fold: &Fold,
    held: Held,
    others: impl Fn(usize) -> Vec<String>,
) -> Vec<Split> {
    let tested: std::collections::BTreeSet<String> =
        fold.test.iter().flat_map(|&at| others(at)).collect();
    let unknown = tested.iter().map(|activity| {
        let test = fold.test.iter().copied().filter(|&at| others(at).contains(activity)).collect();
        let fold = Fold {
            name: format!("{}, without {}", fold.name, quoted(activity)),
            training: fold.training.clone(),
            test,
        };
        Split { fold, held, activities: Activities::Unknown(activity.clone()) }
    });
    let basic = Split {
        fold: fold.clone(),
        held,
        activities: Activities::Besides(tested.iter().cloned().collect()),
    };
    std::iter::once(basic).chain(unknown).collect()
}

fn by_test_runs(entries: &[&Entry], runs: &[String]) -> Result<Fold> {
    let known: std::collections::BTreeSet<&String> =
        entries.iter().filter_map(|entry| entry.run.as_ref()).collect();
    if let Some(absent) = runs.iter().find(|run| !known.contains(run)) {
        return Err(Error::data(unknown("run", absent, known)));
    }
    let (test, training) = (0..entries.len())
        .partition(|&at| entries[at].run.as_ref().is_some_and(|run| runs.contains(run)));
    Ok(Fold { name: format!("without the runs {}", listed(runs)), training, test })
}

/// The time that `truth` gives any of `labels`.
pub(super) fn time_of(truth: &Events, labels: &[String]) -> Cover {
    Cover::new(
        truth
            .iter()
            .filter(|event| labels.iter().any(|label| label == event.1))
            .map(|event| event.0)
            .collect(),
    )
}

/// The first number's part of `span`, of as many equal parts as the second.
pub(super) fn block_of(span: Interval, at: usize, count: usize) -> Interval {
    let bound = |at: usize| {
        span.start
            + Time::from_nanos(
                (i128::from(span.duration().nanos()) * at as i128 / count as i128) as i64,
            )
            .unwrap_or_default()
    };
    Interval { start: bound(at), end: bound(at + 1) }
}
