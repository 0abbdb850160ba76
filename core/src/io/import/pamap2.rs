//! PAMAP2: heart rate and three inertial units, without the ±6 g accelerometers and the invalid orientations.

use std::path::Path;

use super::matrix::{Matrix, triad};
use super::{Layout, name_between};
use crate::data::{Channel, Events, Recording};
use crate::support::error::Result;

pub(super) const LAYOUT: Layout =
    Layout { example: "Protocol/subject101.dat", lists: &["dataset"], identify, read };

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

fn identify(path: &Path) -> Option<(String, String)> {
    let number: u16 = name_between(path, "subject", ".dat")?.parse().ok()?;
    let is_optional =
        path.parent()?.file_name().is_some_and(|folder| folder.eq_ignore_ascii_case("Optional"));
    Some((format!("subject{number}"), if is_optional { "optional" } else { "protocol" }.into()))
}

fn read(path: &Path) -> Result<(Recording, Vec<Events>)> {
    let mut columns = vec![(3, Channel::new("heart_rate", Some("bpm")))];
    for (first, name) in [(4, "hand"), (21, "chest"), (38, "ankle")] {
        columns.push((first, Channel::new(format!("{name}_temperature"), Some("°C"))));
        let triads = [(1, "acc", "m/s^2"), (7, "gyro", "rad/s"), (10, "mag", "µT")];
        columns.extend(triads.into_iter().flat_map(|(offset, kind, unit)| {
            triad(first + offset, &format!("{name}_{kind}"), Some(unit))
        }));
    }
    let matrix = Matrix::read(path, 54)?;
    let recording = matrix.recording(1.0, columns)?;
    let events = matrix.events(&recording, 2, &ACTIVITIES)?;
    Ok((recording, vec![events]))
}
