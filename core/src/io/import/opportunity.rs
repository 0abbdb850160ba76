//! OPPORTUNITY: the challenge's 113 channels, with gestures and modes of locomotion.

use std::path::Path;

use super::layout::{DatasetLayout, ImportedRun, RunId, name_between};
use super::number_file::{NumberFile, SourceColumn, triad};
use crate::support::error::Result;

pub(super) const LAYOUT: DatasetLayout =
    DatasetLayout { example: "S1-ADL1.dat", lists: &["dataset", "locomotion"], identify, read };

/// The wireless accelerometers from column 2 on. `up` and `down` stand for the ^ and _ in which the
/// published names end.
const ACCELEROMETERS: [&str; 12] = [
    "rknup", "hip", "luaup", "ruadown", "lh", "back", "rkndown", "rwr", "ruaup", "luadown", "lwr",
    "rh",
];
/// The first column and the name of each inertial unit in the jacket, and then on the shoes.
const JACKET: [(usize, &str); 5] =
    [(38, "back"), (51, "rua"), (64, "rla"), (77, "lua"), (90, "lla")];
const SHOES: [(usize, &str); 2] = [(103, "lshoe"), (119, "rshoe")];
const LOCOMOTION: [(u32, &str); 4] = [(1, "stand"), (2, "walk"), (4, "sit"), (5, "lie")];
const GESTURES: [(u32, &str); 17] = [
    (406_516, "open_door_1"),
    (406_517, "open_door_2"),
    (404_516, "close_door_1"),
    (404_517, "close_door_2"),
    (406_520, "open_fridge"),
    (404_520, "close_fridge"),
    (406_505, "open_dishwasher"),
    (404_505, "close_dishwasher"),
    (406_519, "open_drawer_1"),
    (404_519, "close_drawer_1"),
    (406_511, "open_drawer_2"),
    (404_511, "close_drawer_2"),
    (406_508, "open_drawer_3"),
    (404_508, "close_drawer_3"),
    (408_512, "clean_table"),
    (407_521, "drink_from_cup"),
    (405_506, "toggle_switch"),
];

fn identify(path: &Path) -> Option<RunId> {
    let (number, run) = name_between(path, "S", ".dat")?.split_once('-')?;
    let number: u8 = number.parse().ok()?;
    let is_daily_living = run.strip_prefix("ADL").is_some_and(|rest| rest.parse::<u8>().is_ok());
    if run != "Drill" && !is_daily_living {
        return None;
    }
    Some(RunId { subject: format!("S{number}"), run: run.into() })
}

fn columns() -> Vec<SourceColumn> {
    let mut columns = Vec::new();
    for (index, name) in ACCELEROMETERS.iter().enumerate() {
        columns.extend(triad(2 + 3 * index, &format!("{name}_acc"), Some("mg")));
    }
    for (first, name) in JACKET {
        columns.extend(triad(first, &format!("jacket_{name}_acc"), Some("mg")));
        columns.extend(triad(first + 3, &format!("jacket_{name}_gyro"), None));
        columns.extend(triad(first + 6, &format!("jacket_{name}_mag"), None));
    }
    for (first, name) in SHOES {
        // Angles and values in the world's frame do not turn with the shoe, so they are no triads.
        columns.extend(numbered(first, &format!("{name}_euler")));
        columns.extend(numbered(first + 3, &format!("{name}_nav_a")));
        columns.extend(triad(first + 6, &format!("{name}_acc"), Some("mg")));
        columns.extend(triad(first + 9, &format!("{name}_gyro"), None));
        columns.extend(numbered(first + 12, &format!("{name}_nav_turn")));
        columns.push(SourceColumn::new(first + 15, format!("{name}_compass"), None));
    }
    columns
}

/// The three columns from `first` on, as plain channels whose names end in 1, 2 and 3.
fn numbered(first: usize, name: &str) -> [SourceColumn; 3] {
    [1, 2, 3].map(|axis| SourceColumn::new(first + axis - 1, format!("{name}{axis}"), None))
}

fn read(path: &Path) -> Result<ImportedRun> {
    let file = NumberFile::read(path, 250)?;
    let recording = file.recording(1e-3, columns())?;
    let gestures = file.events(&recording, 250, &GESTURES)?;
    let locomotion = file.events(&recording, 244, &LOCOMOTION)?;
    Ok(ImportedRun { recording, tracks: vec![gestures, locomotion] })
}

#[test]
fn the_columns_are_the_challenges() {
    let challenge = [2..=46, 51..=59, 64..=72, 77..=85, 90..=98, 103..=134].into_iter().flatten();
    assert!(columns().iter().map(|column| column.number).eq(challenge));
}
