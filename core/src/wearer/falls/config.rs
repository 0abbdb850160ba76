//! What counts as a fall.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::support::config::{Presets, check_range};
use crate::support::error::{Error, Result};
use crate::wearer::direction::Direction;

const PRESETS: Presets = Presets(&[
    ("default", include_str!("../presets/default.toml")),
    ("rarefall", include_str!("../presets/rarefall.toml")),
]);

/// What a chain's `[falls]` table extends if it is to have no conditions but its own.
const NO_PRESET: &str = "none";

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

    /// Lays a chain's `[falls]` table over the preset that it extends, which is `default` unless it
    /// names another. Gives a warning if the table can be read in two ways.
    pub(crate) fn extend_preset(table: &mut Value) -> Result<Option<String>> {
        let Some(keys) = table.as_object_mut() else { return Ok(None) };
        let mut warning = None;
        let has = |key: &&str| keys.contains_key(*key);
        // The first release printed every key that is set, and nothing to say so.
        let is_spelt_out =
            ["label", "rate", "impact_span"].iter().all(has) && ["impact", "swing"].iter().any(has);
        match keys.get("extends") {
            Some(base) if base == NO_PRESET => drop(keys.shift_remove("extends")),
            Some(_) => {}
            None if !is_spelt_out => drop(keys.insert("extends".into(), "default".into())),
            None if ["impact", "turn", "tilt", "unrest"].iter().all(has) => {}
            None => {
                warning = Some(format!(
                    "falls: this table looks complete, so it has none of the default preset's other \
                     conditions; add extends = \"default\" for those, or extends = \"{NO_PRESET}\""
                ));
            }
        }
        *table = PRESETS.document(table.take())?;
        Ok(warning)
    }

    /// Makes a chain's spelt-out `[falls]` table say that it extends no preset.
    pub(crate) fn mark_as_complete(table: &mut Value) {
        if let Some(keys) = table.as_object_mut() {
            keys.shift_insert(0, "extends".into(), NO_PRESET.into());
        }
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
