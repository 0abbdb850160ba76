//! Numbers that describe a window.
//!
//! To add an extractor, write a module with its settings, implement [`Blueprint`] for them, and
//! name it in [`built_ins`].

mod autocorrelation;
mod bank;
mod correlation;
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
pub(crate) use separation::{most_telling, separation};
pub(crate) use transform::{Standardizer, Transform, TransformConfig};

use crate::data::Channel;
use crate::signal::Windows;
use crate::support::config::Catalog;
use crate::support::error::{Error, Result};
use crate::support::scratch::Scratch;

/// The windows that an extractor will see.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Input<'a> {
    pub(crate) channels: &'a [Channel],
    pub(crate) rate: f64,
    /// Samples a window.
    pub(crate) length: usize,
}

impl Input<'_> {
    /// Fails unless windows have at least `least` samples.
    pub(crate) fn require_length(&self, least: usize) -> Result<()> {
        if self.length >= least {
            return Ok(());
        }
        Err(Error::config(format!(
            "these features need {least} samples, but the window has {} at {} Hz",
            self.length, self.rate
        )))
    }
}

/// An extractor's settings, before the channels and the rate are known.
pub(crate) trait Blueprint: Send + Sync {
    /// The extractor for `input`, with the names of its features.
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)>;
}

/// Computes features. A window's features depend on nothing but that window, and are finite.
pub(crate) trait Extractor: Send + Sync {
    /// Fills `out` with one row of features a window.
    fn extract(&self, windows: Windows<'_>, out: &mut [f64], scratch: &mut Scratch) -> Result<()>;
}

pub(crate) type Extractors = Catalog<dyn Blueprint>;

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
