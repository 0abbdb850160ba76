//! Sensor health: stuck, clipped, missing and not-worn stretches.

mod block;
mod motion;
mod presence;
mod track;

use std::sync::Arc;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use self::motion::Motion;
use self::presence::Presence;
use self::track::Track;
use crate::data::{Channel, Cover, Interval, Recording, Time, Triad, triads};
use crate::support::config::check_range;
use crate::support::error::Result;
use crate::support::matrix::has_nan;
use crate::support::text::quoted;

/// What can be wrong with a sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FaultKind {
    /// It repeats one value.
    Stuck,
    /// Its peaks are cut flat.
    Clipped,
    /// It gives no values.
    Missing,
    /// It lies stiller than a person can.
    NotWorn,
}

impl FaultKind {
    /// As JSON has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stuck => "stuck",
            Self::Clipped => "clipped",
            Self::Missing => "missing",
            Self::NotWorn => "not_worn",
        }
    }

    /// As a sentence says it.
    pub(crate) fn words(self) -> String {
        self.name().replace('_', " ")
    }
}

/// A stretch in which a triad or channel cannot be trusted.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub kind: FaultKind,
    /// The triad's or channel's name.
    #[serde(serialize_with = "as_text")]
    pub source: Arc<str>,
    /// When; for one that goes on, up to now.
    #[serde(flatten)]
    pub interval: Interval,
    /// Whether it has not ended yet.
    #[serde(skip)]
    pub ongoing: bool,
}

fn as_text<S: serde::Serializer>(text: &str, out: S) -> std::result::Result<S::Ok, S::Error> {
    out.serialize_str(text)
}

/// The `[signal.health]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct HealthConfig {
    /// Whether a stuck or not-worn accelerometer counts as missing.
    pub(crate) drop_dead: bool,
    /// Seconds of one repeated value, and of stillness, that make those faults.
    stuck_after: f64,
    not_worn_after: f64,
}

impl Default for HealthConfig {
    fn default() -> Self {
        Self { drop_dead: true, stuck_after: 2.0, not_worn_after: 1800.0 }
    }
}

impl HealthConfig {
    pub(crate) fn check(&self) -> Result<()> {
        check_range("stuck_after", self.stuck_after, 0.1..=86_400.0)?;
        check_range("not_worn_after", self.not_worn_after, 10.0..=864_000.0)
    }
}

/// Watches rows as they were recorded.
pub(crate) struct Monitor {
    /// The triads, and then the other channels.
    presences: Vec<Presence>,
    /// The triads.
    motions: Vec<Motion>,
    width: usize,
    last_time: Option<Time>,
    /// A running mean of the step between rows.
    step: Option<Time>,
    /// When the next row is due, if the last had every value. The presences then lag behind.
    all_due: Option<Time>,
    ended: Vec<Fault>,
}

impl Monitor {
    pub(crate) fn new(channels: &[Channel], config: &HealthConfig) -> Self {
        let triads = triads(channels);
        let plain =
            (0..channels.len()).filter(|at| !triads.iter().any(|triad| triad.axes.contains(at)));
        let presences = (triads.iter().map(|triad| Presence::new(&triad.name, &triad.axes)))
            .chain(plain.map(|at| Presence::new(&channels[at].name, &[at])));
        Self {
            presences: presences.collect(),
            motions: triads.iter().map(|triad| Motion::new(triad, channels, config)).collect(),
            width: channels.len(),
            last_time: None,
            step: None,
            all_due: None,
            ended: Vec::with_capacity(16),
        }
    }

