//! Finds channels by name.

use crate::data::Channel;
use crate::support::error::{Error, Result};
use crate::support::text::listed;

/// Channels as a configuration names them: `*` stands for any text, a triad's name for its three
/// axes, and a leading `!` leaves out what the rest matches. Without other patterns, all
/// channels that are not left out are selected.
#[derive(Clone, Copy)]
pub(crate) struct Selection<'a> {
    pub(crate) patterns: &'a [String],
    /// Whether it may select nothing, as in a preset that must fit any sensors.
    pub(crate) optional: bool,
}

impl<'a> Selection<'a> {
    pub(crate) fn includes(self, channel: &Channel) -> bool {
        let mut unwanted = self.patterns.iter().filter_map(|pattern| pattern.strip_prefix('!'));
        let wants_all = self.wanted().next().is_none();
        let is_wanted = wants_all || self.wanted().any(|pattern| selects(pattern, channel));
        is_wanted && !unwanted.any(|pattern| selects(pattern, channel))
    }

    fn wanted(self) -> impl Iterator<Item = &'a String> {
        self.patterns.iter().filter(|pattern| !pattern.starts_with('!'))
    }

    /// The selected positions among `channels`.
    pub(crate) fn among(self, channels: &[Channel]) -> Result<Vec<usize>> {
        let selected: Vec<usize> =
            (0..channels.len()).filter(|&at| self.includes(&channels[at])).collect();
        let unmatched: Vec<&String> = self
            .wanted()
            .filter(|pattern| !channels.iter().any(|channel| selects(pattern, channel)))
            .collect();
        if self.optional || (unmatched.is_empty() && !selected.is_empty()) {
            return Ok(selected);
        }
        Err(Error::config(format!(
            "no channel matches {}; there are {}",
            if unmatched.is_empty() { listed(self.patterns) } else { listed(unmatched) },
            listed(channels.iter().map(|channel| &channel.name))
        )))
    }
}

fn selects(pattern: &str, channel: &Channel) -> bool {
    let triad = ["_x", "_y", "_z"].iter().find_map(|axis| channel.name.strip_suffix(axis));
    matches(pattern, &channel.name) || triad.is_some_and(|triad| matches(pattern, triad))
}

/// Whether `name` is `pattern`, in which `*` stands for any text.
pub(crate) fn matches(pattern: &str, name: &str) -> bool {
    let Some((head, tail)) = pattern.split_once('*') else { return pattern == name };
    let (middle, end) = tail.rsplit_once('*').unwrap_or(("", tail));
    let between = name.strip_prefix(head).and_then(|rest| rest.strip_suffix(end));
    let Some(mut rest) = between else { return false };
    // The earliest place of each part leaves the most room for those after it.
    for part in middle.split('*') {
        let Some((_, after)) = rest.split_once(part) else { return false };
        rest = after;
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    fn select(patterns: &[&str]) -> Result<Vec<usize>> {
        let channels = ["arm_acc_x", "arm_acc_y", "arm_gyro_x", "pulse"].map(Channel::from_heading);
        let patterns: Vec<String> = patterns.iter().map(|&pattern| pattern.into()).collect();
        Selection { patterns: &patterns, optional: false }.among(&channels)
    }

    #[test]
    fn names_triads_and_stars_select() {
        assert_eq!(select(&[]).unwrap(), [0, 1, 2, 3]);
        assert_eq!(select(&["pulse", "arm_acc"]).unwrap(), [0, 1, 3]);
        assert_eq!(select(&["a*_*o_x"]).unwrap(), [2]);
        assert_eq!(select(&["!*_acc"]).unwrap(), [2, 3]);
    }

    #[test]
    fn a_name_that_selects_nothing_is_an_error() {
        assert!(select(&["pulse", "leg"]).unwrap_err().to_string().contains(r#"matches "leg""#));
        assert!(select(&["leg*"]).is_err());
    }
}
