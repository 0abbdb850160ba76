//! From lists of labels to whole events inside the scored time.

use super::case::Case;
use super::matching::by_class;
use crate::data::{Events, Interval, Time, Unlabelled};
use crate::support::text::quoted;

/// The position of Null in [`Timelines::classes`].
pub(super) const NULL: u32 = 0;

/// An uninterrupted stretch of one class.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub interval: Interval,
    pub class: u32,
}

/// One case, ready to be counted. On each side the runs of one class are in order and never
/// touch, and each lies within one span. Null has no runs.
pub(super) struct Timelines<'a> {
    pub case: Case<'a>,
    /// The labels of both sides in sorted order, which puts Null's empty label first.
    pub classes: Vec<&'a str>,
    pub range: Interval,
    /// The scored time: stretches in order, with ignored time between them.
    pub spans: Vec<Interval>,
    pub truth: Vec<Run>,
    pub prediction: Vec<Run>,
    /// The runs of `truth`, by class.
    pub true_events: Vec<Vec<Interval>>,
    /// The runs of `prediction`, by class.
    pub predicted_events: Vec<Vec<Interval>>,
    true_points: Vec<Vec<Interval>>,
    predicted_points: Vec<Vec<Interval>>,
}

/// One class of a case. Each list is in order.
pub(super) struct ClassEvents<'a, 't> {
    pub label: &'a str,
    /// In [`Timelines::classes`].
    pub position: usize,
    pub truth: &'t [Interval],
    pub prediction: &'t [Interval],
    pub true_points: &'t [Interval],
    pub predicted_points: &'t [Interval],
}

impl<'a> Timelines<'a> {
    pub fn new(case: Case<'a>, range: Interval, unlabelled: Unlabelled) -> Self {
        let labels = case.truth.classes().iter().chain(case.prediction.classes());
        let mut classes: Vec<&str> = labels.map(String::as_str).chain([""]).collect();
        classes.sort_unstable();
        classes.dedup();

        let mut truth = sorted_runs(case.truth, &classes, range);
        let mut prediction = sorted_runs(case.prediction, &classes, range);
        let spans = match unlabelled {
            Unlabelled::Null => Vec::from_iter(range.overlap(range)),
            Unlabelled::Ignore => covered(&truth),
        };
        join(&mut truth, classes.len());
        join(&mut prediction, classes.len());
        if unlabelled == Unlabelled::Ignore {
            prediction = cut(&prediction, &spans);
        }
        let known = if unlabelled == Unlabelled::Ignore { &spans[..] } else { &[range] };
        Self {
            true_events: by_class(&truth, classes.len()),
            predicted_events: by_class(&prediction, classes.len()),
            true_points: points(case.truth, &classes, &[range]),
            predicted_points: points(case.prediction, &classes, known),
            case,
            classes,
            range,
            spans,
            truth,
            prediction,
        }
    }

    /// The classes other than Null.
    pub fn each_class(&self) -> impl Iterator<Item = ClassEvents<'a, '_>> {
        self.classes.iter().enumerate().skip(1).map(|(position, &label)| ClassEvents {
            label,
            position,
            truth: &self.true_events[position],
            prediction: &self.predicted_events[position],
            true_points: &self.true_points[position],
            predicted_points: &self.predicted_points[position],
        })
    }

    pub fn scored_time(&self) -> Time {
        self.spans.iter().fold(Time::ZERO, |sum, span| sum + span.duration())
    }

    /// Describes a place where one side has two labels at once, if there is any.
    pub fn overlap(&self) -> Option<String> {
        let sides = [("truth", &self.truth), ("prediction", &self.prediction)];
        sides.into_iter().find_map(|(side, runs)| {
            let pair =
                runs.windows(2).find(|pair| pair[1].interval.start < pair[0].interval.end)?;
            let [first, second] = [0, 1].map(|at| quoted(self.classes[pair[at].class as usize]));
            let at = pair[1].interval.start;
            Some(self.case.about(format!("{first} and {second} overlap in the {side} at {at}")))
        })
    }
}

/// The events clipped to `range`, in the order of their starts.
fn sorted_runs(events: &Events, classes: &[&str], range: Interval) -> Vec<Run> {
    let position = |label: &String| classes.partition_point(|&other| other < label.as_str()) as u32;
    let positions: Vec<u32> = events.classes().iter().map(position).collect();
    let mut runs = Vec::with_capacity(events.as_slice().len());
    runs.extend(events.as_slice().iter().filter_map(|event| {
        let class = event.class.map_or(NULL, |class| positions[class as usize]);
        Some(Run { interval: event.interval.overlap(range)?, class })
    }));
    runs.sort_unstable_by_key(|run| (run.interval.start, run.class));
    runs
}

/// The time that any of the sorted `runs` covers.
fn covered(runs: &[Run]) -> Vec<Interval> {
    let mut spans: Vec<Interval> = Vec::new();
    for run in runs {
        match spans.last_mut() {
            Some(last) if run.interval.start <= last.end => *last = last.hull(run.interval),
            _ => spans.push(run.interval),
        }
    }
    spans
}

/// Makes one run of sorted runs of a class that touch or overlap, and drops those of Null.
fn join(runs: &mut Vec<Run>, class_count: usize) {
    let mut latest: Vec<Option<usize>> = vec![None; class_count];
    let mut kept = 0;
    for at in 0..runs.len() {
        let Run { interval, class } = runs[at];
        match latest[class as usize] {
            _ if class == NULL => {}
            Some(last) if interval.start <= runs[last].interval.end => {
                runs[last].interval = runs[last].interval.hull(interval);
            }
            _ => {
                runs[kept] = runs[at];
                latest[class as usize] = Some(kept);
                kept += 1;
            }
        }
    }
    runs.truncate(kept);
}

/// The pieces of the sorted `runs` that lie within `spans`.
fn cut(runs: &[Run], mut spans: &[Interval]) -> Vec<Run> {
    let mut pieces = Vec::with_capacity(runs.len());
    for &run in runs {
        let inside = overlapping(&mut spans, run.interval).iter();
        let inside = inside.filter_map(|span| span.overlap(run.interval));
        pieces.extend(inside.map(|interval| Run { interval, ..run }));
    }
    pieces
}

/// Those of the disjoint, sorted intervals `ahead` that overlap `interval`. Those that end before
/// it are dropped from `ahead`, so that a sweep in the order of starts is linear.
pub(super) fn overlapping<'a>(ahead: &mut &'a [Interval], interval: Interval) -> &'a [Interval] {
    let past = ahead.iter().take_while(|other| other.end <= interval.start).count();
    *ahead = &ahead[past..];
    &ahead[..ahead.iter().take_while(|other| other.start < interval.end).count()]
}

/// By class and in order, the events of no length within `spans`.
fn points(events: &Events, classes: &[&str], spans: &[Interval]) -> Vec<Vec<Interval>> {
    let mut points = vec![Vec::new(); classes.len()];
    for (point, label) in events.iter().filter(|(at, _)| at.start == at.end) {
        // The end counts as inside, because a last point event may be what set it.
        let span = spans.get(spans.partition_point(|span| span.end < point.start));
        if span.is_some_and(|span| span.start <= point.start) {
            points[classes.partition_point(|&other| other < label)].push(point);
        }
    }
    points.iter_mut().for_each(|class| class.sort_unstable());
    points
}
