//! OPPORTUNITY: the challenge's 113 channels, with gestures and modes of locomotion.

use std::path::Path;

use super::matrix::{Matrix, triad};
use super::{Layout, name_between};
use crate::data::{Channel, Events, Recording};
use crate::support::error::Result;

pub(super) const LAYOUT: Layout =
    Layout { example: "S1-ADL1.dat", lists: &["dataset", "locomotion"], identify, read };

/// The wireless accelerometers from column 2 on. The published names end in ^ for up and _ for down.
const ACCELEROMETERS: [&str; 12] = [
    "rknup", "hip", "luaup", "ruadown", "lh", "back", "rkndown", "rwr", "ruaup", "luadown", "lwr",
    "rh",
];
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

fn identify(path: &Path) -> Option<(String, String)> {
    let (number, run) = name_between(path, "S", ".dat")?.split_once('-')?;
    let is_run = run == "Drill"
        || run.strip_prefix("ADL").is_some_and(|number| number.parse::<u8>().is_ok());
    Some((format!("S{}", number.parse::<u8>().ok()?), run.into())).filter(|_| is_run)
}

fn columns() -> Vec<(usize, Channel)> {
    let mut columns: Vec<_> = (2..)
        .step_by(3)
        .zip(ACCELEROMETERS)
        .flat_map(|(first, name)| triad(first, &format!("{name}_acc"), Some("mg")))
        .collect();
    for (first, name) in JACKET {
        let triads = [(0, "acc", Some("mg")), (3, "gyro", None), (6, "mag", None)];
        columns.extend(triads.into_iter().flat_map(|(offset, kind, unit)| {
            triad(first + offset, &format!("jacket_{name}_{kind}"), unit)
        }));
    }
    for (first, name) in SHOES {
        // Angles and values in the world's frame do not turn with the shoe, so they are no triads.
        let plain = |offset: usize, kind: &str| {
            (first + offset, Channel::new(format!("{name}_{kind}"), None))
        };
        let numbered = |offset: usize, kind: &str| {
            [1, 2, 3].map(|axis| plain(offset + axis - 1, &format!("{kind}{axis}")))
        };
        columns.extend(
            [
                numbered(0, "euler"),
                numbered(3, "nav_a"),
                triad(first + 6, &format!("{name}_acc"), Some("mg")),
            ]
            .concat(),
        );
        columns.extend(
            [triad(first + 9, &format!("{name}_gyro"), None), numbered(12, "nav_turn")].concat(),
        );
        columns.push(plain(15, "compass"));
    }
    columns
}

fn read(path: &Path) -> Result<(Recording, Vec<Events>)> {
    let matrix = Matrix::read(path, 250)?;
    let recording = matrix.recording(1e-3, columns())?;
    let tracks = vec![
        matrix.events(&recording, 250, &GESTURES)?,
        matrix.events(&recording, 244, &LOCOMOTION)?,
    ];
    Ok((recording, tracks))
}

#[test]
fn the_columns_are_the_challenges() {
    let challenge = [2..=46, 51..=59, 64..=72, 77..=85, 90..=98, 103..=134].into_iter().flatten();
    assert!(columns().iter().map(|column| column.0).eq(challenge));
}
