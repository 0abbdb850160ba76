//! Runs, stores and fetches the folds.

use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::disturb::Disturbance;
use super::splits::{Activities, Held, Split, block_of, splits, time_of};
use super::{Plan, Protocol, Setup, checks};
use crate::chain::{Chain, Model, PredictOptions, Study};
use crate::data::{Cover, Entry, Events, Interval};
use crate::store::{Digest, Hasher, Shard, Store, StoredEvents};
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};
use crate::support::text::{listed, quoted};

const EVERY_DECISION: PredictOptions = PredictOptions { scores: true, decisions: true };

/// One chain under one protocol.
pub(super) struct Arm {
    pub(super) chain: Chain,
    pub(super) protocol: Protocol,
    pub(super) sensors: Option<Vec<String>>,
    pub(super) splits: Vec<Split>,
}

/// What one fold of one repeat gave.
#[derive(Serialize, Deserialize)]
pub(super) struct Outcome {
    pub(super) latency_nanos: i64,
    warnings: Vec<String>,
    /// For each of the fold's test recordings, cut to the time that the fold tests.
    pub(super) tested: Vec<Tested>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Tested {
    /// As it was recorded, and then under each disturbance.
    pub(super) predictions: Vec<StoredEvents>,
    /// Where windows are scored, their labels.
    pub(super) window_truth: Option<StoredEvents>,
}

/// All that one evaluation runs.
pub(super) struct Campaign<'a> {
    setup: Setup<'a>,
    pub(super) plan: &'a Plan,
    pub(super) entries: Vec<&'a Entry>,
    pub(super) arms: Vec<Arm>,
    pub(super) disturbances: Vec<Disturbance>,
    store: Option<Store>,
}

impl<'a> Campaign<'a> {
    pub(super) fn new(setup: Setup<'a>, plan: &'a Plan, task: Task<'_>) -> Result<Self> {
        let protocols = plan.checked_protocols(setup.test.is_some())?;
        if setup.chains.is_empty() {
            return Err(Error::argument("there is no chain to evaluate"));
        }
        let entries: Vec<&Entry> = setup
            .dataset
            .entries()
            .iter()
            .chain(setup.test.into_iter().flat_map(|test| test.entries()))
            .collect();
        let mut arms = Vec::new();
        for chain in setup.chains {
            let chain = chain.resolved(setup.registry)?;
            let others =
                |at: usize| chain.config.other_activities_among(entries[at].truth.classes());
            for (&protocol, sensors) in protocols.iter().flat_map(|protocol| {
                [None]
                    .into_iter()
                    .chain(plan.sensor_subsets.iter().map(Some))
                    .map(move |sensors| (protocol, sensors))
            }) {
                let splits = splits(setup, &entries, plan, protocol, others)?;
                let mut chain =
                    sensors.map_or_else(|| chain.clone(), |sensors| chain.with_sensors(sensors));
                if protocol == Protocol::Kfold {
                    chain.config.smoothing.clear();
                }
                arms.push(Arm { chain, protocol, sensors: sensors.cloned(), splits });
            }
        }
        if protocols.contains(&Protocol::Kfold) {
            let warning = "kfold is optimistic: windows that overlap a test window are trained on. \
                           Add the protocol loso to see by how much";
            task.warn(warning.into());
        }
        let samples = task
            .part(0.0)
            .map(&entries, |entry, _| Ok(Hasher::default().recordings(&entry.parts).finish()))?;
        checks::twins(&entries, &samples, setup.dataset.entries().len())
            .into_iter()
            .for_each(|warning| task.warn(warning));
        let store = plan.store.as_ref().map(|folder| {
            let configs: Vec<_> = arms.iter().map(|arm| &arm.chain.config).collect();
            let settings = Hasher::default()
                .value(&(configs, plan, task.seed(), setup.dataset.entries().len()))
                .finish();
            Store::open(folder, settings, data_digest(&entries, &samples))
        });
        let disturbances = plan
            .rotations
            .iter()
            .map(|&it| Disturbance::Rotation(it))
            .chain(plan.dropouts.iter().map(|&it| Disturbance::Dropout(it)));
        Ok(Self {
            setup,
            plan,
            entries,
            arms,
            disturbances: disturbances.collect(),
            store: store.transpose()?,
        })
    }

    /// The outcomes of all units, or of a shard's: arm by arm, repeat by repeat, fold by fold.
    pub(super) fn outcomes(&self, shard: Option<Shard>, task: Task<'_>) -> Result<Vec<Outcome>> {
        let of_arm = |(arm, it): (usize, &Arm)| {
            let folds = it.splits.len();
            (0..self.plan.repeats)
                .flat_map(move |repeat| (0..folds).map(move |split| (arm, repeat, split)))
        };
        let units = self.arms.iter().enumerate().flat_map(of_arm).enumerate();
        let units: Vec<_> =
            units.filter(|(number, _)| shard.is_none_or(|shard| shard.holds(*number))).collect();
        let fetch = |&(number, _): &(usize, _)| {
            self.store.as_ref().map_or(Ok(None), |store| store.get(number, None))
        };
        let mut outcomes: Vec<Option<Outcome>> = units.iter().map(fetch).collect::<Result<_>>()?;
        let open: Vec<usize> = (0..units.len()).filter(|&at| outcomes[at].is_none()).collect();
        if let Some(store) = self.store.as_ref().filter(|_| self.plan.merge && !open.is_empty()) {
            return Err(store.missing(&open, units.len()));
        }
        for group in open.chunk_by(|&a, &b| units[a].1.0 == units[b].1.0) {
            let (arm, share) = (
                &self.arms[units[group[0]].1.0],
                task.part(group.len() as f64 / open.len() as f64),
            );
            let preparing = 0.3 / (group.len() as f64).sqrt();
            let study = Study::new(
                &self.entries,
                self.setup.dataset.entries().len(),
                &arm.chain,
                self.setup.registry,
                share.part(preparing),
            )?;
            task.stage("training and testing");
            let done = share.part(1.0 - preparing).map_in_turn(group, |&at, item| {
                let (number, (_, repeat, split)) = units[at];
                // Each fold has the job's seed, so its model is the one that `train` gives.
                let outcome = self.run(
                    &study,
                    &arm.splits[split],
                    item.with_seed(task.seed().wrapping_add(repeat as u64)),
                );
                let outcome = outcome.map_err(|error| error.at(&arm.splits[split].fold.name))?;
                self.store
                    .iter()
                    .try_for_each(|store| store.put(number, None, &outcome))
                    .map(|()| outcome)
            })?;
            group.iter().zip(done).for_each(|(&at, outcome)| outcomes[at] = Some(outcome));
        }
        let outcomes: Vec<Outcome> = outcomes.into_iter().flatten().collect();
        outcomes
            .iter()
            .flat_map(|outcome| &outcome.warnings)
            .for_each(|warning| task.warn(warning.clone()));
        Ok(outcomes)
    }

