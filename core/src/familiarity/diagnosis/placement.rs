//! Explains accelerometers that have changed places, and axes that are exchanged or flipped.

use super::{Diagnosis, SWAPPED};
use crate::familiarity::agreement::GOOD_AGREEMENT;
use crate::familiarity::axes::Axes;
use crate::familiarity::blocks::thinned;
use crate::familiarity::direction::moving;
use crate::support::text::quoted;

/// Rearrangements fit equally well if their misfits differ by less than this, and by `CAUTION / n`
/// more for n blocks of evidence.
const TIE: f64 = 0.15;
const CAUTION: f64 = 0.5;
/// The mean distance from the training data that a cure may leave.
const GOOD_FIT: f64 = 0.5;
const MOST_BLOCKS: usize = 128;

/// One way to mend the axes of a sensor.
#[derive(Clone, Copy)]
struct AxesCandidate {
    accelerometer: Axes,
    /// Those of its other triads.
    others: Axes,
    /// The accelerometer's mean distance from the training data.
    distance: f64,
    /// That, and the gyroscope's disagreement.
    misfit: f64,
}

impl Diagnosis<'_> {
    pub(super) fn explain_places(&mut self, first: usize, second: usize) {
        let (sketch, blocks) = (self.sketch, &self.blocks);
        let swapped = sketch.distance(first, second, Axes::UNCHANGED, blocks)
            + sketch.distance(second, first, Axes::UNCHANGED, blocks);
        let best_in_place = |group| {
            let distances = Axes::all().map(|axes| sketch.distance(group, group, axes, blocks));
            distances.fold(f64::INFINITY, f64::min)
        };
        let turned = best_in_place(first) + best_in_place(second);

        // The gyroscopes have moved along if each still agrees with its accelerometer.
        let has_moved_along = |&gyroscope: &usize| {
            let pair = sketch.pair(gyroscope);
            pair.and_then(|it| it.agreement(blocks, Axes::UNCHANGED, Axes::UNCHANGED))
                > Some(GOOD_AGREEMENT)
        };
        let beside = [first, second].map(|group| self.triads_beside(group));
        let is_whole = beside[0].len() == beside[1].len()
            && beside[0].len() <= 1
            && beside.iter().flatten().all(has_moved_along);

        let is_clear = swapped + TIE < turned;
        let doubt = if is_clear { "" } else { ", or to have their axes exchanged or flipped" };
        self.note(first, format!("{SWAPPED} {}{doubt}", self.names_in(second)));
        if !(is_clear && is_whole && swapped < 2.0 * GOOD_FIT) {
            return self.uncured.extend([first, second]);
        }
        let others = beside[0].iter().copied().zip(beside[1].iter().copied());
        for (a, b) in others.chain([(first, second)]) {
            self.cure.swap(&sketch.groups[a], &sketch.groups[b]);
        }
    }

    /// The usual mistakes in a sensor's axes, the best fit first: the same one in all its triads,
    /// one in its accelerometer alone, and one in the others alone.
    fn axes_candidates(&self, position: usize, beside: &[usize]) -> Vec<AxesCandidate> {
        let sketch = self.sketch;
        // Blocks at rest count here too, because lying tells apart what walking cannot.
        let motions = thinned(sketch.groups[position].motions(&self.blocks), MOST_BLOCKS);
        let direction = sketch.expected[position].direction.as_ref();
        let distance = |axes| direction.map_or(0.0, |it| it.distance(motions.clone(), axes));
        let pair = beside.iter().find_map(|&other| sketch.pair(other));
        let candidate = |accelerometer, others, distance: f64| {
            let agreement = pair.and_then(|it| it.agreement(&self.blocks, accelerometer, others));
            let misfit = distance + 1.0 - agreement.unwrap_or(1.0);
            AxesCandidate { accelerometer, others, distance, misfit }
        };
        let as_it_is = distance(Axes::UNCHANGED);
        let mut candidates = Vec::new();
        for axes in Axes::all().skip(1) {
            let rearranged = distance(axes);
            candidates.push(candidate(axes, axes, rearranged));
            if !beside.is_empty() {
                candidates.push(candidate(axes, Axes::UNCHANGED, rearranged));
                candidates.push(candidate(Axes::UNCHANGED, axes, as_it_is));
            }
        }
        candidates.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
        candidates
    }

    /// Explains the axes of the sensor whose accelerometer is at `position`.
    pub(super) fn explain_axes(&mut self, position: usize) {
        let beside = self.triads_beside(position);
        let mut tied = self.axes_candidates(position, &beside);
        let best = tied[0];
        let moves = moving(&self.sketch.groups[position], &self.blocks).count();
        let pair = beside.iter().find_map(|&other| self.sketch.pair(other));
        let evidence = pair.map_or(moves, |pair| pair.tilt_count(&self.blocks).min(moves));
        let tie = TIE + CAUTION / evidence.max(1) as f64;
        tied.retain(|candidate| candidate.misfit < best.misfit + tie);

        let accelerometer: Vec<Axes> = tied.iter().map(|it| it.accelerometer).collect();
        let others: Vec<Axes> = tied.iter().map(|it| it.others).collect();
        let is_changed = |axes: &Axes| *axes != Axes::UNCHANGED;
        if accelerometer.iter().any(is_changed) {
            self.note_axes(position, &accelerometer);
        }
        // Nothing shows the axes of a triad that cannot be compared with the accelerometer.
        let comparable: Vec<usize> =
            beside.iter().copied().filter(|&other| self.sketch.pair(other).is_some()).collect();
        if others.iter().any(is_changed) {
            comparable.iter().for_each(|&other| self.note_axes(other, &others));
        }
        if self.findings.is_empty() {
            self.note_axes(position, &accelerometer);
        }

        if tied.len() > 1 || best.distance > GOOD_FIT || comparable.len() < beside.len() {
            return self.uncured.push(position);
        }
        self.cure.rearrange(&self.sketch.groups[position], best.accelerometer);
        for other in beside {
            self.cure.rearrange(&self.sketch.groups[other], best.others);
        }
    }

    /// Notes what all the rearrangements that `fit` a triad have in common.
    fn note_axes(&mut self, position: usize, fit: &[Axes]) {
        let channels = &self.sketch.groups[position].channels;
        let mut certain = Vec::new();
        for axis in 0..3 {
            let (source, sign) = (fit[0].sources[axis], fit[0].signs[axis]);
            let is_shared =
                fit.iter().all(|it| it.sources[axis] == source && it.signs[axis] == sign);
            if is_shared && (source != axis || sign < 0.0) {
                let column = quoted(&self.sketch.channels[channels[source]].name);
                let minus = if sign < 0.0 { "-" } else { "" };
                certain.push(format!("{column} holds {minus}{}", ["x", "y", "z"][axis]));
            }
        }
        let may_be_right = fit.contains(&Axes::UNCHANGED);
        let mut text =
            format!("{} exchanged or flipped", if may_be_right { "may be" } else { "seem" });
        if fit.len() > 1 && !certain.is_empty() {
            text += &format!(" ({})", certain.join(", "));
        }
        self.note(position, text);
    }
}
