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

/// Our word for the quantity that `word` spells.
fn quantity(word: &str) -> Option<&'static str> {
    let (ours, _) = QUANTITIES.iter().find(|(_, spellings)| spellings.contains(&word))?;
    Some(ours)
}

fn quantity_of_unit(channel: &Channel) -> Option<&'static str> {
    match Unit::parse(channel.unit.as_deref()?)?.quantity {
        Quantity::Acceleration => Some("acc"),
        Quantity::AngularRate => Some("gyro"),
        Quantity::MagneticField => Some("mag"),
        Quantity::Pulse => None,
    }
}

/// What one word of a channel's name says about its axis.
struct AxisWord {
    /// From 0 for x to 2 for z.
    axis: usize,
    /// Set if the same word names it, as `accx` and `ax` do.
    quantity: Option<&'static str>,
}

impl AxisWord {
    fn parse(word: &str, channel: &Channel) -> Option<Self> {
        let without_axis = |(axis, letter): (usize, &str)| {
            Some((axis, word.strip_suffix(letter).or(word.strip_prefix(letter))?))
        };
        let (axis, rest) = AXES.into_iter().enumerate().find_map(without_axis)?;
        if rest.is_empty() {
            return Some(Self { axis, quantity: None });
        }
        // One letter is weak evidence, so the unit overrules it: `gx (g)` is acceleration.
        let by_letter = || {
            let (_, usual) = LETTERS.into_iter().find(|&(letter, _)| letter == rest)?;
            Some(quantity_of_unit(channel).unwrap_or(usual))
        };
        // Any other word with an x, y or z at one end, such as `max`, names no axis.
        Some(Self { axis, quantity: Some(quantity(rest).or_else(by_letter)?) })
    }
}

/// The prefix of the channel in our spelling, such as `hip_acc_`, and its axis from 0 to 2. `None`
/// if its name has no axis.
fn prefix_and_axis(channel: &Channel) -> Option<(String, usize)> {
    let lower = channel.name.to_lowercase();
    let mut words: Vec<&str> = lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && !FILLERS.contains(word))
        .collect();
    let axis_word_at =
        |position: usize| Some((position, AxisWord::parse(words[position], channel)?));
    let (axis_position, axis_word) = (0..words.len()).rev().find_map(axis_word_at)?;
    words.remove(axis_position);

    // The quantity is taken out wherever it stands, and goes last.
    let quantity_position = words.iter().rposition(|word| quantity(word).is_some());
    let named = quantity_position.and_then(|position| quantity(words.remove(position)));
    // The unit names the quantity only if the name has no other word, as in `x (g)`.
    let implied = quantity_of_unit(channel).filter(|_| words.is_empty());
    words.extend(named.or(axis_word.quantity).or(implied));
    Some((words.iter().flat_map(|word| [*word, "_"]).collect(), axis_word.axis))
}

impl Channel {
    /// Renames each full set of three axes to the form `SENSOR_acc_x`, so that `Accelerometer X`,
    /// `AccX`, `ax` and `x-axis (g)` are all `acc_x`. The readers do this to every recording.
    pub fn recognize(channels: &mut [Self]) {
        // For each prefix, the axis and the column of each channel that has it.
        let mut sets = HashMap::<String, Vec<(usize, usize)>>::new();
        for (column, channel) in channels.iter().enumerate() {
            if let Some((prefix, axis)) = prefix_and_axis(channel) {
                sets.entry(prefix).or_default().push((axis, column));
            }
        }
        let taken: HashSet<String> = channels.iter().map(|channel| channel.name.clone()).collect();
        for (prefix, mut set) in sets {
            set.sort_unstable();
            let new_name = |axis: usize| format!("{prefix}{}", AXES[axis]);
            let has_each_axis_once = set.iter().map(|&(axis, _)| axis).eq(0..3);
            let are_names_free = set.iter().all(|&(axis, column)| {
                channels[column].name == new_name(axis) || !taken.contains(&new_name(axis))
            });
            // Beside `acc`, as in `acc_mag_x`, the word `mag` is short for magnitude.
            let is_magnetometer = prefix.ends_with("mag_") && !prefix.contains("acc");
            if has_each_axis_once && are_names_free {
                for (axis, column) in set {
                    channels[column].name = new_name(axis);
                    if is_magnetometer {
                        channels[column].spell_out_gauss();
                    }
                }
            }
        }
    }

    /// On a magnetometer `G` is gauss, and must not pass for acceleration.
    fn spell_out_gauss(&mut self) {
        if let Some(gauss) = self.unit.as_deref().and_then(Unit::as_gauss) {
            self.unit = Some(gauss.into());
        }
    }

    /// Whether its name alone, without the unit, says that it is an axis of acceleration.
    pub(crate) fn is_named_as_acceleration(&self) -> bool {
        let without_unit = Self::new(&self.name, None);
        prefix_and_axis(&without_unit).is_some_and(|(prefix, _)| prefix.ends_with("acc_"))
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