    /// Which of an entry's windows a split holds out when it shuffles them.
    fn held_windows(
        study: &Study<'_>,
        entry: usize,
        (fold, folds): (usize, usize),
        task: Task<'_>,
    ) -> Vec<bool> {
        let mut is_held: Vec<bool> =
            (0..study.places(entry).len()).map(|window| (window + entry) % folds == fold).collect();
        is_held.shuffle(&mut task.item(entry, 1).rng());
        is_held
    }

    fn run(&self, study: &Study<'_>, split: &Split, task: Task<'_>) -> Result<Outcome> {
        let Split { fold, held, activities } = split;
        let span = |entry: usize| self.entries[entry].span().unwrap_or_default();
        let learnable = |entry: usize| -> Vec<bool> {
            let mut barred = match activities {
                Activities::Unknown(activity) => {
                    time_of(study.truth(entry), std::slice::from_ref(activity)).0
                }
                _ => Vec::new(),
            };
            let mut is_held = vec![false; study.places(entry).len()];
            match *held {
                Held::Whole => {}
                Held::Block(at, count) => barred.push(block_of(span(entry), at, count)),
                Held::Windows(at, count) => {
                    is_held = Self::held_windows(study, entry, (at, count), task)
                }
            }
            // A window is barred if even its surroundings reach into barred time.
            let barred = Cover::new(barred);
            study
                .places(entry)
                .iter()
                .zip(is_held)
                .map(|(place, is_held)| !is_held && !barred.touches(study.reach(place)))
                .collect()
        };
        let model = study.fit(&fold.training, learnable, task.part(0.9))?;
        let tested = task.part(0.1).map(&fold.test, |&entry, item| {
            let truth = study.truth(entry);
            let region = match *held {
                Held::Whole => Cover(vec![span(entry)]),
                Held::Block(at, count) => Cover(vec![block_of(span(entry), at, count)]),
                Held::Windows(at, count) => {
                    let places = study.places(entry).iter().zip(Self::held_windows(
                        study,
                        entry,
                        (at, count),
                        task,
                    ));
                    Cover::new(places.filter(|place| place.1).map(|place| place.0.covers).collect())
                }
            };
            let region = match activities {
                Activities::All => region,
                Activities::Besides(others) => {
                    region.within(&time_of(truth, others).rest_of(span(entry)))
                }
                Activities::Unknown(activity) => {
                    region.within(&time_of(truth, std::slice::from_ref(activity)))
                }
            };
            let mut predictions = vec![study.predict(&model, entry, &EVERY_DECISION)?];
            for &disturbance in &self.disturbances {
                predictions.push(predict_disturbed(
                    &model,
                    self.entries[entry],
                    disturbance,
                    task.item(entry, 1),
                )?);
            }
            let window_truth =
                matches!(held, Held::Windows(..)).then(|| study.window_truth(entry)).transpose()?;
            let cut = |events: &Events| StoredEvents::within(events, &region);
            item.done().map(|()| Tested {
                predictions: predictions.iter().map(cut).collect(),
                window_truth: window_truth.as_ref().map(cut),
            })
        })?;
        let unlearnt = study.unlearnt(&model, &fold.test);
        let warning = format!(
            "{}: no training window has the label {}, so it is never predicted",
            fold.name,
            listed(&unlearnt)
        );
        Ok(Outcome {
            latency_nanos: model.latency().nanos(),
            warnings: Vec::from_iter((!unlearnt.is_empty()).then_some(warning)),
            tested,
        })
    }
}

fn predict_disturbed(
    model: &Model,
    entry: &Entry,
    disturbance: Disturbance,
    task: Task<'_>,
) -> Result<Events> {
    let mut rng = task.rng();
    let parts = entry
        .parts
        .iter()
        .map(|part| disturbance.apply(part, &mut rng))
        .collect::<Result<Vec<_>>>()?;
    // That values are missing is the point here, so the job's warnings go unread.
    let recording =
        model.join(&parts, &mut Job::new()).map_err(|error| error.at(quoted(&entry.name)))?;
    model.predict_quietly(&recording, &PredictOptions::default())
}

fn data_digest(entries: &[&Entry], samples: &[Digest]) -> Digest {
    let with = |hasher: Hasher, (entry, samples): (&&Entry, &Digest)| {
        let truth: Vec<_> = entry
            .truth
            .iter()
            .map(|(Interval { start, end }, label)| (start.nanos(), end.nanos(), label))
            .collect();
        hasher.value(&(&entry.subject, &entry.run, samples, truth))
    };
    entries.iter().zip(samples).fold(Hasher::default(), with).finish()
}
