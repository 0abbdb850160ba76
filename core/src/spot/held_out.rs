//! Deals the training data into inner folds, each of which is held out in turn to choose the
//! thresholds.

use std::collections::BTreeSet;

use super::segments::WindowRange;
use crate::data::Interval;
use crate::training::LabelledRecording;

/// Some windows, with the fold that they belong to.
pub(super) struct FoldRange<'a> {
    pub(super) fold: usize,
    pub(super) range: WindowRange<'a>,
}

/// Deals `ranges`, which come from `recordings`, to `fold_count` inner folds. It does so by subject
/// if every fold then has every label, because a threshold must hold for people that the pattern
/// never saw. Otherwise it deals blocks of time that hold about as many events each.
pub(super) fn deal<'a>(
    recordings: &[&LabelledRecording<'_>],
    ranges: &[WindowRange<'a>],
    labels: &[String],
    fold_count: usize,
) -> Vec<FoldRange<'a>> {
    let subjects: BTreeSet<u32> = recordings.iter().map(|it| it.source.subject).collect();
    let fold_of = |recording: &LabelledRecording<'_>| {
        subjects.range(..recording.source.subject).count() % fold_count
    };
    let is_in_every_fold = |label: &String| {
        let with_label = recordings.iter().filter(|it| it.truth.classes().contains(label));
        with_label.map(|it| fold_of(it)).collect::<BTreeSet<_>>().len() == fold_count
    };
    if !labels.iter().all(is_in_every_fold) {
        return deal_by_time(ranges, labels, fold_count);
    }
    ranges
        .iter()
        .map(|range| FoldRange { fold: fold_of(range.recording), range: range.clone() })
        .collect()
}

fn deal_by_time<'a>(
    ranges: &[WindowRange<'a>],
    labels: &[String],
    fold_count: usize,
) -> Vec<FoldRange<'a>> {
    let cuts: Vec<Vec<usize>> =
        ranges.iter().map(|range| cuts_after_events(range, labels)).collect();
    let event_count: usize = cuts.iter().map(Vec::len).sum();
    let fold_of_event = |event: usize| event * fold_count / event_count;

    let mut dealt = Vec::new();
    // Counts the events of all ranges.
    let mut event = 0;
    for (range, cuts) in ranges.iter().zip(&cuts) {
        if cuts.is_empty() {
            // Time without events goes to the inner folds in turn.
            dealt.push(FoldRange { fold: dealt.len() % fold_count, range: range.clone() });
        }
        let mut start = range.windows.start;
        for (index, &cut) in cuts.iter().enumerate() {
            let fold = fold_of_event(event);
            let ends_block = index + 1 == cuts.len() || fold_of_event(event + 1) != fold;
            if ends_block && start < cut {
                let block = WindowRange { recording: range.recording, windows: start..cut };
                dealt.push(FoldRange { fold, range: block });
                start = cut;
            }
            event += 1;
        }
    }
    dealt
}

/// For each event in `range`, the window at which a block may end after it: halfway to the next
/// event, so that no event is cut, and after the last event at the range's end.
fn cuts_after_events(range: &WindowRange<'_>, labels: &[String]) -> Vec<usize> {
    let timings = &range.recording.table.timings()[range.windows.clone()];
    let span = timings[0].covers.hull(timings[timings.len() - 1].covers);
    let mut events: Vec<Interval> =
        labels.iter().flat_map(|label| range.recording.events(label, span)).collect();
    events.sort_unstable();

    let mut cuts = Vec::new();
    for pair in events.windows(2) {
        let halfway = Interval { start: pair[0].end, end: pair[1].start }.middle();
        let windows_before = timings.partition_point(|timing| timing.covers.start < halfway);
        cuts.push(range.windows.start + windows_before);
    }
    if !events.is_empty() {
        cuts.push(range.windows.end);
    }
    cuts
}
