//! Sensor health: stuck, clipped, missing, not-worn and slow stretches, and rows of zeros.

mod blanking;
mod clipping;
mod config;
mod fault;
mod motion;
mod presence;
mod slow;
mod tracker;
mod zeros;

use self::blanking::Accelerometer;
pub(crate) use self::config::HealthConfig;
pub use self::fault::{Fault, FaultKind};
use self::motion::MotionCheck;
use self::presence::PresenceCheck;
pub(super) use self::slow::{FAR_SLOWER, SlowChecks};
use self::tracker::FaultTracker;
pub(super) use self::zeros::ZeroCheck;
use super::rates::main_rate;
use super::source::Source;
use super::{SignalConfig, SignalProfile};
use crate::data::{Channel, Cover, Interval, Recording, Time, Triad, triads};
use crate::support::matrix::has_nan;
use crate::support::text::quoted;

/// Watches rows as they were recorded.
pub(crate) struct Monitor {
    /// The triads, and then the other channels.
    presences: Vec<PresenceCheck>,
    /// The triads, in the same order.
    motions: Vec<MotionCheck>,
    /// Positions among those: a triad of another kind, and the accelerometer of the same sensor.
    housed_together: Vec<[usize; 2]>,
    accelerometers: Vec<Accelerometer>,
    slow: SlowChecks,
    drop_dead: bool,
    width: usize,
    last_time: Option<Time>,
    /// A running mean of the step between rows.
    step: Option<Time>,
    /// When the next row is due, if the last had every value. While complete rows come on time,
    /// this stands in for each presence check's own `due`, and those checks are skipped.
    all_due: Option<Time>,
    ended: Vec<Fault>,
}

impl Monitor {
    /// For work at `rate` hertz.
    pub(crate) fn new(channels: &[Channel], config: &SignalConfig, rate: f64) -> Self {
        let sources = Source::all_of(channels);
        let motion = |triad| MotionCheck::new(triad, channels, &config.health);
        let max_gap = config.longest_step(rate);
        Self {
            presences: sources.iter().map(|it| PresenceCheck::new(&it.name, &it.columns)).collect(),
            motions: triads(channels).iter().map(motion).collect(),
            housed_together: housed_together(channels),
            accelerometers: Accelerometer::all_of(&sources, channels, config),
            slow: SlowChecks::new(&sources, config.profile.as_ref(), rate, max_gap),
            drop_dead: config.health.drop_dead,
            width: channels.len(),
            last_time: None,
            step: None,
            all_due: None,
            ended: Vec::with_capacity(16),
        }
    }

    /// Checks the rows. Zeros that stand for missing data are replaced by NaN, and so with
    /// `drop_dead` are the values of a stuck or not-worn accelerometer.
    pub(crate) fn watch(&mut self, times: &[Time], samples: &mut [f64]) {
        let are_all_whole = !has_nan(samples);
        for (&time, row) in times.iter().zip(samples.chunks_exact_mut(self.width)) {
            let now = Interval { start: time, end: time + self.usual_step(time) };
            let is_whole = are_all_whole || !has_nan(row);
            let due = std::mem::replace(&mut self.all_due, is_whole.then_some(now.end));
            let is_on_time = due.is_some_and(|due| time - due <= now.duration());
            if !(is_whole && is_on_time) {
                self.watch_presences(now, row, due);
            }
            self.slow.watch(time, row, is_whole, &mut self.ended);
            let mut has_zeros = false;
            for accelerometer in &mut self.accelerometers {
                has_zeros |= accelerometer.zeros.watch(now, row, &mut self.ended);
            }
            // These see the zeros too, so a long run is also a stuck sensor.
            for motion in &mut self.motions {
                motion.watch(now, row, &mut self.ended);
            }
            for &[other, accelerometer] in &self.housed_together {
                self.motions[other].sensor_last_moved = self.motions[accelerometer].last_moved;
            }
            if has_zeros {
                let in_run = self.accelerometers.iter().filter(|it| it.zeros.tracker.is_open());
                in_run.for_each(|accelerometer| accelerometer.blank(row, self.drop_dead));
            }
        }
    }

    /// The usual step so far. The step to the row at `time` is then added to the running mean.
    fn usual_step(&mut self, time: Time) -> Time {
        let Some(step) = self.last_time.replace(time).map(|before| time - before) else {
            return Time::ZERO;
        };
        let usual = *self.step.get_or_insert(step);
        if step != usual {
            // A gap moves the mean little, and a burst of rows does not shrink it to nothing.
            let excess = (step - usual).nanos().min(usual.nanos().saturating_mul(3));
            // The sign lets the mean move where the division rounds to zero.
            let change = Time::from_nanos(excess / 16 + excess.signum());
            self.step = Some(usual + change.unwrap_or_default());
        }
        usual
    }

    fn watch_presences(&mut self, now: Interval, row: &[f64], all_due: Option<Time>) {
        for (at, presence) in self.presences.iter_mut().enumerate() {
            presence.due = all_due.or(presence.due);
            let lost_since = presence.watch(now, row, &mut self.ended);
            // No other fault goes on through a stretch without values.
            if let Some((since, motion)) = lost_since.zip(self.motions.get_mut(at)) {
                motion.finish(since, &mut self.ended);
                for accelerometer in self.accelerometers.iter_mut().filter(|it| it.source == at) {
                    accelerometer.zeros.end_run(&mut self.ended);
                }
            }
        }
    }

