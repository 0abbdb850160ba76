//! Sorted lists of intervals, and the sweeps over them that all measures share.

use crate::data::{Interval, Time};

/// The class number of Null.
pub(super) const NULL: u32 = 0;

/// An uninterrupted stretch of one class.
#[derive(Clone, Copy, Debug)]
pub(super) struct ClassRun {
    pub interval: Interval,
    pub class: u32,
}

/// Those of the disjoint, sorted intervals `ahead` that overlap `interval`. Those that end before
/// it are dropped from `ahead`, so that a sweep in the order of starts takes linear time.
pub(super) fn overlapping<'a>(ahead: &mut &'a [Interval], interval: Interval) -> &'a [Interval] {
    let past = ahead.iter().take_while(|other| other.end <= interval.start).count();
    *ahead = &ahead[past..];
    let count = ahead.iter().take_while(|other| other.start < interval.end).count();
    &ahead[..count]
}

/// The parts of `interval` that lie within the intervals `ahead`, which are swept as in
/// [`overlapping`].
pub(super) fn parts_within<'a>(
    ahead: &mut &'a [Interval],
    interval: Interval,
) -> impl Iterator<Item = Interval> + use<'a> {
    overlapping(ahead, interval).iter().filter_map(move |other| other.overlap(interval))
}

pub(super) fn total_duration(intervals: impl Iterator<Item = Interval>) -> Time {
    intervals.fold(Time::ZERO, |sum, interval| sum + interval.duration())
}

/// The time that any of the sorted `runs` covers.
pub(super) fn covered(runs: &[ClassRun]) -> Vec<Interval> {
    let mut spans: Vec<Interval> = Vec::new();
    for run in runs {
        match spans.last_mut() {
            Some(last) if run.interval.start <= last.end => *last = last.hull(run.interval),
            _ => spans.push(run.interval),
        }
    }
    spans
}

/// Joins those of the sorted `runs` that have the same class and touch or overlap, and drops the
/// runs of Null.
pub(super) fn join_touching(runs: &mut Vec<ClassRun>, class_count: usize) {
    // Runs of other classes may lie between two that touch, so each class has its own latest run.
    let mut latest: Vec<Option<usize>> = vec![None; class_count];
    let mut kept = 0;
    for at in 0..runs.len() {
        let ClassRun { interval, class } = runs[at];
        if class == NULL {
            continue;
        }
        if let Some(last) = latest[class as usize]
            && interval.start <= runs[last].interval.end
        {
            runs[last].interval = runs[last].interval.hull(interval);
        } else {
            runs[kept] = runs[at];
            latest[class as usize] = Some(kept);
            kept += 1;
        }
    }
    runs.truncate(kept);
}

/// The pieces of the sorted `runs` that lie within `spans`, sorted.
pub(super) fn clip_to(runs: &[ClassRun], mut spans: &[Interval]) -> Vec<ClassRun> {
    let mut pieces = Vec::with_capacity(runs.len());
    for &run in runs {
        let inside = parts_within(&mut spans, run.interval);
        pieces.extend(inside.map(|interval| ClassRun { interval, ..run }));
    }
    // Where runs overlap, the later pieces of one may come after the start of the next.
    pieces.sort_by_key(|piece| (piece.interval.start, piece.class));
    pieces
}

/// Each class's intervals, in order.
pub(super) fn by_class(runs: &[ClassRun], class_count: usize) -> Vec<Vec<Interval>> {
    // Counting first lets each list be allocated once.
    let mut sizes = vec![0; class_count];
    for run in runs {
        sizes[run.class as usize] += 1;
    }
    let mut lists: Vec<Vec<Interval>> = sizes.into_iter().map(Vec::with_capacity).collect();
    for run in runs {
        lists[run.class as usize].push(run.interval);
    }
    lists
}
