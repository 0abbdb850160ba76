//! The time in which a recording has samples.

use super::cover::Cover;
use super::recording::{Recording, usual_rate};
use super::time::{Interval, Time};

/// A pause up to this long is part of the observed time, as the default chain fills it. Otherwise
/// every lost packet would cut an event in two.
pub(super) const LONGEST_PAUSE: Time = Time::of_millis(2_000);
/// A slow sensor's pause may also be this many of its own steps.
const PAUSE_STEPS: f64 = 2.5;

impl Recording {
    /// The time in which any channel has a sample.
    pub(crate) fn observed(&self) -> Cover {
        self.time_of_rows(|row| row.iter().any(|value| !value.is_nan()))
    }

    /// The time that the rows which `count` cover, each up to the next or for one usual step.
    pub(crate) fn time_of_rows(&self, counts: impl Fn(&[f64]) -> bool) -> Cover {
        if self.rows().all(|(_, row)| counts(row)) {
            return covered_by(self.times());
        }
        let counted = self.rows().filter(|(_, row)| counts(row));
        covered_by(&counted.map(|(time, _)| time).collect::<Vec<_>>())
    }
}

fn covered_by(times: &[Time]) -> Cover {
    let Some(rate) = usual_rate(times) else { return Cover::default() };
    let step = Time::of_samples(1.0, rate);
    let longest_pause = LONGEST_PAUSE.max(Time::of_samples(PAUSE_STEPS, rate));
    let stretches = times.chunk_by(|&earlier, &later| later - earlier <= longest_pause);
    let interval = |rows: &[Time]| Interval { start: rows[0], end: rows[rows.len() - 1] + step };
    Cover(stretches.map(interval).collect())
}
