//! Support for the tests that cross crates and languages.

mod browser;
mod built;
mod data;
mod manual;
mod program;

use std::path::{Path, PathBuf};
use std::process::Command;

pub use browser::Browser;
pub use built::{actrec, built, rust_example};
pub use data::{hapt_split, real_data, real_dataset, simulated_study, subjects_of};
pub use manual::{assert_as_published, published};
pub use program::{Linking, Program, compiler};

/// A path from the root of the repository.
pub fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

/// Runs `command` and gives its standard output. The test fails if it fails or is not installed.
#[track_caller]
pub fn run(command: &mut Command) -> String {
    // The whole command would show every variable of its environment.
    let name = format!("{:?} {:?}", command.get_program(), Vec::from_iter(command.get_args()));
    let output = match command.output() {
        Ok(output) => output,
        Err(cause) => panic!("{name}: {cause}; scripts/test installs what the tests need"),
    };
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success(), "{name}: {}\n{out}\n{errors}", output.status);
    out.into_owned()
}

/// Runs `command` with `--json`, and parses what it prints.
#[track_caller]
pub fn run_json(command: &mut Command) -> serde_json::Value {
    serde_json::from_str(&run(command.arg("--json"))).unwrap()
}
