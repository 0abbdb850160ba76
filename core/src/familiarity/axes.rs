//! The 48 ways to exchange and flip three axes.

use glam::{DMat3, DVec3};

use super::groups::Motion;

/// A rearrangement of a triad: its axis `i` becomes `signs[i]` times its old axis `sources[i]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Axes {
    pub(super) sources: [usize; 3],
    pub(super) signs: DVec3,
}

impl Axes {
    pub(super) const UNCHANGED: Self = Self { sources: [0, 1, 2], signs: DVec3::ONE };

    /// All of them, with [`Self::UNCHANGED`] first.
    pub(super) fn all() -> impl Iterator<Item = Self> + Clone {
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        orders.into_iter().flat_map(|sources| {
            (0..8).map(move |flips| {
                let signs = [1, 2, 4].map(|bit| if flips & bit == 0 { 1.0 } else { -1.0 });
                Self { sources, signs: signs.into() }
            })
        })
    }

    fn reordered(self, vector: DVec3) -> DVec3 {
        self.sources.map(|source| vector[source]).into()
    }

    pub(super) fn apply(self, motion: Motion) -> Motion {
        Motion {
            mean: self.reordered(motion.mean) * self.signs,
            spread: self.reordered(motion.spread),
            rise: self.reordered(motion.rise) * self.signs,
        }
    }

    pub(super) fn only_flips(self) -> bool {
        self.sources == Self::UNCHANGED.sources
    }

    /// The angle by which it turns a sensor, or `None` if it mirrors it.
    pub(super) fn degrees(self) -> Option<f64> {
        let [x, y, z] = DVec3::AXES.map(|axis| self.reordered(axis) * self.signs);
        let trace = x.x + y.y + z.z;
        let is_turn = DMat3::from_cols(x, y, z).determinant() > 0.0;
        is_turn.then(|| ((trace - 1.0) / 2.0).acos().to_degrees().round())
    }
}
