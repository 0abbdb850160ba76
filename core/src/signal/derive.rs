//! Channels computed from others: filtered copies, magnitudes and angles.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::butterworth::{Band, Butterworth};
use super::select::Selection;
use crate::data::{Channel, Triad, check_channels, triads};
use crate::support::config::check_range;
use crate::support::error::{Error, Result};

const MOST_CHANNELS: usize = 10_000;
/// Gravity is what a second-order low-pass at this frequency leaves of acceleration.
const GRAVITY_HZ: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    Lowpass,
    Highpass,
    Bandpass,
    Magnitude,
    /// Each axis's angle to the triad's vector, in degrees.
    Tilt,
    /// A triad's part along its sensor's gravity, and the length of the rest.
    Vertical,
}

/// One `[[signal.derive]]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Derivation {
    kind: Kind,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    channels: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    optional: bool,
    /// A filter passes the frequencies above this one.
    above: Option<f64>,
    /// A filter passes the frequencies below this one.
    below: Option<f64>,
    /// Unset means 2.
    order: Option<usize>,
    /// What a filter adds to its channels' names. Unset, the filtered values replace the old ones.
    suffix: Option<String>,
}

impl Derivation {
    /// The filter that the table describes, or `None` if its kind is not a filter.
    fn filter(&self, rate: f64) -> Result<Option<Butterworth>> {
        let edge = |key: &str, hertz: f64| {
            if hertz >= rate * 1e-6 && hertz < rate / 2.0 {
                return Ok(hertz / rate);
            }
            Err(Error::config(format!(
                "{key} is {hertz} Hz, but must lie between 0 and half the rate ({} Hz)",
                rate / 2.0
            )))
        };
        let band = match (self.kind, self.above, self.below) {
            (Kind::Lowpass, None, Some(below)) => Band::Low(edge("below", below)?),
            (Kind::Highpass, Some(above), None) => Band::High(edge("above", above)?),
            (Kind::Bandpass, Some(above), Some(below)) if above < below => {
                Band::Between(edge("above", above)?, edge("below", below)?)
            }
            (Kind::Lowpass | Kind::Highpass | Kind::Bandpass, ..) => {
                return Err(Error::config(
                    "a lowpass takes the key below, a highpass above, and a bandpass both, with above the lower",
                ));
            }
            (_, None, None) if self.order.is_none() && self.suffix.is_none() => return Ok(None),
            _ => {
                return Err(Error::config(
                    "only filters take the keys above, below, order and suffix",
                ));
            }
        };
        let order = self.order.unwrap_or(2);
        check_range("order", order, 1..=12)?;
        Ok(Some(Butterworth::new(band, order)))
    }
}

/// One computation on a row. `to` is the first channel that it writes.
#[derive(Clone)]
enum RowOperation {
    Filter { from: usize, to: usize, filter: Butterworth },
    Magnitude { from: Triad, to: usize },
    Tilt { from: Triad, to: usize },
    Vertical { from: Triad, acceleration: Triad, gravity: Box<[Butterworth; 3]>, to: usize },
}

/// The stage that adds a chain's derived channels after the recorded ones.
#[derive(Clone)]
pub(crate) struct Deriver {
    channels: Vec<Channel>,
    operations: Vec<RowOperation>,
}

impl Deriver {
    pub(crate) fn new(derivations: &[Derivation], channels: &[Channel], rate: f64) -> Result<Self> {
        let mut deriver = Self { channels: channels.to_vec(), operations: Vec::new() };
        for (index, derivation) in derivations.iter().enumerate() {
            deriver
                .add(derivation, rate)
                .map_err(|error| error.at(format_args!("derive[{index}]")))?;
        }
        Ok(deriver)
    }

    /// The recorded channels and then the derived ones.
    pub(crate) fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn add(&mut self, derivation: &Derivation, rate: f64) -> Result<()> {
        let selection = Selection { patterns: &derivation.channels, optional: derivation.optional };
        let selected = selection.among(&self.channels).map_err(|error| error.at("channels"))?;
        let all_triads = triads(&self.channels);
        if let Some(filter) = derivation.filter(rate)? {
            for from in selected {
                let to = match &derivation.suffix {
                    Some(suffix) => self.append_filtered(from, suffix, &all_triads),
                    None => from,
                };
                self.operations.push(RowOperation::Filter { from, to, filter: filter.clone() });
            }
        } else {
            let is_selected =
                |triad: &&Triad| triad.axes.iter().all(|axis| selected.contains(axis));
            for triad in all_triads.iter().filter(is_selected) {
                self.add_for_triad(derivation.kind, triad, &all_triads, rate);
            }
        }
        if self.channels.len().max(self.operations.len()) > MOST_CHANNELS {
            return Err(Error::config(format!("there are more than {MOST_CHANNELS} channels")));
        }
        check_channels(&self.channels)
    }

