//! Finds a sensor's triads among a recording's channels.

use crate::data::{Channel, Triad, Unit, check_channels, triads};
use crate::support::error::{Error, Result};
use crate::support::text::{listed, quoted, unknown};

#[derive(Clone, Debug)]
pub(super) struct Sensor {
    pub(super) name: String,
    pub(super) acceleration: Triad,
    /// All of them, the acceleration included.
    pub(super) triads: Vec<Triad>,
    /// The size of 1 g, if the acceleration states a known unit.
    pub(super) one_g: Option<f64>,
}

impl Sensor {
    /// The sensor or triad of that name; without one, the only sensor with an accelerometer.
    pub(super) fn find(channels: &[Channel], name: Option<&str>) -> Result<Self> {
        check_channels(channels)?;
        let all = triads(channels);
        let called = |triad: &Triad| {
            if triad.sensor().is_empty() { triad.name.clone() } else { triad.sensor().to_owned() }
        };
        let mut choices: Vec<&Triad> =
            all.iter().filter(|triad| triad.is_acceleration(channels)).collect();
        // Devices often add a copy without gravity, such as `freeacc` or `linear_acc`.
        choices.sort_by_key(|triad| {
            ["free", "lin", "user"].iter().any(|word| triad.name.contains(word))
        });
        let mut names: Vec<String> = choices.iter().map(|triad| called(triad)).collect();
        names.dedup();
        let found = match name.map(str::to_lowercase) {
            Some(name) => {
                (choices.iter().copied().find(|triad| called(triad).to_lowercase() == name))
                    .or(all.iter().find(|triad| triad.name.to_lowercase() == name))
            }
            None => choices
                .first()
                .copied()
                .filter(|first| choices.iter().all(|other| other.sensor() == first.sensor())),
        };
        let acceleration = found.cloned().ok_or_else(|| {
            Error::data(match name {
                _ if names.is_empty() => format!(
                    "there is no accelerometer with channels such as torso_acc_x, _y and _z among {}",
                    listed(channels.iter().map(|channel| &channel.name))
                ),
                Some(name) => unknown("sensor", name, &names),
                None => format!("name one of the sensors {}", listed(&names)),
            })
        })?;
        let units =
            acceleration.axes.map(|axis| channels[axis].unit.as_deref().and_then(Unit::parse));
        if units.iter().any(|unit| *unit != units[0]) {
            return Err(Error::data(format!(
                "the axes of {} have different units",
                quoted(&acceleration.name)
            )));
        }
        let triads =
            all.iter().filter(|triad| triad.sensor() == acceleration.sensor()).cloned().collect();
        Ok(Self {
            name: called(&acceleration),
            acceleration,
            triads,
            one_g: units[0].map(|unit| 1.0 / unit.size),
        })
    }
}
