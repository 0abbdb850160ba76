//! Freund and Schapire's AdaBoost.M1, by reweighting.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::columns::SortedColumns;
use super::learner::C45;
use super::tree::{TIE, WorkingTree};
use crate::classify::scores::softmax;
use crate::classify::traits::{Classifier, Learner};
use crate::classify::trees::{Ensemble, Tree};
use crate::data::{Examples, Shape};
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

/// One round's tree and the weight of its vote.
struct Round {
    tree: WorkingTree,
    vote: f64,
}

impl AdaBoost {
    /// Grows one tree per round, each on examples that are reweighted towards the last one's
    /// errors.
    fn boost(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Vec<Round>> {
        let columns = SortedColumns::new(examples, task.part(0.05))?;
        let round_task = task.part(0.95 / self.rounds as f64);
        let mut weights = examples.weights.to_vec();
        let mut rounds = Vec::new();
        for _ in 0..self.rounds {
            let weighted = Examples { weights: &weights, ..examples };
            let tree = self.tree.learn(weighted, columns.clone(), round_task)?;
            let is_wrong: Vec<bool> =
                weighted.iter().map(|(row, class, _)| tree.classify(row) != class as u32).collect();
            let wrong = weights.iter().zip(&is_wrong).filter(|(_, is_wrong)| **is_wrong);
            let error = wrong.map(|(weight, _)| weight).sum::<f64>() / weights.iter().sum::<f64>();

            // A tree without errors would get an infinite vote, and one with an error of a half or
            // more no positive vote. Either ends the boosting, and is kept only if it is the first
            // tree.
            if !(TIE..0.5 - TIE).contains(&error) {
                if rounds.is_empty() {
                    rounds.push(Round { tree, vote: 1.0 });
                }
                let skipped = (self.rounds - rounds.len()).saturating_sub(1);
                round_task.part(skipped as f64).done()?;
                break;
            }
            rounds.push(Round { tree, vote: ((1.0 - error) / error).ln() });
            // In the next round, the wrong examples and the right ones weigh half each.
            for (weight, is_wrong) in weights.iter_mut().zip(is_wrong) {
                let share = if is_wrong { error } else { 1.0 - error };
                *weight = (*weight / (2.0 * share)).max(f64::MIN_POSITIVE);
            }
        }
        Ok(rounds)
    }
}

pub(crate) fn adaboost(settings: AdaBoost) -> Result<Arc<dyn Learner>> {
    check_range("rounds", settings.rounds, 1..=1000)?;
    settings.tree.check().map_err(|error| error.at("tree"))?;
    Ok(Arc::new(settings))
}

impl Learner for AdaBoost {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let rounds = self.boost(examples, task)?;
        // An ensemble averages its trees, and these votes are to add up.
        let count = rounds.len() as f64;
        let trees = match &rounds[..] {
            [only] => vec![only.tree.with_shares()],
            all => all.iter().map(|round| round.tree.with_vote(round.vote * count)).collect(),
        };
        classifier_of(trees, examples.shape)
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        classifier_of(decode(state)?, shape)
    }
}

/// A lone tree scores as it would without boosting.
fn classifier_of(trees: Vec<Tree>, shape: Shape) -> Result<Box<dyn Classifier>> {
    let is_alone = trees.len() == 1;
    let ensemble = Ensemble::new(trees, shape)?;
    Ok(if is_alone { Box::new(ensemble) } else { Box::new(BoostedTrees(ensemble)) })
}

/// Trees whose votes add up to log-odds.
struct BoostedTrees(Ensemble);

impl Classifier for BoostedTrees {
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
