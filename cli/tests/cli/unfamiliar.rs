//! The warning about unfamiliar recordings, from the models in `tests/stored`.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use actrec_core::spot::Spotter;
use actrec_core::{Model, Registry};

use crate::{actrec, succeeds};

const WORDS: &str = "unlike the training data";
const SKETCHED: [&str; 2] = ["predict sketched/model.actrec", "spot run sketched/spotter.actrec"];
const RELEASED: [&str; 2] = ["predict models/lda.actrec", "spot run models/spot_fss.actrec"];
const IN_MILLI_G: &str = "--rename torso_acc_x=1000*torso_acc_x \
    --rename torso_acc_y=1000*torso_acc_y --rename torso_acc_z=1000*torso_acc_z";

fn stored() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("tests/stored")
}

fn warns(command: &str, options: &str) -> bool {
    let output = actrec(&stored(), &format!("{command} recording.csv {options}"));
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap().contains(WORDS)
}

#[test]
fn stored_models_warn_if_they_hold_a_sketch() {
    for (commands, has_sketch) in [(SKETCHED, true), (RELEASED, false)] {
        for command in commands {
            assert!(!warns(command, ""), "{command}");
            assert_eq!(warns(command, IN_MILLI_G), has_sketch, "{command}");
            assert_eq!(
                warns(command, "--rename torso_acc_x=-torso_acc_x"),
                has_sketch,
                "{command}"
            );

            let inspect = format!("inspect {}", command.rsplit(' ').next().unwrap());
            let json = succeeds(&stored(), &format!("{inspect} --json"));
            let json: serde_json::Value = serde_json::from_str(&json).unwrap();
            assert_eq!(json["knows_training_data"], has_sketch);
            assert_eq!(succeeds(&stored(), &inspect).contains("recordings: yes"), has_sketch);
        }
    }
}

#[test]
fn saving_a_model_again_neither_invents_a_sketch_nor_changes_one() {
    let registry = Registry::default();
    for name in ["models/lda", "models/spot_fss", "sketched/model", "sketched/spotter"] {
        let bytes = std::fs::read(stored().join(name).with_extension("actrec")).unwrap();
        let again = match Model::from_bytes(&bytes, &registry) {
            Ok(model) => model.to_bytes(),
            Err(_) => Spotter::from_bytes(&bytes, &registry).unwrap().to_bytes(),
        };
        // The sketch is a file's last field.
        let sketch = |bytes: &[u8]| {
            let start = bytes.windows(6).position(|key| key == b"sketch")?;
            Some(bytes[start..].to_vec())
        };
        assert_eq!(sketch(&bytes).is_some(), name.starts_with("sketched"), "{name}");
        assert!(sketch(&again.unwrap()) == sketch(&bytes), "{name}");
    }
}

#[test]
fn a_live_run_warns_once_and_before_its_input_ends() {
    let text = std::fs::read_to_string(stored().join("recording.csv")).unwrap();
    let (early, late) = text.split_at(text.find("\n100,").unwrap() + 1);
    for command in SKETCHED {
        let mut child = Command::new(env!("CARGO_BIN_EXE_actrec"))
            .args(format!("{command} - {IN_MILLI_G}").split_whitespace())
            .current_dir(stored())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut input = child.stdin.take().unwrap();
        let lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let mut warnings = lines.filter(|line| line.contains(WORDS));
        input.write_all(early.as_bytes()).unwrap();
        assert!(warnings.next().unwrap().contains("1000 times too large"));
        input.write_all(late.as_bytes()).unwrap();
        drop(input);
        assert_eq!(warnings.next(), None);
        assert!(child.wait().unwrap().success());
    }
}
