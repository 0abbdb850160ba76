//! Trees as they are stored, and laid out flat for [scoring](super::descend).

use serde::{Deserialize, Serialize};

use super::descend::{FlatNode, FlatTrees, Vote};
use crate::classify::traits::Classifier;
use crate::data::Shape;
use crate::support::encoding::{damaged, encode, ensure_stored};
use crate::support::error::Result;
use crate::support::scratch::Scratch;

/// A binary tree in preorder: each split is followed by its left side, then its right side.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tree {
    /// For a split its feature; for a leaf minus its number of votes.
    nodes: Vec<i32>,
    thresholds: Vec<f64>,
    vote_classes: Vec<u32>,
    vote_shares: Vec<f32>,
    /// What each split gained; not stored.
    #[serde(skip)]
    gains: Vec<f32>,
}

impl Tree {
    /// Adds a split, at which values up to `threshold` go left.
    pub(crate) fn split(&mut self, feature: usize, threshold: f64, gain: f32) {
        self.gains.push(gain);
        self.nodes.push(feature as i32);
        self.thresholds.push(threshold);
    }

    /// Adds a leaf that gives each of at least one class a share of the score.
    pub(crate) fn leaf(&mut self, votes: impl Iterator<Item = (u32, f32)>) {
        let before = self.vote_classes.len();
        for (class, share) in votes {
            self.vote_classes.push(class);
            self.vote_shares.push(share);
        }
        self.nodes.push(-((self.vote_classes.len() - before) as i32));
    }

    fn has_sound_votes(&self, classes: usize) -> bool {
        self.vote_classes.len() == self.vote_shares.len()
            && self.vote_classes.iter().all(|&class| (class as usize) < classes)
            && self.vote_shares.iter().all(|share| share.is_finite())
    }

    /// Adds this tree to the flat ones. `None` if it is malformed.
    fn lay_out(&self, FlatTrees { shape, roots, nodes, votes }: &mut FlatTrees) -> Option<()> {
        if !self.has_sound_votes(shape.classes) {
            return None;
        }
        // The flat positions that are reserved for nodes still to come, the next one last.
        let mut open = vec![nodes.len()];
        let mut thresholds = self.thresholds.iter();
        let mut own_votes = (self.vote_classes.iter().zip(&self.vote_shares))
            .map(|(&class, &share)| Vote { class, share: share.into(), next: 0 });
        roots.push(nodes.len() as u32);
        nodes.push(FlatNode::default());
        for &code in &self.nodes {
            let at = open.pop()?;
            if let Ok(feature) = u32::try_from(code) {
                if feature as usize >= shape.features {
                    return None;
                }
                let next = nodes.len();
                nodes[at] = FlatNode { threshold: *thresholds.next()?, feature, next: next as u32 };
                nodes.extend([FlatNode::default(); 2]);
                open.extend([next + 1, next]);
            } else {
                // No value exceeds infinity, so a row stays at its leaf.
                nodes[at] = FlatNode { threshold: f64::INFINITY, feature: 0, next: at as u32 };
                *votes.get_mut(at)? = own_votes.next()?;
                let mut last = at;
                for _ in 1..code.unsigned_abs() {
                    votes[last].next = votes.len() as u32;
                    last = votes.len();
                    votes.push(own_votes.next()?);
                }
            }
        }
        (open.is_empty() && own_votes.next().is_none()).then_some(())
    }
}

/// Trees whose votes are averaged.
pub(crate) struct Ensemble {
    trees: Vec<Tree>,
    flat: FlatTrees,
}

impl Ensemble {
    /// Checks the trees, which may come from a file, against `shape`.
    pub(crate) fn new(trees: Vec<Tree>, shape: Shape) -> Result<Self> {
        let total: usize = trees.iter().map(|tree| tree.nodes.len()).sum();
        let votes: usize = trees.iter().map(|tree| tree.vote_shares.len()).sum();
        ensure_stored(!trees.is_empty() && total + votes < i32::MAX as usize, "the trees")?;
        let nodes = Vec::with_capacity(total);
        let votes = vec![Vote::default(); total];
        let mut flat = FlatTrees { shape, roots: Vec::new(), nodes, votes };
        for tree in &trees {
            tree.lay_out(&mut flat).ok_or_else(|| damaged("a tree is malformed"))?;
        }
        flat.make_sums_exact();
        Ok(Self { trees, flat })
    }
}

impl Classifier for Ensemble {
    fn score(&self, rows: &[f64], scores: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        self.flat.add_up_votes(rows, scores, scratch.get());
        for score in scores {
            *score /= self.trees.len() as f64;
        }
        Ok(())
    }

    fn importances(&self) -> Option<Vec<f64>> {
        let mut importances = vec![0.0; self.flat.shape.features];
        for tree in &self.trees {
            let split_features = tree.nodes.iter().filter_map(|&code| usize::try_from(code).ok());
            for (feature, &gain) in split_features.zip(&tree.gains) {
                importances[feature] += f64::from(gain.max(0.0));
            }
        }
        Some(importances)
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&self.trees)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    const SHAPE: Shape = Shape { features: 2, history: 1, classes: 2 };

    fn stump() -> Tree {
        let mut tree = Tree::default();
        tree.split(1, 0.5, 1.0);
        tree.leaf([(0, 1.0)].into_iter());
        tree.leaf([(0, 0.25), (1, 0.75)].into_iter());
        tree
    }

    #[test]
    fn values_up_to_the_threshold_go_left() {
        let (ensemble, mut scores) = (Ensemble::new(vec![stump(); 9], SHAPE).unwrap(), [0.0; 4]);
        ensemble.score(&[9.0, 0.5, 0.0, 0.6], &mut scores, &mut Scratch::default()).unwrap();
        assert_eq!(scores, [1.0, 0.0, 0.25, 0.75]);
    }

    #[test]
    fn a_row_scores_the_same_alone_and_in_a_group() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let random_tree = |_| {
            let (mut tree, mut open) = (Tree::default(), 1);
            while open > 0 {
                if tree.nodes.len() < 60 && rng.random_bool(0.6) {
                    tree.split(rng.random_range(0..2), rng.random_range(0..9).into(), 0.0);
                    open += 1;
                } else {
                    let classes = rng.random_range(0..2)..2;
                    tree.leaf(classes.map(|class| (class, rng.random::<f32>().powi(20))));
                    open -= 1;
                }
            }
            tree
        };
        let ensemble = Ensemble::new((0..150).map(random_tree).collect(), SHAPE).unwrap();
        let rows: Vec<f64> = (0..2 * 85).map(|_| rng.random_range(0..10).into()).collect();
        let (mut together, mut alone, scratch) = ([1.0; 170], [1.0; 170], &mut Scratch::default());
        ensemble.score(&rows, &mut together, scratch).unwrap();
        for (row, scores) in rows.chunks(2).zip(alone.chunks_mut(2)) {
            ensemble.score(row, scores, scratch).unwrap();
        }
        assert_eq!(together, alone);
    }

    #[test]
    fn malformed_trees_are_refused() {
        let damages: [fn(&mut Tree); 6] = [
            |tree| tree.nodes[0] = 2,
            |tree| tree.nodes[1] = i32::MIN,
            |tree| tree.nodes.truncate(2),
            |tree| tree.nodes.push(-1),
            |tree| tree.thresholds.clear(),
            |tree| tree.vote_classes[0] = 2,
        ];
        for damage in damages {
            let mut tree = stump();
            damage(&mut tree);
            assert!(Ensemble::new(vec![tree], SHAPE).is_err());
        }
    }
}
