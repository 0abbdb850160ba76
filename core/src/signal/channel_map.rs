//! Takes a model's channels from a recording's rows, in the model's order and units.

use std::collections::BTreeMap;

use super::gravity::UnitCheck;
use crate::data::{Channel, Unit};
use crate::support::error::{Error, Result};
use crate::support::text::{listed, printable, quoted};

pub(crate) struct ChannelMap {
    input_width: usize,
    /// For each wanted channel, its position in a row and the factor into its unit.
    sources: Vec<(usize, f64)>,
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
            return Err(Error::data(format!(
                "the recording lacks the channels {}; it has {}",
                listed(absent.map(|channel| &channel.name)),
                listed(offered.iter().map(|channel| &channel.name))
            )));
        };
        let (mut sources, mut notes) = (Vec::new(), BTreeMap::<String, Vec<&str>>::new());
        for (channel, &at) in wanted.iter().zip(&positions) {
            let (factor, note) = conversion(&offered[at], channel)?;
            sources.push((at, factor));
            note.into_iter().for_each(|note| notes.entry(note).or_default().push(&channel.name));
        }
        Ok(Self {
            input_width: offered.len(),
            changes_nothing: sources.iter().copied().eq((0..offered.len()).map(|at| (at, 1.0))),
            sources,
            wanted: wanted.to_vec(),
            unstated: (0..wanted.len())
                .filter(|&at| offered[positions[at]].unit.is_none())
                .collect(),
            warnings: notes
                .into_iter()
                .map(|(note, names)| format!("{}: {}", listed(names), printable(&note)))
                .collect(),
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
            for (value, &(at, factor)) in out.iter_mut().zip(&self.sources) {
                *value = row[at] * factor;
            }
        }
    }

    pub(super) fn unit_check(&self) -> UnitCheck {
        UnitCheck::new(&self.wanted, &self.unstated)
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
