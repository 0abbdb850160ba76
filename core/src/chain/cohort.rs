//! Predicting over many recordings, resumably and in shards.

use std::io::{self, Write};
use std::path::Path;

use super::{Model, PredictOptions};
use crate::data::{Cover, Events, Time};
use crate::io::{Member, ReadOptions, TableWriter, read_cohort};
use crate::store::{Hasher, Shard, Store, StoredEvents};
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};

/// Where the work on a cohort is kept, and which of it a call does.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CohortPlan<'a> {
    /// A folder that keeps each finished recording's prediction.
    pub store: Option<&'a Path>,
    /// Do only this share, which needs a store.
    pub shard: Option<Shard>,
    /// Predict nothing, and fail unless the store holds it all.
    pub merge: bool,
}

/// The events of each recording of a cohort, or of a shard's.
pub struct CohortPrediction(Vec<(Member, Events)>);

impl CohortPrediction {
    /// Writes CSV: `subject`, `run`, `signals`, `start`, `end`, `label`.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let mut table = TableWriter::new(out);
        table.text_row(["subject", "run", "signals", "start", "end", "label"])?;
        for (member, events) in &self.0 {
            for (interval, label) in events.iter() {
                [&member.subject, &member.run, &member.name]
                    .into_iter()
                    .try_for_each(|text| table.text(text))?;
                table.event(interval, label, &[])?;
            }
        }
        table.flush()
    }

    /// How many recordings it covers.
    pub fn recordings(&self) -> usize {
        self.0.len()
    }
}

impl Model {
    /// Predicts every recording of the data-set `list`, which needs no labels. Only as many are in
    /// memory at once as there are threads.
    pub fn predict_cohort(
        &self,
        list: impl AsRef<Path>,
        reading: &ReadOptions,
        plan: CohortPlan<'_>,
        job: &mut Job<'_>,
    ) -> Result<CohortPrediction> {
        if (plan.store.is_none() && (plan.merge || plan.shard.is_some()))
            || (plan.merge && plan.shard.is_some())
        {
            return Err(Error::argument(
                "a shard or a merge needs a store, and they exclude each other",
            ));
        }
        let members = read_cohort(list.as_ref(), reading)?;
        let settings = Hasher::default().bytes(&self.to_bytes()?).value(reading).finish();
        let names: Vec<_> =
            members.iter().map(|member| (&member.subject, &member.run, &member.name)).collect();
        let store = plan
            .store
            .map(|folder| Store::open(folder, settings, Hasher::default().value(&names).finish()))
            .transpose()?;
        let own: Vec<(usize, &Member)> = members
            .iter()
            .enumerate()
            .filter(|(at, _)| plan.shard.is_none_or(|shard| shard.holds(*at)))
            .collect();
        let found = job.run("predicting", |task| {
            task.map_in_turn(&own, |&(at, member), task| {
                let Some(store) = &store else {
                    return self.predict_member(member, reading, task).map(Some);
                };
                let with_file = |hasher: Hasher,
                                 (path, sensor, offset): &(
                    std::path::PathBuf,
                    String,
                    Time,
                )| {
                    hasher.value(&(sensor, offset.nanos())).file(path)
                };
                let digest =
                    Some(member.files.iter().try_fold(Hasher::default(), with_file)?.finish());
                match store.get(at, digest)? {
                    None if !plan.merge => self
                        .predict_member(member, reading, task)
                        .and_then(|it| store.put(at, digest, &it).map(|()| Some(it))),
                    stored => task.done().map(|()| stored),
                }
            })
        })?;
        let missing: Vec<usize> = (0..found.len()).filter(|&at| found[at].is_none()).collect();
        if let Some(store) = store.filter(|_| !missing.is_empty()) {
            return Err(store.missing(&missing, found.len()));
        }
        let joined = own.iter().zip(found.iter().flatten()).map(|((_, member), stored)| {
            Ok(((*member).clone(), StoredEvents::joined([stored].into_iter())?))
        });
        joined.collect::<Result<_>>().map(CohortPrediction)
    }

    fn predict_member(
        &self,
        member: &Member,
        reading: &ReadOptions,
        task: Task<'_>,
    ) -> Result<StoredEvents> {
        // The members already keep the caller's threads busy.
        let (parts, mut job) = (member.read(reading, task)?, Job::new().threads(1));
        let events = match &parts[..] {
            [only] => self.predict(only, &PredictOptions::default(), &mut job),
            _ => self
                .join(&parts, &mut job)
                .and_then(|whole| self.predict(&whole, &PredictOptions::default(), &mut job)),
        };
        job.take_warnings()
            .into_iter()
            .for_each(|warning| task.warn(format!("{}: {warning}", member.name)));
        let events = events.map_err(|error| error.at(&member.name))?;
        Ok(StoredEvents::within(&events, &Cover(Vec::from_iter(events.span()))))
    }
}
