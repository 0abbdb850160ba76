//! HAPT: a phone on the waist, with an accelerometer's and a gyroscope's file for each run.

use std::path::Path;

use super::matrix::{Matrix, name_of, triad};
use super::{Layout, name_between};
use crate::data::{Events, Recording, Time};
use crate::support::error::{Error, Result};

pub(super) const LAYOUT: Layout =
    Layout { example: "RawData/acc_exp01_user01.txt", lists: &["dataset"], identify, read };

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

/// The numbers of the experiment and the user, as they are written.
fn numbers(path: &Path) -> Option<(&str, &str)> {
    name_between(path, "acc_exp", ".txt")?
        .split_once("_user")
        .filter(|(a, b)| a.parse::<u16>().is_ok() && b.parse::<u16>().is_ok())
}

fn identify(path: &Path) -> Option<(String, String)> {
    numbers(path).map(|(experiment, user)| (format!("s{user}"), format!("run{experiment}")))
}

fn read(path: &Path) -> Result<(Recording, Vec<Events>)> {
    let (experiment, user) = numbers(path).unwrap_or_default();
    let [gyro_path, labels_path] = [&format!("gyro_exp{experiment}_user{user}.txt"), "labels.txt"]
        .map(|name| path.with_file_name(name));
    let (acceleration, turning, labels) =
        (Matrix::read(path, 3)?, Matrix::read(&gyro_path, 3)?, Matrix::read(&labels_path, 5)?);
    if turning.rows().len() != acceleration.rows().len() {
        let problem = format!(
            "it has {} rows, and its accelerometer's file {}",
            turning.rows().len(),
            acceleration.rows().len()
        );
        return Err(Error::data(problem).at(gyro_path.display()));
    }
    let channels =
        [triad(1, "torso_acc", Some("g")), triad(1, "torso_gyro", Some("rad/s"))].concat();
    let samples = acceleration
        .rows()
        .zip(turning.rows())
        .flat_map(|(a, b)| a.iter().chain(b))
        .copied()
        .collect();
    let recording = Recording::at_rate(
        channels.into_iter().map(|column| column.1).collect(),
        Time::ZERO,
        RATE,
        samples,
    );
    let mut events = Events::new();
    for (at, row) in labels.rows().enumerate().filter(|(_, row)| experiment.parse() == Ok(row[0])) {
        // Samples count from 1, and the last one is included.
        let mut add = || {
            events.push(
                Time::from_seconds((row[3] - 1.0) / RATE)?,
                Time::from_seconds(row[4] / RATE)?,
                name_of(row[2], &ACTIVITIES)?,
            )
        };
        add().map_err(|error| labels.blame(at, error))?;
    }
    Ok((recording.map_err(|error| error.at(path.display()))?, vec![events]))
}
