//! Takes a model's channels from a recording's rows, in the model's order and units.

use std::collections::BTreeMap;

use super::profile::SignalProfile;
use super::units::UnitCheck;
use crate::data::{Channel, Unit};
use crate::support::error::{Error, Result};
use crate::support::text::{listed, printable, quoted};

/// Where a wanted channel comes from.
#[derive(Clone, Copy, PartialEq)]
struct ChannelSource {
    /// Its position in the recording's rows.
    column: usize,
    /// The factor into the wanted unit.
    factor: f64,
}

pub(crate) struct ChannelMap {
    input_width: usize,
    /// One per wanted channel.
    sources: Vec<ChannelSource>,
    /// Whether the recording's rows are already what is wanted.
    changes_nothing: bool,
    wanted: Vec<Channel>,
    /// The wanted channels for which the recording states no unit.
    unstated: Vec<usize>,
    warnings: Vec<String>,
}

impl ChannelMap {
    pub(crate) fn new(offered: &[Channel], wanted: &[Channel]) -> Result<Self> {
        let position =
            |channel: &Channel| offered.iter().position(|other| other.name == channel.name);
        let Some(positions) = wanted.iter().map(position).collect::<Option<Vec<usize>>>() else {
            let absent = wanted.iter().filter(|channel| position(channel).is_none());
            let advice = match absent.clone().find(|channel| channel.is_identifier()) {
                Some(Channel { name, .. }) => {
                    format!("; a file's reader keeps such a column with --rename \"{name}={name}\"")
                }
                None => String::new(),
            };
            return Err(Error::data(format!(
                "the recording lacks the channels {}; it has {}{}",
                listed(absent.map(|channel| &channel.name)),
                listed(offered.iter().map(|channel| &channel.name)),
                printable(&advice)
            )));
        };
        let mut sources = Vec::new();
        let mut unstated = Vec::new();
        // Channels with the same note share one warning.
        let mut names_by_note = BTreeMap::<String, Vec<&str>>::new();
        for (at, (channel, &column)) in wanted.iter().zip(&positions).enumerate() {
            let (factor, note) = conversion(&offered[column], channel)?;
            sources.push(ChannelSource { column, factor });
            if let Some(note) = note {
                names_by_note.entry(note).or_default().push(&channel.name);
            }
            if offered[column].unit.is_none() {
                unstated.push(at);
            }
        }
        let identity = (0..offered.len()).map(|column| ChannelSource { column, factor: 1.0 });
        let warnings = names_by_note
            .into_iter()
            .map(|(note, names)| format!("{}: {}", listed(names), printable(&note)));
        Ok(Self {
            input_width: offered.len(),
            changes_nothing: sources.iter().copied().eq(identity),
            sources,
            wanted: wanted.to_vec(),
            unstated,
            warnings: warnings.collect(),
        })
    }

    pub(super) fn wanted(&self) -> &[Channel] {
        &self.wanted
    }

    pub(super) fn input_width(&self) -> usize {
        self.input_width
    }

    pub(super) fn output_width(&self) -> usize {
        self.sources.len()
    }

    /// Fills `out` with the wanted channels of `samples`, row after row.
    pub(super) fn apply(&self, samples: &[f64], out: &mut [f64]) {
        if self.changes_nothing {
            return out.copy_from_slice(samples);
        }
        let rows = samples.chunks_exact(self.input_width);
        for (row, out) in rows.zip(out.chunks_exact_mut(self.sources.len())) {
            for (value, source) in out.iter_mut().zip(&self.sources) {
                *value = row[source.column] * source.factor;
            }
        }
    }

    pub(super) fn unit_check(&self, profile: Option<&SignalProfile>) -> UnitCheck {
        UnitCheck::new(&self.wanted, &self.unstated, profile)
    }

    pub(super) fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// The factor from one channel's unit to the other's, and what to tell the user about it.
fn conversion(offered: &Channel, wanted: &Channel) -> Result<(f64, Option<String>)> {
    match (&offered.unit, &wanted.unit) {
        (None, _) => Ok((1.0, None)),
        (Some(from), None) => {
            Ok((1.0, Some(format!("left in {from}, because the training data stated no unit"))))
        }
        (Some(from), Some(to)) => {
            let factor = Unit::factor(from, to).ok_or_else(|| {
                let (name, from, to) = (quoted(&wanted.name), quoted(from), quoted(to));
                Error::data(format!(
                    "{name} is in {from}, which cannot be converted to the model's {to}"
                ))
            })?;
            Ok((factor, (factor != 1.0).then(|| format!("converted from {from} to {to}"))))
        }
    }
}
