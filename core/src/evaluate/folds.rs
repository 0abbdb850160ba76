//! One fold: which recordings, and which of their time, a model learns from and is tested on.

use crate::data::{Cover, Interval, Time};
use crate::training::LabelledRecording;

#[derive(Clone)]
pub(crate) struct Fold {
    /// What messages call it.
    pub(crate) name: String,
    /// Positions among the study's entries. The two lists overlap unless whole recordings are held
    /// out.
    pub(crate) training: Vec<usize>,
    pub(crate) test: Vec<usize>,
    pub(super) held_out: HeldOut,
    pub(super) activities: TestedActivities,
}

/// The part of each test recording that is kept out of training.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum HeldOut {
    /// All of it, by not being among the training recordings.
    Recordings,
    /// One of several equally long blocks of time.
    Block(Share),
    /// One of several random sets of windows. Only chains have such folds.
    Windows(Share),
}

/// One of `count` equal parts, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Share {
    pub(super) index: usize,
    pub(super) count: usize,
}

/// Which activities a fold tests.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum TestedActivities {
    All,
    /// All but these other activities, which have folds of their own.
    AllBut(Vec<String>),
    /// This one alone, which is also kept out of training.
    Unseen {
        activity: String,
        /// The other activities that have earlier folds. Time that one of them shares with this one
        /// is tested there, so that no time is tested twice.
        earlier: Vec<String>,
    },
}

impl Fold {
    /// A fold that tests all of the `test` recordings.
    pub(super) fn new(name: String, training: Vec<usize>, test: Vec<usize>) -> Self {
        Self {
            name,
            training,
            test,
            held_out: HeldOut::Recordings,
            activities: TestedActivities::All,
        }
    }

    /// The block of a training recording that is held out for testing; empty if there is none.
    pub(crate) fn held_out_block(&self, recording: &LabelledRecording<'_>) -> Cover {
        match self.held_out {
            HeldOut::Block(share) => Cover(vec![share.of(recording.span)]),
            HeldOut::Recordings | HeldOut::Windows(_) => Cover(Vec::new()),
        }
    }

    /// The time of the activity that this fold's model must not see; empty if there is none.
    pub(crate) fn unseen_activity_time(&self, recording: &LabelledRecording<'_>) -> Cover {
        match &self.activities {
            TestedActivities::Unseen { activity, .. } => {
                recording.time_of(std::slice::from_ref(activity))
            }
            TestedActivities::All | TestedActivities::AllBut(_) => Cover(Vec::new()),
        }
    }

    /// The time of a test recording that this fold is scored on. Held-out windows narrow it
    /// further.
    pub(crate) fn tested_time(&self, recording: &LabelledRecording<'_>) -> Cover {
        let held_out = Cover(vec![match self.held_out {
            HeldOut::Block(share) => share.of(recording.span),
            HeldOut::Recordings | HeldOut::Windows(_) => recording.span,
        }]);
        match &self.activities {
            TestedActivities::All => held_out,
            TestedActivities::AllBut(others) => {
                held_out.intersection(&recording.time_of(others).rest_of(recording.span))
            }
            TestedActivities::Unseen { earlier, .. } => {
                let untested = recording.time_of(earlier).rest_of(recording.span);
                held_out.intersection(&self.unseen_activity_time(recording)).intersection(&untested)
            }
        }
    }
}

impl Share {
    /// This part of `span`.
    fn of(self, span: Interval) -> Interval {
        // In integers, so that one block ends exactly where the next starts.
        let bound = |index: usize| {
            let nanos = i128::from(span.duration().nanos()) * index as i128 / self.count as i128;
            span.start + Time::from_nanos(nanos as i64).unwrap_or_default()
        };
        Interval { start: bound(self.index), end: bound(self.index + 1) }
    }
}
