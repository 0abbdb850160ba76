//! A label's threshold, and the bounds within which it may adapt.

use serde::{Deserialize, Serialize};

use super::hits::{IdleFalseAlarms, Passed, Trials};
use crate::data::Time;
use crate::support::config::check_range;
use crate::support::error::Result;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Criterion {
    /// The fewest insertions and deletions: the paper's equation 6.
    #[default]
    Errors,
    F1,
}

/// The `[threshold]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct ThresholdConfig {
    /// 0 takes it from the very events that built the pattern; more, from as many held-out parts.
    pub(super) folds: usize,
    criterion: Criterion,
    /// The false detections that the highest threshold may let pass, as a share of the event rate.
    false_share: f64,
    /// The online controller looks back for as long as this many events are expected to take.
    pub(super) horizon_events: f64,
}

impl Default for ThresholdConfig {
    fn default() -> Self {
        Self { folds: 0, criterion: Criterion::default(), false_share: 0.5, horizon_events: 40.0 }
    }
}

/// What training found out about one label.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limits {
    /// Candidates up to this distance are detections.
    pub threshold: f64,
    /// The lowest threshold that the online controller may take.
    pub lowest: f64,
    /// The highest.
    pub highest: f64,
    /// Events a second in training.
    pub event_rate_hz: f64,
    /// The false detections a second without events that the highest threshold allows, on data like
    /// the training's.
    pub false_rate_hz: f64,
}

impl ThresholdConfig {
    pub(super) fn check(&self) -> Result<()> {
        if self.folds != 0 {
            check_range("folds", self.folds, 2..=100)?;
        }
        check_range("false_share", self.false_share, 0.0..=100.0)?;
        check_range("horizon_events", self.horizon_events, 1.0..=1000.0)
    }

    pub(super) fn fit(&self, trials: &Trials, idle: &IdleFalseAlarms) -> Limits {
        let best = self.best_outcome(trials);
        let threshold = trials.threshold_for(best.detections);
        let event_rate_hz = trials.events as f64 / trials.time.seconds().max(f64::MIN_POSITIVE);

        // An hour without events may be one of other activities, or one of none. Both must stay
        // quiet.
        let false_alarms =
            trials.ranked.iter().filter(|trial| !trial.is_hit).map(|alarm| alarm.distance);
        let ceilings = [
            self.ceiling(false_alarms.collect(), trials.time, threshold, event_rate_hz),
            self.ceiling(idle.distances.clone(), idle.time, threshold, event_rate_hz),
        ];
        let mut highest = trials.threshold_for(trials.ranked.len());
        let mut false_rate_hz = 0.0f64;
        for ceiling in ceilings.into_iter().flatten() {
            highest = highest.min(ceiling.distance);
            false_rate_hz = false_rate_hz.max(ceiling.false_rate_hz);
        }
        Limits {
            threshold,
            // The nearest quarter of the training detections always pass.
            lowest: trials.threshold_for(best.detections / 4),
            highest: highest.max(threshold),
            event_rate_hz,
            false_rate_hz,
        }
    }

    /// What passes the threshold that is best by the criterion; of equal ones, the lowest.
    fn best_outcome(&self, trials: &Trials) -> Passed {
        let merit = |Passed { detections, hits }| match self.criterion {
            // Insertions and deletions add up to the number of events minus this.
            Criterion::Errors => 2.0 * hits as f64 - detections as f64,
            // Half of F1.
            Criterion::F1 => hits as f64 / (detections + trials.events) as f64,
        };
        let better = |best, next| if merit(next) > merit(best) { next } else { best };
        trials.at_each_threshold().fold(Passed::default(), better)
    }

    /// How far the threshold may rise before the `false_alarms` seen in `time` exceed the allowed
    /// rate. `None` if the time is too short to say anything.
    fn ceiling(
        &self,
        mut false_alarms: Vec<f64>,
        time: Time,
        threshold: f64,
        event_rate: f64,
    ) -> Option<Ceiling> {
        if event_rate * time.seconds() < 1.0 {
            return None;
        }
        false_alarms.sort_by(f64::total_cmp);
        // A count that was seen once is uncertain, so the bound holds for two standard deviations
        // more.
        let cautious = |count: usize| count as f64 + 2.0 * ((count + 1) as f64).sqrt();
        // What the trained threshold lets pass is allowed in any case.
        let mut passing = false_alarms.partition_point(|&alarm| alarm <= threshold);
        let allowed = (self.false_share * event_rate * time.seconds()).max(cautious(passing));
        while passing < false_alarms.len() && cautious(passing + 1) <= allowed {
            passing += 1;
        }
        let last_passing =
            passing.checked_sub(1).map_or(threshold, |at| false_alarms[at].max(threshold));
        let distance =
            false_alarms.get(passing).map_or(f64::INFINITY, |&next| last_passing.midpoint(next));
        Some(Ceiling { distance, false_rate_hz: allowed / time.seconds() })
    }
}

/// A highest threshold, and the false detections per second that it allows.
struct Ceiling {
    distance: f64,
    false_rate_hz: f64,
}

impl Limits {
    pub(super) fn is_sound(&self) -> bool {
        [0.0, self.lowest, self.threshold, self.highest, f64::MAX].is_sorted()
            && (f64::MIN_POSITIVE..f64::MAX).contains(&self.event_rate_hz)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spot::hits::Trial;

    #[test]
    fn the_two_criteria_differ_where_hits_are_dear() {
        let marks = [true, false, false, true, false, true, false, false]
            .into_iter()
            .zip(1..)
            .map(|(is_hit, at)| Trial { distance: f64::from(at), is_hit });
        let trials = Trials {
            ranked: marks.collect(),
            events: 10,
            time: Time::from_seconds(100.0).unwrap(),
            ..Trials::default()
        };
        let fit = |criterion| {
            ThresholdConfig { criterion, ..ThresholdConfig::default() }
                .fit(&trials, &IdleFalseAlarms::default())
        };
        assert_eq!((fit(Criterion::Errors).threshold, fit(Criterion::F1).threshold), (1.5, 6.5));
        // One false detection counts as 3.8 of the 5 allowed, and two as 5.5.
        assert_eq!(
            (fit(Criterion::Errors).highest, fit(Criterion::Errors).event_rate_hz),
            (2.5, 0.1)
        );
    }
}
