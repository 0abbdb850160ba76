//! Finds a sensor's triads among a recording's channels.

use crate::data::{Channel, Triad, Unit, check_channels, triads};
use crate::support::error::{Error, Result};
use crate::support::text::{listed, quoted, unknown};

#[derive(Clone, Debug)]
pub(super) struct Sensor {
    pub(super) name: String,
    pub(super) acceleration: Triad,
    /// All triads of the sensor, including the acceleration.
    pub(super) triads: Vec<Triad>,
    /// The size of 1 g, if the acceleration states a known unit.
    pub(super) one_g: Option<f64>,
}

impl Sensor {
    /// The sensor or triad of that name; without one, the only sensor with an accelerometer.
    pub(super) fn find(channels: &[Channel], name: Option<&str>) -> Result<Self> {
        check_channels(channels)?;
        let all = triads(channels);
        let acceleration = find_accelerometer(&all, channels, name)?.clone();
        let units =
            acceleration.axes.map(|axis| channels[axis].unit.as_deref().and_then(Unit::parse));
        if units.iter().any(|unit| *unit != units[0]) {
            let triad = quoted(&acceleration.name);
            return Err(Error::data(format!("the axes of {triad} have different units")));
        }
        Ok(Self {
            name: sensor_name(&acceleration).into(),
            triads: all
                .into_iter()
                .filter(|triad| triad.sensor() == acceleration.sensor())
                .collect(),
            acceleration,
            one_g: units[0].map(|unit| 1.0 / unit.size),
        })
    }
}

/// What users call the triad's sensor. A triad such as `acc` names none, and goes by its own name.
fn sensor_name(triad: &Triad) -> &str {
    if triad.sensor().is_empty() { &triad.name } else { triad.sensor() }
}

fn find_accelerometer<'a>(
    triads: &'a [Triad],
    channels: &[Channel],
    name: Option<&str>,
) -> Result<&'a Triad> {
    let mut accelerometers: Vec<&Triad> =
        triads.iter().filter(|triad| triad.is_acceleration(channels)).collect();
    // Devices often add a copy without gravity, such as `freeacc` or `linear_acc`. Those come last.
    accelerometers
        .sort_by_key(|triad| ["free", "lin", "user"].iter().any(|word| triad.name.contains(word)));
    let found = match name.map(str::to_lowercase) {
        Some(name) => {
            let by_sensor =
                accelerometers.iter().find(|triad| sensor_name(triad).to_lowercase() == name);
            // A triad's own name is taken at its word, whatever its unit says.
            by_sensor
                .copied()
                .or_else(|| triads.iter().find(|triad| triad.name.to_lowercase() == name))
        }
        None => {
            let is_only_sensor = |first: &&Triad| {
                accelerometers.iter().all(|other| other.sensor() == first.sensor())
            };
            accelerometers.first().copied().filter(is_only_sensor)
        }
    };
    if let Some(found) = found {
        return Ok(found);
    }
    let mut choices: Vec<&str> = accelerometers.iter().map(|triad| sensor_name(triad)).collect();
    choices.dedup();
    if choices.is_empty() {
        return Err(Error::data(format!(
            "there is no accelerometer with channels such as torso_acc_x, _y and _z among {}",
            listed(channels.iter().map(|channel| &channel.name))
        )));
    }
    Err(Error::data(match name {
        Some(name) => unknown("sensor", name, &choices),
        None => format!("name one of the sensors {}", listed(&choices)),
    }))
}
