//! Warns of units that had to be assumed, and of acceleration whose size contradicts its unit.

use std::collections::BTreeMap;

use super::SignalConfig;
use super::gravity::GravityMeter;
use super::profile::{Basis, SignalProfile};
use super::rows::RowSlice;
use super::source::Source;
use crate::data::{Channel, Recording, Time, Triad};
use crate::support::text::{listed, printable, quoted};

pub(super) struct UnitCheck {
    accelerometers: Vec<GravityCheck>,
    /// The warnings about units that nothing can confirm.
    assumed: Vec<String>,
}

impl UnitCheck {
    /// For the model's channels, `wanted`. `unstated` holds the positions of those for which the
    /// recording states no unit.
    pub(super) fn new(
        wanted: &[Channel],
        unstated: &[usize],
        profile: Option<&SignalProfile>,
    ) -> Self {
        let mut accelerometers = Vec::new();
        let mut assumed_by_unit = BTreeMap::<&str, Vec<Source>>::new();
        for source in Source::all_of(wanted) {
            let first_unstated = source.columns.iter().find(|column| unstated.contains(column));
            let check = GravityCheck::new(&source, wanted, first_unstated.is_none(), profile);
            let is_confirmed =
                check.as_ref().is_some_and(|check| check.gravity.is_probably_there());
            accelerometers.extend(check);
            if let Some(unit) = first_unstated.and_then(|&column| wanted[column].unit.as_deref())
                && !is_confirmed
            {
                assumed_by_unit.entry(unit).or_default().push(source);
            }
        }
        let warning = |(unit, sources): (&str, Vec<Source>)| {
            let states = if sources.len() == 1 { "states" } else { "state" };
            let was = if sources.len() == 1 { "was" } else { "were" };
            format!(
                "{} {states} no unit and {was} taken as {}, as in the training data; state the \
                 real unit in each heading, as in {}, or add it with --rename",
                listed(sources.iter().map(|source| &source.name)),
                printable(unit),
                quoted(&format!("{} (UNIT)", wanted[sources[0].columns[0]].name)),
            )
        };
        Self { accelerometers, assumed: assumed_by_unit.into_iter().map(warning).collect() }
    }

    /// Leaves the size of gravity to a later check of the same values.
    pub(super) fn skip_gravity(&mut self) {
        self.accelerometers.clear();
    }

    pub(super) fn watch(&mut self, rows: RowSlice<'_>) {
        for check in &mut self.accelerometers {
            rows.iter().for_each(|row| check.watch(row.time, row.values));
        }
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let of_gravity = self.accelerometers.iter().filter_map(GravityCheck::warning);
        self.assumed.iter().cloned().chain(of_gravity).collect()
    }
}

/// Whether an accelerometer should hold gravity.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gravity {
    Present,
    Absent,
    /// The model does not say, so the triad's name decides.
    Likely,
    Unlikely,
}

impl Gravity {
    pub(super) fn expected_of(source: &Source, profile: Option<&SignalProfile>) -> Self {
        match profile.and_then(|profile| profile.source(&source.name)?.has_gravity) {
            Some(true) => Self::Present,
            Some(false) => Self::Absent,
            None if source.is_named_gravity_free() => Self::Unlikely,
            None => Self::Likely,
        }
    }

    fn is_probably_there(self) -> bool {
        matches!(self, Self::Present | Self::Likely)
    }
}

/// Compares the gravity in one accelerometer with what is expected.
#[derive(Clone)]
pub(super) struct GravityCheck {
    triad: Triad,
    unit: String,
    is_stated: bool,
    gravity: Gravity,
    basis: Basis,
    meter: GravityMeter,
}

impl GravityCheck {
    /// `None` unless `source` is an accelerometer with a known unit.
    pub(super) fn new(
        source: &Source,
        channels: &[Channel],
        is_stated: bool,
        profile: Option<&SignalProfile>,
    ) -> Option<Self> {
        Some(Self {
            meter: GravityMeter::new(Some(source.unit_in_g(channels)?)),
            triad: source.accelerometer.clone()?,
            unit: channels[source.columns[0]].unit.clone()?,
            is_stated,
            gravity: Gravity::expected_of(source, profile),
            basis: profile.map(|profile| profile.basis).unwrap_or_default(),
        })
    }

    #[inline]
    pub(super) fn watch(&mut self, time: Time, row: &[f64]) {
        self.meter.add(time, self.triad.vector(row));
    }

    pub(super) fn warning(&self) -> Option<String> {
        let (name, unit) = (quoted(&self.triad.name), printable(&self.unit));
        if self.gravity == Gravity::Absent && self.basis == Basis::TrainingData {
            return self.meter.surely_gravity().map(|length| {
                format!(
                    "{name} has a steady part of {} {unit}, but the training data had no gravity, \
                     so the result is unreliable; give acceleration with gravity removed",
                    two_digits(length)
                )
            });
        }
        let too_low = || self.meter.far_below().filter(|_| self.gravity.is_probably_there());
        let (length, advice) = match self.meter.far_above() {
            Some(length) => (length, ""),
            None => (too_low()?, ", and if gravity was removed, give the raw acceleration"),
        };
        let taken = if self.is_stated {
            format!("{name} has")
        } else {
            format!("{name} states no unit and was taken as {unit}, but then has")
        };
        let consequence = match (self.basis, self.gravity) {
            (Basis::OwnRecording, _) => "",
            (_, Gravity::Likely) => {
                ", so the result is unreliable unless the training data was the same"
            }
            _ => ", so the result is unreliable",
        };
        Some(format!(
            "{taken} a steady part of {} {unit}, far from gravity{consequence}; if it has another \
             unit, put that in its headings{advice}",
            two_digits(length)
        ))
    }
}

/// The warnings about accelerometers whose gravity contradicts the unit that they state.
pub(crate) fn stated_unit_warnings(recording: &Recording) -> Vec<String> {
    let channels = recording.channels();
    let sensors = std::slice::from_ref(recording);
    let profile = SignalProfile::of(sensors, channels, &SignalConfig::default());
    let warning = |source: &Source| {
        let mut check = GravityCheck::new(source, channels, true, Some(&profile))?;
        recording.rows().for_each(|(time, row)| check.watch(time, row));
        check.warning()
    };
    Source::all_of(channels).iter().filter_map(warning).collect()
}

/// Coarse, so that a stream's warning does not change with every row.
fn two_digits(value: f64) -> String {
    let decimals = (1.0 - value.log10().floor()).clamp(0.0, 3.0) as usize;
    format!("{value:.decimals$}")
}
