//! Precision and recall over all thresholds.

use serde::Serialize;

use super::hits::{Passed, Trials};
use crate::evaluate::quotient;

/// A curve keeps at most about this many points.
const MOST_POINTS: usize = 200;
const EVENT_FRACTIONS: [f64; 6] = [1.0, 0.8, 0.6, 0.4, 0.2, 0.1];

/// The outcome at one threshold. A rate whose denominator is 0 is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OperatingPoint {
    /// How many events were reported.
    pub detections: usize,
    /// How many of those hit a true event.
    pub hits: usize,
    /// Detections a second.
    pub retrieved_rate_hz: Option<f64>,
    /// Hits over detections.
    pub precision: Option<f64>,
    /// Hits over true events.
    pub recall: Option<f64>,
    /// Twice the hits over detections and true events.
    pub f1: Option<f64>,
}

/// The precision that a fraction of the events would give in the same embedding data.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Generalization {
    /// The share of the events that is kept.
    pub fraction: f64,
    /// Their rate.
    pub event_rate_hz: Option<f64>,
    /// At each point of the curve, with as many false detections and that share of the hits.
    pub precision: Vec<Option<f64>>,
}

impl Trials {
    pub(super) fn point(&self, Passed { detections, hits }: Passed) -> OperatingPoint {
        OperatingPoint {
            detections,
            hits,
            retrieved_rate_hz: quotient(detections as f64, self.time.seconds()),
            precision: quotient(hits as f64, detections as f64),
            recall: quotient(hits as f64, self.events as f64),
            f1: quotient(2.0 * hits as f64, (detections + self.events) as f64),
        }
    }

    /// The point with the best F1; of equal ones, that with the lowest threshold.
    pub(super) fn peak(&self) -> OperatingPoint {
        let points = self.at_each_threshold().map(|passed| self.point(passed));
        let nothing = self.point(Passed::default());
        points.fold(nothing, |best, point| if point.f1 > best.f1 { point } else { best })
    }

    /// The points up to the last hit, or to three times as many detections as events if that is
    /// later.
    pub(super) fn curve(&self) -> Vec<OperatingPoint> {
        let up_to_last_hit =
            self.ranked.iter().rposition(|trial| trial.is_hit).map_or(0, |at| at + 1);
        let most_detections = up_to_last_hit.max(3 * self.events);
        let mut points = Vec::new();
        let mut next_detections = 0;
        let mut thresholds = self.at_each_threshold().skip(1).peekable();
        while let Some(passed) = thresholds.next() {
            let detections = passed.detections;
            let is_last = detections >= most_detections || thresholds.peek().is_none();
            if detections >= next_detections || is_last {
                points.push(self.point(passed));
                // Sparser with distance, because the curve's tail is long and flat.
                next_detections =
                    detections + (detections.max(self.events) * 4 / MOST_POINTS).max(1);
            }
            if is_last {
                break;
            }
        }
        points
    }

    pub(super) fn generalization(&self, curve: &[OperatingPoint]) -> Vec<Generalization> {
        let with_fraction = |fraction: f64| {
            // Fewer events give fewer hits, while the embedding data gives the same false
            // detections.
            let precision = |point: &OperatingPoint| {
                let hits = fraction * point.hits as f64;
                quotient(hits, hits + (point.detections - point.hits) as f64)
            };
            Generalization {
                fraction,
                event_rate_hz: quotient(fraction * self.events as f64, self.time.seconds()),
                precision: curve.iter().map(precision).collect(),
            }
        };
        EVENT_FRACTIONS.map(with_fraction).into()
    }
}
