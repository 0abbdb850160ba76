//! The half of a chain that is fitted, and how it is stored.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::frontend::Frontend;
use crate::classify::{Classifier, Learner, Shape};
use crate::decide::{Thresholds, Transitions};
use crate::features::Transform;
use crate::support::encoding::{damaged, ensure_stored};
use crate::support::error::Result;

pub(super) const MOST_CLASSES: usize = 1000;

/// All that is fitted besides the classifier.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Fitted {
    /// The classifier's classes are these, and then `backgrounds` more that all mean Null.
    pub(super) classes: Vec<String>,
    pub(super) backgrounds: usize,
    pub(super) transforms: Vec<Transform>,
    pub(super) thresholds: Option<Thresholds>,
    pub(super) transitions: Transitions,
    /// Each feature's share of what tells the classes apart.
    pub(super) usefulness: Vec<f64>,
}

pub(super) struct Backend {
    pub(super) fitted: Fitted,
    pub(super) shape: Shape,
    pub(super) classifier: Box<dyn Classifier>,
}

impl Backend {
    /// The back end from a file, behind `frontend`.
    pub(super) fn restore(
        fitted: Fitted,
        state: &[u8],
        frontend: &Frontend,
        learner: &Arc<dyn Learner>,
    ) -> Result<Self> {
        let Fitted { classes, backgrounds, transforms, thresholds, transitions, usefulness } =
            &fitted;
        let features = frontend.bank.names().len();
        let sorted = classes.first().is_some_and(|first| !first.is_empty())
            && classes.is_sorted_by(|a, b| a < b);
        ensure_stored(
            sorted
                && classes.len().saturating_add(*backgrounds) <= MOST_CLASSES + 1
                && transitions.fits(classes.len() + 1),
            "the classes",
        )?;
        let rejects = thresholds
            .as_ref()
            .is_none_or(|thresholds| *backgrounds == 0 && thresholds.fits(classes.len()));
        ensure_stored(rejects, "the classes and the thresholds")?;
        ensure_stored(usefulness.len() == features, "the features and their ranking")?;
        let width = transforms.iter().try_fold(features, |width, transform| {
            transform.width(width).filter(|&width| width > 0)
        });
        let width = width.ok_or_else(|| damaged("a transform does not fit the features"))?;
        let names = class_names(classes, *backgrounds);
        let learner = frontend.config.whole_learner(learner, frontend.bank.names(), &names)?;
        let shape = Shape::new(width, names.len(), &*learner)?;
        Ok(Self { classifier: learner.load(state, shape)?, fitted, shape })
    }
}

/// The classifier's classes, with Null as the empty one.
pub(super) fn class_names(classes: &[String], backgrounds: usize) -> Vec<&str> {
    classes.iter().map(String::as_str).chain(std::iter::repeat_n("", backgrounds)).collect()
}
