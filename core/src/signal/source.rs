//! Triads and lone channels, which are what faults and warnings are about.

use crate::data::{Channel, Quantity, Triad, Unit, triads};

/// A triad, or a channel that belongs to none.
#[derive(Clone)]
pub(super) struct Source {
    pub(super) name: String,
    pub(super) columns: Vec<usize>,
    /// The triad, if it is an accelerometer.
    pub(super) accelerometer: Option<Triad>,
    /// Whether it is an accelerometer or a gyroscope. Those are never slow by nature.
    pub(super) measures_motion: bool,
}

impl Source {
    /// The triads, and then the other channels.
    pub(super) fn all_of(channels: &[Channel]) -> Vec<Self> {
        let triads = triads(channels);
        let is_lone = |column: &usize| !triads.iter().any(|triad| triad.axes.contains(column));
        let lone = (0..channels.len()).filter(is_lone).map(|column| Self {
            name: channels[column].name.clone(),
            columns: vec![column],
            accelerometer: None,
            measures_motion: false,
        });
        triads.iter().map(|triad| Self::of_triad(triad, channels)).chain(lone).collect()
    }

    pub(super) fn of_triad(triad: &Triad, channels: &[Channel]) -> Self {
        let is_acceleration = triad.is_acceleration(channels);
        let is_rotation = match known_unit(&channels[triad.axes[0]]) {
            Some(unit) => unit.quantity == Quantity::AngularRate,
            None => triad.name.to_lowercase().contains("gyr"),
        };
        Self {
            name: triad.name.clone(),
            columns: triad.axes.into(),
            accelerometer: is_acceleration.then(|| triad.clone()),
            measures_motion: is_acceleration || is_rotation,
        }
    }

    pub(super) fn is_in(&self, row: &[f64]) -> bool {
        self.columns.iter().all(|&column| !row[column].is_nan())
    }

    /// The size of its unit in g, if it is an accelerometer with a known unit.
    pub(super) fn unit_in_g(&self, channels: &[Channel]) -> Option<f64> {
        let triad = self.accelerometer.as_ref()?;
        known_unit(&channels[triad.axes[0]]).map(|unit| unit.size)
    }

    /// Whether its name says that gravity was removed, as `freeacc` and `linear_acc` do.
    pub(super) fn is_named_gravity_free(&self) -> bool {
        let says_so = |word: &str| ["free", "lin", "user"].iter().any(|it| word.starts_with(it));
        self.name.to_lowercase().split('_').any(says_so)
    }
}

fn known_unit(channel: &Channel) -> Option<Unit> {
    channel.unit.as_deref().and_then(Unit::parse)
}
