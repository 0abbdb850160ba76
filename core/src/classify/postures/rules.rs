//! Postures as reference orientations that users can read and edit.

use std::collections::BTreeMap;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::signal::degrees_between;
use crate::support::config::check_range;
use crate::support::error::{Error, Result};
use crate::support::text::unknown;
use crate::wearer::Direction;

/// How a sensor sits on the standing wearer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Mounting {
    /// Unset, it is learnt from the upright classes.
    pub(super) up: Option<Direction>,
    /// Unset, only the angle from upright counts, and not its direction.
    pub(super) forward: Option<Direction>,
}

/// How far a body part is from standing, in degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Lean {
    /// Its top leans forward; negative is backward, as the thigh does in sitting.
    forward: f64,
    /// Its top leans to either side.
    side: f64,
}

/// One `[[postures.rules]]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Rule {
    /// The labels that it stands for, with `*` for any text.
    pub(super) labels: Vec<String>,
    /// By sensor; one that is left out is upright. With none, the reference is learnt.
    #[serde(flatten)]
    pub(super) leans: BTreeMap<String, Lean>,
}

/// The `[postures]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PostureConfig {
    /// The labels that a classifier tells from all others before any rule applies.
    #[serde(default)]
    pub(super) first: Vec<String>,
    pub(super) sensors: BTreeMap<String, Mounting>,
    pub(super) rules: Vec<Rule>,
}

impl PostureConfig {
    pub(crate) fn check(&self) -> Result<()> {
        check_range("sensors: their number", self.sensors.len(), 1..=32)?;
        check_range("rules: their number", self.rules.len(), 1..=1000)?;
        for (name, Mounting { up, forward }) in &self.sensors {
            let is_across_up = |forward: Direction| {
                up.is_some_and(|up| up.unit().dot(forward.unit()).abs() <= 0.7)
            };
            if forward.is_some_and(|forward| !is_across_up(forward)) {
                return Err(Error::config(
                    "forward needs an up that is roughly at a right angle to it",
                )
                .at(format_args!("sensors.{name}")));
            }
        }
        for (index, rule) in self.rules.iter().enumerate() {
            for (sensor, lean) in &rule.leans {
                self.check_lean(sensor, lean)
                    .map_err(|error| error.at(format_args!("rules[{index}].{sensor}")))?;
            }
        }
        Ok(())
    }

    fn check_lean(&self, sensor: &str, lean: &Lean) -> Result<()> {
        if !self.sensors.contains_key(sensor) {
            return Err(Error::config(unknown("sensor", sensor, self.sensors.keys())));
        }
        check_range("forward", lean.forward, -180.0..=180.0)?;
        check_range("side", lean.side, 0.0..=90.0)
    }
}

impl Mounting {
    /// The angle in degrees between the measured `gravity` and the one expected with `lean`. `up`
    /// is the sensor's direction of gravity on the standing wearer.
    pub(super) fn distance(&self, up: DVec3, lean: Lean, gravity: DVec3) -> f64 {
        let forward = lean.forward.to_radians();
        let side = lean.side.to_radians();
        // In the body's axes: up, forward and to the side. Leaning forward tips gravity's reading
        // backward.
        let expected =
            DVec3::new(forward.cos() * side.cos(), -forward.sin() * side.cos(), side.sin());
        let Some(ahead) = self.forward else {
            // Without a forward axis, only the angles from upright can be compared.
            return (degrees_between(gravity, up) - degrees_between(expected, DVec3::X)).abs();
        };
        let ahead = ahead.unit().reject_from_normalized(up).normalize();
        // Left and right count alike.
        let sideways = gravity.dot(up.cross(ahead)).abs();
        degrees_between(DVec3::new(gravity.dot(up), gravity.dot(ahead), sideways), expected)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forward_axis_tells_bending_from_leaning_back() {
        let (bent, back) = (Lean { forward: 60.0, side: 0.0 }, Lean { forward: -60.0, side: 0.0 });
        // Worn with -y up and +x forward, and bent forward by 60 degrees.
        let gravity = DVec3::new(-(0.75f64.sqrt()), -0.5, 0.0);
        let distances = |forward: Option<&str>| {
            let mounting =
                Mounting { up: None, forward: forward.map(|axis| axis.parse().unwrap()) };
            [bent, back].map(|lean| mounting.distance(-DVec3::Y, lean, gravity).round())
        };
        assert_eq!((distances(Some("+x")), distances(None)), ([0.0, 120.0], [0.0, 0.0]));
    }
}
