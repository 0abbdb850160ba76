//! The units that can be converted into each other.

use std::f64::consts::PI;

/// Standard gravity in m/s².
const GRAVITY: f64 = 9.806_65;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// Its base unit is g.
    Acceleration,
    /// Its base unit is rad/s.
    AngularRate,
    /// Its base unit is µT.
    MagneticField,
    /// Its base unit is beats per minute.
    Pulse,
}

/// A known unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub(crate) quantity: Quantity,
    /// Its size in the quantity's base unit: 0.001 for mg.
    pub(crate) size: f64,
}

impl Unit {
    /// The unit in any of its usual spellings.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        use Quantity::{Acceleration, AngularRate, MagneticField, Pulse};
        let plain = text.to_lowercase().replace([' ', '^', '(', ')', '*', '·', '_'], "");
        let plain = plain.replace('²', "2").replace("sec", "s").replace(['µ', 'μ'], "u");
        let (quantity, size) = match plain.as_str() {
            "g" => (Acceleration, 1.0),
            "mg" | "millig" | "milli-g" => (Acceleration, 1e-3),
            "m/s2" | "m/s/s" | "ms-2" | "m.s-2" => (Acceleration, 1.0 / GRAVITY),
            "rad/s" | "rads-1" | "radians/s" => (AngularRate, 1.0),
            "mrad/s" => (AngularRate, 1e-3),
            "deg/s" | "°/s" | "dps" | "degrees/s" => (AngularRate, PI / 180.0),
            "mdps" | "mdeg/s" => (AngularRate, PI / 180e3),
            "ut" | "microtesla" => (MagneticField, 1.0),
            "nt" => (MagneticField, 1e-3),
            "gauss" => (MagneticField, 100.0),
            "mgauss" => (MagneticField, 0.1),
            "bpm" | "1/min" | "beats/min" => (Pulse, 1.0),
            _ => return None,
        };
        Some(Self { quantity, size })
    }

    /// The magnetic unit that `text` may also mean, if it is `G` or `mG`.
    pub(crate) fn as_gauss(text: &str) -> Option<&'static str> {
        match text {
            "G" => Some("gauss"),
            "mG" => Some("mgauss"),
            _ => None,
        }
    }

    /// The unit of acceleration in which gravity has about this `magnitude`.
    pub(crate) fn name_for_gravity(magnitude: f64) -> Option<&'static str> {
        let units = [("g", 1.0), ("m/s^2", GRAVITY), ("mg", 1000.0)];
        units
            .into_iter()
            .find(|(_, gravity)| (magnitude / gravity - 1.0).abs() < 0.2)
            .map(|unit| unit.0)
    }

    /// What values in the unit `from` are multiplied by to be in `to`.
    pub(crate) fn factor(from: &str, to: &str) -> Option<f64> {
        if from == to {
            return Some(1.0);
        }
        let factor = |from: &str, to: &str| {
            let (from, to) = (Self::parse(from)?, Self::parse(to)?);
            (from.quantity == to.quantity).then(|| from.size / to.size)
        };
        // Older models have `G` as the unit of a magnetometer.
        factor(from, to).or_else(|| factor(from, Self::as_gauss(to)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_units_of_one_quantity_convert() {
        assert_eq!(Unit::factor("m/s²", "m/(s^2)"), Some(1.0));
        assert!((Unit::factor("G", "m/s^2").unwrap() - 9.80665).abs() < 1e-12);
        assert!((Unit::factor("rad/s", "°/s").unwrap() - 57.295_779_513).abs() < 1e-8);
        assert_eq!(Unit::factor("counts", "counts"), Some(1.0));
        assert_eq!([Unit::factor("g", "rad/s"), Unit::factor("counts", "g")], [None; 2]);
    }
}
