//! From lists of labels to whole events inside the scored time.

use super::case::Case;
use super::coverage::{Coverage, RecordingTime, ScoredTime};
use super::options::Options;
use super::runs::{ClassRun, NULL, by_class, clip_to, covered, join_touching};
use crate::data::{Cover, Events, Interval, Unlabelled};
use crate::support::text::quoted;

/// One case, ready to be counted. On each side the runs of one class are in order and never
/// touch, and each lies within one span. Null has no runs.
pub(super) struct PreparedCase<'a> {
    pub case: Case<'a>,
    /// The labels of both sides in sorted order, which puts Null's empty label first.
    pub classes: Vec<&'a str>,
    pub range: Interval,
    /// The scored time: stretches in order, with time that is left out between them.
    pub spans: Vec<Interval>,
    pub coverage: Coverage,
    pub truth: Vec<ClassRun>,
    pub prediction: Vec<ClassRun>,
    /// The runs of `truth`, by class.
    pub true_events: Vec<Vec<Interval>>,
    /// The runs of `prediction`, by class.
    pub predicted_events: Vec<Vec<Interval>>,
    /// The events of no length, by class.
    true_points: Vec<Vec<Interval>>,
    predicted_points: Vec<Vec<Interval>>,
}

/// One class of a case. Each list is in order.
pub(super) struct ClassEvents<'a, 't> {
    pub label: &'a str,
    /// In [`PreparedCase::classes`].
    pub position: usize,
    pub truth: &'t [Interval],
    pub prediction: &'t [Interval],
    pub true_points: &'t [Interval],
    pub predicted_points: &'t [Interval],
}

impl<'a> PreparedCase<'a> {
    pub fn new(case: Case<'a>, range: Interval, options: &Options) -> Self {
        let labels = case.truth.classes().iter().chain(case.prediction.classes());
        let mut classes: Vec<&str> = labels.map(String::as_str).chain([""]).collect();
        classes.sort_unstable();
        classes.dedup();

        let mut truth = sorted_runs(case.truth, &classes, range);
        let mut prediction = sorted_runs(case.prediction, &classes, range);
        // This comes before the runs of Null are dropped, because stating Null is not silence.
        let observed = case.observed_time();
        let undecided = undecided_time(&case, range, &prediction, options);
        let ScoredTime { spans: Cover(spans), coverage } =
            scored_time(range, &truth, observed.as_ref(), &undecided, options.unlabelled);
        join_touching(&mut truth, classes.len());
        join_touching(&mut prediction, classes.len());
        if spans != [range] {
            truth = clip_to(&truth, &spans);
            prediction = clip_to(&prediction, &spans);
        }
        // A point event counts even in a range of no length, which has no span.
        let observed_spans = match observed {
            Some(observed) => observed.parts_of(range).collect(),
            None => vec![range],
        };
        let point_spans = match options.unlabelled {
            Unlabelled::Ignore => &spans,
            Unlabelled::Null => &observed_spans,
        };
        Self {
            true_events: by_class(&truth, classes.len()),
            predicted_events: by_class(&prediction, classes.len()),
            true_points: points(case.truth, &classes, &observed_spans),
            predicted_points: points(case.prediction, &classes, point_spans),
            case,
            classes,
            range,
            spans,
            coverage,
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

    /// Describes a place where one side has two labels at once, if there is any.
    pub fn overlap(&self) -> Option<String> {
        let sides = [("truth", &self.truth), ("prediction", &self.prediction)];
        for (side, runs) in sides {
            // The runs are sorted by start, so if any two overlap, two neighbours do.
            for [earlier, later] in runs.array_windows() {
                let at = later.interval.start;
                if at < earlier.interval.end {
                    let first = quoted(self.classes[earlier.class as usize]);
                    let second = quoted(self.classes[later.class as usize]);
                    let place = format!("{first} and {second} overlap in the {side} at {at}");
                    return Some(self.case.about(place));
                }
            }
        }
        None
    }
}

/// The time in `range` without a decision. A row of the `prediction` is always one.
fn undecided_time(
    case: &Case<'_>,
    range: Interval,
    prediction: &[ClassRun],
    options: &Options,
) -> Cover {
    let decided = || Cover(covered(prediction));
    match case.undecided {
        _ if options.decisions => decided().rest_of(range),
        Some(intervals) => Cover::of_events(intervals).without(&decided()),
        None => Cover::default(),
    }
}

/// Without `observed` time, all of `range` is taken to have samples.
fn scored_time(
    range: Interval,
    truth: &[ClassRun],
    observed: Option<&Cover>,
    undecided: &Cover,
    unlabelled: Unlabelled,
) -> ScoredTime {
    let tested = Cover(if range.start < range.end { vec![range] } else { Vec::new() });
    let known = match unlabelled {
        Unlabelled::Null => tested.clone(),
        Unlabelled::Ignore => Cover(covered(truth)),
    };
    if observed.is_none() && undecided.0.is_empty() {
        return ScoredTime::complete(known.0);
    }
    let activities: Vec<ClassRun> = truth.iter().copied().filter(|run| run.class != NULL).collect();
    let active = Cover(covered(&activities));
    let observed = observed.unwrap_or(&tested);
    RecordingTime { tested: &tested, observed, undecided, known: &known, active: &active }.scored()
}

/// The events clipped to `range`, in the order of their starts.
fn sorted_runs(events: &Events, classes: &[&str], range: Interval) -> Vec<ClassRun> {
    // The list numbers its classes in its own order, which differs from that of `classes`.
    let position = |label: &String| classes.partition_point(|&other| other < label.as_str()) as u32;
    let positions: Vec<u32> = events.classes().iter().map(position).collect();
    let mut runs = Vec::with_capacity(events.as_slice().len());
    runs.extend(events.as_slice().iter().filter_map(|event| {
        let class = event.class.map_or(NULL, |class| positions[class as usize]);
        Some(ClassRun { interval: event.interval.overlap(range)?, class })
    }));
    runs.sort_unstable_by_key(|run| (run.interval.start, run.class));
    runs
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
    for class in &mut points {
        class.sort_unstable();
    }
    points
}
