//! The facts about a model.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::chain::Model;
use crate::data::{Channel, Time, triads};
use crate::support::config::without_nulls;
use crate::support::error::Result;
use crate::support::matrix::sums::ratio;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ModelFacts {
    pub(crate) classifier: String,
    pub(crate) classes: Vec<String>,
    pub(crate) rate_hz: f64,
    pub(crate) channels: Vec<Channel>,
    pub(crate) window: Time,
    pub(crate) hop: Time,
    pub(crate) latency: Time,
    /// All of them, the most useful first.
    pub(crate) features: Vec<Share>,
    pub(crate) sensors: Vec<Share>,
    chain: serde_json::Value,
}

/// A feature's or a sensor's share of the model's total usefulness.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Share {
    pub(crate) name: String,
    pub(crate) usefulness: f64,
}

impl ModelFacts {
    pub(super) fn of(model: &Model) -> Result<Self> {
        let (chain, channels) = (model.chain().config, model.channels());
        let features = ranked(model.usefulness());
        let triads = triads(channels);
        let sensors = triads
            .iter()
            .map(|triad| if triad.sensor().is_empty() { &triad.name } else { triad.sensor() });
        // A feature's name starts with its channel's, and that with its sensor's if it has one.
        let mut owners: Vec<&str> = sensors.collect();
        // The longest first, so that `left_arm_acc_x` goes to `left_arm` and not to `left`.
        owners.sort_by_key(|sensor| std::cmp::Reverse(sensor.len()));
        owners.extend(channels.iter().map(|channel| channel.name.as_str()));
        let mut by_sensor = BTreeMap::new();
        for feature in &features {
            let owns = |owner: &&&str| {
                feature.name.strip_prefix(**owner).is_some_and(|rest| rest.starts_with(['_', '.']))
            };
            *by_sensor.entry(owners.iter().find(owns).map_or("", |owner| owner)).or_default() +=
                feature.usefulness;
        }
        let (window, hop) = model.window_and_hop();
        Ok(Self {
            classifier: chain.classifier.kind.clone(),
            classes: model.classes().to_vec(),
            rate_hz: model.rate(),
            channels: channels.to_vec(),
            window,
            hop,
            latency: model.latency(),
            sensors: ranked(by_sensor.into_iter()),
            features,
            chain: without_nulls(&chain)?,
        })
    }
}

fn ranked<'a>(amounts: impl Iterator<Item = (&'a str, f64)>) -> Vec<Share> {
    let mut shares: Vec<Share> =
        amounts.map(|(name, usefulness)| Share { name: name.into(), usefulness }).collect();
    let total = shares.iter().map(|share| share.usefulness).sum();
    shares.iter_mut().for_each(|share| share.usefulness = ratio(share.usefulness, total));
    shares.sort_by(|a, b| b.usefulness.total_cmp(&a.usefulness));
    shares
}
