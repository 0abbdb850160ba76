//! Freund and Schapire's AdaBoost.M1, by reweighting.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::columns::Columns;
use super::{C45, TIE};
use crate::classify::trees::{Ensemble, Tree};
use crate::classify::{Classifier, Examples, Learner, Shape, softmax};
use crate::support::config::check_range;
use crate::support::encoding::decode;
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::scratch::Scratch;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AdaBoost {
    rounds: usize,
    tree: C45,
}

impl Default for AdaBoost {
    fn default() -> Self {
        Self { rounds: 10, tree: C45::default() }
    }
}

pub(crate) fn adaboost(settings: AdaBoost) -> Result<Arc<dyn Learner>> {
    check_range("rounds", settings.rounds, 1..=1000)?;
    settings.tree.check().map_err(|error| error.at("tree"))?;
    Ok(Arc::new(settings))
}

impl Learner for AdaBoost {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let columns = Columns::new(examples, task.part(0.05))?;
        let (mut weights, mut voters) = (examples.weights.to_vec(), Vec::new());
        let round = task.part(0.95 / self.rounds as f64);
        for _ in 0..self.rounds {
            let weighted = Examples { weights: &weights, ..examples };
            let draft = self.tree.learn(weighted, columns.clone(), round)?;
            let is_wrong: Vec<bool> = weighted
                .iter()
                .map(|(row, class, _)| draft.classify(row) != class as u32)
                .collect();
            let wrong = weights.iter().zip(&is_wrong).filter(|(_, is_wrong)| **is_wrong);
            let error = wrong.map(|(weight, _)| weight).sum::<f64>() / weights.iter().sum::<f64>();
            if !(TIE..0.5 - TIE).contains(&error) {
                if voters.is_empty() {
                    voters.push((draft, 1.0));
                }
                round.part((self.rounds - voters.len()).saturating_sub(1) as f64).done()?;
                break;
            }
            voters.push((draft, ((1.0 - error) / error).ln()));
            // The wrong examples and the right ones now weigh half each.
            for (weight, is_wrong) in weights.iter_mut().zip(is_wrong) {
                let share = if is_wrong { error } else { 1.0 - error };
                *weight = (*weight / (2.0 * share)).max(f64::MIN_POSITIVE);
            }
        }
        // An ensemble averages its trees, and these votes are to add up.
        let count = voters.len() as f64;
        let trees = match &voters[..] {
            [(only, _)] => vec![only.with_shares()],
            all => all.iter().map(|(draft, vote)| draft.with_vote(vote * count)).collect(),
        };
        committee(trees, examples.shape)
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        committee(decode(state)?, shape)
    }
}

/// A lone tree scores as it would without boosting.
fn committee(trees: Vec<Tree>, shape: Shape) -> Result<Box<dyn Classifier>> {
    let is_alone = trees.len() == 1;
    let ensemble = Ensemble::new(trees, shape)?;
    Ok(if is_alone { Box::new(ensemble) } else { Box::new(Committee(ensemble)) })
}

/// Trees whose votes add up to log-odds.
struct Committee(Ensemble);

impl Classifier for Committee {
    fn score(&self, rows: &[f64], scores: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        self.0.score(rows, scores, scratch)
    }

    fn to_probabilities(&self, scores: &mut [f64]) {
        softmax(scores);
    }

    fn importances(&self) -> Option<Vec<f64>> {
        self.0.importances()
    }

    fn save(&self) -> Result<Vec<u8>> {
        self.0.save()
    }
}
