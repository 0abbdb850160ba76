//! A label's threshold, and the bounds within which it may adapt.

use serde::{Deserialize, Serialize};

use super::hits::Trials;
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
    /// The false detections a second without events that the highest threshold allows, on data like the training's.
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

    pub(super) fn fit(&self, trials: &Trials) -> Limits {
        let worth = |(detections, hits): (usize, usize)| match self.criterion {
            Criterion::Errors => 2.0 * hits as f64 - detections as f64,
            Criterion::F1 => hits as f64 / (detections + trials.events) as f64,
        };
        let best = trials
            .cuts()
            .fold((0, 0), |best, cut| if worth(cut) > worth(best) { cut } else { best });
        let threshold = trials.threshold_for(best.0);
        let event_rate_hz = trials.events as f64 / trials.time.seconds().max(f64::MIN_POSITIVE);
        let misses = trials.marks.iter().filter(|mark| !mark.1).map(|mark| mark.0).collect();
        // An hour without events may be one of other activities, or one of none.
        let of_all = self.bound(misses, trials.time, threshold, event_rate_hz);
        let of_idle =
            self.bound(trials.idle_misses.clone(), trials.idle_time, threshold, event_rate_hz);
        let bounds = || of_all.iter().chain(&of_idle);
        let farthest = trials.threshold_for(trials.marks.len());
        Limits {
            threshold,
            lowest: trials.threshold_for(best.0 / 4),
            highest: bounds().map(|bound| bound.0).fold(farthest, f64::min).max(threshold),
            event_rate_hz,
            false_rate_hz: bounds().map(|bound| bound.1).fold(0.0, f64::max),
        }
    }

    /// The highest distance at which the `misses` of `time` keep to the allowed rate, and that rate.
    /// `None` if the time is too short to say anything.
    fn bound(
        &self,
        mut misses: Vec<f64>,
        time: Time,
        threshold: f64,
        event_rate: f64,
    ) -> Option<(f64, f64)> {
        misses.sort_by(f64::total_cmp);
        // A count that was seen once is uncertain, so the bound holds for two standard deviations more.
        let cautious = |count: usize| count as f64 + 2.0 * ((count + 1) as f64).sqrt();
        let at_threshold = misses.partition_point(|&miss| miss <= threshold);
        let allowed = (self.false_share * event_rate * time.seconds()).max(cautious(at_threshold));
        let most = (at_threshold..misses.len())
            .take_while(|&count| cautious(count + 1) <= allowed)
            .count()
            + at_threshold;
        let last = most.checked_sub(1).map_or(threshold, |last| misses[last].max(threshold));
        let distance = misses.get(most).map_or(f64::INFINITY, |&next| last.midpoint(next));
        (event_rate * time.seconds() >= 1.0).then(|| (distance, allowed / time.seconds()))
    }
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

    #[test]
    fn the_two_criteria_differ_where_hits_are_dear() {
        let marks = [true, false, false, true, false, true, false, false]
            .into_iter()
            .zip(1..)
            .map(|(hit, at)| (f64::from(at), hit));
        let trials = Trials {
            marks: marks.collect(),
            events: 10,
            time: Time::from_seconds(100.0).unwrap(),
            ..Trials::default()
        };
        let fit =
            |criterion| ThresholdConfig { criterion, ..ThresholdConfig::default() }.fit(&trials);
        assert_eq!((fit(Criterion::Errors).threshold, fit(Criterion::F1).threshold), (1.5, 6.5));
        // One false detection counts as 3.8 of the 5 allowed, and two as 5.5.
        assert_eq!(
            (fit(Criterion::Errors).highest, fit(Criterion::Errors).event_rate_hz),
            (2.5, 0.1)
        );
    }
}
