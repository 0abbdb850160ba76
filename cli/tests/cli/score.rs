//! `actrec score`

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::{fails, succeeds};

fn folder(prediction: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("t.csv"), "start,end,label\n0.1,0.3,walk\n1,2,sit\n").unwrap();
    fs::write(folder.path().join("p.csv"), format!("start,end,label\n{prediction}")).unwrap();
    folder
}

#[test]
fn the_range_and_the_meaning_of_unlabelled_time_reach_the_scores() {
    let folder = folder("0.1,0.5,walk\n1,2,sit\n");
    let walk = |flags: &str| {
        let json = succeeds(folder.path(), &format!("score t.csv p.csv --json {flags}"));
        let time = &serde_json::from_str::<Value>(&json).unwrap()["classes"]["walk"]["time"];
        ["tp", "overfill_end", "tn"].map(|key| time[key].as_f64().unwrap())
    };
    assert_eq!(walk(""), [0.2, 0.2, 1.5]);
    assert_eq!(walk("--start -1 --end 4"), [0.2, 0.2, 4.6]);
    assert_eq!(walk("--unlabelled ignore"), [0.2, 0.0, 1.0]);
    fails(folder.path(), "score t.csv p.csv --start 2 --end 1", 2);
}

#[test]
fn bad_labels_leave_an_earlier_result_as_it_was() {
    let folder = folder("5,4,walk\n");
    succeeds(folder.path(), "score t.csv t.csv -o out.txt");
    let message = fails(folder.path(), "score t.csv p.csv -o out.txt", 1);
    assert!(message.contains("p.csv") && message.contains("before the start"), "{message}");
    assert!(fs::read_to_string(folder.path().join("out.txt")).unwrap().contains("macro F1 1.000"));
}

fn json(folder: &TempDir, arguments: &str) -> Value {
    serde_json::from_str(&succeeds(folder.path(), &format!("score {arguments} --json"))).unwrap()
}

fn write(folder: &TempDir, files: &[(&str, &str)]) {
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
}

#[test]
fn frames_score_as_their_intervals_do() {
    let folder = folder("0.5,1.5,1\n");
    write(
        &folder,
        &[
            ("t.csv", "start,end,label\n0,1,1\n1,2,0\n"),
            ("t.txt", "1\n1\n0\n0\n"),
            ("p.txt", "label\r\n0\r\n1\r\n1\r\n0\r\n\r\n"),
            ("words.txt", "sit down\nsit down\nidle\ng\n"),
            ("scores.txt", "label,score_1\n0,0.6\n1,0.9\n1,0.7\n0,0.1\n"),
            ("short.txt", "1\n1\n0\n"),
            ("gap.txt", "1\n\n1\n0\n0\n"),
        ],
    );
    let frames = json(&folder, "t.txt p.txt --frames=2 --null-label 0");
    assert_eq!(frames, json(&folder, "t.csv p.csv --null-label 0"));
    let words = json(&folder, "--frames words.txt words.txt --null-label idle");
    assert_eq!(words["classes"]["sit down"]["time"]["tp"], 2.0);
    assert_eq!(words["misalignment"]["true_null"], 1.0);
    let curves = json(&folder, "t.txt scores.txt --frames --null-label 0");
    assert_eq!(curves["curves"]["weighted_auc"], 0.75);
    assert!(fails(folder.path(), "score t.txt short.txt --frames", 1).contains("3 frames"));
    assert!(fails(folder.path(), "score t.txt gap.txt --frames", 1).contains("line 3"));
}

#[test]
fn a_list_gives_subjects_ranges_and_a_paired_comparison() {
    let folder = folder("1,2,sit\n");
    write(
        &folder,
        &[
            ("r.csv", "time,x\n0,1\n1,1\n2,1\n3,1\n"),
            (
                "list.csv",
                "subject,truth,prediction,start,end\n1,t.csv,p.csv,0,10\n2,t.csv,t.csv,0,5\n",
            ),
            (
                "two.csv",
                "subject,truth,prediction,versus\n1,t.csv,p.csv,t.csv\n2,t.csv,p.csv,t.csv\n",
            ),
            ("bad.csv", "truth,prediction\nt.csv,p.csv\nt.csv,absent.csv\n"),
        ],
    );
    assert_eq!(json(&folder, "t.csv p.csv --recording r.csv")["scored_time"], 4.0);
    let scores = json(&folder, "--list list.csv");
    assert_eq!(scores["scored_time"], 15.0);
    assert_eq!(scores["subjects"]["1"]["summary"]["macro_f1"], 0.5);
    assert_eq!(scores["bootstrap"]["summary"]["macro_f1"]["high"], 1.0);
    assert!(succeeds(folder.path(), "score --list two.csv").contains("+0.500 to +0.500"));
    assert!(fails(folder.path(), "score --list bad.csv", 1).contains("line 3"));
    assert!(fails(folder.path(), "score t.csv p.csv --cost deletoin=2", 2).contains("deletion"));
}

