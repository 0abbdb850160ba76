//! HAPT: a phone on the waist, with one accelerometer file and one gyroscope file per run.

use std::path::Path;

use super::layout::{DatasetLayout, ImportedRun, RunId, name_between};
use super::number_file::{NumberFile, label_of, triad};
use crate::data::{Events, Recording, Time};
use crate::support::error::{Error, Result};
use crate::support::text::counted;

pub(super) const LAYOUT: DatasetLayout =
    DatasetLayout { example: "RawData/acc_exp01_user01.txt", lists: &["dataset"], identify, read };

const RATE: f64 = 50.0;
const ACTIVITIES: [(u32, &str); 12] = [
    (1, "walk"),
    (2, "upstairs"),
    (3, "downstairs"),
    (4, "sit"),
    (5, "stand"),
    (6, "lie"),
    (7, "stand_to_sit"),
    (8, "sit_to_stand"),
    (9, "sit_to_lie"),
    (10, "lie_to_sit"),
    (11, "stand_to_lie"),
    (12, "lie_to_stand"),
];

/// The numbers in a file's name, as they are written.
#[derive(Default)]
struct FileNumbers<'a> {
    experiment: &'a str,
    user: &'a str,
}

fn numbers_in(path: &Path) -> Option<FileNumbers<'_>> {
    let (experiment, user) = name_between(path, "acc_exp", ".txt")?.split_once("_user")?;
    let are_numbers = experiment.parse::<u16>().is_ok() && user.parse::<u16>().is_ok();
    are_numbers.then_some(FileNumbers { experiment, user })
}

fn identify(path: &Path) -> Option<RunId> {
    let FileNumbers { experiment, user } = numbers_in(path)?;
    Some(RunId { subject: format!("s{user}"), run: format!("run{experiment}") })
}

fn read(path: &Path) -> Result<ImportedRun> {
    let FileNumbers { experiment, user } = numbers_in(path).unwrap_or_default();
    let gyro_path = path.with_file_name(format!("gyro_exp{experiment}_user{user}.txt"));
    let labels_path = path.with_file_name("labels.txt");
    let acc = NumberFile::read(path, 3)?;
    let gyro = NumberFile::read(&gyro_path, 3)?;
    let labels = NumberFile::read(&labels_path, 5)?;
    if gyro.rows().len() != acc.rows().len() {
        let cause = format!(
            "it has {}, and its accelerometer's file {}",
            counted(gyro.rows().len(), "row"),
            acc.rows().len()
        );
        return Err(Error::data(cause).at(gyro_path.display()));
    }
    let events = events_of(experiment, &labels)?;
    let recording = side_by_side(&acc, &gyro).map_err(|error| error.at(path.display()))?;
    Ok(ImportedRun { recording, tracks: vec![events] })
}

fn side_by_side(acc: &NumberFile<'_>, gyro: &NumberFile<'_>) -> Result<Recording> {
    let triads = [triad(1, "torso_acc", Some("g")), triad(1, "torso_gyro", Some("rad/s"))];
    let channels = triads.into_iter().flatten().map(|column| column.channel).collect();
    let mut samples = Vec::new();
    for (acc_row, gyro_row) in acc.rows().zip(gyro.rows()) {
        samples.extend_from_slice(acc_row);
        samples.extend_from_slice(gyro_row);
    }
    Recording::at_rate(channels, Time::ZERO, RATE, samples)
}

/// One experiment's events, from the file that has those of all.
fn events_of(experiment: &str, labels: &NumberFile<'_>) -> Result<Events> {
    let mut events = Events::new();
    for (index, row) in labels.rows().enumerate() {
        if experiment.parse() == Ok(row[0]) {
            add_event(row, &mut events).map_err(|error| labels.at_row(index, error))?;
        }
    }
    Ok(events)
}

/// `row` has the experiment, the user, the activity, the first sample and the last sample.
fn add_event(row: &[f64], events: &mut Events) -> Result<()> {
    // Samples count from 1, and the last one is included.
    let start = Time::from_seconds((row[3] - 1.0) / RATE)?;
    let end = Time::from_seconds(row[4] / RATE)?;
    events.push(start, end, label_of(row[2], &ACTIVITIES)?)
}
