//! Public data sets: real excerpts, and simulated files in the published layouts.

use std::fs;
use std::path::Path;

use actrec_core::io::read_dataset;
use actrec_core::{Dataset, Job};
use actrec_tests::{actrec, real_data, real_dataset, run, rust_example};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn import(name: &str, source: &Path, folder: &Path) -> Dataset {
    let target = folder.join("imported");
    run(actrec().args(["import", name]).arg(source).arg("-o").arg(&target));
    read_dataset(target.join("dataset.csv"), &Default::default(), &mut Job::new()).unwrap()
}

/// Writes noisy columns whose level tells each stretch's place among `codes`. The first column is
/// time, and each stretch names its label columns and their codes.
fn simulate(path: &Path, width: usize, step: f64, rows: usize, codes: &[&[(usize, u32)]]) {
    let mut rng = ChaCha8Rng::seed_from_u64(
        path.to_string_lossy().bytes().rev().take(20).map(u64::from).sum(),
    );
    let mut text = String::new();
    for row in 0..rows * codes.len() {
        let mut cells: Vec<f64> = (0..width)
            .map(|_| (300 * (1 + row / rows)) as f64 + f64::from(rng.random_range(0..30)))
            .collect();
        cells[0] = row as f64 * step;
        codes[row / rows].iter().for_each(|&(column, code)| cells[column - 1] = code.into());
        text += &(cells.iter().map(f64::to_string).collect::<Vec<_>>().join(" ") + "\n");
    }
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// The first of our figures in each line that the example prints.
fn our_figures(name: &str, folder: &Path) -> Vec<f64> {
    let printed = run(rust_example("papers").arg(name).arg(folder.join("imported")));
    let first = |line: &str| line.split_once("ours [")?.1.split_once(',')?.0.parse().ok();
    printed.lines().filter_map(first).collect()
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_hapt_excerpt_agrees_with_the_converted_data() {
    let exports = real_data("exports");
    let hapt = real_dataset("hapt");
    let folder = tempfile::tempdir().unwrap();
    let imported = import("hapt", &exports.join("hapt"), folder.path());
    let [ours, theirs] = [&imported, &hapt].map(|data| &data.entries()[0]);
    assert_eq!(ours.truth.iter().next(), theirs.truth.iter().next());
    for (a, b) in ours.parts[0].rows().zip(theirs.parts[0].rows()) {
        assert!(
            a.0 == b.0 && a.1.iter().zip(b.1).all(|(a, b)| (a - b).abs() < 0.006),
            "{a:?} {b:?}"
        );
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_opportunity_excerpt_has_the_challenges_channels() {
    let exports = real_data("exports");
    let folder = tempfile::tempdir().unwrap();
    let imported = import("opportunity", &exports.join("opportunity"), folder.path());
    let entry = &imported.entries()[0];
    assert_eq!((entry.subject.as_str(), entry.run.as_deref()), ("S1", Some("Drill")));
    assert_eq!(entry.parts[0].channels().len(), 113);
    assert!((entry.parts[0].rate().unwrap() - 30.0).abs() < 0.5);
}

#[test]
fn the_challenges_tasks_run_on_files_in_its_layout() {
    let folder = tempfile::tempdir().unwrap();
    let codes: [&[_]; 3] =
        [&[(244, 0), (250, 0)], &[(244, 1), (250, 406_516)], &[(244, 2), (250, 407_521)]];
    for subject in 2..=4 {
        for run in ["Drill", "ADL4", "ADL5"] {
            simulate(
                &folder.path().join(format!("raw/dataset/S{subject}-{run}.dat")),
                250,
                100.0 / 3.0,
                150,
                &codes,
            );
        }
    }
    assert_eq!(import("opportunity", &folder.path().join("raw"), folder.path()).entries().len(), 9);
    let figures = our_figures("opportunity", folder.path());
    // The last of each task's five is 3-NN.
    assert!(figures.len() == 20 && [4, 9, 14].iter().all(|&at| figures[at] > 0.9), "{figures:?}");
}

#[test]
fn reisss_tasks_run_on_files_in_the_pamap2_layout() {
    let folder = tempfile::tempdir().unwrap();
    let codes = [1, 2, 4, 5, 6, 7, 16, 17].map(|code| [(2, code)]);
    for subject in 101..=103 {
        let path = folder.path().join(format!("raw/Protocol/subject{subject}.dat"));
        simulate(&path, 54, 0.05, 400, &codes.each_ref().map(|code| &code[..]));
    }
    let imported = import("pamap2", &folder.path().join("raw"), folder.path());
    assert_eq!(imported.entries()[0].truth.iter().nth(5).unwrap().1, "nordic_walk");
    let figures = our_figures("pamap2", folder.path());
    assert!(figures.len() == 10 && figures.iter().all(|&percent| percent > 80.0), "{figures:?}");
}
