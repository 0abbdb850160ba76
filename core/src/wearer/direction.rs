//! Directions in a sensor's own axes.

use std::str::FromStr;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::support::error::{Error, Result};
use crate::support::text::quoted;

/// A direction in a sensor's axes, written as an axis such as `+x` or `-z`, or as `x,y,z`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Direction(DVec3);

const AXES: [(char, DVec3); 3] = [('x', DVec3::X), ('y', DVec3::Y), ('z', DVec3::Z)];

impl Direction {
    pub(crate) fn unit(self) -> DVec3 {
        self.0.normalize()
    }
}

impl FromStr for Direction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_lowercase();
        let axis = AXES.into_iter().find_map(|(name, axis)| match lower.strip_suffix(name)? {
            "" | "+" => Some(axis),
            "-" => Some(-axis),
            _ => None,
        });
        let numbers = || {
            let numbers: Vec<f64> =
                lower.split(',').map(|number| number.trim().parse().ok()).collect::<Option<_>>()?;
            Some(DVec3::from_array(numbers.try_into().ok()?))
                .filter(|vector| vector.try_normalize().is_some())
        };
        axis.or_else(numbers).map(Self).ok_or_else(|| {
            Error::argument(format!(
                "{} is no direction: write an axis such as +x or -z, or three numbers x,y,z",
                quoted(text)
            ))
        })
    }
}

impl TryFrom<String> for Direction {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Direction> for String {
    fn from(Direction(vector): Direction) -> Self {
        let axis = AXES.into_iter().find(|(_, axis)| vector.abs() == *axis);
        match axis {
            Some((name, axis)) => format!("{}{name}", if vector == axis { '+' } else { '-' }),
            None => format!("{},{},{}", vector.x, vector.y, vector.z),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_and_vectors_read_back() {
        let read_back = |text: &str| text.parse::<Direction>().map(String::from).ok();
        assert_eq!(
            ["X", "-z", "0.6, 0,-0.8"].map(read_back),
            ["+x", "-z", "0.6,0,-0.8"].map(|text| Some(text.into()))
        );
        assert_eq!(["", "up", "0,0,0", "1,2", "nan,1,1"].map(read_back), [const { None }; 5]);
    }
}
