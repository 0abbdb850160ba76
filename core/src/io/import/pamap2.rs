//! PAMAP2: heart rate and three inertial units, without the ±6 g accelerometers and the invalid
//! orientations.

use std::path::Path;

use super::layout::{DatasetLayout, ImportedRun, RunId, name_between};
use super::number_file::{NumberFile, SourceColumn, triad};
use crate::support::error::Result;

pub(super) const LAYOUT: DatasetLayout =
    DatasetLayout { example: "Protocol/subject101.dat", lists: &["dataset"], identify, read };

const ACTIVITIES: [(u32, &str); 18] = [
    (1, "lie"),
    (2, "sit"),
    (3, "stand"),
    (4, "walk"),
    (5, "run"),
    (6, "cycle"),
    (7, "nordic_walk"),
    (9, "watch_tv"),
    (10, "computer_work"),
    (11, "drive"),
    (12, "upstairs"),
    (13, "downstairs"),
    (16, "vacuum"),
    (17, "iron"),
    (18, "fold_laundry"),
    (19, "clean_house"),
    (20, "soccer"),
    (24, "rope_jump"),
];

fn identify(path: &Path) -> Option<RunId> {
    let number: u16 = name_between(path, "subject", ".dat")?.parse().ok()?;
    // A subject's two files have the same name, and differ only in their folders.
    let is_optional =
        path.parent()?.file_name().is_some_and(|folder| folder.eq_ignore_ascii_case("Optional"));
    let run = if is_optional { "optional" } else { "protocol" };
    Some(RunId { subject: format!("subject{number}"), run: run.into() })
}

fn columns() -> Vec<SourceColumn> {
    let mut columns = vec![SourceColumn::new(3, "heart_rate", Some("bpm"))];
    for (first, name) in [(4, "hand"), (21, "chest"), (38, "ankle")] {
        columns.push(SourceColumn::new(first, format!("{name}_temperature"), Some("°C")));
        columns.extend(triad(first + 1, &format!("{name}_acc"), Some("m/s^2")));
        columns.extend(triad(first + 7, &format!("{name}_gyro"), Some("rad/s")));
        columns.extend(triad(first + 10, &format!("{name}_mag"), Some("µT")));
    }
    columns
}

fn read(path: &Path) -> Result<ImportedRun> {
    let file = NumberFile::read(path, 54)?;
    let recording = file.recording(1.0, columns())?;
    let events = file.events(&recording, 2, &ACTIVITIES)?;
    Ok(ImportedRun { recording, tracks: vec![events] })
}
