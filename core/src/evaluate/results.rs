//! What an evaluation gives.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::Serialize;

use super::Protocol;
use crate::data::{Events, Interval};
use crate::io::{TableWriter, write_events, write_file};
use crate::score::{ClassTable, Scores, Summary};
use crate::support::error::{Error, Result};

/// A measure over the repeats.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Repeats {
    /// How many there were.
    pub count: usize,
    /// The mean of each measure.
    pub mean: Summary,
    /// Its sample standard deviation; undefined for one repeat.
    pub sd: Summary,
}

/// One chain under one protocol and at most one disturbance.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Variant {
    /// The chain's preset or file.
    pub chain: String,
    /// The protocol.
    pub protocol: Protocol,
    /// The sensors that it was limited to, if any.
    pub sensors: Option<Vec<String>>,
    /// The largest rotation of the test data's sensors, in degrees.
    pub rotation: Option<f64>,
    /// The share of time for which each was missing.
    pub dropout: Option<f64>,
    /// How many models each repeat trained.
    pub folds: usize,
    /// The pooled measures over the repeats.
    pub repeats: Repeats,
    /// The first repeat's measures for each subject.
    pub subjects: BTreeMap<String, Summary>,
}

/// One test recording's truth, as it was scored, and what was predicted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// The recording's name.
    pub name: String,
    /// Who wore the sensors.
    pub subject: String,
    /// The time that it covers.
    pub span: Interval,
    /// With the chain's label mapping applied, and other activities as Null.
    pub truth: Events,
    /// One row a decision, with scores.
    pub prediction: Events,
}

/// The outcome of [`evaluate`](super::evaluate). All but `variants` is about the first variant's
/// first repeat.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// The protocol.
    pub protocol: Protocol,
    /// How many models were trained.
    pub folds: usize,
    /// The scores, pooled over all test recordings.
    #[serde(flatten)]
    pub scores: Scores,
    /// Where the chain names other activities: for each true activity, the share of its time that
    /// went to each class. Null is the empty label. This is Reiss's Table V.
    pub recognized_as: Option<ClassTable<f64>>,
    /// Every chain under every protocol and disturbance.
    pub variants: Vec<Variant>,
    /// For each test recording.
    #[serde(skip)]
    pub predictions: Vec<Prediction>,
}

impl Evaluation {
    /// The JSON form: that of the scores, with this struct's other keys beside theirs.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("all keys are text")
    }

    /// Writes each test recording's truth and prediction into `folder`, with a `list.csv` that
    /// [`read_cases`](crate::io::read_cases) takes.
    pub fn write_predictions(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        fs::create_dir_all(folder).map_err(|cause| Error::io(folder, &cause))?;
        let names =
            |at: usize| ["truth", "prediction"].map(|kind| format!("{:04}.{kind}.csv", at + 1));
        for (at, Prediction { truth, prediction, .. }) in self.predictions.iter().enumerate() {
            for (name, events) in names(at).iter().zip([truth, prediction]) {
                write_file(&folder.join(name), |out| write_events(out, events))?;
            }
        }
        write_file(&folder.join("list.csv"), |out| {
            let mut table = TableWriter::new(out);
            table.text_row(["start", "end", "name", "subject", "truth", "prediction"])?;
            for (at, Prediction { name, subject, span, .. }) in self.predictions.iter().enumerate()
            {
                [span.start, span.end].into_iter().try_for_each(|time| table.time(time))?;
                table.text_row([name, subject].into_iter().chain(&names(at)))?;
            }
            table.flush()
        })
    }
}
