//! String matching (Ward et al. 2011, section 5.1): frames become symbols, and a candidate's
//! distance is its edit distance to a training event.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::cluster::{centres, nearest};
use super::frames::Run;
use super::segments::{FrameSegment, event_runs};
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
pub(super) struct Strings {
    /// Each symbol's frame.
    alphabet: Vec<Vec<f64>>,
    /// For each label.
    templates: Vec<Vec<Vec<u8>>>,
    /// Positions on each side that vote.
    pub(super) voters: usize,
}

impl Strings {
    /// Learns `labels` labels, each of which has an event. Frames are `hop` seconds apart.
    pub(super) fn fit(
        segments: &[&FrameSegment<'_>],
        labels: usize,
        config: &StringConfig,
        hop: f64,
    ) -> Self {
        let frames_of = |label| {
            event_runs(segments, label)
                .map(|(segment, run)| segment.rows().skip(run.start).take(run.len()))
        };
        let of_events: Vec<&[f64]> = (0..labels).flat_map(frames_of).flatten().collect();
        let of_all: Vec<&[f64]> = segments.iter().flat_map(|segment| segment.rows()).collect();
        let sampled = [&of_events, &of_all]
            .map(|frames| frames.iter().copied().step_by(frames.len().div_ceil(SAMPLED_FRAMES)));
        let alphabet = centres(&Vec::from_iter(sampled.into_iter().flatten()), config.symbols);
        let templates = |label| {
            let strings: Vec<Vec<u8>> = frames_of(label)
                .map(|frames| frames.map(|frame| nearest(&alphabet, frame).0 as u8).collect())
                .collect();
            let count = config.templates.min(strings.len());
            (0..count).map(|at| strings[at * strings.len() / count].clone()).collect()
        };
        Self {
            templates: (0..labels).map(templates).collect(),
            voters: (config.majority / hop / 2.0) as usize,
            alphabet,
        }
    }

    pub(super) fn fits(&self, width: usize, labels: usize) -> bool {
        self.alphabet.len() <= 256
            && self.alphabet.iter().all(|frame| frame.len() == width)
            && self.templates.len() == labels
            && self.templates.iter().all(|templates| {
                !templates.is_empty() && templates.iter().all(|template| !template.is_empty())
            })
    }

    /// The most frames of a match: beyond twice a template's length, it is cheaper to match nothing.
    pub(super) fn longest(&self) -> usize {
        2 * self.templates.iter().flatten().map(Vec::len).max().unwrap_or(1)
    }
}

/// The last column of Sellers's table: for each prefix of a template, the fewest edits that turn it
/// into a stretch that ends here, and that stretch's length.
struct Column(Vec<(u32, u32)>);

impl Column {
    fn new(template: &[u8]) -> Self {
        let mut column = Self(vec![(0, 0); template.len() + 1]);
        column.restart();
        column
    }

    fn restart(&mut self) {
        self.0.iter_mut().zip(0..).for_each(|(cell, edits)| *cell = (edits, 0));
    }

    /// Takes the next symbol, and gives the whole template's cell.
    fn advance(&mut self, template: &[u8], symbol: u8) -> (u32, u32) {
        let (mut diagonal, mut above) = ((0, 0), (0, 0));
        for (cell, &wanted) in self.0[1..].iter_mut().zip(template) {
            let ways = [(cell.0 + 1, cell.1 + 1), (above.0 + 1, above.1)];
            let matched = (diagonal.0 + u32::from(wanted != symbol), diagonal.1 + 1);
            above =
                ways.into_iter().fold(matched, |best, way| if way.0 < best.0 { way } else { best });
            diagonal = std::mem::replace(cell, above);
        }
        above
    }
}

/// The state of matching one segment.
pub(super) struct Matcher {
    columns: Vec<Vec<Column>>,
    /// For each label, the best match that ends at each of the latest positions.
    recent: Vec<VecDeque<(Run, f64)>>,
    votes: Vec<f64>,
    frames: usize,
    decided: usize,
}

impl Matcher {
    pub(super) fn new(strings: &Strings) -> Self {
        let columns = strings
            .templates
            .iter()
            .map(|templates| templates.iter().map(|template| Column::new(template)).collect());
        Self {
            columns: columns.collect(),
            recent: vec![VecDeque::new(); strings.templates.len()],
            votes: Vec::new(),
            frames: 0,
            decided: 0,
        }
    }

    /// Takes a frame, and hands `propose` each label's match at the position whose vote is complete.
    pub(super) fn push(
        &mut self,
        strings: &Strings,
        frame: &[f64],
        propose: impl FnMut(usize, Run, f64),
    ) {
        let symbol = nearest(&strings.alphabet, frame).0 as u8;
        self.frames += 1;
        for ((templates, columns), recent) in
            strings.templates.iter().zip(&mut self.columns).zip(&mut self.recent)
        {
            let matches = templates.iter().zip(columns).map(|(template, column)| {
                let (edits, length) = column.advance(template, symbol);
                (
                    self.frames - (length as usize).max(1)..self.frames,
                    f64::from(edits) / template.len() as f64,
                )
            });
            recent.extend(matches.min_by(|a, b| a.1.total_cmp(&b.1)));
        }
        if self.frames > strings.voters {
            self.decide(strings.voters, propose);
        }
    }

    pub(super) fn finish(&mut self, strings: &Strings, mut propose: impl FnMut(usize, Run, f64)) {
        while self.decided < self.frames {
            self.decide(strings.voters, &mut propose);
        }
        self.columns.iter_mut().flatten().for_each(Column::restart);
        self.recent.iter_mut().for_each(VecDeque::clear);
        (self.frames, self.decided) = (0, 0);
    }

    /// A majority lies below a threshold exactly when the median does, so the vote needs no threshold.
    fn decide(&mut self, voters: usize, mut propose: impl FnMut(usize, Run, f64)) {
        for (label, recent) in self.recent.iter_mut().enumerate() {
            self.votes.clear();
            self.votes.extend(recent.iter().map(|vote| vote.1));
            let median = *self.votes.select_nth_unstable_by(recent.len() / 2, f64::total_cmp).1;
            propose(label, recent[self.decided.min(voters)].0.clone(), median);
            if self.decided >= voters {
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
            let mut column = Column::new(&template);
            for end in 1..=text.len() {
                let (edits, length) = column.advance(&template, text[end - 1]);
                prop_assert_eq!(Some(edits), (0..=end).map(|start| edit_distance(&template, &text[start..end])).min());
                prop_assert_eq!(edits, edit_distance(&template, &text[end - length as usize..end]));
                prop_assert!(length as usize <= 2 * template.len());
            }
        }
    }

    #[test]
    fn a_lone_match_is_outvoted() {
        let distances = |voters| {
            let strings = Strings {
                alphabet: vec![vec![0.0], vec![1.0]],
                templates: vec![vec![vec![1]]],
                voters,
            };
            let (mut matcher, mut distances) = (Matcher::new(&strings), Vec::new());
            for frame in [0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0] {
                matcher.push(&strings, &[frame], |_, _, distance| distances.push(distance));
            }
            matcher.finish(&strings, |_, _, distance| distances.push(distance));
            distances
        };
        assert_eq!(distances(0), [1.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0]);
        assert_eq!(distances(1), [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0]);
    }
}
