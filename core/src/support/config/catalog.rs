//! Interchangeable parts, chosen by name.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::document::from_value;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::text::{quoted, unknown};

/// A part's own keys.
pub(crate) type Settings = serde_json::Map<String, Value>;

/// A part as a configuration names it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Component {
    pub(crate) kind: String,
    #[serde(flatten)]
    pub(crate) settings: Settings,
}

impl Component {
    /// The part `kind` with its default settings.
    pub(crate) fn named(kind: &str) -> Self {
        Self { kind: kind.into(), settings: Settings::new() }
    }
}

/// A part with all its settings spelt out, so that a stored model never depends on defaults.
pub(crate) struct Built<T: ?Sized> {
    pub(crate) part: Arc<T>,
    pub(crate) settings: Settings,
}

impl<T: ?Sized> Built<T> {
    pub(crate) fn new<S: Serialize>(
        settings: S,
        part: impl FnOnce(S) -> Result<Arc<T>>,
    ) -> Result<Self> {
        let Ok(Value::Object(spelt_out)) = serde_json::to_value(&settings) else {
            return Err(Error::config("the settings are not a table"));
        };
        Ok(Self { part: part(settings)?, settings: spelt_out })
    }
}

type Maker<T> = Arc<dyn Fn(&Settings, &Catalog<T>) -> Result<Built<T>> + Send + Sync>;

/// The parts of one trait, built-ins and plugins alike.
pub(crate) struct Catalog<T: ?Sized> {
    noun: &'static str,
    /// Keys that stand beside a part's own in its table.
    shared_keys: &'static [&'static str],
    makers: BTreeMap<String, Maker<T>>,
    /// The folders in which plugins were looked for.
    searched: String,
}

impl<T: ?Sized> Clone for Catalog<T> {
    fn clone(&self) -> Self {
        Self { makers: self.makers.clone(), searched: self.searched.clone(), ..*self }
    }
}

impl<T: ?Sized + 'static> Catalog<T> {
    pub(crate) fn new(noun: &'static str, shared_keys: &'static [&'static str]) -> Self {
        Self { noun, shared_keys, makers: BTreeMap::new(), searched: "no folder".into() }
    }

    /// Adds a part that `make` builds from its typed settings.
    pub(crate) fn add<S: Serialize + DeserializeOwned + 'static>(
        &mut self,
        kind: &str,
        make: fn(S) -> Result<Arc<T>>,
    ) {
        self.add_with(kind, move |settings, catalog| Built::new(catalog.typed(settings)?, make));
    }

    /// Adds a part that reads its own settings, and may be made of other parts.
    pub(crate) fn add_with(
        &mut self,
        kind: &str,
        make: impl Fn(&Settings, &Self) -> Result<Built<T>> + Send + Sync + 'static,
    ) {
        self.makers.insert(kind.into(), Arc::new(make));
    }

    pub(crate) fn typed<S: DeserializeOwned>(&self, settings: &Settings) -> Result<S> {
        from_value(Value::Object(settings.clone()), self.shared_keys)
    }

    pub(crate) fn kinds(&self) -> impl Iterator<Item = &str> {
        self.makers.keys().map(String::as_str)
    }

    pub(crate) fn set_searched(&mut self, folders: &str) {
        folders.clone_into(&mut self.searched);
    }

    fn absent(&self, component: &Component) -> Error {
        let Self { noun, searched, .. } = self;
        // Only plugins have a version, and a model always states it.
        let Some(version) = component.settings.get("version") else {
            let problem = unknown(noun, &component.kind, self.kinds());
            return Error::config(format!("{problem} (plugins were looked for in {searched})"))
                .at("kind");
        };
        let id = quoted(&component.kind);
        let problem =
            format!("the plugin {id} is needed in version {version}, and is not in {searched}");
        Error::new(ErrorKind::Plugin, problem)
    }

    /// Builds the part, and spells out `component`'s settings.
    pub(crate) fn build(&self, component: &mut Component) -> Result<Arc<T>> {
        let make = self.makers.get(&component.kind).ok_or_else(|| self.absent(component))?;
        let built = make(&component.settings, self)?;
        component.settings = built.settings;
        Ok(built.part)
    }
}
