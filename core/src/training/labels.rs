//! Renaming and ignoring labels.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Deserializer, Serialize};

use crate::data::{
    Cover, Entry, Events, Unlabelled, canonical_label, is_missing_label, is_same_label,
};
use crate::support::error::Result;
use crate::support::job::Task;
use crate::support::text::{agreeing, listed};

/// The `[labels]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct LabelsConfig {
    pub(crate) unlabelled: Unlabelled,
    /// Labels, as the files have them, whose time is left out of training and scoring.
    ignore: Vec<String>,
    /// New names for labels; the empty one is Null.
    #[serde(deserialize_with = "with_canonical_names")]
    map: BTreeMap<String, String>,
}

/// New names must be spelt as events will spell them, because they become a model's classes.
fn with_canonical_names<'de, D: Deserializer<'de>>(
    input: D,
) -> std::result::Result<BTreeMap<String, String>, D::Error> {
    let mut map = BTreeMap::<String, String>::deserialize(input)?;
    map.values_mut().for_each(|name| *name = canonical_label(name).into());
    Ok(map)
}

impl LabelsConfig {
    /// What `label` becomes; `None` if it is ignored.
    pub(crate) fn rename<'a>(&'a self, label: &'a str) -> Option<&'a str> {
        let is_ignored = self.ignore.iter().any(|ignored| is_same_label(ignored, label));
        let respelt = || self.map.iter().find(|(old, _)| is_same_label(old, label));
        let renaming = self.map.get_key_value(label).or_else(respelt);
        (!is_ignored).then(|| renaming.map_or(label, |(_, new)| new))
    }

    /// What uncovered time means in the result of [`Self::apply`].
    pub(crate) fn uncovered(&self) -> Unlabelled {
        if self.ignore.is_empty() { self.unlabelled } else { Unlabelled::Ignore }
    }

    /// The truth of `entry`, renamed and without the ignored labels.
    pub(crate) fn apply<'a>(&self, entry: &'a Entry) -> Result<Cow<'a, Events>> {
        let truth = entry.whole_truth()?;
        if self.ignore.is_empty() && self.map.is_empty() {
            return Ok(truth);
        }
        let mut events = Events::new();
        for (interval, label) in truth.iter() {
            if let Some(label) = self.rename(label) {
                events.push(interval.start, interval.end, label)?;
            }
        }
        // Ignored labels leave uncovered time, so Null must now be stated.
        if let Some(span) = entry.whole_span()
            && self.uncovered() != self.unlabelled
        {
            // A missing label such as NaN can be ignored by its name, like any other.
            let ignored_missing = truth.missing().filter(|(_, label)| self.rename(label).is_none());
            let labelled = truth.iter().chain(ignored_missing).map(|(interval, _)| interval);
            let labelled = Cover::new(labelled.collect());
            let Cover(unlabelled) = labelled.rest_of(span);
            for interval in unlabelled {
                events.push(interval.start, interval.end, "")?;
            }
        }
        Ok(Cow::Owned(events))
    }

    /// Warns of the labels that are named here but are not `present`, which are probably misspelt.
    /// `owner` is what the message calls the configuration.
    pub(crate) fn warn_of_unused(&self, present: &BTreeSet<&str>, owner: &str, task: Task<'_>) {
        let named = self.ignore.iter().chain(self.map.keys());
        let is_used =
            |label: &str| present.contains(&*canonical_label(label)) || is_missing_label(label);
        let unused: Vec<&String> = named.filter(|label| !is_used(label)).collect();
        if !unused.is_empty() {
            let labels = agreeing(unused.len(), "label", "labels");
            let unused = listed(unused);
            task.warn(format!("the {owner} names the {labels} {unused}, which no recording has"));
        }
    }
}
