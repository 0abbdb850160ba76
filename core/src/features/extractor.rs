//! What every extractor implements, whether built in or a plugin.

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
    /// Samples per window.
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
    /// Fills `out` with one row of features per window.
    fn extract(&self, windows: Windows<'_>, out: &mut [f64], scratch: &mut Scratch) -> Result<()>;
}

pub(crate) type Extractors = Catalog<dyn Blueprint>;
