//! ROC and precision-recall curves and a sweep over thresholds, from columns named `score_CLASS`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::counts::{EventCounts, TimeCounts};
use super::matching::score_class;
use super::prepared::PreparedCase;
use super::ratio::ratio;
use super::runs::{parts_within, total_duration};
use crate::data::{Interval, Time};

/// A curve keeps a point once its three rates together have moved this far.
const POINT_SPACING: f64 = 0.01;
/// The sweep divides recall into this many equal steps, and has a threshold for each.
const SWEEP_STEPS: u32 = 20;

/// The curves from the columns `score_CLASS`. The predicted labels play no part in them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Curves {
    /// The classes' AUC, weighted by true duration.
    pub weighted_auc: Option<f64>,
    /// The classes that have scores and are true for some, but not all, of the scored time.
    pub classes: BTreeMap<String, ClassCurves>,
}

/// One class against all else, weighted by time. Time without a score ranks lowest.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClassCurves {
    /// The exact area under the ROC curve, with ties at half.
    pub auc: f64,
    /// The mean precision over the steps of recall, without interpolation.
    pub average_precision: f64,
    /// Both curves, thinned, by falling threshold. The ROC curve starts at (0, 0), before them.
    pub points: Vec<CurvePoint>,
    /// The errors at up to 21 thresholds, from the highest down: one for each 5% of recall, and the
    /// one with the best F1.
    pub sweep: Vec<OperatingPoint>,
}

/// The rates when the class is predicted wherever its score reaches a threshold.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The lowest score that is predicted. Minus infinity, `null` in JSON, also predicts the time
    /// without a score.
    pub threshold: f64,
    /// The true-positive rate.
    pub recall: f64,
    /// FP / (FP + TN).
    pub false_positive_rate: f64,
    /// TP / (TP + FP).
    pub precision: f64,
    /// 2TP / (2TP + FP + FN).
    pub f1: f64,
}

/// A point of the curves with the make-up of its errors.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OperatingPoint {
    /// The threshold and the rates.
    #[serde(flatten)]
    pub point: CurvePoint,
    /// The scored time by kind of error.
    pub time: TimeCounts,
    /// The events by kind of error.
    pub events: EventCounts,
}

/// A stretch of time and the score that the prediction gives one class in it.
#[derive(Clone, Copy)]
struct ScoredPiece {
    interval: Interval,
    score: f64,
}

/// How much of the time with one score lies inside and outside the class.
struct TimeAtScore {
    score: f64,
    positive: Time,
    negative: Time,
}

/// The truth and the scores of one class in one recording.
struct ScoreSeries<'a> {
    truth: &'a [Interval],
    /// Disjoint stretches of the scored time, in order.
    pieces: Vec<ScoredPiece>,
}

impl<'a> ScoreSeries<'a> {
    fn new(prepared: &'a PreparedCase<'_>, label: &str, column: &str) -> Self {
        let position = prepared.classes.binary_search(&label);
        let truth = position.map_or(&[][..], |at| &prepared.true_events[at]);

        let prediction = prepared.case.prediction;
        let scores = prediction.column(column).unwrap_or_default();
        let rows = prediction.as_slice().iter().zip(scores);
        let rows = rows.map(|(event, &score)| ScoredPiece { interval: event.interval, score });
        // NaN fails this comparison too. Both mean that the row has no score.
        let mut rows: Vec<_> = rows.filter(|row| row.score > f64::NEG_INFINITY).collect();
        rows.sort_by_key(|row| row.interval.start);

        let mut pieces = Vec::with_capacity(rows.len());
        let mut spans = &prepared.spans[..];
        let mut covered_until = prepared.range.start;
        for ScoredPiece { interval, score } in rows {
            // Where rows overlap, the score of the one that starts first is used.
            let rest = Interval { start: interval.start.max(covered_until), end: interval.end };
            let inside = parts_within(&mut spans, rest);
            pieces.extend(inside.map(|interval| ScoredPiece { interval, score }));
            covered_until = covered_until.max(interval.end);
        }
        Self { truth, pieces }
    }

    /// Divides each piece's time by the truth.
    fn times(&self) -> impl Iterator<Item = TimeAtScore> {
        let mut truth_ahead = self.truth;
        self.pieces.iter().map(move |&ScoredPiece { interval, score }| {
            let positive = total_duration(parts_within(&mut truth_ahead, interval));
            TimeAtScore { score, positive, negative: interval.duration() - positive }
        })
    }

    /// The stretches in which the score reaches `threshold`.
    fn predict(&self, threshold: f64) -> Vec<Interval> {
        let mut events: Vec<Interval> = Vec::new();
        for piece in self.pieces.iter().filter(|piece| piece.score >= threshold) {
            match events.last_mut() {
                Some(last) if last.end == piece.interval.start => last.end = piece.interval.end,
                _ => events.push(piece.interval),
            }
        }
        events
    }
}

