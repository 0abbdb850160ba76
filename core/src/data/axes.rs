//! The usual spellings of a sensor's three axes, brought into ours.

use std::collections::{HashMap, HashSet};

use super::{Channel, Quantity, Unit};

const AXES: [&str; 3] = ["x", "y", "z"];
const QUANTITIES: [(&str, &[&str]); 3] = [
    ("acc", &["acc", "accl", "accel", "accelerometer", "acceleration"]),
    ("gyro", &["gyr", "gyro", "gyros", "gyroscope"]),
    ("mag", &["mag", "magn", "magnet", "magnetometer"]),
];
/// As in `ax`, `gy` and `mz`.
const LETTERS: [(&str, &str); 4] = [("a", "acc"), ("g", "gyro"), ("w", "gyro"), ("m", "mag")];
const FILLERS: [&str; 2] = ["axis", "cal"];

fn quantity(word: &str) -> Option<&'static str> {
    QUANTITIES.iter().find(|(_, spellings)| spellings.contains(&word)).map(|found| found.0)
}

fn quantity_of_unit(channel: &Channel) -> Option<&'static str> {
    match Unit::parse(channel.unit.as_deref()?)?.quantity {
        Quantity::Acceleration => Some("acc"),
        Quantity::AngularRate => Some("gyro"),
        Quantity::MagneticField => Some("mag"),
        Quantity::Pulse => None,
    }
}

/// The prefix of the channel in our spelling, such as `hip_acc_`, and its axis from 0 to 2. `None`
/// if its name has no axis.
fn parts(channel: &Channel) -> Option<(String, usize)> {
    let lower = channel.name.to_lowercase();
    let mut words: Vec<&str> = lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && !FILLERS.contains(word))
        .collect();
    // The axis is a word of its own, as in `acc_x`, or part of one, as in `accx` and `ax`.
    let alone = |word: &str| Some((None, AXES.iter().position(|axis| *axis == word)?));
    let glued = |word: &str| {
        let (axis, rest) = (0..3).find_map(|at| {
            Some((at, word.strip_suffix(AXES[at]).or(word.strip_prefix(AXES[at]))?))
        })?;
        let by_letter = LETTERS
            .iter()
            .find(|letter| letter.0 == rest)
            .map(|letter| quantity_of_unit(channel).unwrap_or(letter.1));
        Some((Some(quantity(rest).or(by_letter)?), axis))
    };
    let (at, (glued_on, axis)) = words
        .iter()
        .enumerate()
        .rev()
        .find_map(|(at, word)| Some((at, alone(word).or_else(|| glued(word))?)))?;
    words.remove(at);
    let named = words
        .iter()
        .rposition(|word| quantity(word).is_some())
        .and_then(|at| quantity(words.remove(at)));
    // The unit names the quantity only if the name has no other word, as in `x (g)`.
    let implied = quantity_of_unit(channel).filter(|_| words.is_empty());
    words.extend(named.or(glued_on).or(implied));
    Some((words.iter().flat_map(|word| [*word, "_"]).collect(), axis))
}

impl Channel {
    /// Renames each full set of three axes to the form `SENSOR_acc_x`, so that `Accelerometer X`,
    /// `AccX`, `ax` and `x-axis (g)` are all `acc_x`. The readers do this to every recording.
    pub fn recognize(channels: &mut [Self]) {
        let mut sets = HashMap::<String, Vec<(usize, usize)>>::new();
        for (at, (stem, axis)) in
            channels.iter().enumerate().filter_map(|(at, it)| Some((at, parts(it)?)))
        {
            sets.entry(stem).or_default().push((axis, at));
        }
        let taken: HashSet<String> = channels.iter().map(|channel| channel.name.clone()).collect();
        for (stem, mut members) in sets {
            members.sort_unstable();
            let name = |axis: usize| format!("{stem}{}", AXES[axis]);
            let is_free = |&(axis, at): &(usize, usize)| {
                channels[at].name == name(axis) || !taken.contains(&name(axis))
            };
            // A set is renamed only if it has each axis once, and no new name is taken.
            if members.iter().map(|member| member.0).eq(0..3) && members.iter().all(is_free) {
                members.into_iter().for_each(|(axis, at)| channels[at].name = name(axis));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn recognized(headings: &[String]) -> Vec<String> {
        let mut channels: Vec<_> = headings.iter().map(|it| Channel::from_heading(it)).collect();
        Channel::recognize(&mut channels);
        channels.into_iter().map(|channel| channel.name).collect()
    }

    #[test]
    fn usual_names_give_ours_in_any_order() {
        for (pattern, stem) in [
            ("Accelerometer #", "acc_"),
            ("Acc_#", "acc_"),
            ("#-axis (g)", "acc_"),
            ("a#", "acc_"),
            ("Accel#", "acc_"),
            ("#acc", "acc_"),
            ("g# (g)", "acc_"),
            ("g#", "gyro_"),
            ("#-axis (deg/s)", "gyro_"),
            ("Gyr.#", "gyro_"),
            ("acc_hip_#", "hip_acc_"),
            ("S1_Accel_LN_#_CAL", "s1_ln_acc_"),
            ("hip_m#", "hip_mag_"),
            ("quat_#", "quat_"),
            ("#", ""),
        ] {
            let names = recognized(&["Z", "X", "Y"].map(|axis| pattern.replace('#', axis)));
            assert_eq!(names, ["z", "x", "y"].map(|axis| format!("{stem}{axis}")), "{pattern}");
        }
    }

    #[test]
    fn what_is_no_single_full_set_stays() {
        for names in ["ax ay", "max may maz", "ax ay az acc_x acc_y acc_z"] {
            let names: Vec<String> = names.split(' ').map(Into::into).collect();
            assert_eq!(recognized(&names), names);
        }
    }
}
