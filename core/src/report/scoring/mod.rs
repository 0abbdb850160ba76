//! The page of a scoring, with one module per section.

mod comparison;
mod confusion;
mod curves;
mod events;
mod overview;
mod shared;
mod subjects;
mod time_errors;
mod timeline;
mod timeline_data;

use self::shared::{LabelledClass, MOST_ROWS};
use super::html::{Page, Section};
use super::terminal::scope;
use crate::score::{Comparison, Scores};

/// The timelines of a page hold no more segments than this, which take about 3 MB.
const MOST_SEGMENTS: usize = 500_000;

impl Page {
    /// The report on `scores`. It has timelines if [`timelines`](crate::score::Options::timelines)
    /// was set for the scoring.
    pub fn of_scores(scores: &Scores) -> Self {
        let mut page = Self::new("Activity recognition report", &scope(scores));
        page.sections = sections(scores, MOST_SEGMENTS);
        page
    }

    /// The differences between two systems, and then the report on each. The names of their own
    /// figures start with `first-` and `second-`.
    pub fn of_comparison(comparison: &Comparison) -> Self {
        let mut page = Self::new("Two systems compared", &scope(&comparison.first));
        page.sections.push(comparison::section(comparison));
        for (owner, scores) in [("first", &comparison.first), ("second", &comparison.second)] {
            let own = sections(scores, MOST_SEGMENTS / 2);
            page.sections.extend(own.into_iter().map(|section| section.of(owner)));
        }
        page
    }
}

fn sections(scores: &Scores, most_segments: usize) -> Vec<Section> {
    let classes = drawn_classes(scores);
    let mut sections = vec![overview::section(scores)];
    if !classes.is_empty() {
        sections.extend(timeline::section(scores, &classes, most_segments));
        sections.push(time_errors::section(scores, &classes));
        sections.push(events::section(scores, &classes));
        sections.extend(events::timing(&classes));
        sections.extend(confusion::section(scores, &classes));
        sections.extend(curves::section(scores, &classes));
    }
    sections.extend(subjects::section(scores));
    sections
}

fn drawn_classes(scores: &Scores) -> Vec<LabelledClass<'_>> {
    let worst = super::terminal::worst_classes(scores, MOST_ROWS);
    worst.into_iter().map(|(label, class)| (label.as_str(), class)).collect()
}