impl ClassCurves {
    /// `time` is the class's pooled time. `None` if the class has no scores, or if it is true for
    /// none or all of the time.
    pub(super) fn of(cases: &[&PreparedCase<'_>], label: &str, time: &TimeCounts) -> Option<Self> {
        let column = format!("score_{label}");
        let positive = time.truth();
        let negative = time.total() - positive;
        let has_scores = cases.iter().any(|one| one.case.prediction.column(&column).is_some());
        if !has_scores || positive == Time::ZERO || negative == Time::ZERO {
            return None;
        }
        let series: Vec<_> =
            cases.iter().map(|one| ScoreSeries::new(one, label, &column)).collect();
        let points = all_points(&series, positive, negative);

        let mut auc = 0.0;
        let mut average_precision = 0.0;
        let mut last_rate = 0.0;
        let mut last_recall = 0.0;
        for point in &points {
            // Trapezoids, which count tied scores at half.
            auc += (point.false_positive_rate - last_rate) * (point.recall + last_recall) / 2.0;
            average_precision += (point.recall - last_recall) * point.precision;
            last_rate = point.false_positive_rate;
            last_recall = point.recall;
        }

        let sweep =
            sweep_points(&points).map(|point| operating_point(&series, point, time.total()));
        Some(Self { auc, average_precision, points: thinned(&points), sweep: sweep.collect() })
    }
}

/// One class's curves, with its name and its weight among the classes.
pub(super) struct LabelledCurves<'a> {
    pub label: &'a str,
    pub true_time: Time,
    pub curves: ClassCurves,
}

impl Curves {
    /// `None` if no class has curves.
    pub(super) fn new(classes: Vec<LabelledCurves<'_>>) -> Option<Self> {
        if classes.is_empty() {
            return None;
        }
        let area = classes.iter().map(|class| class.true_time.seconds() * class.curves.auc).sum();
        let true_time = classes.iter().map(|class| class.true_time.seconds()).sum();
        let by_label = classes.into_iter().map(|class| (class.label.to_owned(), class.curves));
        Some(Self { weighted_auc: ratio(area, true_time), classes: by_label.collect() })
    }
}

/// One point per distinct score, from the highest down. `positive` and `negative` are the scored
/// time inside and outside the class.
fn all_points(series: &[ScoreSeries<'_>], positive: Time, negative: Time) -> Vec<CurvePoint> {
    let mut times: Vec<_> = series.iter().flat_map(ScoreSeries::times).collect();
    times.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
    let point = |threshold, tp: Time, fp: Time| {
        let [tp, fp, positive, negative] = [tp, fp, positive, negative].map(|t| t.nanos() as f64);
        CurvePoint {
            threshold,
            recall: tp / positive,
            false_positive_rate: fp / negative,
            precision: tp / (tp + fp),
            f1: 2.0 * tp / (tp + fp + positive),
        }
    };
    let mut points = Vec::new();
    let mut tp = Time::ZERO;
    let mut fp = Time::ZERO;
    for tied in times.chunk_by(|a, b| a.score == b.score) {
        for time in tied {
            tp += time.positive;
            fp += time.negative;
        }
        points.push(point(tied[0].score, tp, fp));
    }
    // The time without a score comes last, and takes the ROC curve to (1, 1).
    if tp != positive || fp != negative {
        points.push(point(f64::NEG_INFINITY, positive, negative));
    }
    points
}

/// Drops the points that lie close together. Keeps both ends, and both sides of every jump.
fn thinned(points: &[CurvePoint]) -> Vec<CurvePoint> {
    let mut kept: Vec<CurvePoint> = Vec::new();
    for (at, point) in points.iter().enumerate() {
        let next_is_near = kept.last().zip(points.get(at + 1)).is_some_and(|(last, next)| {
            let moved = (next.recall - last.recall)
                + (next.false_positive_rate - last.false_positive_rate)
                + (next.precision - last.precision).abs();
            moved < POINT_SPACING
        });
        if !next_is_near {
            kept.push(*point);
        }
    }
    kept
}

/// The first point that reaches each step of recall, and the point with the best F1.
fn sweep_points(points: &[CurvePoint]) -> impl Iterator<Item = CurvePoint> {
    // No threshold predicts the time without a score.
    let scored = &points[..points.partition_point(|point| point.threshold > f64::NEG_INFINITY)];
    let best_f1 = (0..scored.len()).max_by(|&a, &b| scored[a].f1.total_cmp(&scored[b].f1));
    let first_reaching = |step| {
        let recall = f64::from(step) / f64::from(SWEEP_STEPS);
        scored.partition_point(|point| point.recall < recall)
    };
    let mut chosen: Vec<usize> = (1..=SWEEP_STEPS).map(first_reaching).chain(best_f1).collect();
    chosen.sort_unstable();
    chosen.dedup();
    // A recall that is never reached gives a position past the end.
    chosen.into_iter().filter_map(|at| scored.get(at).copied())
}

/// Scores the prediction that the threshold of `point` makes.
fn operating_point(
    series: &[ScoreSeries<'_>],
    point: CurvePoint,
    scored_time: Time,
) -> OperatingPoint {
    let mut time = TimeCounts::default();
    let mut events = EventCounts::default();
    for recording in series {
        let prediction = recording.predict(point.threshold);
        let (its_time, its_events) = score_class(recording.truth, &prediction);
        time += its_time;
        events += its_events;
    }
    time.tn = scored_time - time.total();
    OperatingPoint { point, time, events }
}