#[test]
fn tables_are_rectangular_and_keep_formulas_as_text() {
    let folder = folder("");
    write(&folder, &[("f.csv", "start,end,label,score_=1+1\n0,1,=1+1,0.9\n1,2,sit,0.2\n")]);
    write(&folder, &[("list.csv", "subject,truth,prediction\n@a,f.csv,f.csv\nb,t.csv,f.csv\n")]);
    succeeds(folder.path(), "score --list list.csv --csv tables");
    for table in actrec_core::report::CsvTable::ALL {
        let path = folder.path().join(format!("tables/{}.csv", table.name()));
        let text = fs::read_to_string(path).unwrap();
        let widths = Vec::from_iter(text.lines().map(|line| line.split(',').count()));
        assert!(widths.len() > 1 && widths.iter().all(|&width| width == widths[0]), "{text}");
        assert!(!text.split([',', '\n']).any(|cell| cell.starts_with(['=', '@'])), "{text}");
    }
    let read_back = json(&folder, "tables/events.csv tables/events.csv");
    assert!(read_back["classes"]["=1+1"].is_object(), "{read_back}");
}

#[test]
fn the_recording_or_intervals_say_which_time_was_observed_and_decided() {
    let folder = folder("0,1,walk\n9,10,\n");
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("t.csv", "start,end,label\n0,2,walk\n");
    write("r.csv", "time,a\n0,1\n1,2\n2,1\n3,2\n8,1\n9,2\n");
    write("on.csv", "start,end\n0,4\n8,10\n");
    write("bare.csv", "0,4\n8,10\n");
    write("worn.csv", "start,end,label\n0,4,worn\n8,10,worn\n");
    write("silent.csv", "start,end\n1,9\n");
    let coverage = |flags: &str| {
        let json = succeeds(folder.path(), &format!("score t.csv p.csv --json {flags}"));
        let coverage = &serde_json::from_str::<Value>(&json).unwrap()["coverage"];
        ["scored", "unobserved", "undecided"].map(|key| coverage[key].as_f64().unwrap())
    };
    assert_eq!(coverage(""), [10.0, 0.0, 0.0]);
    for given in ["recording r", "observed on", "observed bare", "observed worn"] {
        assert_eq!(coverage(&format!("--{given}.csv")), [6.0, 4.0, 0.0], "{given}");
    }
    assert_eq!(coverage("--recording r.csv --decisions"), [3.0, 4.0, 4.0]);
    assert_eq!(coverage("--recording r.csv --undecided silent.csv"), [3.0, 4.0, 4.0]);

    write("mixed.csv", "start,end,label\n0,4,worn\n4,8,off\n");
    let refusal = fails(folder.path(), "score t.csv p.csv --observed mixed.csv", 1);
    assert!(refusal.contains("mixed.csv: the intervals have the labels"), "{refusal}");
}

#[test]
fn files_of_many_recordings_are_scored_by_recording() {
    let folder = folder("0,10,-1\n");
    let truth = "file,start,end,label\na,0,10,-1\nb,20,30,-1\n";
    write(&folder, &[("many.csv", truth), ("other.csv", &truth.replace("\na,", "\nc,"))]);
    let events = &json(&folder, "many.csv other.csv --other -1")["classes"]["-1"]["events"];
    assert_eq!(["correct", "deleted", "inserted"].map(|key| events[key].as_u64()), [Some(1); 3]);
    assert!(fails(folder.path(), "score many.csv p.csv", 1).contains("--skip-columns file"));
    let with_intervals = fails(folder.path(), "score many.csv many.csv --observed p.csv", 1);
    assert!(with_intervals.contains("--list"), "{with_intervals}");
}
