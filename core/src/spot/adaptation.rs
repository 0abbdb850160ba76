//! What the caller knows about the rate of events.

use std::str::FromStr;

use serde::Serialize;

use super::thresholds::Limits;
use crate::data::is_same_label;
use crate::support::error::{Error, Result};
use crate::support::text::{quoted, unknown};

/// A rate or a band of rates, in events per second, for one label or for all.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ExpectedRate {
    label: Option<String>,
    band: [f64; 2],
}

/// Parses `HZ` or `LOW..HIGH`, after an optional `LABEL=`. A number may end in `/min` or `/h`.
impl FromStr for ExpectedRate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // A label may itself contain `=`, and a rate cannot.
        let (label, rates) = match text.rsplit_once('=') {
            Some((label, rates)) => (Some(label.into()), rates),
            None => (None, text),
        };
        let with_unit = |(unit, seconds)| Some((rates.strip_suffix(unit)?, seconds));
        let units = [("/h", 3600.0), ("/min", 60.0)];
        let (rates, unit_seconds) = units.into_iter().find_map(with_unit).unwrap_or((rates, 1.0));
        let (low, high) = rates.split_once("..").unwrap_or((rates, rates));
        // What is no number becomes NaN, which fails every comparison below.
        let in_hertz = |rate: &str| rate.trim().parse().unwrap_or(f64::NAN) / unit_seconds;
        let [low, high] = [low, high].map(in_hertz);
        if 1e-12 < low && low <= high && high < 1e12 {
            return Ok(Self { label, band: [low, high] });
        }
        Err(Error::argument(format!(
            "the expected rate {} is not a positive number of hertz, or a rising band such as 1..30/h",
            quoted(text)
        )))
    }
}

/// How thresholds follow the rate of events. A label without an [`ExpectedRate`] has that of
/// training.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub enum Adaptation {
    /// They stay as trained.
    #[default]
    None,
    /// Candidates are kept until the recording ends, and the expected number of the nearest
    /// reported.
    Offline(Vec<ExpectedRate>),
    /// A controller moves them as the recording runs, within the bounds from training.
    Online(Vec<ExpectedRate>),
}

/// The kinds of [`Adaptation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AdaptationMode {
    /// [`Adaptation::None`].
    None,
    /// [`Adaptation::Offline`].
    Offline,
    /// [`Adaptation::Online`].
    Online,
}

/// What a user has said about adaptation, in any language. The mode may be left open.
#[derive(Clone, Debug, Default)]
pub struct AdaptationRequest {
    /// `None` lets the rates and the state decide.
    pub mode: Option<AdaptationMode>,
    /// The rates to expect.
    pub rates: Vec<ExpectedRate>,
    /// Whether the online controller's state is to be kept in a file.
    pub has_state: bool,
}

impl AdaptationRequest {
    /// For a whole recording, where rates alone adapt offline.
    pub fn for_recording(self) -> Result<Adaptation> {
        self.resolve(AdaptationMode::Offline)
    }

    /// For rows that may never end, where rates alone adapt online.
    pub fn for_live_rows(self) -> Result<Adaptation> {
        self.resolve(AdaptationMode::Online)
    }

    fn resolve(self, mode_for_rates: AdaptationMode) -> Result<Adaptation> {
        let implied_mode = if self.has_state {
            AdaptationMode::Online
        } else if self.rates.is_empty() {
            AdaptationMode::None
        } else {
            mode_for_rates
        };
        let mode = self.mode.unwrap_or(implied_mode);
        if self.has_state && mode != AdaptationMode::Online {
            return Err(Error::argument("--state belongs to --adapt online"));
        }
        if !self.rates.is_empty() && mode == AdaptationMode::None {
            return Err(Error::argument(
                "expected rates need a mode that adapts: offline or online",
            ));
        }
        Ok(match mode {
            AdaptationMode::None => Adaptation::None,
            AdaptationMode::Offline => Adaptation::Offline(self.rates),
            AdaptationMode::Online => Adaptation::Online(self.rates),
        })
    }
}

/// Each label's lowest and highest expected rate: the last one given for it, else the last one
/// given for all labels, else its rate in training.
pub(super) fn bands(
    rates: &[ExpectedRate],
    labels: &[String],
    limits: &[Limits],
) -> Result<Vec<[f64; 2]>> {
    let of_all = rates.iter().rev().find(|rate| rate.label.is_none()).map(|rate| rate.band);
    let mut bands: Vec<[f64; 2]> =
        limits.iter().map(|limits| of_all.unwrap_or([limits.event_rate_hz; 2])).collect();
    for ExpectedRate { label, band } in rates {
        let Some(label) = label else { continue };
        let position = labels.iter().position(|known| is_same_label(known, label));
        let position = position.ok_or_else(|| Error::argument(unknown("label", label, labels)))?;
        bands[position] = *band;
    }
    Ok(bands)
}

/// How many detections to report in `seconds`: as near to `unadapted` as the band allows.
pub(super) fn expected_count(unadapted: usize, band: [f64; 2], seconds: f64) -> usize {
    let [fewest, most] = band.map(|rate| (rate * seconds).round() as usize);
    unadapted.clamp(fewest, most)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_are_positive_and_bands_rise() {
        let parsed = |text: &str| text.parse::<ExpectedRate>().ok();
        assert_eq!(parsed("0.5"), Some(ExpectedRate { label: None, band: [0.5; 2] }));
        assert_eq!(
            parsed("a=b=36..72/h"),
            Some(ExpectedRate { label: Some("a=b".into()), band: [0.01, 0.02] })
        );
        assert!(
            ["0", "-1", "nan", "inf", "2..1", "", "often"]
                .into_iter()
                .all(|text| parsed(text).is_none())
        );
    }
}
