//! A plugin's parameters: as it declares them, as users write them, and as it gets them.

use actrec_plugin_sdk::abi;
use serde_json::Value;

use super::error::plugin_error;
use super::raw::text;
use crate::registry::{ParameterInfo, PluginInfo};
use crate::support::config::{Settings, check_range};
use crate::support::error::{Error, Result};
use crate::support::text::{quoted, unknown};

/// Keys that a plugin's table has besides its parameters.
const RESERVED: [&str; 6] = ["kind", "version", "channels", "optional", "span", "shift"];

impl ParameterInfo {
    /// # Safety
    /// Its texts are null or end in a zero byte.
    pub(super) unsafe fn read(raw: &abi::Parameter) -> Result<Self> {
        // SAFETY: the caller's promise.
        let (name, meaning) = unsafe {
            (text(raw.name, "a parameter's name")?, text(raw.meaning, "a parameter's meaning")?)
        };
        let place = format!("parameter {}", quoted(&name));
        let is_plain = |byte: u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_');
        if !name.bytes().all(is_plain) || RESERVED.contains(&name.as_str()) {
            return Err(plugin_error("its name is reserved, or is not of a-z, 0-9 and _").at(place));
        }
        let range = Some([raw.minimum, raw.maximum]);
        let number = raw.default_value;
        let (kind, range, choices, default) = match raw.kind {
            abi::REAL => ("real", range, Vec::new(), Value::from(number)),
            abi::INTEGER => ("integer", range, Vec::new(), Value::from(number as i64)),
            abi::BOOLEAN => ("boolean", None, Vec::new(), Value::from(number != 0.0)),
            abi::CHOICE => {
                // SAFETY: the caller's promise.
                let choices = unsafe { text(raw.choices, "its list of choices") }
                    .map_err(|error| error.at(&place))?;
                let choices: Vec<String> =
                    choices.split(',').map(|choice| choice.trim().into()).collect();
                let default = choices.get(number as usize).cloned().into();
                ("choice", None, choices, default)
            }
            other => return Err(plugin_error(format!("its kind {other} is unknown")).at(place)),
        };
        let parameter = Self { name, kind, meaning, default, range, choices };
        // Reading the default back catches one that is out of range, a fraction, or no choice.
        match parameter.number(&parameter.default) {
            Ok(read_back) if read_back == number => Ok(parameter),
            _ => {
                Err(plugin_error(format!("its default {number} is not among its values")).at(place))
            }
        }
    }

    /// What the plugin gets for `value`.
    fn number(&self, value: &Value) -> Result<f64> {
        let number = match (self.kind, value) {
            ("real", _) => value.as_f64(),
            ("integer", _) => value.as_f64().filter(|number| number.fract() == 0.0),
            ("boolean", &Value::Bool(on)) => Some(f64::from(u8::from(on))),
            ("choice", Value::String(choice)) => {
                let position = self.choices.iter().position(|known| known == choice);
                let absent =
                    || Error::config(unknown("value", choice, &self.choices)).at(&self.name);
                Some(position.ok_or_else(absent)? as f64)
            }
            _ => None,
        };
        let number = number.ok_or_else(|| {
            Error::config(format!("{} is {value}, which is no {}", self.name, self.kind))
        })?;
        if let Some([low, high]) = self.range {
            check_range(&self.name, number, low..=high)?;
        }
        Ok(number)
    }
}

impl PluginInfo {
    /// The parameters' values for the plugin, and the settings spelt out, with its version.
    pub(super) fn resolve(&self, settings: &Settings) -> Result<(Vec<f64>, Settings)> {
        let version = self.check_version(settings)?;
        let names = || self.parameters.iter().map(|parameter| parameter.name.as_str());
        if let Some(key) =
            settings.keys().find(|&key| key != "version" && !names().any(|name| name == key))
        {
            return Err(Error::config(unknown("key", key, names().chain(RESERVED))).at(key));
        }
        let mut spelt_out = Settings::new();
        spelt_out.insert("version".into(), version.into());
        let mut numbers = Vec::new();
        for parameter in &self.parameters {
            let value = settings.get(&parameter.name).unwrap_or(&parameter.default);
            numbers.push(parameter.number(value)?);
            spelt_out.insert(parameter.name.clone(), value.clone());
        }
        Ok((numbers, spelt_out))
    }

    /// The version that `settings` ask for, or else the plugin's own. Only the major number, before
    /// the first dot, must agree.
    fn check_version(&self, settings: &Settings) -> Result<String> {
        let wanted = match settings.get("version") {
            None => return Ok(self.version.clone()),
            Some(Value::String(text)) => text.clone(),
            Some(other) => other.to_string(),
        };
        if wanted.split('.').next() == self.version.split('.').next() {
            return Ok(wanted);
        }
        Err(plugin_error(format!(
            "the plugin {} is needed in version {}, but {} has version {}",
            quoted(&self.id),
            quoted(&wanted),
            self.file,
            quoted(&self.version)
        )))
    }
}
