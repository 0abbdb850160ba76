//! Turns a stream of frames into the candidates that win against those overlapping them. A frame is
//! one window's standardised features. No threshold is applied yet.

use std::sync::Arc;

use super::candidate::Candidate;
use super::collisions::{Collisions, Proposal};
use super::frames::FrameSums;
use super::pattern::{Pattern, Search};
use super::proposals::{keep_nearest, search_at};
use super::segments::FrameSegment;
use super::strings::Matcher;
use super::verifier::Verifier;
use crate::data::{Interval, Time};
use crate::support::error::Result;
use crate::support::scratch::{Scratch, zeroed};

/// A proposal becomes a candidate of a label only if the verifier gives it at least this
/// probability.
const LEAST_PROBABILITY: f64 = 0.005;

pub(super) struct Scanner {
    pattern: Arc<Pattern>,
    sums: FrameSums,
    /// Where each of the latest frames starts: a ring.
    bounds: Vec<Time>,
    /// Only string matching has one.
    matcher: Option<Matcher>,
    /// The frame at which the similarity search's latest candidates ended.
    searched: usize,
    /// For each label.
    collisions: Vec<Collisions>,
    buffers: SearchBuffers,
    /// In the order of their ends. The caller takes them.
    pub(super) survivors: Vec<Candidate>,
}

#[derive(Default)]
struct SearchBuffers {
    values: Vec<f64>,
    /// What one point hands to the verifier.
    proposals: Vec<Proposal>,
    scores: Vec<f64>,
    scratch: Scratch,
}

impl Scanner {
    pub(super) fn new(pattern: Arc<Pattern>) -> Self {
        let matcher = match &pattern.search {
            Search::Strings(strings) => Some(Matcher::new(strings)),
            Search::Similarity(_) => None,
        };
        Self {
            sums: FrameSums::new(pattern.width, pattern.longest() + 2 * pattern.lookahead()),
            // A winner's start is still needed when it is reported.
            bounds: vec![Time::ZERO; pattern.delay() + pattern.longest() + 2],
            matcher,
            searched: 0,
            collisions: (0..pattern.label_count).map(|_| Collisions::default()).collect(),
            buffers: SearchBuffers::default(),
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
        for (position, frame) in segment.rows().enumerate() {
            scanner.push(segment.interval(position..position + 1), frame)?;
        }
        scanner.end_segment()?;
        Ok(scanner.survivors)
    }

    /// Takes the standardised frame that stands for the time `covers`.
    pub(super) fn push(&mut self, covers: Interval, frame: &[f64]) -> Result<()> {
        let ring_length = self.bounds.len();
        self.bounds[self.sums.count() % ring_length] = covers.start;
        self.sums.push(frame);
        let frame_count = self.sums.count();
        self.bounds[frame_count % ring_length] = covers.end;

        if let (Some(matcher), Search::Strings(strings)) = (&mut self.matcher, &self.pattern.search)
        {
            matcher.push(strings, frame, |label, proposal| self.collisions[label].add(proposal));
        }
        // Candidates that end later still wait for their surroundings or their votes.
        let latest_end = frame_count.saturating_sub(self.pattern.lookahead());
        self.search_up_to(latest_end)?;
        // Settling sorts all open candidates, so it is not done after every frame.
        if frame_count.is_multiple_of(self.pattern.frames_between_settling()) {
            self.settle(latest_end.saturating_sub(self.pattern.longest()));
        }
        Ok(())
    }

    pub(super) fn end_segment(&mut self) -> Result<()> {
        if let (Some(matcher), Search::Strings(strings)) = (&mut self.matcher, &self.pattern.search)
        {
            matcher.finish(strings, |label, proposal| self.collisions[label].add(proposal));
        }
        let outcome = self.search_up_to(self.sums.count());
        // Also after a failure, so that the next segment starts afresh.
        self.settle(usize::MAX);
        self.collisions.iter_mut().for_each(Collisions::restart);
        self.sums.clear();
        self.searched = 0;
        outcome
    }

    /// Runs the similarity search, if that is the kind, at every point up to the frame `last_end`.
    fn search_up_to(&mut self, last_end: usize) -> Result<()> {
        let Self { pattern, sums, searched, collisions, buffers, .. } = self;
        let Search::Similarity(similarities) = &pattern.search else { return Ok(()) };
        while *searched + pattern.step <= last_end {
            *searched += pattern.step;
            let SearchBuffers { values, proposals, .. } = buffers;
            proposals.clear();
            search_at(similarities, sums, *searched, pattern.step, values, |label, proposal| {
                match &pattern.verifier {
                    Some(verifier) => keep_nearest(proposals, verifier.proposals, proposal),
                    None => collisions[label].add(proposal),
                }
            });
            if let Some(verifier) = &pattern.verifier {
                buffers.verify(verifier, sums, collisions)?;
            }
        }
        Ok(())
    }

    /// Moves the winners that end by the frame `until` to the survivors.
    fn settle(&mut self, until: usize) {
        let first_new = self.survivors.len();
        let time_of = |frame: usize| self.bounds[frame % self.bounds.len()];
        for (label, collisions) in self.collisions.iter_mut().enumerate() {
            collisions.settle(until, |Proposal { run, distance }| {
                let interval = Interval { start: time_of(run.start), end: time_of(run.end) };
                self.survivors.push(Candidate { label, interval, distance: *distance });
            });
        }
        self.survivors[first_new..]
            .sort_unstable_by_key(|survivor| (survivor.interval.end, survivor.label));
    }
}

impl SearchBuffers {
    /// Makes each proposal a candidate of every label that `verifier` finds possible for it, at a
    /// distance of 1 minus that probability.
    fn verify(
        &mut self,
        verifier: &Verifier,
        sums: &FrameSums,
        collisions: &mut [Collisions],
    ) -> Result<()> {
        let Self { values, proposals, scores, scratch } = self;
        if proposals.is_empty() {
            return Ok(());
        }
        let Verifier { context, shape, classifier, .. } = verifier;
        values.clear();
        for proposal in proposals.iter() {
            Verifier::describe(sums, proposal.run.clone(), *context, values);
        }
        classifier.score(values, zeroed(scores, proposals.len() * shape.classes), scratch)?;
        for (proposal, scores) in proposals.iter().zip(scores.chunks_exact_mut(shape.classes)) {
            classifier.to_probabilities(scores);
            // The zip leaves out the verifier's last class, which stands for no event.
            for (collisions, &probability) in collisions.iter_mut().zip(&*scores) {
                if probability >= LEAST_PROBABILITY {
                    let distance = (1.0 - probability).max(0.0);
                    collisions.add(Proposal { run: proposal.run.clone(), distance });
                }
            }
        }
        Ok(())
    }
}
