//! What each fold's classifier gets to see.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use super::*;
use crate::chain::Chain;
use crate::classify::{Classifier, Examples, Learner, Shape};
use crate::data::{Channel, Dataset, Entry, Events, Recording, Time};
use crate::evaluate::{Plan, Prediction, Protocol};
use crate::registry::Registry;
use crate::support::error::Result;
use crate::support::job::{Job, Task};
use crate::support::scratch::Scratch;

const ACTIVITIES: [&str; 5] = ["walk", "sit", "iron", "sweep", "row"];
const FIRST_OTHER: usize = 2;

/// A window's subject and activity, which its two features spell out.
type Origin = (u8, u8);

/// For each classifier that was asked about a window: that window, and all that it had learnt from.
static ASKED: Mutex<BTreeSet<(Origin, BTreeSet<Origin>)>> = Mutex::new(BTreeSet::new());

#[derive(Serialize, Deserialize)]
struct Recorder {}

/// It names each activity that it has seen rightly, and takes any other for the first.
struct Recorded {
    learnt: BTreeSet<Origin>,
    labels: BTreeMap<u8, u32>,
}

fn origin(row: &[f64]) -> Origin {
    (row[0].round() as u8, row[1].round() as u8)
}

impl Learner for Recorder {
    fn fit(&self, examples: Examples<'_>, _: Task<'_>) -> Result<Box<dyn Classifier>> {
        // The data set has one recording for each subject and activity, in that order.
        for (row, source) in examples.rows.iter().zip(examples.sources) {
            let (subject, activity) = origin(row);
            let recording = u32::from(subject) * ACTIVITIES.len() as u32 + u32::from(activity);
            assert_eq!((source.subject, source.recording), (subject.into(), recording));
        }
        let origins = || examples.rows.iter().map(|row| origin(row));
        let labels = origins().map(|it| it.1).zip(examples.labels.iter().copied()).collect();
        Ok(Box::new(Recorded { learnt: origins().collect(), labels }))
    }

    fn load(&self, _: &[u8], _: Shape) -> Result<Box<dyn Classifier>> {
        unreachable!("an evaluation loads no model")
    }
}

impl Classifier for Recorded {
    fn score(&self, rows: &[f64], scores: &mut [f64], _: &mut Scratch) -> Result<()> {
        let classes = scores.len() / (rows.len() / 2).max(1);
        for (row, scores) in rows.chunks(2).zip(scores.chunks_mut(classes.max(1))) {
            let label = self.labels.get(&origin(row).1).or(self.labels.values().next()).unwrap();
            scores.fill(0.0);
            scores[*label as usize] = 1.0;
            ASKED.lock().unwrap().insert((origin(row), self.learnt.clone()));
        }
        Ok(())
    }

    fn save(&self) -> Result<Vec<u8>> {
        Ok(Vec::new())
    }
}

/// One recording for each subject and activity.
fn dataset() -> Dataset {
    let mut dataset = Dataset::new();
    for (subject, (activity, label)) in
        (0..3).flat_map(|subject| (0..).zip(ACTIVITIES).map(move |it| (subject, it)))
    {
        let samples = [subject, activity].map(f64::from).repeat(100);
        let channels = ["subject", "activity"].map(Channel::from_heading).into();
        let (recording, mut truth) =
            (Recording::at_rate(channels, Time::ZERO, 10.0, samples).unwrap(), Events::new());
        truth.push(Time::ZERO, Time::from_seconds(10.0).unwrap(), label).unwrap();
        dataset.push(Entry::new(label, &format!("s{subject}"), vec![recording], truth)).unwrap();
    }
    dataset
}

fn run(model: &str, protocol: Protocol) -> Evaluation {
    let mut registry = Registry::default();
    registry.learners.add("recorder", |it: Recorder| Ok(Arc::new(it) as Arc<dyn Learner>));
    let chain = format!(
        "window = {{ length = 1.0, hop = 1.0 }}\nclassifier.kind = 'recorder'\n\
         features = [{{ kind = 'moments', measures = ['mean'] }}]\n\
         other_activities = {{ model = '{model}', basic = ['walk', 'sit'] }}"
    );
    let (chains, dataset) = ([Chain::parse(&chain).unwrap()], dataset());
    let plan = Plan { protocols: vec![protocol], ..Plan::default() };
    evaluate(Setup::new(&dataset, &chains, &registry), &plan, &Default::default(), &mut Job::new())
        .unwrap()
}

#[test]
fn no_fold_trains_on_its_test_subject_or_its_held_out_activity() {
    for model in ["all_separate", "bg_class", "pre_reject", "post_reject"] {
        for protocol in [Protocol::Kfold, Protocol::Loso, Protocol::LosoLooao] {
            let evaluation = run(model, protocol);
            let asked = std::mem::take(&mut *ASKED.lock().unwrap());
            assert_eq!(BTreeSet::from_iter(asked.iter().map(|it| it.0)).len(), 15, "all is tested");
            let knew_subject =
                asked.iter().any(|(test, learnt)| learnt.iter().any(|it| it.0 == test.0));
            // A window of an other activity is rejected only by a classifier that has seen it.
            let is_other = |it: &&Prediction| ACTIVITIES[FIRST_OTHER..].contains(&it.name.as_str());
            let others: Vec<_> = evaluation.predictions.iter().filter(is_other).collect();
            assert_eq!(others.len(), 9);
            let knew_activity =
                others.iter().flat_map(|it| it.prediction.iter()).any(|(_, label)| label != "walk");
            // The leaky protocols show that the recorder would notice.
            assert_eq!(knew_subject, protocol == Protocol::Kfold, "{model}, {protocol}");
            assert_eq!(knew_activity, protocol != Protocol::LosoLooao, "{model}, {protocol}");
        }
    }
}
