//! Stretches in which a triad or channel comes at a far lower rate than it should.

use super::fault::{Fault, FaultKind};
use super::tracker::FaultTracker;
use crate::data::{Interval, Time};
use crate::signal::profile::{Basis, SignalProfile};
use crate::signal::source::Source;
use crate::support::text::listed;

/// A rate is far too low if the expected one is over this many times as high.
pub(in crate::signal) const FAR_SLOWER: f64 = 3.5;
/// A slow stretch has at least this many long steps, which a lost packet has not, and this length.
const LEAST_LONG_STEPS: u64 = 3;
const LEAST_DURATION: Time = Time::of_millis(1000);
/// It is over once the rate has been high enough for this long.
const RECOVERY: Time = Time::of_millis(1000);
/// This many short steps in a row show that a channel is not slow by nature.
const PROVING_STEPS: u32 = 32;
/// Slow stretches that take this share of the time are the whole recording.
const WHOLE_SHARE: f64 = 0.95;

/// Watches the rate of each source.
#[derive(Clone)]
pub(in crate::signal) struct SlowChecks {
    checks: Vec<SlowCheck>,
    basis: Basis,
    max_gap: Time,
    last_row: Option<Time>,
    last_row_was_whole: bool,
    /// Up to this step between whole rows no check has anything to do, and all are skipped.
    harmless_step: Time,
    /// The time between all rows so far, without gaps.
    pub(super) observed: Time,
}

impl SlowChecks {
    /// For work at `rate` hertz. A step of more than `max_gap` is a gap, and no slow stretch.
    pub(in crate::signal) fn new(
        sources: &[Source],
        profile: Option<&SignalProfile>,
        rate: f64,
        max_gap: Time,
    ) -> Self {
        let basis = profile.map(|profile| profile.basis).unwrap_or_default();
        let check = |source: &Source| {
            let Some(known) = profile.and_then(|profile| profile.source(&source.name)) else {
                return Some(SlowCheck::new(source, rate, !source.measures_motion));
            };
            let known = known.rate.filter(|&known| known > 0.0)?;
            // No model needs more than the rate that it works at.
            let expected = if matches!(basis, Basis::Work(_)) { known } else { known.min(rate) };
            Some(SlowCheck::new(source, expected, false))
        };
        Self {
            checks: sources.iter().filter_map(check).collect(),
            basis,
            max_gap,
            last_row: None,
            last_row_was_whole: false,
            harmless_step: Time::ZERO,
            observed: Time::ZERO,
        }
    }

    /// Takes a row, which `is_whole` if it has every value.
    #[inline]
    pub(in crate::signal) fn watch(
        &mut self,
        time: Time,
        row: &[f64],
        is_whole: bool,
        ended: &mut Vec<Fault>,
    ) {
        let step = self.last_row.map_or(Time::ZERO, |last| time - last);
        if step <= self.max_gap {
            self.observed += step;
        }
        if !(is_whole && self.last_row_was_whole && step <= self.harmless_step) {
            self.watch_each(time, row, step, ended);
        }
        self.last_row = Some(time);
        self.last_row_was_whole = is_whole;
    }

    fn watch_each(&mut self, time: Time, row: &[f64], row_step: Time, ended: &mut Vec<Fault>) {
        self.harmless_step = self.max_gap;
        for check in &mut self.checks {
            if self.last_row_was_whole {
                // It may have been skipped.
                check.last = self.last_row;
            }
            if check.source.is_in(row) {
                check.watch(time, row_step, self.max_gap, ended);
            }
            self.harmless_step = self.harmless_step.min(check.harmless_step());
        }
    }

    /// Ends the recording.
    pub(super) fn finish(&mut self, ended: &mut Vec<Fault>) {
        self.last_row = None;
        self.last_row_was_whole = false;
        for check in &mut self.checks {
            check.end_run(ended);
            check.first_time = None;
            check.last = None;
        }
    }

    pub(super) fn trackers(&self) -> impl Iterator<Item = &FaultTracker> {
        self.checks.iter().map(|check| &check.tracker)
    }

    /// Sources that were slow together share one warning.
    pub(in crate::signal) fn warnings(&self) -> Vec<String> {
        let mut findings: Vec<(String, Vec<&str>)> = Vec::new();
        for check in &self.checks {
            let Some(finding) = self.finding(check) else { continue };
            match findings.iter_mut().find(|(known, _)| *known == finding) {
                Some((_, names)) => names.push(&check.source.name),
                None => findings.push((finding, vec![&check.source.name])),
            }
        }
        let warning = |(finding, names): (String, Vec<&str>)| {
            let has = if names.len() == 1 { "has" } else { "have" };
            format!("{} {has} {finding}", listed(names))
        };
        findings.into_iter().map(warning).collect()
    }

