//! Numbers that describe a window.
//!
//! To add an extractor, write a module with its settings, implement [`Blueprint`] for them, and
//! name it in [`built_ins`].

mod autocorrelation;
mod bank;
mod correlation;
mod extractor;
mod heart_rate;
mod moments;
mod order;
mod orientation;
mod per_channel;
mod pieces;
mod ranking;
mod separation;
mod spectrum;
mod transform;
mod trend;
mod vectorised;

use std::sync::Arc;

pub(crate) use bank::{Bank, BankScratch, FeatureSet};
pub(crate) use extractor::{Blueprint, Extractor, Extractors, Input};
pub(crate) use separation::{most_telling, separation};
pub(crate) use transform::{Standardizer, Transform, TransformConfig};

use crate::support::error::Result;

pub(crate) fn built_ins() -> Extractors {
    fn shared(settings: impl Blueprint + 'static) -> Result<Arc<dyn Blueprint>> {
        Ok(Arc::new(settings))
    }
    let mut catalog =
        Extractors::new("extractor", &["kind", "channels", "optional", "span", "shift"]);
    catalog.add::<autocorrelation::Autocorrelation>("autocorrelation", shared);
    catalog.add::<correlation::Correlation>("correlation", shared);
    catalog.add::<heart_rate::HeartRate>("heart_rate", shared);
    catalog.add::<moments::Moments>("moments", shared);
    catalog.add::<order::Order>("order", shared);
    catalog.add::<orientation::Orientation>("orientation", shared);
    catalog.add::<pieces::Pieces>("pieces", shared);
    catalog.add::<spectrum::Spectrum>("spectrum", shared);
    catalog.add::<trend::Trend>("trend", shared);
    catalog
}
