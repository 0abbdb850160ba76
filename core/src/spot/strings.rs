//! String matching (Ward et al. 2011, section 5.1): frames become symbols, and a candidate's
//! distance is its edit distance to a training event.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::cluster::{centres, nearest};
use super::collisions::Proposal;
use super::segments::{FrameSegment, SegmentRun, event_runs};
use crate::support::config::check_range;
use crate::support::error::Result;

/// The alphabet is learnt from at most this many frames of events, and as many of all time.
const SAMPLED_FRAMES: usize = 4000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct StringConfig {
    symbols: usize,
    /// Training events that each label is compared with.
    templates: usize,
    /// Seconds over which neighbouring positions vote; 0 is no vote.
    majority: f64,
}

impl Default for StringConfig {
    fn default() -> Self {
        Self { symbols: 48, templates: 12, majority: 0.0 }
    }
}

impl StringConfig {
    pub(super) fn check(&self) -> Result<()> {
        check_range("symbols", self.symbols, 2..=256)?;
        check_range("templates", self.templates, 1..=1000)?;
        check_range("majority", self.majority, 0.0..=3600.0)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StringPattern {
    /// Each symbol's frame.
    alphabet: Vec<Vec<f64>>,
    /// For each label.
    templates: Vec<Vec<Vec<u8>>>,
    /// Positions on each side that vote.
    pub(super) voters: usize,
}

impl StringPattern {
    /// Learns `labels` labels, each of which has an event. Frames are `hop` seconds apart.
    pub(super) fn fit(
        segments: &[&FrameSegment<'_>],
        labels: usize,
        config: &StringConfig,
        hop: f64,
    ) -> Self {
        let alphabet = fit_alphabet(segments, labels, config.symbols);
        let templates_of = |label: usize| {
            let spell = |event: SegmentRun<'_>| {
                event.frames().map(|frame| symbol_of(&alphabet, frame)).collect()
            };
            let events: Vec<Vec<u8>> = event_runs(segments, label).map(spell).collect();
            // Evenly spaced, so that they come from all subjects.
            let count = config.templates.min(events.len());
            (0..count).map(|index| events[index * events.len() / count].clone()).collect()
        };
        Self {
            templates: (0..labels).map(templates_of).collect(),
            voters: (config.majority / hop / 2.0) as usize,
            alphabet,
        }
    }

    /// Whether a stored one can be used for so many `labels` on frames of `width` features.
    pub(super) fn fits(&self, width: usize, labels: usize) -> bool {
        self.alphabet.len() <= 256
            && self.alphabet.iter().all(|frame| frame.len() == width)
            && self.templates.len() == labels
            && self.templates.iter().all(|templates| {
                !templates.is_empty() && templates.iter().all(|template| !template.is_empty())
            })
    }

    /// The most frames of a match: beyond twice a template's length, it is cheaper to match
    /// nothing.
    pub(super) fn longest(&self) -> usize {
        2 * self.templates.iter().flatten().map(Vec::len).max().unwrap_or(1)
    }
}

/// The centres of the events' frames and of all frames. Events are rare, and would get few symbols
/// of their own if they were not sampled apart.
fn fit_alphabet(segments: &[&FrameSegment<'_>], labels: usize, symbols: usize) -> Vec<Vec<f64>> {
    let events = (0..labels).flat_map(|label| event_runs(segments, label));
    let of_events: Vec<&[f64]> = events.flat_map(|event| event.frames()).collect();
    let of_all: Vec<&[f64]> = segments.iter().flat_map(|segment| segment.rows()).collect();
    let mut sample = Vec::new();
    for frames in [of_events, of_all] {
        sample.extend(frames.iter().copied().step_by(frames.len().div_ceil(SAMPLED_FRAMES)));
    }
    centres(&sample, symbols)
}

fn symbol_of(alphabet: &[Vec<f64>], frame: &[f64]) -> u8 {
    let (symbol, _) = nearest(alphabet, frame);
    symbol as u8
}

/// The fewest edits that turn a prefix of a template into a stretch that ends at the latest symbol.
#[derive(Clone, Copy, Default)]
struct Alignment {
    edits: u32,
    /// The stretch's length in symbols.
    length: u32,
}

/// The last column of Sellers's table, with one cell for each prefix of a template. The empty
/// prefix always costs nothing, which is what lets a match start anywhere.
struct EditColumn(Vec<Alignment>);

impl EditColumn {
    fn new(template: &[u8]) -> Self {
        let mut column = Self(vec![Alignment::default(); template.len() + 1]);
        column.restart();
        column
    }

    fn restart(&mut self) {
        for (cell, edits) in self.0.iter_mut().zip(0..) {
            *cell = Alignment { edits, length: 0 };
        }
    }

    /// Takes the next symbol, and gives the whole template's cell.
    fn advance(&mut self, template: &[u8], symbol: u8) -> Alignment {
        // The cells of the prefix that is one shorter: before this symbol, and with it.
        let mut diagonal = Alignment::default();
        let mut above = Alignment::default();
        for (cell, &wanted) in self.0[1..].iter_mut().zip(template) {
            let substituted = Alignment {
                edits: diagonal.edits + u32::from(wanted != symbol),
                length: diagonal.length + 1,
            };
            let inserted = Alignment { edits: cell.edits + 1, length: cell.length + 1 };
            let deleted = Alignment { edits: above.edits + 1, length: above.length };
            let cheaper = |best: Alignment, next: Alignment| {
                if next.edits < best.edits { next } else { best }
            };
            above = cheaper(cheaper(substituted, inserted), deleted);
            diagonal = std::mem::replace(cell, above);
        }
        above
    }
}

/// The state of matching one segment.
pub(super) struct Matcher {
    /// For each label and template.
    columns: Vec<Vec<EditColumn>>,
    /// For each label, the best match that ends at each of the latest positions.
    recent: Vec<VecDeque<Proposal>>,
    votes: Vec<f64>,
    /// How many frames have been taken, and for how many of them a match has been proposed.
    frames: usize,
    decided: usize,
}

impl Matcher {
    pub(super) fn new(strings: &StringPattern) -> Self {
        let columns_of =
            |templates: &Vec<Vec<u8>>| templates.iter().map(|it| EditColumn::new(it)).collect();
        Self {
            columns: strings.templates.iter().map(columns_of).collect(),
            recent: vec![VecDeque::new(); strings.templates.len()],
            votes: Vec::new(),
            frames: 0,
            decided: 0,
        }
    }

    /// Takes a frame, and hands `propose` each label's match at the position whose vote is
    /// complete.
    pub(super) fn push(
        &mut self,
        strings: &StringPattern,
        frame: &[f64],
        propose: impl FnMut(usize, Proposal),
    ) {
        let symbol = symbol_of(&strings.alphabet, frame);
        self.frames += 1;
        for (label, templates) in strings.templates.iter().enumerate() {
            let matches =
                templates.iter().zip(&mut self.columns[label]).map(|(template, column)| {
                    let Alignment { edits, length } = column.advance(template, symbol);
                    let start = self.frames - (length as usize).max(1);
                    Proposal {
                        run: start..self.frames,
                        distance: f64::from(edits) / template.len() as f64,
                    }
                });
            self.recent[label].extend(matches.min_by(|a, b| a.distance.total_cmp(&b.distance)));
        }
        if self.frames > strings.voters {
            self.decide(strings.voters, propose);
        }
    }

    /// Ends the segment, and proposes the matches that were waiting for votes.
    pub(super) fn finish(
        &mut self,
        strings: &StringPattern,
        mut propose: impl FnMut(usize, Proposal),
    ) {
        while self.decided < self.frames {
            self.decide(strings.voters, &mut propose);
        }
        self.columns.iter_mut().flatten().for_each(EditColumn::restart);
        self.recent.iter_mut().for_each(VecDeque::clear);
        self.frames = 0;
        self.decided = 0;
    }

    /// Proposes the next position's match with the median distance of its neighbours. A majority
    /// lies below a threshold exactly when the median does, so the vote needs no threshold.
    fn decide(&mut self, voters: usize, mut propose: impl FnMut(usize, Proposal)) {
        // Near the segment's start, fewer than `voters` positions come before it.
        let own = self.decided.min(voters);
        for (label, recent) in self.recent.iter_mut().enumerate() {
            self.votes.clear();
            self.votes.extend(recent.iter().map(|neighbour| neighbour.distance));
            let (_, median, _) =
                self.votes.select_nth_unstable_by(recent.len() / 2, f64::total_cmp);
            propose(label, Proposal { run: recent[own].run.clone(), distance: *median });
            if own == voters {
                recent.pop_front();
            }
        }
        self.decided += 1;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The plain table of Wagner and Fischer.
    fn edit_distance(a: &[u8], b: &[u8]) -> u32 {
        let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
        for i in 0..=a.len() {
            for j in 0..=b.len() {
                table[i][j] = match (i, j) {
                    (0, _) | (_, 0) => (i + j) as u32,
                    _ => (table[i - 1][j - 1] + u32::from(a[i - 1] != b[j - 1]))
                        .min(table[i - 1][j] + 1)
                        .min(table[i][j - 1] + 1),
                };
            }
        }
        table[a.len()][b.len()]
    }

    proptest! {
        #![proptest_config(crate::support::testing::seeded(200))]

        #[test]
        fn each_position_has_the_best_stretch_that_ends_there(
            template in prop::collection::vec(0..3u8, 1..7),
            text in prop::collection::vec(0..3u8, 1..20),
        ) {
            let mut column = EditColumn::new(&template);
            for end in 1..=text.len() {
                let Alignment { edits, length } = column.advance(&template, text[end - 1]);
                prop_assert_eq!(Some(edits), (0..=end).map(|start| edit_distance(&template, &text[start..end])).min());
                prop_assert_eq!(edits, edit_distance(&template, &text[end - length as usize..end]));
                prop_assert!(length as usize <= 2 * template.len());
            }
        }
    }

    #[test]
    fn a_lone_match_is_outvoted() {
        let distances = |voters| {
            let strings = StringPattern {
                alphabet: vec![vec![0.0], vec![1.0]],
                templates: vec![vec![vec![1]]],
                voters,
            };
            let (mut matcher, mut distances) = (Matcher::new(&strings), Vec::new());
            for frame in [0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0] {
                matcher.push(&strings, &[frame], |_, proposal| distances.push(proposal.distance));
            }
            matcher.finish(&strings, |_, proposal| distances.push(proposal.distance));
            distances
        };
        assert_eq!(distances(0), [1.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0]);
        assert_eq!(distances(1), [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0]);
    }
}