    fn finding(&self, check: &SlowCheck) -> Option<String> {
        let (Stretch { interval, rate }, (_, total)) = (check.first?, check.tracker.summary()?);
        let expected = check.expected;
        let contrast = match self.basis {
            Basis::TrainingData => format!("unlike the training data ({expected:.1} Hz)"),
            Basis::OwnRecording => format!("far below the rest ({expected:.1} Hz)"),
            Basis::Work(work) => format!("too slow for {work}"),
        };
        if total.seconds() >= WHOLE_SHARE * self.observed.seconds() {
            let advice = match self.basis {
                Basis::TrainingData => "; use a recording at a higher rate",
                _ => "",
            };
            return Some(format!(
                "only {rate:.1} Hz, {contrast}, so the result is unreliable{advice}"
            ));
        }
        let others = match check.stretches {
            1 => String::new(),
            count => format!("; such stretches take {:.1} s, {count} in all", total.seconds()),
        };
        Some(format!(
            "only {rate:.1} Hz from {} s to {} s, {contrast}, so the result there is \
             unreliable{others}",
            interval.start, interval.end
        ))
    }
}

#[derive(Clone, Copy)]
struct Stretch {
    interval: Interval,
    rate: f64,
}

/// The steps since a long one, while they may belong to a slow stretch.
///
/// Their excess over the longest good step is summed, and the stretch ends where that sum peaks.
/// So jitter does not break a stretch, and rows that are stamped in bursts do not make one.
#[derive(Clone, Copy, Default)]
struct Run {
    /// The sample before the first long step.
    since: Time,
    steps: u64,
    long_steps: u64,
    excess: Time,
    peak_excess: Time,
    peak_time: Time,
}

#[derive(Clone)]
struct SlowCheck {
    source: Source,
    /// In hertz.
    expected: f64,
    longest_good_step: Time,
    /// While it may be slow by nature: how many more short steps would show that it is not.
    steps_to_prove: u32,
    first_time: Option<Time>,
    last: Option<Time>,
    run: Option<Run>,
    tracker: FaultTracker,
    first: Option<Stretch>,
    stretches: u64,
}

impl SlowCheck {
    fn new(source: &Source, expected: f64, may_be_slow_by_nature: bool) -> Self {
        Self {
            source: source.clone(),
            expected,
            // Bounded, because `expected` comes from a file.
            longest_good_step: Time::of_samples((FAR_SLOWER / expected).min(1e6), 1.0),
            steps_to_prove: if may_be_slow_by_nature { PROVING_STEPS } else { 0 },
            first_time: None,
            last: None,
            run: None,
            tracker: FaultTracker::new(FaultKind::Slow, &source.name),
            first: None,
            stretches: 0,
        }
    }

    /// The longest step that would change nothing here.
    fn harmless_step(&self) -> Time {
        let is_idle = self.run.is_none() && self.steps_to_prove == 0;
        if is_idle { self.longest_good_step } else { Time::ZERO }
    }

    /// Takes a sample, whose row came `row_step` after the row before.
    fn watch(&mut self, time: Time, row_step: Time, max_gap: Time, ended: &mut Vec<Fault>) {
        self.first_time.get_or_insert(time);
        let Some(last) = self.last.replace(time) else { return };
        let (step, limit) = (time - last, self.longest_good_step);
        if self.steps_to_prove > 0 {
            let is_short = 1.5 * step.seconds() <= limit.seconds();
            self.steps_to_prove = if is_short { self.steps_to_prove - 1 } else { PROVING_STEPS };
        }
        // What may be slow by nature counts as slow only where the rows themselves are.
        let is_excused = self.steps_to_prove > 0 && row_step <= limit;
        if step > max_gap || is_excused {
            self.end_run(ended);
        } else if step > limit || self.run.is_some() {
            self.extend_run(Interval { start: last, end: time }, ended);
        }
    }

    fn extend_run(&mut self, step: Interval, ended: &mut Vec<Fault>) {
        let run = self.run.get_or_insert(Run { since: step.start, ..Run::default() });
        run.steps += 1;
        run.long_steps += u64::from(step.duration() > self.longest_good_step);
        run.excess += step.duration() - self.longest_good_step;
        if run.excess > run.peak_excess {
            (run.peak_excess, run.peak_time) = (run.excess, step.end);
            let run = *run;
            if run.long_steps >= LEAST_LONG_STEPS && step.end - run.since >= LEAST_DURATION {
                self.report(run, ended);
            }
        } else if run.excess <= Time::ZERO || step.end - run.peak_time > RECOVERY {
            self.end_run(ended);
        }
    }

    /// Starts or extends the fault, up to the run's peak.
    fn report(&mut self, run: Run, ended: &mut Vec<Fault>) {
        // The sample before the stretch stands for one ordinary step.
        let is_at_start = self.first_time == Some(run.since);
        let lead = if is_at_start { Time::ZERO } else { Time::of_samples(1.0, self.expected) };
        let interval = Interval { start: run.since + lead, end: run.peak_time };
        self.stretches += u64::from(!self.tracker.is_open());
        self.tracker.set(Some(interval), ended);
        if self.stretches == 1 {
            let rate = run.steps as f64 / (run.peak_time - run.since).seconds();
            self.first = Some(Stretch { interval, rate });
        }
    }

    fn end_run(&mut self, ended: &mut Vec<Fault>) {
        self.run = None;
        self.tracker.set(None, ended);
    }
}
