//! What is reported about a sensor.

use std::sync::Arc;

use serde::Serialize;

use crate::data::Interval;

/// What can be wrong with a sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FaultKind {
    /// It repeats one value.
    Stuck,
    /// Its peaks are cut flat.
    Clipped,
    /// It gives no values.
    Missing,
    /// It lies stiller than a person can.
    NotWorn,
    /// An accelerometer reads exactly 0 on all axes, which stands for missing data.
    Zeros,
    /// Its samples come at a far lower rate than they should.
    Slow,
}

impl FaultKind {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stuck => "stuck",
            Self::Clipped => "clipped",
            Self::Missing => "missing",
            Self::NotWorn => "not_worn",
            Self::Zeros => "zeros",
            Self::Slow => "slow",
        }
    }

    /// Its name in a sentence.
    pub(crate) fn words(self) -> String {
        self.name().replace('_', " ")
    }
}

/// A stretch in which a triad or channel cannot be trusted.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub kind: FaultKind,
    /// The triad's or channel's name.
    #[serde(serialize_with = "as_text")]
    pub source: Arc<str>,
    /// When; for one that goes on, up to now.
    #[serde(flatten)]
    pub interval: Interval,
    /// Whether it has not ended yet.
    #[serde(skip)]
    pub ongoing: bool,
}

fn as_text<S: serde::Serializer>(text: &str, out: S) -> std::result::Result<S::Ok, S::Error> {
    out.serialize_str(text)
}
