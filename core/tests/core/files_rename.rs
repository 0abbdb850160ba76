//! Renaming, flipping and scaling a recording's channels.

use actrec_core::io::{RecordingReader, read_dataset};
use actrec_core::{Job, Recording};

use crate::files::{options, read_with};

const ROWS: &str = "0,1,2,4\n0.1,1,2,4\n0.2,1,2,4\n0.3,1,2,4\n";
const HEADER: &str = "time,acc_x (g),acc_y (g),acc_z (g)";

/// Each channel's heading and its value, which must be the same in all rows.
fn described(recording: &Recording) -> String {
    let (_, last) = recording.rows().last().unwrap();
    assert!(recording.rows().all(|(_, row)| row == last), "{recording:?}");
    let channels = recording.channels().iter().zip(last);
    Vec::from_iter(channels.map(|(channel, value)| format!("{channel} {value}"))).join(", ")
}

fn renaming(pairs: &str) -> String {
    format!(r#"{{"rename": {{{pairs}}}}}"#)
}

#[test]
fn a_renaming_flips_scales_and_exchanges_under_any_spelling_of_the_axes() {
    for header in [HEADER, "time,ax (g),ay (g),az (g)", "time,X-axis (g),Y-axis (g),Z-axis (g)"] {
        for (pairs, expected) in [
            (r#""acc_x": "-acc_x""#, "acc_x (g) -1, acc_y (g) 2, acc_z (g) 4"),
            (r#""3": " - 2.5e2 * acc_y (mg)""#, "acc_x (g) 1, acc_y (mg) -500, acc_z (g) 4"),
            (
                r#""acc_x": "-0.5*acc_y (m*s^-2)", "acc_y": "acc_x""#,
                "acc_y (m*s^-2) -0.5, acc_x (g) 2, acc_z (g) 4",
            ),
        ] {
            let text = format!("{header}\n{ROWS}");
            let read = read_with(&text, &renaming(pairs)).unwrap();
            assert_eq!((described(&read.recording), read.warnings), (expected.into(), "".into()));

            let input = std::io::Cursor::new(text);
            let mut live =
                RecordingReader::from_reader(input, "pipe", &options(&renaming(pairs))).unwrap();
            assert_eq!(described(&live.next_chunk().unwrap().unwrap()), expected);
        }
    }
}

#[test]
fn a_channel_that_one_renaming_has_named_can_be_flipped_by_another() {
    let pairs = r#""a": "2*acc_x", "b": "acc_y", "c": "acc_z", "acc_x": "-acc_x""#;
    let read = read_with(format!("time,a,b,c\n{ROWS}"), &renaming(pairs)).unwrap();
    assert_eq!(described(&read.recording), "acc_x -2, acc_y 2, acc_z 4");
}

#[test]
fn a_sensor_s_file_is_renamed_by_the_names_that_a_model_has() {
    let folder = tempfile::tempdir().unwrap();
    let list = "subject,sensor,signals,activity\ns,hip,hip.csv,sit\ns,arm,arm.csv,sit\n";
    std::fs::write(folder.path().join("list.csv"), list).unwrap();
    for file in ["hip.csv", "arm.csv"] {
        std::fs::write(folder.path().join(file), format!("time,ax,ay,az\n{ROWS}")).unwrap();
    }
    let reading = options(&renaming(r#""hip_acc_x": "-hip_acc_x""#));
    let dataset = read_dataset(folder.path().join("list.csv"), &reading, &mut Job::new()).unwrap();
    let parts = &dataset.entries()[0].parts;
    assert_eq!(described(&parts[0]), "hip_acc_x -1, hip_acc_y 2, hip_acc_z 4");
    assert_eq!(described(&parts[1]), "arm_acc_x 1, arm_acc_y 2, arm_acc_z 4");
}

#[test]
fn arithmetic_that_is_not_understood_is_refused() {
    let text = format!("{HEADER}\n{ROWS}");
    let refusal = |pairs: &str| read_with(&text, &renaming(pairs)).unwrap_err().to_string();
    for heading in ["acc_x*2", "acc_x/9.81", "--acc_x", "0*acc_x", "9.81 acc_x", "acc_x+1", "-"] {
        assert!(refusal(&format!(r#""acc_x": "{heading}""#)).contains("factor in front"));
    }
    assert!(refusal(r#""time": "0.001*time""#).contains("--time-unit"));
    assert!(refusal(r#""2": "a", "acc_x": "b""#).contains("twice"));
}

#[test]
fn a_capital_g_is_never_taken_for_acceleration_in_silence() {
    let read = |header: &str, json: &str| read_with(format!("{header}\n{ROWS}"), json).unwrap();
    let bare = "time,X [G],Y [G],Z [G]";
    let advice = r#"--rename "x=mag_x (gauss),y=mag_y (gauss),z=mag_z (gauss)""#;
    assert!(read(bare, "{}").warnings.contains(advice));
    assert!(read("time,mx (mG),my (mG),mz (mG)", "{}").warnings.contains("mx=mag_x (mgauss)"));

    let as_gauss = renaming(r#""x": "mag_x (gauss)", "y": "mag_y (gauss)", "z": "mag_z (gauss)""#);
    let as_g = renaming(r#""x": "acc_x", "y": "acc_y", "z": "acc_z""#);
    for (header, json, first) in [
        (bare, as_gauss.as_str(), "mag_x (gauss)"),
        (bare, as_g.as_str(), "acc_x (G)"),
        ("time,ACC_X (G),ACC_Y (G),ACC_Z (G)", "{}", "acc_x (G)"),
        ("time,x (g),y (g),z (g)", "{}", "acc_x (g)"),
        ("time,Mag X (G),Mag Y (G),Mag Z (G)", "{}", "mag_x (gauss)"),
    ] {
        let read = read(header, json);
        assert_eq!(read.recording.channels()[0].to_string(), first);
        assert_eq!(read.warnings, "", "{header}");
    }
}