    /// Ends the recording and every fault that goes on.
    pub(crate) fn finish(&mut self) {
        let Some(last) = self.last_time.take() else { return };
        let end = last + self.step.take().unwrap_or_default();
        let all_due = self.all_due.take();
        self.slow.finish(&mut self.ended);
        for accelerometer in &mut self.accelerometers {
            accelerometer.zeros.finish(&mut self.ended);
        }
        for (at, presence) in self.presences.iter_mut().enumerate() {
            presence.missing.set(None, &mut self.ended);
            // A triad whose values stopped early ends there.
            let end = all_due.or(presence.due.take()).map_or(end, |due| due.min(end));
            if let Some(motion) = self.motions.get_mut(at) {
                motion.finish(end, &mut self.ended);
            }
        }
    }

    pub(crate) fn forget_ended(&mut self) {
        self.ended.clear();
    }

    /// The faults that ended since [`Self::forget_ended`], and then those that go on.
    pub(crate) fn faults(&self) -> impl Iterator<Item = Fault> {
        let missing = self.presences.iter().map(|presence| &presence.missing);
        let trackers = missing
            .chain(self.motions.iter().flat_map(MotionCheck::trackers))
            .chain(self.accelerometers.iter().map(|it| &it.zeros.tracker))
            .chain(self.slow.trackers());
        self.ended.iter().cloned().chain(trackers.filter_map(FaultTracker::ongoing))
    }

    /// One warning for each source and kind of fault. Gaps are reported where they are filled.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let warning = |tracker: &FaultTracker| {
            let (first, total) = tracker.summary()?;
            let advice = match tracker.kind {
                FaultKind::Clipped => "; set the sensor to a wider range",
                _ => "",
            };
            Some(format!(
                "{} is {} for {:.1} s in all, first at {first} s{advice}",
                quoted(&tracker.source),
                tracker.kind.words(),
                total.seconds()
            ))
        };
        let zeros = || self.accelerometers.iter().map(|it| &it.zeros);
        let repeats_zeros = |tracker: &FaultTracker| {
            let is_same = |it: &FaultTracker| {
                it.source == tracker.source && it.summary() == tracker.summary()
            };
            tracker.kind == FaultKind::Stuck && zeros().any(|zeros| is_same(&zeros.tracker))
        };
        let of_motion = self.motions.iter().flat_map(|it| it.harmful(self.slow.observed));
        let mut warnings: Vec<String> =
            of_motion.filter(|tracker| !repeats_zeros(tracker)).filter_map(warning).collect();
        warnings.extend(zeros().filter_map(|zeros| zeros.warning("those rows count as missing")));
        warnings.extend(self.slow.warnings());
        warnings
    }

    /// Whether some stretch had a far lower rate than it should.
    pub(crate) fn has_found_slow(&self) -> bool {
        self.slow.trackers().any(|tracker| tracker.summary().is_some())
    }
}

fn housed_together(channels: &[Channel]) -> Vec<[usize; 2]> {
    let triads = triads(channels);
    let pair = |(position, other): (usize, &Triad)| {
        let is_partner = |it: &Triad| it.is_acceleration(channels) && it.sensor() == other.sensor();
        let accelerometer = triads.iter().position(is_partner)?;
        (!other.is_acceleration(channels)).then_some([position, accelerometer])
    };
    triads.iter().enumerate().filter_map(pair).collect()
}

impl Recording {
    /// The stretches in which its sensors cannot be trusted, by their starts.
    pub fn faults(&self) -> Vec<Fault> {
        faults_in(self, &HealthConfig::default())
    }
}

fn faults_in(recording: &Recording, config: &HealthConfig) -> Vec<Fault> {
    // Each sensor is compared with what it is like for most of this recording.
    let mut config = SignalConfig { health: config.clone(), ..SignalConfig::default() };
    let channels = recording.channels();
    config.profile = Some(SignalProfile::of(std::slice::from_ref(recording), channels, &config));
    let mut monitor = Monitor::new(channels, &config, main_rate(recording).unwrap_or(1.0));
    // The monitor blanks dead accelerometers, so it works on a copy.
    let mut copy = Vec::new();
    for (times, samples) in recording.pieces() {
        samples.clone_into(&mut copy);
        monitor.watch(times, &mut copy);
    }
    monitor.finish();
    monitor.ended.sort_by_key(|fault| fault.interval);
    monitor.ended
}

/// The time within `span`, which is the recording's, in which a triad is stuck or not worn.
pub(crate) fn dead_time(recording: &Recording, span: Interval, config: &HealthConfig) -> Time {
    let triads = triads(recording.channels());
    // A quick way out: most recordings are too short to be not worn, and hold no value for long.
    let limit = Time::of_samples(config.stuck_after / 2.0, 1.0);
    let last_row = recording.times().last().copied().unwrap_or(span.start);
    let with_rows = Interval { start: span.start, end: last_row };
    let is_lively =
        |triad: &Triad| recording.unchanged_stretches(triad, with_rows, limit).is_empty();
    if span.duration().seconds() < config.not_worn_after && triads.iter().all(is_lively) {
        return Time::ZERO;
    }
    let is_dead = |fault: &Fault| {
        matches!(fault.kind, FaultKind::Stuck | FaultKind::NotWorn)
            && triads.iter().any(|triad| *triad.name == *fault.source)
    };
    let dead = faults_in(recording, config).into_iter().filter(is_dead);
    Cover::new(dead.map(|fault| fault.interval).collect()).time_within(span)
}
