//! Reiss's four models for activities that are not to be recognised.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{Branch, Classifier, Examples, Learner, Shape, best};
use crate::support::encoding::{decode, encode, ensure_stored};
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::scratch::Scratch;
use crate::support::text::{listed, quoted};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum OtherModel {
    /// Each other activity is a class, and all of those mean Null.
    #[serde(alias = "allSeparate")]
    AllSeparate,
    /// They are one class.
    #[default]
    #[serde(alias = "bgClass")]
    BgClass,
    /// One classifier tells basic from other, and a second tells the basic ones apart.
    #[serde(alias = "preReject")]
    PreReject,
    /// One tells the basic ones apart, and then one for each tells it from the others.
    #[serde(alias = "postReject")]
    PostReject,
}

/// The `[other_activities]` table. Labels are those after `labels.map`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct OtherActivities {
    pub(crate) model: OtherModel,
    /// With only one of the two lists, the other holds the rest.
    basic: Vec<String>,
    other: Vec<String>,
}

impl OtherActivities {
    pub(crate) fn check(&self) -> Result<()> {
        match self.basic.iter().find(|label| self.other.contains(label)) {
            Some(both) => Err(Error::config(format!("{} is both basic and other", quoted(both)))),
            None if self.basic.is_empty() && self.other.is_empty() => {
                Err(Error::config("name the basic activities, the other ones, or both"))
            }
            None => Ok(()),
        }
    }

    pub(crate) fn is_other(&self, label: &str) -> bool {
        let lists = |labels: &[String]| labels.iter().any(|listed| listed == label);
        !label.is_empty()
            && if self.other.is_empty() { !lists(&self.basic) } else { lists(&self.other) }
    }

    /// Fails if one of the data's `labels` is in neither list, and warns of listed ones that it lacks.
    pub(crate) fn check_labels(&self, labels: &[String]) -> Result<Option<String>> {
        let is_stray = |label: &&String| {
            !label.is_empty()
                && !self.is_other(label)
                && !self.basic.is_empty()
                && !self.basic.contains(label)
        };
        let stray: Vec<&String> = labels.iter().filter(is_stray).collect();
        if !stray.is_empty() {
            return Err(Error::config(format!(
                "{} is neither basic nor other; list it, or add it to labels.ignore",
                listed(stray)
            )));
        }
        let absent: Vec<&String> =
            self.basic.iter().chain(&self.other).filter(|label| !labels.contains(label)).collect();
        Ok((!absent.is_empty())
            .then(|| format!("other_activities names {}, which no recording has", listed(absent))))
    }

    /// `inner` within the two levels of this model, if it has two. The last class is the background.
    pub(crate) fn around(&self, inner: Arc<dyn Learner>) -> Arc<dyn Learner> {
        match self.model {
            OtherModel::AllSeparate | OtherModel::BgClass => inner,
            model => Arc::new(TwoLevels { inner, rejects_first: model == OtherModel::PreReject }),
        }
    }
}

struct TwoLevels {
    inner: Arc<dyn Learner>,
    rejects_first: bool,
}

impl TwoLevels {
    /// The branch over the basic classes, and then those that tell background (1) from basic (0).
    fn branches(&self, classes: usize) -> Vec<Vec<Option<u32>>> {
        let basic = classes - 1;
        let gate = |only: Option<usize>| {
            (0..classes)
                .map(|class| {
                    (class == basic || only.is_none_or(|only| only == class))
                        .then_some(u32::from(class == basic))
                })
                .collect()
        };
        let gates: Vec<_> = if self.rejects_first {
            vec![gate(None)]
        } else {
            (0..basic).map(Some).map(gate).collect()
        };
        std::iter::once(Branch::places((0..classes).map(|class| class < basic)))
            .chain(gates)
            .collect()
    }
}

impl Learner for TwoLevels {
    fn history(&self) -> usize {
        self.inner.history()
    }

    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let branches = task.map(&self.branches(examples.shape.classes), |places, task| {
            Branch::fit(&*self.inner, places.clone(), examples, task)
        })?;
        Ok(Box::new(Gated { shape: examples.shape, branches }))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        let (states, places): (Vec<ByteBuf>, _) = (decode(state)?, self.branches(shape.classes));
        ensure_stored(states.len() == places.len(), "the levels and the classes")?;
        let branches = places
            .into_iter()
            .zip(states)
            .map(|(places, state)| Branch::load(&*self.inner, places, &state, shape));
        Ok(Box::new(Gated { shape, branches: branches.collect::<Result<_>>()? }))
    }
}

struct Gated {
    shape: Shape,
    branches: Vec<Branch>,
}

impl Classifier for Gated {
    fn score(&self, rows: &[f64], scores: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        let (of_basic, of_gates) = scratch.get::<(Scratch, Vec<Scratch>)>();
        let (gates, basic) = (&self.branches[1..], self.shape.classes - 1);
        Branch::warm(gates, rows, of_gates)?;
        let all = self.branches[0].probabilities(rows, of_basic)?.chunks_exact(basic);
        for ((row, scores), probabilities) in
            rows.chunks_exact(self.shape.features).zip(scores.chunks_exact_mut(basic + 1)).zip(all)
        {
            let chosen = best(probabilities);
            let gate = chosen.min(gates.len() - 1);
            let background = gates[gate].probabilities(row, &mut of_gates[gate])?[1];
            // Scaled so that the chosen class meets the background as the gate has it, which keeps
            // the paper's hard decisions.
            let scale = (1.0 - background) / probabilities[chosen].max(f64::MIN_POSITIVE);
            let total = background + scale * probabilities.iter().sum::<f64>();
            scores.iter_mut().zip(probabilities).for_each(|(score, probability)| {
                *score = probability * scale / total.max(f64::MIN_POSITIVE)
            });
            scores[basic] = background / total.max(f64::MIN_POSITIVE);
        }
        Ok(())
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&self.branches.iter().map(Branch::save).collect::<Result<Vec<_>>>()?)
    }
}
