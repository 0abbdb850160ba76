//! Time that is scored as correct Null, although it looks like a gap in the recording.

use super::options::Options;
use super::prepared::PreparedCase;
use crate::data::{Cover, Interval, Time, Unlabelled};

/// A stretch without any label that is this long may be a night with the sensor switched off.
const LONG_SILENCE: Time = Time::of_millis(3_600_000);
/// Less than this share of the scored time moves no figure enough for a warning.
const NOTABLE_SHARE: f64 = 0.05;

/// What a case would have to state, so that it is not flattered.
#[derive(Default)]
pub(super) struct UnstatedGaps {
    /// Long stretches that neither side labels, where nothing says that they were recorded.
    silences: Stretches,
    /// Holes in a prediction that states Null elsewhere, and so probably has no decision here.
    holes: Stretches,
    /// Time without a predicted row in which the recording shows a dead sensor.
    standstills: Stretches,
}

#[derive(Default)]
struct Stretches {
    time: Time,
    /// Where the first one is, in words.
    first: Option<String>,
}

impl Stretches {
    fn of(stretches: &Cover, prepared: &PreparedCase<'_>) -> Self {
        let place = |at: &Interval| prepared.case.about(format!("{} to {}", at.start, at.end));
        Self { time: stretches.duration(), first: stretches.0.first().map(place) }
    }

    fn add(&mut self, more: &Self) {
        self.time += more.time;
        self.first = self.first.take().or_else(|| more.first.clone());
    }

    /// Their length and the first place, if they make up a notable share of the `scored` time.
    fn notable(&self, scored: Time) -> Option<String> {
        let first = self.first.as_ref()?;
        let share = self.time.seconds() / scored.seconds();
        let percent = 100.0 * share;
        (share >= NOTABLE_SHARE)
            .then(|| format!("{} s ({percent:.0}% of the scored time; first {first})", self.time))
    }
}

impl UnstatedGaps {
    pub fn of(prepared: &PreparedCase<'_>, options: &Options) -> Self {
        let case = &prepared.case;
        let states_null = case.prediction.as_slice().iter().any(|event| event.class.is_none());
        let tells_undecided_time = options.decisions || case.undecided.is_some();
        // A prediction that states Null shows its own holes, so the recording need not be searched.
        let needs_recording = !tells_undecided_time && !states_null;
        let standstills = if needs_recording { case.standstills() } else { Cover::default() };
        let may_lack_decisions =
            !tells_undecided_time && (states_null || !standstills.0.is_empty());
        let may_lack_samples = !case.tells_recorded_time()
            && options.unlabelled == Unlabelled::Null
            && has_long_silence(prepared);
        let mut gaps = Self::default();
        if !may_lack_decisions && !may_lack_samples {
            return gaps;
        }
        let without_row = Cover(prepared.spans.clone()).without(&Cover::of_events(case.prediction));
        if may_lack_decisions {
            let active = Cover::new(prepared.truth.iter().map(|run| run.interval).collect());
            let counted_as_null = without_row.without(&active);
            if states_null {
                gaps.holes = Stretches::of(&counted_as_null, prepared);
            } else {
                gaps.standstills =
                    Stretches::of(&counted_as_null.intersection(&standstills), prepared);
            }
        }
        if may_lack_samples {
            let mut silences = without_row.without(&Cover::of_events(case.truth));
            silences.0.retain(|silence| silence.duration() >= LONG_SILENCE);
            gaps.silences = Stretches::of(&silences, prepared);
        }
        gaps
    }

    pub fn sum<'a>(cases: impl Iterator<Item = &'a Self>) -> Self {
        let mut sum = Self::default();
        for case in cases {
            sum.silences.add(&case.silences);
            sum.holes.add(&case.holes);
            sum.standstills.add(&case.standstills);
        }
        sum
    }

    pub fn warnings(&self, scored: Time) -> impl Iterator<Item = String> {
        let silences = self.silences.notable(scored).map(|time| {
            format!(
                "neither side has a label for an hour or more at a time, and that counts as \
                 correct Null: {time}; give --recording or --observed, so that only time with \
                 samples is scored"
            )
        });
        let holes = self.holes.notable(scored).map(|time| {
            format!(
                "the prediction states Null in some rows, but time without a row counts as correct \
                 Null too: {time}; if no decision was made there, give --decisions"
            )
        });
        let standstills = self.standstills.notable(scored).map(|time| {
            format!(
                "an accelerometer has no new values while the prediction has no row, and that counts \
                 as correct Null: {time}; predict and score with --decisions, or give --undecided"
            )
        });
        silences.into_iter().chain(holes).chain(standstills)
    }
}

/// Whether the truth leaves any long stretch without an activity. This spares most cases the
/// sorting that finds the stretches.
fn has_long_silence(prepared: &PreparedCase<'_>) -> bool {
    let mut reached = prepared.range.start;
    for run in &prepared.truth {
        if run.interval.start - reached >= LONG_SILENCE {
            return true;
        }
        reached = reached.max(run.interval.end);
    }
    prepared.range.end - reached >= LONG_SILENCE
}