    /// Adds a channel for the filtered copy of `from`, and gives its position.
    fn append_filtered(&mut self, from: usize, suffix: &str, all_triads: &[Triad]) -> usize {
        let Channel { name, unit } = &self.channels[from];
        let triad = all_triads.iter().find(|triad| triad.axes.contains(&from));
        // The axis stays last in the name, so that filtered triads are triads.
        let (stem, axis) = name.split_at(triad.map_or(name.len(), |triad| triad.name.len()));
        self.append(format!("{stem}_{suffix}{axis}"), unit.clone())
    }

    fn add_for_triad(&mut self, kind: Kind, triad: &Triad, all_triads: &[Triad], rate: f64) {
        let from = triad.clone();
        let to = self.channels.len();
        let unit = self.channels[triad.axes[0]].unit.clone();
        match kind {
            Kind::Tilt => {
                self.operations.push(RowOperation::Tilt { from, to });
                self.append_all(triad, &["x_tilt", "y_tilt", "z_tilt"], Some("deg".into()));
            }
            Kind::Vertical => {
                let is_own_accelerometer = |other: &&Triad| {
                    other.sensor() == triad.sensor() && other.is_acceleration(&self.channels)
                };
                // A sensor without an accelerometer cannot tell which way is up.
                let Some(acceleration) = all_triads.iter().find(is_own_accelerometer).cloned()
                else {
                    return;
                };
                // At very low rates the edge must still lie below half the rate.
                let filter = Butterworth::new(Band::Low((GRAVITY_HZ / rate).min(0.25)), 2);
                let gravity = Box::new([filter.clone(), filter.clone(), filter]);
                self.operations.push(RowOperation::Vertical { from, acceleration, gravity, to });
                self.append_all(triad, &["vertical", "horizontal"], unit);
            }
            _ => {
                self.operations.push(RowOperation::Magnitude { from, to });
                self.append_all(triad, &["magnitude"], unit);
            }
        }
    }

    /// Adds a channel `TRIAD_SUFFIX` for each suffix.
    fn append_all(&mut self, triad: &Triad, suffixes: &[&str], unit: Option<String>) {
        for suffix in suffixes {
            self.append(format!("{}_{suffix}", triad.name), unit.clone());
        }
    }

    fn append(&mut self, name: String, unit: Option<String>) -> usize {
        self.channels.push(Channel { name, unit });
        self.channels.len() - 1
    }
}

impl RowOperation {
    fn apply(&mut self, row: &mut [f64]) {
        match self {
            Self::Filter { from, to, filter } => row[*to] = filter.step(row[*from]),
            Self::Magnitude { from, to } => row[*to] = from.vector(row).length(),
            Self::Tilt { from, to } => {
                let cosines = from.vector(row).normalize_or_zero().to_array();
                let angles = cosines.map(|cosine| cosine.clamp(-1.0, 1.0).acos().to_degrees());
                row[*to..][..3].copy_from_slice(&angles);
            }
            Self::Vertical { from, acceleration, gravity, to } => {
                let smooth =
                    std::array::from_fn(|axis| gravity[axis].step(row[acceleration.axes[axis]]));
                let up = DVec3::from_array(smooth).normalize_or_zero();
                let vector = from.vector(row);
                let vertical = vector.dot(up);
                row[*to] = vertical;
                row[*to + 1] = (vector - up * vertical).length();
            }
        }
    }
}

impl Deriver {
    pub(crate) fn is_empty(&self) -> bool {
        self.operations.is_empty()
    }

    /// Computes the derived channels of a row whose recorded channels are filled in.
    pub(crate) fn apply(&mut self, row: &mut [f64]) {
        for operation in &mut self.operations {
            operation.apply(row);
        }
    }

    /// Gets ready for a new segment.
    pub(crate) fn restart(&mut self) {
        for operation in &mut self.operations {
            match operation {
                RowOperation::Filter { filter, .. } => filter.restart(),
                RowOperation::Vertical { gravity, .. } => {
                    gravity.iter_mut().for_each(Butterworth::restart)
                }
                RowOperation::Magnitude { .. } | RowOperation::Tilt { .. } => {}
            }
        }
    }
}
