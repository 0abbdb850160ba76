//! The time in which a recording has samples.

use glam::DVec3;

use super::channel::{Triad, triads};
use super::cover::Cover;
use super::recording::{Recording, usual_rate};
use super::time::{Interval, Time};

/// A pause up to this long is part of the observed time, as the default chain fills it. Otherwise
/// every lost packet would cut an event in two.
pub(super) const LONGEST_PAUSE: Time = Time::of_millis(2_000);
/// A slow sensor's pause may also be this many of its own steps.
const PAUSE_STEPS: f64 = 2.5;
/// An accelerometer that gives no new value for this long is probably dead.
const LONGEST_STANDSTILL: Time = Time::of_millis(10_000);

impl Recording {
    /// The time in which an accelerometer has no values, or repeats one. A recognizer has probably
    /// made no decision there.
    pub(crate) fn standstills(&self) -> Cover {
        let Some(span) = self.span() else { return Cover::default() };
        let mut stretches = Vec::new();
        for triad in triads(self.channels()) {
            if triad.is_acceleration(self.channels()) {
                stretches.extend(self.unchanged_stretches(&triad, span, LONGEST_STANDSTILL));
            }
        }
        Cover::new(stretches)
    }

    /// The stretches of `span`, at least `shortest` long, in which `triad` gives no new value.
    pub(crate) fn unchanged_stretches(
        &self,
        triad: &Triad,
        span: Interval,
        shortest: Time,
    ) -> Vec<Interval> {
        let mut stretches = Vec::new();
        let (mut last_value, mut last_change) = (DVec3::NAN, span.start);
        for (time, row) in self.rows() {
            let value = triad.vector(row);
            if value != last_value && !value.is_nan() {
                if time - last_change >= shortest {
                    stretches.push(Interval { start: last_change, end: time });
                }
                (last_value, last_change) = (value, time);
            }
        }
        if span.end - last_change >= shortest {
            stretches.push(Interval { start: last_change, end: span.end });
        }
        stretches
    }

    /// The time in which any channel has a sample.
    pub(crate) fn observed(&self) -> Cover {
        self.time_of_rows(|row| row.iter().any(|value| !value.is_nan()))
    }

    /// The time covered by the rows for which `counts` holds, with the short pauses between them.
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
    Cover::of_rows(times, step, longest_pause)
}
