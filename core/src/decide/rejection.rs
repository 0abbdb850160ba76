//! Null rejection: a window is Null if its best class scores below a threshold.

use serde::{Deserialize, Serialize};

/// How Null is told from the classes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum NullRule {
    /// The classifier learns it like any class.
    #[default]
    Class,
    /// The best class is rejected below a threshold of its own.
    Thresholds,
    /// It is rejected below the mean of those thresholds.
    CommonThreshold,
}

/// For each class, the lowest raw score that is accepted; `None` accepts any.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Thresholds(Vec<Option<f64>>);

impl Thresholds {
    /// The thresholds that maximise each class's F1, given every training window's true class,
    /// best class and that class's score.
    pub(crate) fn fit(windows: &[(u32, u32, f64)], classes: usize, rule: NullRule) -> Self {
        let mut thresholds: Vec<_> =
            (0..classes as u32).map(|class| best_threshold(windows, class)).collect();
        let known: Vec<f64> = thresholds.iter().flatten().copied().collect();
        if rule == NullRule::CommonThreshold && !known.is_empty() {
            thresholds.fill(Some(known.iter().sum::<f64>() / known.len() as f64));
        }
        Self(thresholds)
    }

    pub(crate) fn fits(&self, classes: usize) -> bool {
        self.0.len() == classes
    }

    pub(crate) fn accepts(&self, class: usize, score: f64) -> bool {
        self.0[class].is_none_or(|threshold| score >= threshold)
    }
}

/// A training window for which the class in question scored best.
struct ClaimedWindow {
    score: f64,
    is_correct: bool,
}

/// The threshold with the best F1 for `class`. `None` if the class never scored best.
fn best_threshold(windows: &[(u32, u32, f64)], class: u32) -> Option<f64> {
    let mut positives = 0;
    let mut claimed = Vec::new();
    for &(true_class, best_class, score) in windows {
        positives += usize::from(true_class == class);
        if best_class == class {
            claimed.push(ClaimedWindow { score, is_correct: true_class == class });
        }
    }
    claimed.sort_by(|a, b| b.score.total_cmp(&a.score));

    let mut hits = 0;
    let mut best_f1 = f64::NEG_INFINITY;
    let mut threshold = None;
    for (at, window) in claimed.iter().enumerate() {
        hits += usize::from(window.is_correct);
        let accepted = at + 1;
        let f1 = 2.0 * hits as f64 / (positives + accepted) as f64;
        let next_score = claimed.get(at + 1).map(|next| next.score);
        // No threshold can separate two equal scores.
        if next_score != Some(window.score) && f1 > best_f1 {
            best_f1 = f1;
            threshold = Some(next_score.map_or(window.score, |next| window.score.midpoint(next)));
        }
    }
    threshold
}

#[cfg(test)]
mod tests {
    use super::*;

    const NULL: u32 = 3;
    const WINDOWS: [(u32, u32, f64); 8] = [
        (0, 0, -1.0),
        (NULL, 0, -2.0),
        (0, 0, -3.0),
        (NULL, 0, -5.0),
        (NULL, 0, -6.0),
        (1, 1, -9.0),
        (1, 1, -10.0),
        (2, 0, -7.0),
    ];

    #[test]
    fn each_threshold_gives_its_class_the_best_f1() {
        let thresholds = Thresholds::fit(&WINDOWS, 3, NullRule::Thresholds);
        assert_eq!(thresholds, Thresholds(vec![Some(-4.0), Some(-10.0), None]));
        assert!(thresholds.accepts(0, -3.0) && !thresholds.accepts(0, -5.0));
    }

    #[test]
    fn the_common_threshold_is_their_mean() {
        assert_eq!(
            Thresholds::fit(&WINDOWS, 3, NullRule::CommonThreshold),
            Thresholds(vec![Some(-7.0); 3])
        );
    }
}
