//! Says how a recording differs from the training data, and finds the cure if only one fits.
//!
//! Each mismatch is mended in turn, and the blocks are then judged again, because one fault can
//! hide another. A cure is advised only if it leaves no mismatch.

mod placement;

use super::blocks::Blocks;
use super::cure::Cure;
use super::groups::Kind;
use super::level::{Side, acceleration_factors};
use super::sketch::{Mismatch, Sketch};
use crate::support::text::listed;

const MOST_FINDINGS: usize = 64;
const SWAPPED: &str = "seem to have changed places with";

pub(super) struct Diagnosis<'a> {
    sketch: &'a Sketch,
    /// The recording's, with the cure so far applied.
    blocks: Blocks,
    cure: Cure,
    /// The groups for which no cure was found.
    uncured: Vec<usize>,
    /// Channels, and what is said of them.
    findings: Vec<(Vec<usize>, String)>,
}

impl<'a> Diagnosis<'a> {
    pub(super) fn of(sketch: &'a Sketch, recorded: &Blocks) -> Self {
        let mut diagnosis = Self {
            sketch,
            blocks: recorded.clone(),
            cure: Cure::none(sketch.channels.len()),
            uncured: Vec::new(),
            findings: Vec::new(),
        };
        let mut met = Vec::new();
        while let Some(mismatch) = sketch.mismatch(&diagnosis.blocks, &diagnosis.uncured) {
            if met.contains(&mismatch) || met.len() == MOST_FINDINGS {
                diagnosis.uncured.extend(0..sketch.groups.len());
                break;
            }
            met.push(mismatch);
            match mismatch {
                Mismatch::Level(group, side) => diagnosis.explain_level(group, side),
                Mismatch::Triads(first, second) => diagnosis.swap_triads(first, second),
                Mismatch::AngularUnit(group) => diagnosis.explain_angular_unit(group),
                Mismatch::Places(first, second) => diagnosis.explain_places(first, second),
                Mismatch::Direction(group) => diagnosis.explain_axes(group),
                Mismatch::Agreement(group) => {
                    diagnosis.explain_axes(sketch.expected[group].accelerometer.unwrap_or(group));
                }
            }
            diagnosis.blocks = diagnosis.cure.applied_to(recorded);
        }
        diagnosis
    }

    /// What was found, with the channels' names.
    pub(super) fn findings(&self) -> String {
        let sentence =
            |(channels, text): &(Vec<usize>, String)| format!("{} {text}", self.names(channels));
        self.findings.iter().map(sentence).collect::<Vec<_>>().join("; ")
    }

    /// The cure, if it mends all that was found.
    pub(super) fn cure(&self) -> Option<&Cure> {
        self.uncured.is_empty().then_some(&self.cure)
    }

    fn names(&self, channels: &[usize]) -> String {
        listed(channels.iter().map(|&channel| &self.sketch.channels[channel].name))
    }

    fn names_in(&self, group: usize) -> String {
        self.names(&self.sketch.groups[group].channels)
    }

    /// Notes `text` about a group. Groups of which the same is said share one sentence.
    fn note(&mut self, group: usize, text: String) {
        let channels = &self.sketch.groups[group].channels;
        match self.findings.iter_mut().find(|(_, said)| *said == text) {
            Some((named, _)) => named.extend(channels),
            None => self.findings.push((channels.clone(), text)),
        }
    }

    fn explain_level(&mut self, position: usize, side: Side) {
        let sketch = self.sketch;
        let (group, level) = (&sketch.groups[position], &sketch.expected[position].level);
        if level.has_gravity && self.find_gravity(position) {
            return;
        }
        let is_owner = |&owner: &usize| sketch.holds_gravity_of(position, owner, &self.blocks);
        if let Some(owner) = self.triads_beside(position).into_iter().find(is_owner) {
            return self.swap_triads(owner, position);
        }
        if sketch.angular_factors(position, &self.blocks).next().is_some() {
            return self.explain_angular_unit(position);
        }
        let ratio = level.median(group, &self.blocks) / level.typical;
        let text = match side {
            Side::TooSmall if level.has_gravity => {
                "show little gravity or none: it may have been removed, or they may hold another \
                 sensor or unit"
                    .into()
            }
            Side::TooLarge if group.kind == Kind::Accelerometer && !level.has_gravity => {
                "may hold gravity, which the training data did not, or have another unit".into()
            }
            _ => format!("may hold another sensor or unit, with values {}", compared(ratio)),
        };
        self.note(position, text);
        self.uncured.push(position);
    }

    fn swap_triads(&mut self, first: usize, second: usize) {
        self.note(first, format!("{SWAPPED} {}", self.names_in(second)));
        self.cure.swap(&self.sketch.groups[first], &self.sketch.groups[second]);
    }

    /// Looks for the gravity of the accelerometer at `position` in another unit and in another
    /// triad. Mends it, and returns true, if one of the two is clearly the better reading.
    fn find_gravity(&mut self, position: usize) -> bool {
        let (sketch, blocks) = (self.sketch, &self.blocks);
        let (group, level) = (&sketch.groups[position], &sketch.expected[position].level);
        let shares = acceleration_factors().map(|factor| level.usual_share(group, blocks, factor));
        let in_other_unit = shares.fold(0.0, f64::max);

        let mut holders = self.triads_beside(position);
        if holders.is_empty() {
            holders.extend(0..sketch.groups.len());
        }
        holders.retain(|&other| sketch.is_triad_without_gravity(other));
        let share_in = |&other: &usize| level.usual_share(&sketch.groups[other], blocks, 1.0);
        let in_other_triad = holders.iter().map(share_in).fold(0.0, f64::max);
        let holder = holders.iter().find(|&other| share_in(other) == in_other_triad);

        // In a few blocks, a gyroscope may have the size of gravity by chance.
        let margin = 0.2 + 1.5 / blocks.len() as f64;
        match (level.unit_factor(group, blocks), holder) {
            (Some(factor), _) if in_other_unit > in_other_triad + margin => {
                self.mend_unit(position, factor);
            }
            (None, Some(&holder)) if in_other_triad > f64::max(0.7, in_other_unit + margin) => {
                self.swap_triads(position, holder);
            }
            _ => return false,
        }
        true
    }

    fn explain_angular_unit(&mut self, position: usize) {
        let factors: Vec<f64> = self.sketch.angular_factors(position, &self.blocks).collect();
        if let [factor] = factors[..] {
            return self.mend_unit(position, factor);
        }
        self.note(position, "seem to have another unit".into());
        self.uncured.push(position);
    }

    fn mend_unit(&mut self, position: usize, factor: f64) {
        let text = format!("seem to have another unit, with values {}", compared(1.0 / factor));
        self.note(position, text);
        self.cure.scale(&self.sketch.groups[position], factor);
    }

    /// The other triads of the sensor of the group at `position`.
    fn triads_beside(&self, position: usize) -> Vec<usize> {
        let groups = &self.sketch.groups;
        let is_beside = |&other: &usize| {
            other != position && groups[other].shares_sensor_with(&groups[position])
        };
        (0..groups.len()).filter(is_beside).collect()
    }
}

/// A `ratio` to the training data, in words.
fn compared(ratio: f64) -> String {
    let (times, side) = if ratio > 1.0 { (ratio, "large") } else { (1.0 / ratio, "small") };
    let decimals = usize::from(times < 10.0);
    format!("about {times:.decimals$} times too {side}")
}
