//! From the folds' outcomes to scores.

use std::collections::BTreeMap;

use super::disturb::Disturbance;
use super::run::{Arm, Campaign, Outcome, Tested};
use super::{Evaluation, Prediction, Protocol, Repeats, Variant};
use crate::data::{Events, Time, Unlabelled};
use crate::score::{self, Case, ClassTable, Scores, Summary, score_in};
use crate::store::StoredEvents;
use crate::support::encoding::ensure_stored;
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::matrix::sums::{mean, ratio, variance};

/// `outcomes` are in the campaign's order.
pub(super) fn pool(
    campaign: &Campaign<'_>,
    outcomes: &[Outcome],
    scoring: &score::Options,
    task: Task<'_>,
) -> Result<Evaluation> {
    let (mut main, mut variants, mut rest) = (None, Vec::new(), outcomes);
    for arm in &campaign.arms {
        let own = rest.split_off(..arm.splits.len() * campaign.plan.repeats).unwrap_or_default();
        for (condition, disturbance) in
            [None].into_iter().chain(campaign.disturbances.iter().map(Some)).enumerate()
        {
            let mut repeats = Vec::new();
            for outcomes in own.chunks(arm.splits.len()) {
                let pooled = Pooled::new(campaign, arm, outcomes, condition, scoring)?;
                repeats.push(if main.is_none() {
                    main.insert(pooled.evaluation(arm, task)?).scores.clone()
                } else {
                    pooled.lean().scores(task.part(0.0))?
                });
            }
            variants.push(Variant {
                chain: arm.chain.name().into(),
                protocol: arm.protocol,
                sensors: arm.sensors.clone(),
                rotation: if let Some(&Disturbance::Rotation(degrees)) = disturbance {
                    Some(degrees)
                } else {
                    None
                },
                dropout: if let Some(&Disturbance::Dropout(share)) = disturbance {
                    Some(share)
                } else {
                    None
                },
                folds: arm.splits.len(),
                subjects: repeats[0]
                    .subjects
                    .iter()
                    .map(|(subject, scores)| (subject.clone(), scores.summary))
                    .collect(),
                repeats: over_repeats(&repeats),
            });
        }
    }
    Ok(Evaluation {
        variants,
        ..main.ok_or_else(|| Error::argument("there is nothing to evaluate"))?
    })
}

fn over_repeats(repeats: &[Scores]) -> Repeats {
    let values = |pick: fn(&Summary) -> Option<f64>| {
        repeats.iter().map(|scores| pick(&scores.summary)).collect::<Option<Vec<f64>>>()
    };
    let count = repeats.len();
    let sd = |values: Vec<f64>| {
        (variance(&values, mean(&values)) * count as f64 / (count - 1) as f64).sqrt()
    };
    Repeats {
        count,
        mean: Summary::from_each(|pick| values(pick).map(|values| mean(&values))),
        sd: Summary::from_each(|pick| values(pick).filter(|_| count > 1).map(sd)),
    }
}

/// One repeat's predictions under one condition, each recording's joined from the folds that tested it.
struct Pooled {
    predictions: Vec<Prediction>,
    /// The truths with the other activities under their own names.
    named_truths: Vec<Events>,
    scoring: score::Options,
}

impl Pooled {
    fn new(
        campaign: &Campaign<'_>,
        arm: &Arm,
        outcomes: &[Outcome],
        condition: usize,
        scoring: &score::Options,
    ) -> Result<Self> {
        let mut by_entry = BTreeMap::<usize, Vec<&Tested>>::new();
        for (split, outcome) in arm.splits.iter().zip(outcomes) {
            let fits = outcome.tested.len() == split.fold.test.len()
                && outcome.tested.iter().all(|tested| condition < tested.predictions.len());
            ensure_stored(fits, "a stored fold and the plan")?;
            split
                .fold
                .test
                .iter()
                .zip(&outcome.tested)
                .for_each(|(&entry, tested)| by_entry.entry(entry).or_default().push(tested));
        }
        let (config, mut scoring) = (&arm.chain.config, scoring.clone());
        scoring.unlabelled = if arm.protocol == Protocol::Kfold {
            Unlabelled::Ignore
        } else {
            config.labels.uncovered()
        };
        scoring.latency += Time::from_nanos(
            outcomes.iter().map(|outcome| outcome.latency_nanos).max().unwrap_or(0),
        )?;
        let (mut predictions, mut named_truths) = (Vec::new(), Vec::new());
        for (entry, parts) in by_entry.into_iter().map(|(at, parts)| (campaign.entries[at], parts))
        {
            let named = match arm.protocol {
                Protocol::Kfold => StoredEvents::joined(
                    parts.iter().filter_map(|part| part.window_truth.as_ref()),
                )?,
                _ => config.labels.apply(&entry.truth, entry.span())?.into_owned(),
            };
            let (others, mut truth) =
                (config.other_activities_among(entry.truth.classes()), Events::new());
            for (interval, label) in named.iter() {
                truth.push(
                    interval.start,
                    interval.end,
                    if others.iter().any(|other| other == label) { "" } else { label },
                )?;
            }
            scoring.other.extend(
                others
                    .into_iter()
                    .filter(|other| !scoring.other.contains(other))
                    .collect::<Vec<_>>(),
            );
            let prediction =
                StoredEvents::joined(parts.iter().map(|part| &part.predictions[condition]))?;
            predictions.push(Prediction {
                name: entry.name.clone(),
                subject: entry.subject.clone(),
                span: entry.span().unwrap_or_default(),
                truth,
                prediction,
            });
            named_truths.push(named);
        }
        Ok(Self { predictions, named_truths, scoring })
    }

    /// Without the analyses that only the main results show.
    fn lean(self) -> Self {
        Self {
            scoring: score::Options {
                timelines: false,
                curves: false,
                resamples: 0,
                ..self.scoring
            },
            ..self
        }
    }

    fn scores_against<'a>(
        &'a self,
        truths: impl Iterator<Item = &'a Events>,
        task: Task<'_>,
    ) -> Result<Scores> {
        let case = |(it, truth): (&'a Prediction, _)| {
            Case::new(truth, &it.prediction).name(&it.name).subject(&it.subject).range(it.span)
        };
        score_in(
            &Vec::from_iter(self.predictions.iter().zip(truths).map(case)),
            &self.scoring,
            task,
        )
    }

    fn scores(&self, task: Task<'_>) -> Result<Scores> {
        self.scores_against(self.predictions.iter().map(|it| &it.truth), task)
    }

    fn evaluation(self, arm: &Arm, task: Task<'_>) -> Result<Evaluation> {
        let (scores, lean) = (self.scores(task)?, self.lean());
        let named = arm
            .chain
            .config
            .other_activities
            .as_ref()
            .map(|_| lean.scores_against(lean.named_truths.iter(), task.part(0.0)));
        let recognized_as = named.transpose()?.and_then(|scores| scores.confusion).map(shares);
        Ok(Evaluation {
            protocol: arm.protocol,
            folds: arm.splits.len(),
            scores,
            recognized_as,
            variants: Vec::new(),
            predictions: lean.predictions,
        })
    }
}

fn shares(confusion: ClassTable<Time>) -> ClassTable<f64> {
    let of_row = |row: BTreeMap<String, Time>| {
        let total: f64 = row.values().map(|time| time.seconds()).sum();
        row.into_iter().map(|(class, time)| (class, ratio(time.seconds(), total))).collect()
    };
    confusion.into_iter().map(|(activity, row)| (activity, of_row(row))).collect()
}
