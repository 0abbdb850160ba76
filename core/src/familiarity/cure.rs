//! Exchanges, flips and factors that mend a recording, and how a user asks for them.

use super::axes::Axes;
use super::blocks::{Blocks, Summary};
use super::groups::Group;
use crate::data::{Channel, Unit};
use crate::support::text::printable;

/// The right values of a channel are `factor` times those of the channel at `position`.
#[derive(Clone, Copy, PartialEq)]
struct Source {
    position: usize,
    factor: f64,
}

/// One source for each of a model's channels.
#[derive(Clone)]
pub(super) struct Cure(Vec<Source>);

impl Cure {
    /// The cure that changes none of `width` channels.
    pub(super) fn none(width: usize) -> Self {
        Self((0..width).map(|position| Source { position, factor: 1.0 }).collect())
    }

    pub(super) fn scale(&mut self, group: &Group, factor: f64) {
        group.channels.iter().for_each(|&channel| self.0[channel].factor *= factor);
    }

    pub(super) fn swap(&mut self, first: &Group, second: &Group) {
        first.channels.iter().zip(&second.channels).for_each(|(&a, &b)| self.0.swap(a, b));
    }

    pub(super) fn rearrange(&mut self, triad: &Group, axes: Axes) {
        let old = axes.sources.map(|axis| self.0[triad.channels[axis]]);
        for (axis, source) in old.into_iter().enumerate() {
            let factor = source.factor * axes.signs[axis];
            self.0[triad.channels[axis]] = Source { factor, ..source };
        }
    }

    pub(super) fn applied_to(&self, blocks: &Blocks) -> Blocks {
        let mut mended = Blocks::with_capacity(self.0.len(), blocks.len());
        for block in blocks.iter() {
            mended.summaries.extend(self.0.iter().map(|source| {
                let (Summary { mean, spread, rise }, factor) =
                    (block[source.position], source.factor as f32);
                Summary { mean: mean * factor, spread: spread * factor.abs(), rise: rise * factor }
            }));
        }
        mended
    }

    /// Whether it gives a channel, such as `hip_acc_x`, the values of another sensor.
    pub(super) fn exchanges_sensors(&self, channels: &[Channel]) -> bool {
        let sensor = |position: usize| channels[position].name.rsplitn(3, '_').nth(2);
        self.0.iter().enumerate().any(|(target, source)| sensor(target) != sensor(source.position))
    }

    /// The command's options that apply it. `stated_units` are the recording's, for each of the
    /// model's `channels`.
    pub(super) fn options(&self, channels: &[Channel], stated_units: &[Option<String>]) -> String {
        let mut options = Vec::new();
        for (target, &Source { position, mut factor }) in self.0.iter().enumerate() {
            if position == target && factor == 1.0 {
                continue;
            }
            let (column, wanted) = (&channels[position], &channels[target]);
            let mut heading = wanted.name.clone();
            // A renamed column keeps its unit, which need not suit its new name.
            if let Some(stated) = &stated_units[position]
                && column.unit != wanted.unit
            {
                let conversion = column.unit.as_ref().and_then(|unit| Unit::factor(stated, unit));
                factor *= conversion.unwrap_or(1.0);
                heading = wanted.to_string();
            }
            options.push(format!("--rename \"{}={}{heading}\"", column.name, prefix(factor)));
        }
        printable(&options.join(" ")).into_owned()
    }
}

/// What stands before a name in `--rename`: nothing, `-`, or a number of five digits and `*`.
fn prefix(factor: f64) -> String {
    let rounded: f64 = format!("{factor:.4e}").parse().unwrap_or(factor);
    match rounded {
        1.0 => String::new(),
        -1.0 => "-".into(),
        _ => format!("{rounded}*"),
    }
}
