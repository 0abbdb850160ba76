//! What counts as a fall.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::support::config::{self, Presets, check_range};
use crate::support::error::{Error, Result};
use crate::wearer::direction::Direction;

const PRESETS: Presets = Presets(&[
    ("default", include_str!("../presets/default.toml")),
    ("rarefall", include_str!("../presets/rarefall.toml")),
]);

/// What makes a fall: an impact that meets every condition that is set. Also a chain's `[falls]`
/// table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FallConfig {
    /// It may be left out where only one has an accelerometer.
    pub sensor: Option<String>,
    /// Which way is up in standing. Unset, it is found from walking.
    pub up: Option<Direction>,
    /// What falls are called in the output.
    pub label: String,
    /// The rate in hertz that it works at.
    pub(super) rate: f64,
    /// The least magnitude in g, as the mean over `impact_span` seconds.
    pub(super) impact: Option<f64>,
    pub(super) impact_span: f64,
    /// The least rise in g from the lowest magnitude of the second before.
    pub(super) swing: Option<f64>,
    /// The least angle between the postures before and after.
    pub(super) turn: Option<f64>,
    /// The least angle between upright and the posture after.
    pub(super) tilt: Option<f64>,
    /// The most motion after, in g.
    pub(super) unrest: Option<f64>,
}

impl Default for FallConfig {
    fn default() -> Self {
        Self {
            sensor: None,
            up: None,
            label: "fall".into(),
            rate: 20.0,
            impact: None,
            impact_span: 0.0,
            swing: None,
            turn: None,
            tilt: None,
            unrest: None,
        }
    }
}

impl FallConfig {
    /// The names of the presets.
    pub fn presets() -> Vec<&'static str> {
        PRESETS.names()
    }

    /// The preset `default` or `rarefall`, or else the file at that path. What has a line break or
    /// opens with a brace is taken as the text itself.
    pub fn resolve(preset_or_path: impl AsRef<Path>) -> Result<Self> {
        let origin = PRESETS.resolve(preset_or_path.as_ref())?;
        let config: Self = PRESETS.settings(&origin)?;
        config.check().map_err(|error| origin.place(error))?;
        Ok(config)
    }

    /// Reads a chain's `[falls]` table, which extends the preset `default` unless it names another
    /// or has the key `rate`.
    pub(crate) fn of_chain<'de, D: serde::Deserializer<'de>>(
        table: D,
    ) -> std::result::Result<Option<Self>, D::Error> {
        let Some(mut table) = Option::<config::Settings>::deserialize(table)? else {
            return Ok(None);
        };
        // A table with `rate` is taken as complete, because saved models always have that key and
        // must not be extended again.
        if !["extends", "rate"].iter().any(|key| table.contains_key(*key)) {
            table.insert("extends".into(), "default".into());
        }
        PRESETS.extended(table.into()).map(Some).map_err(serde::de::Error::custom)
    }

    pub(crate) fn check(&self) -> Result<()> {
        check_range("rate", self.rate, 20.0..=1000.0)?;
        check_range("impact_span", self.impact_span, 0.0..=1.0)?;
        for (key, value, most) in [
            ("impact", self.impact, 100.0),
            ("swing", self.swing, 100.0),
            ("turn", self.turn, 180.0),
            ("tilt", self.tilt, 180.0),
            ("unrest", self.unrest, 100.0),
        ] {
            check_range(key, value.unwrap_or(0.0), 0.0..=most)?;
        }
        if self.impact.is_none() && self.swing.is_none() {
            return Err(Error::config("set impact or swing, or extend a preset"));
        }
        if self.label.is_empty() {
            return Err(Error::config("label is empty"));
        }
        Ok(())
    }
}
