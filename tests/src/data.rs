//! Recordings for the tests, real and simulated.

use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};

/// The folder `name` under `ACTREC_DATA`. A test that calls this is marked as ignored unless
/// `cfg(real_data)` holds.
pub fn real_data(name: &str) -> PathBuf {
    let root = std::env::var_os("ACTREC_DATA").expect("this test needs ACTREC_DATA");
    let folder = crate::source("").join(root).join(name);
    assert!(folder.is_dir(), "ACTREC_DATA is set, but {} is no folder", folder.display());
    folder
}

/// Writes to `part` the rows of the data set `list` whose subjects are `wanted`, and returns it.
pub fn subjects_of(list: &Path, wanted: impl Fn(&str) -> bool, part: PathBuf) -> PathBuf {
    let text = fs::read_to_string(list).unwrap();
    let mut lines = text.lines();
    let headings: Vec<&str> = lines.next().unwrap().split(',').collect();
    assert_eq!(headings[0], "subject");
    let mut rows = headings.join(",") + "\n";
    for line in lines.filter(|line| wanted(line.split(',').next().unwrap())) {
        let cell = |(cell, heading): (&str, &&str)| match *heading {
            "signals" | "labels" => format!("\"{}\"", list.with_file_name(cell).display()),
            _ => cell.into(),
        };
        rows += &(line.split(',').zip(&headings).map(cell).collect::<Vec<_>>().join(",") + "\n");
    }
    fs::write(&part, rows).unwrap();
    part
}

/// Writes a small simulated data set, in which subjects `a`, `b` and `c` rest and walk by turns,
/// and returns its list.
pub fn simulated_study(folder: &Path) -> PathBuf {
    let mut list = String::from("subject,signals,labels\n");
    for (subject, cadence) in [("a", 1.7), ("b", 2.1), ("c", 1.9)] {
        let mut rows = String::from("time,torso_acc_x,torso_acc_y,torso_acc_z\n");
        for time in (0..4000).map(|row| f64::from(row) / 50.0) {
            let swing = if time % 40.0 < 20.0 { 0.01 } else { 0.4 };
            let (y, x) = (TAU * cadence * time).sin_cos();
            rows += &format!("{time},{:.4},{:.4},0.1\n", 1.0 + swing * x, swing * y);
        }
        fs::write(folder.join(format!("{subject}.csv")), rows).unwrap();
        list += &format!("{subject},{subject}.csv,labels.csv\n");
    }
    let labels = "start,end,label\n0,20,rest\n20,40,walk\n40,58,rest\n60,80,walk\n";
    fs::write(folder.join("labels.csv"), labels).unwrap();
    fs::write(folder.join("dataset.csv"), list).unwrap();
    folder.join("dataset.csv")
}

/// A folder with hapt's subjects s01 to s14 in `train.csv`, and the others in `test.csv`.
pub fn hapt_split() -> tempfile::TempDir {
    let (list, folder) = (real_data("hapt").join("dataset.csv"), tempfile::tempdir().unwrap());
    subjects_of(&list, |subject| subject <= "s14", folder.path().join("train.csv"));
    subjects_of(&list, |subject| subject > "s14", folder.path().join("test.csv"));
    folder
}

/// The whole data set `name` under `ACTREC_DATA`.
pub fn real_dataset(name: &str) -> actrec_core::Dataset {
    let list = real_data(name).join("dataset.csv");
    actrec_core::io::read_dataset(list, &Default::default(), &mut actrec_core::Job::new()).unwrap()
}
