//! Frames in, surviving candidates out. No threshold is applied yet.

use std::sync::Arc;

use super::candidate::Candidate;
use super::collisions::Collisions;
use super::frames::{FrameSums, Run};
use super::pattern::{Pattern, Search};
use super::segments::FrameSegment;
use super::strings::Matcher;
use super::verifier::{Verifier, keep_nearest, search_at};
use crate::data::{Interval, Time};
use crate::support::error::Result;
use crate::support::scratch::{Scratch, zeroed};

/// The verifier's candidates with a lower probability are none at all.
const LEAST_PROBABILITY: f64 = 0.005;

pub(super) struct Scanner {
    pattern: Arc<Pattern>,
    sums: FrameSums,
    /// Where each of the latest frames starts: a ring.
    bounds: Vec<Time>,
    matcher: Option<Matcher>,
    /// The last point that was searched.
    searched: usize,
    collisions: Vec<Collisions>,
    buffers: Buffers,
    /// In the order of their ends. The caller takes them.
    pub(super) survivors: Vec<Candidate>,
}

#[derive(Default)]
struct Buffers {
    values: Vec<f64>,
    proposals: Vec<(Run, f64)>,
    scores: Vec<f64>,
    scratch: Scratch,
}

impl Scanner {
    pub(super) fn new(pattern: Arc<Pattern>) -> Self {
        let matcher = if let Search::Strings(strings) = &pattern.search {
            Some(Matcher::new(strings))
        } else {
            None
        };
        Self {
            sums: FrameSums::new(pattern.width, pattern.longest() + 2 * pattern.lookahead()),
            bounds: vec![Time::ZERO; pattern.delay() + pattern.longest() + 2],
            matcher,
            searched: 0,
            collisions: (0..pattern.labels).map(|_| Collisions::default()).collect(),
            buffers: Buffers::default(),
            survivors: Vec::new(),
            pattern,
        }
    }

    /// The survivors in a whole segment.
    pub(super) fn scan(
        pattern: &Arc<Pattern>,
        segment: &FrameSegment<'_>,
    ) -> Result<Vec<Candidate>> {
        let mut scanner = Self::new(Arc::clone(pattern));
        segment
            .rows()
            .enumerate()
            .try_for_each(|(at, frame)| scanner.push(segment.interval(at..at + 1), frame))?;
        scanner.end_segment().map(|()| scanner.survivors)
    }

    /// Takes the standardised frame that stands for the time `covers`.
    pub(super) fn push(&mut self, covers: Interval, frame: &[f64]) -> Result<()> {
        let (count, ring) = (self.sums.count() + 1, self.bounds.len());
        (self.bounds[(count - 1) % ring], self.bounds[count % ring]) = (covers.start, covers.end);
        self.sums.push(frame);
        if let (Some(matcher), Search::Strings(strings)) = (&mut self.matcher, &self.pattern.search)
        {
            matcher.push(strings, frame, |label, run, distance| {
                self.collisions[label].add(run, distance)
            });
        }
        let judged = count.saturating_sub(self.pattern.lookahead());
        self.search_up_to(judged)?;
        if count % self.pattern.round() == 0 {
            self.settle(judged.saturating_sub(self.pattern.longest()));
        }
        Ok(())
    }

    pub(super) fn end_segment(&mut self) -> Result<()> {
        if let (Some(matcher), Search::Strings(strings)) = (&mut self.matcher, &self.pattern.search)
        {
            matcher
                .finish(strings, |label, run, distance| self.collisions[label].add(run, distance));
        }
        let outcome = self.search_up_to(self.sums.count());
        self.settle(usize::MAX);
        self.collisions.iter_mut().for_each(Collisions::restart);
        self.sums.clear();
        self.searched = 0;
        outcome
    }

    fn search_up_to(&mut self, frame: usize) -> Result<()> {
        let Pattern { search: Search::Similarity(patterns), step, verifier, .. } = &*self.pattern
        else {
            return Ok(());
        };
        let Buffers { values, proposals, scores, scratch } = &mut self.buffers;
        while self.searched + step <= frame {
            self.searched += step;
            proposals.clear();
            search_at(
                patterns,
                &self.sums,
                (self.searched, *step),
                values,
                |label, run, distance| match verifier {
                    None => self.collisions[label].add(run, distance),
                    Some(verifier) => keep_nearest(proposals, verifier.proposals, run, distance),
                },
            );
            let Some(Verifier { context, shape, classifier, .. }) =
                verifier.as_ref().filter(|_| !proposals.is_empty())
            else {
                continue;
            };
            values.clear();
            proposals
                .iter()
                .for_each(|(run, _)| Verifier::describe(&self.sums, run.clone(), *context, values));
            classifier.score(values, zeroed(scores, proposals.len() * shape.classes), scratch)?;
            for ((run, _), scores) in proposals.iter().zip(scores.chunks_exact_mut(shape.classes)) {
                classifier.to_probabilities(scores);
                for (collisions, probability) in self
                    .collisions
                    .iter_mut()
                    .zip(scores)
                    .filter(|(_, probability)| **probability >= LEAST_PROBABILITY)
                {
                    collisions.add(run.clone(), (1.0 - *probability).max(0.0));
                }
            }
        }
        Ok(())
    }

    fn settle(&mut self, until: usize) {
        let (first, bound) =
            (self.survivors.len(), |frame: usize| self.bounds[frame % self.bounds.len()]);
        for (label, collisions) in self.collisions.iter_mut().enumerate() {
            collisions.settle(until, |winner| {
                let interval =
                    Interval { start: bound(winner.run.start), end: bound(winner.run.end) };
                self.survivors.push(Candidate { label, interval, distance: winner.distance });
            });
        }
        self.survivors[first..]
            .sort_unstable_by_key(|survivor| (survivor.interval.end, survivor.label));
    }
}