    /// Takes rows, and blanks their dead accelerometers if it is set to.
    pub(crate) fn watch(&mut self, times: &[Time], samples: &mut [f64]) {
        let are_all_whole = !has_nan(samples);
        for (&time, row) in times.iter().zip(samples.chunks_exact_mut(self.width)) {
            let now = Interval { start: time, end: time + self.usual_step(time) };
            let is_whole = are_all_whole || !has_nan(row);
            let due = std::mem::replace(&mut self.all_due, is_whole.then_some(now.end));
            if !(is_whole && due.is_some_and(|due| time - due <= now.duration())) {
                self.watch_presences(now, row, due);
            }
            for motion in &mut self.motions {
                motion.watch(now, row, &mut self.ended);
            }
        }
    }

    /// The usual step before the row at `time`, which then counts towards it.
    fn usual_step(&mut self, time: Time) -> Time {
        let Some(step) = self.last_time.replace(time).map(|before| time - before) else {
            return Time::ZERO;
        };
        let usual = *self.step.get_or_insert(step);
        if step != usual {
            // A gap moves the mean little, and a burst of rows does not shrink it to nothing.
            let excess = (step - usual).nanos().min(usual.nanos().saturating_mul(3));
            let change = Time::from_nanos(excess / 16 + excess.signum());
            self.step = Some(usual + change.unwrap_or_default());
        }
        usual
    }

    fn watch_presences(&mut self, now: Interval, row: &[f64], all_due: Option<Time>) {
        for (at, presence) in self.presences.iter_mut().enumerate() {
            presence.due = all_due.or(presence.due);
            let lost_since = presence.watch(now, row, &mut self.ended);
            if let Some((since, motion)) = lost_since.zip(self.motions.get_mut(at)) {
                motion.finish(since, &mut self.ended);
            }
        }
    }

    /// Ends the recording and every fault that goes on.
    pub(crate) fn finish(&mut self) {
        let Some(last) = self.last_time.take() else { return };
        let (end, all_due) = (last + self.step.take().unwrap_or_default(), self.all_due.take());
        for (at, presence) in self.presences.iter_mut().enumerate() {
            presence.missing.set(None, &mut self.ended);
            let end = all_due.or(presence.due.take()).map_or(end, |due| due.min(end));
            if let Some(motion) = self.motions.get_mut(at) {
                motion.finish(end, &mut self.ended);
            }
        }
    }

    pub(crate) fn forget_ended(&mut self) {
        self.ended.clear();
    }

    /// Those that ended since [`Self::forget_ended`], and then those that go on.
    pub(crate) fn faults(&self) -> impl Iterator<Item = Fault> {
        let missing = self.presences.iter().map(|presence| &presence.missing);
        let tracks = missing.chain(self.motions.iter().flat_map(Motion::tracks));
        self.ended.iter().cloned().chain(tracks.filter_map(Track::ongoing))
    }

    /// One for each source and kind of fault. Gaps are reported where they are filled.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let warning = |track: &Track| {
            let (first, total) = track.summary()?;
            Some(format!(
                "{} is {} for {:.1} s in all, first at {first} s",
                quoted(&track.source),
                track.kind.words(),
                total.seconds()
            ))
        };
        self.motions.iter().flat_map(Motion::tracks).filter_map(warning).collect()
    }
}

impl Recording {
    /// The stretches in which its sensors cannot be trusted, by their starts.
    pub fn faults(&self) -> Vec<Fault> {
        faults_in(self, &HealthConfig::default())
    }
}

fn faults_in(recording: &Recording, config: &HealthConfig) -> Vec<Fault> {
    let (mut monitor, mut copy) = (Monitor::new(recording.channels(), config), Vec::new());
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
    // Most recordings are too short to be not worn, and hold no value for long.
    let patience = Time::of_samples(config.stuck_after / 2.0, 1.0);
    let is_lively = |triad: &Triad| {
        let (mut last, mut since) = (DVec3::NAN, span.start);
        recording.rows().all(|(time, row)| {
            let value = triad.vector(row);
            let is_new = value != last && !value.is_nan();
            let is_in_time = time - since < patience;
            (last, since) = if is_new { (value, time) } else { (last, since) };
            is_in_time
        })
    };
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
