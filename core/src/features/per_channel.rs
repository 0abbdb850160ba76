//! The shared part of the extractors that describe each channel on its own.

use pulp::Simd;
use serde::Serialize;

use super::extractor::{Extractor, Input};
use super::vectorised::{Kernel, Vectorised};
use crate::signal::Windows;
use crate::support::error::{Error, Result};

pub(super) trait ChannelFeatures: Send + Sync + 'static {
    type Buffers: Default + Send + 'static;

    /// Writes the features of one channel of one window. Mark it `#[inline(always)]`, so that it
    /// is compiled for each kind of processor.
    fn describe(&self, samples: &[f64], out: &mut [f64], buffers: &mut Self::Buffers);
}

struct PerChannel<T> {
    features: T,
    /// Features per channel.
    width: usize,
}

/// The extractor that applies `features` to each channel, with names `CHANNEL.SUFFIX`.
pub(super) fn per_channel(
    features: impl ChannelFeatures,
    suffixes: &[String],
    input: Input<'_>,
) -> Result<(Box<dyn Extractor>, Vec<String>)> {
    let names = channel_names(suffixes, input)?;
    Ok((Box::new(Vectorised(PerChannel { features, width: suffixes.len() })), names))
}

/// `CHANNEL.SUFFIX` for each channel and suffix.
pub(super) fn channel_names(suffixes: &[String], input: Input<'_>) -> Result<Vec<String>> {
    if suffixes.is_empty() {
        return Err(Error::config("measures is empty"));
    }
    let mut names = Vec::new();
    for channel in input.channels {
        names.extend(suffixes.iter().map(|suffix| format!("{}.{suffix}", channel.name)));
    }
    Ok(names)
}

/// The measures as a configuration spells them.
pub(super) fn measure_names(measures: &[impl Serialize]) -> Vec<String> {
    let name = |measure| Some(serde_json::to_value(measure).ok()?.as_str()?.to_owned());
    measures.iter().filter_map(name).collect()
}

impl<T: ChannelFeatures> Kernel for PerChannel<T> {
    type Buffers = T::Buffers;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, windows: Windows<'_>, out: &mut [f64], buffers: &mut T::Buffers) {
        let channels = windows.channels.len();
        for window in 0..out.len() / (self.width * channels) {
            for channel in 0..channels {
                let out = &mut out[(window * channels + channel) * self.width..][..self.width];
                self.features.describe(windows.get(window, channel), out, buffers);
            }
        }
    }
}
