//! A chain's extractors side by side, each on its own channels and span.

use std::collections::HashSet;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::extractor::{Extractor, Extractors, Input};
use crate::data::Channel;
use crate::signal::{Geometry, Selection, WindowBuffer};
use crate::support::config::{Component, check_range};
use crate::support::error::{Error, Result};
use crate::support::scratch::{Scratch, zeroed};
use crate::support::text::quoted;

const MOST_FEATURES: usize = 100_000;
/// The most samples, over all channels, that a window and its surroundings may hold.
const LARGEST_REACH: usize = 1 << 24;

/// One `[[features]]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FeatureSet {
    #[serde(flatten)]
    pub(crate) extractor: Component,
    /// Names or patterns; none means all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    channels: Vec<String>,
    /// Whether `channels` may match nothing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    optional: bool,
    /// Seconds to describe around the window's centre; unset means the window.
    span: Option<f64>,
    /// Seconds by which the span's centre lies after the window's.
    shift: Option<f64>,
}

impl FeatureSet {
    pub(crate) fn named(kind: &str) -> Self {
        Self {
            extractor: Component::named(kind),
            channels: Vec::new(),
            optional: false,
            span: None,
            shift: None,
        }
    }

    /// Where the span starts, counted from the window's start, and its length, in samples.
    fn extent(&self, window: Input<'_>) -> Result<(isize, usize)> {
        let longest = (LARGEST_REACH / window.channels.len()) as f64 / window.rate;
        let shift = self.shift.unwrap_or(0.0);
        check_range("shift", shift, -longest..=longest)?;
        let mut length = window.length;
        if let Some(span) = self.span {
            check_range("span", span, 0.5 / window.rate..=longest)?;
            length = ((span * window.rate).round() as usize).max(1);
        }
        let centred = (window.length as isize - length as isize).div_euclid(2);
        Ok((centred + (shift * window.rate).round() as isize, length))
    }

    /// The end of this set's feature names, which tells them from the same ones over another span.
    fn suffix(&self) -> String {
        let span = self.span.map_or(String::new(), |span| format!("@{span}s"));
        span + &self.shift.map_or(String::new(), |shift| format!("{shift:+}s"))
    }
}

/// An extractor, with the part of the signal that it reads and the part of a row that it writes.
struct PlacedExtractor {
    extractor: Box<dyn Extractor>,
    channels: Vec<usize>,
    /// Where its span starts, in samples from the window's start.
    offset: isize,
    /// The span's length in samples.
    length: usize,
    /// Where its features lie in a row.
    columns: Range<usize>,
}

/// All extractors of a chain, whose features make one row per window.
pub(crate) struct Bank {
    extractors: Vec<PlacedExtractor>,
    names: Vec<String>,
    geometry: Geometry,
}

#[derive(Default)]
pub(crate) struct BankScratch {
    /// One per extractor.
    extractors: Vec<Scratch>,
    /// One extractor's rows, before they are copied into their columns.
    part: Vec<f64>,
}

impl Bank {
    pub(crate) fn new(
        sets: &[FeatureSet],
        catalog: &Extractors,
        window: Input<'_>,
        hop: usize,
    ) -> Result<Self> {
        let geometry = Geometry { length: window.length, hop, before: 0, after: 0 };
        let mut bank = Self { extractors: Vec::new(), names: Vec::new(), geometry };
        for (index, set) in sets.iter().enumerate() {
            bank.add(set, catalog, window)
                .map_err(|error| error.at(format_args!("features[{index}]")))?;
        }
        bank.check(window.channels.len()).map_err(|error| error.at("features"))?;
        Ok(bank)
    }

    fn check(&self, channels: usize) -> Result<()> {
        if self.names.is_empty() {
            return Err(Error::config("there is no feature for these channels"));
        }
        let mut seen = HashSet::new();
        if let Some(name) = self.names.iter().find(|&name| !seen.insert(name)) {
            return Err(Error::config(format!("{} is computed twice", quoted(name))));
        }
        if self.geometry.reach().saturating_mul(channels) > LARGEST_REACH {
            return Err(Error::config(format!(
                "a window with its surroundings holds more than {LARGEST_REACH} values"
            )));
        }
        Ok(())
    }

    fn add(&mut self, set: &FeatureSet, catalog: &Extractors, window: Input<'_>) -> Result<()> {
        let blueprint = catalog.build(&mut set.extractor.clone())?;
        let selection = Selection { patterns: &set.channels, optional: set.optional };
        let channels = selection.among(window.channels).map_err(|error| error.at("channels"))?;
        if channels.is_empty() {
            return Ok(());
        }
        let selected: Vec<Channel> =
            channels.iter().map(|&at| window.channels[at].clone()).collect();
        let (offset, length) = set.extent(window)?;
        let (extractor, names) =
            blueprint.prepare(Input { channels: &selected, length, ..window })?;
        // An extractor of triads has no features if there is no triad. That is no error, so that
        // one preset fits any sensors.
        if names.is_empty() {
            return Ok(());
        }
        let columns = self.names.len()..self.names.len() + names.len();
        if columns.end > MOST_FEATURES {
            return Err(Error::config(format!("there are more than {MOST_FEATURES} features")));
        }
        let suffix = set.suffix();
        self.names.extend(names.into_iter().map(|name| name + &suffix));
        // The buffer must keep whatever any span reaches before or after the window.
        let beyond = offset + length as isize - window.length as isize;
        self.geometry.before = self.geometry.before.max((-offset).max(0) as usize);
        self.geometry.after = self.geometry.after.max(beyond.max(0) as usize);
        self.extractors.push(PlacedExtractor { extractor, channels, offset, length, columns });
        Ok(())
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    /// Makes a window wait for at least so many samples after its end.
    pub(crate) fn wait_at_least(&mut self, samples: usize) {
        self.geometry.after = self.geometry.after.max(samples);
    }

    pub(crate) fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// Fills `out` with a row for each of the buffer's `windows`.
    pub(crate) fn extract(
        &self,
        buffer: &WindowBuffer,
        windows: Range<usize>,
        out: &mut [f64],
        scratch: &mut BankScratch,
    ) -> Result<()> {
        scratch.extractors.resize_with(self.extractors.len(), Scratch::default);
        for (placed, own) in self.extractors.iter().zip(&mut scratch.extractors) {
            let view = buffer.view(windows.start, placed.offset, placed.length, &placed.channels);
            let width = placed.columns.len();
            let part = zeroed(&mut scratch.part, windows.len() * width);
            placed.extractor.extract(view, part, own)?;
            let rows = out.chunks_exact_mut(self.names.len());
            for (row, values) in rows.zip(part.chunks_exact(width)) {
                row[placed.columns.clone()].copy_from_slice(values);
            }
        }
        Ok(())
    }
}
