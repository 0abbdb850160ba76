//! A classifier for some of the classes, or for groups of them, as part of a larger one.

use serde_bytes::ByteBuf;

use super::{Classifier, Examples, Learner, Shape};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::scratch::{Scratch, zeroed};

pub(crate) struct Branch {
    /// For each class of the whole, the class that it is here, if any. These have no holes.
    places: Vec<Option<u32>>,
    shape: Shape,
    /// None is needed for fewer than two classes.
    classifier: Option<Box<dyn Classifier>>,
}

impl Branch {
    /// The places that give each of the `members` a class of its own.
    pub(crate) fn places(members: impl Iterator<Item = bool>) -> Vec<Option<u32>> {
        let mut next = 0..;
        members.map(|is_member| is_member.then(|| next.next()).flatten()).collect()
    }

    fn untrained(places: Vec<Option<u32>>, whole: Shape) -> Self {
        let classes = places.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        Self { places, shape: Shape { classes, ..whole }, classifier: None }
    }

    pub(crate) fn fit(
        learner: &dyn Learner,
        places: Vec<Option<u32>>,
        examples: Examples<'_>,
        task: Task<'_>,
    ) -> Result<Self> {
        let branch = Self::untrained(places, examples.shape);
        if branch.shape.classes < 2 {
            return task.done().map(|()| branch);
        }
        let (mut rows, mut labels, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        let mut sources = Vec::new();
        for (at, place) in examples
            .labels
            .iter()
            .enumerate()
            .filter_map(|(at, &class)| Some((at, branch.places[class as usize]?)))
        {
            rows.push(examples.rows[at]);
            labels.push(place);
            sources.push(examples.sources[at]);
            weights.push(examples.weights[at]);
        }
        let mean = weights.iter().sum::<f64>() / weights.len() as f64;
        weights.iter_mut().for_each(|weight| *weight /= mean);
        let classifier = learner.fit(
            Examples {
                shape: branch.shape,
                rows: &rows,
                labels: &labels,
                weights: &weights,
                sources: &sources,
            },
            task,
        )?;
        Ok(Self { classifier: Some(classifier), ..branch })
    }

    pub(crate) fn load(
        learner: &dyn Learner,
        places: Vec<Option<u32>>,
        state: &[u8],
        whole: Shape,
    ) -> Result<Self> {
        let branch = Self::untrained(places, whole);
        Ok(Self {
            classifier: (branch.shape.classes > 1)
                .then(|| learner.load(state, branch.shape))
                .transpose()?,
            ..branch
        })
    }

    pub(crate) fn save(&self) -> Result<ByteBuf> {
        self.classifier
            .as_ref()
            .map_or(Ok(Vec::new()), |classifier| classifier.save())
            .map(Into::into)
    }

    /// Gives each branch its buffers on the first call, so that a rare one does not allocate later.
    pub(crate) fn warm(
        branches: &[Self],
        rows: &[f64],
        scratches: &mut Vec<Scratch>,
    ) -> Result<()> {
        for branch in &branches[scratches.len()..] {
            let mut scratch = Scratch::default();
            branch.probabilities(&rows[..branch.shape.features], &mut scratch)?;
            scratches.push(scratch);
        }
        Ok(())
    }

    /// For each of `rows`, the probabilities of its own classes.
    pub(crate) fn probabilities<'a>(
        &self,
        rows: &[f64],
        scratch: &'a mut Scratch,
    ) -> Result<&'a [f64]> {
        let (scores, own) = scratch.get::<(Vec<f64>, Scratch)>();
        let scores = zeroed(scores, rows.len() / self.shape.features * self.shape.classes);
        let Some(classifier) = &self.classifier else {
            scores.fill(1.0);
            return Ok(scores);
        };
        classifier.score(rows, scores, own)?;
        scores
            .chunks_exact_mut(self.shape.classes)
            .for_each(|scores| classifier.to_probabilities(scores));
        Ok(scores)
    }

    /// Gives each class of the whole the probability of its place in one row, and the others 0.
    pub(crate) fn spread(&self, probabilities: &[f64], scores: &mut [f64]) {
        scores.iter_mut().zip(&self.places).for_each(|(score, place)| {
            *score = place.map_or(0.0, |place| probabilities[place as usize])
        });
    }
}
