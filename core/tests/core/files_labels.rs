//! Labels, data-set lists, and their inspection.

use actrec_core::io::{read_dataset, read_events, write_events};
use actrec_core::{Dataset, Events, Job, Result, Time};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::files::options;

const CLEAN: &str = "start,end,label\n0,1.5,walk\n1.5,2,\n2,3,sit down\n";

#[derive(Debug)]
pub struct ReadLabels {
    pub events: Events,
    /// One per line.
    pub warnings: String,
}

/// Reads a file `l.csv` with these bytes, under the options in `json`.
pub fn read_with(bytes: impl AsRef<[u8]>, json: &str) -> Result<ReadLabels> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("l.csv");
    let mut job = Job::new().threads(1);
    std::fs::write(&path, bytes).unwrap();
    let events = read_events(&path, &options(json), &mut job)?;
    Ok(ReadLabels { events, warnings: job.take_warnings().join("\n") })
}

pub fn written(events: &Events) -> String {
    let mut bytes = Vec::new();
    write_events(&mut bytes, events).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn every_spelling_gives_the_same_labels() {
    for text in [
        CLEAN,
        "0\t1.5\twalk\n\\\t100\t200\n1.5\t2\t\n2\t3\tsit down\n",
        "Study 1\n\nActivity;Stop (s);Begin;Note\n walk ;1,5;0;ok\n;2;1,5;\nsit down;3;2;7\n",
        "onset_ms,duration_ms,label\n0,1500,walk\n1500,500,\n2000,1000,\"sit down\"\n",
        "start,end,label\n0:00:00,0:00:01.5,walk\n00:01.5,0:00:02,\n2,3,sit down\n",
    ] {
        let events = read_with(text, "{}").unwrap().events;
        assert_eq!(written(&events), CLEAN, "{text}");
        assert_eq!(events.as_slice()[1].class, None);
    }
}

#[test]
fn any_label_and_score_reads_back_unchanged() {
    let labels =
        ["=1+1", "'=x", "'a", "-", "@a", "\tb", "\rc", " d ", "a,\"b\"\n;c", "# x", "NA", "歩"];
    let mut events = Events::new();
    for label in labels {
        events.push(Time::ZERO, "1.000000001".parse().unwrap(), label).unwrap();
    }
    let scores = (0..labels.len()).map(|at| -0.1f64.powi(3 * at as i32)).collect();
    events.add_column("score_Walk (fast)", scores).unwrap();
    let text = written(&events);
    assert!(text.contains(",'=1+1,-1\n"), "{text}");
    assert_eq!(read_with(text, "{}").unwrap().events, events);
}

#[test]
fn bad_labels_name_the_line_and_the_cause() {
    for (text, expected) in [
        ("start,end,label\n0,1,\"a\nb\"\n3,2,c\n", "line 4: the end 2 lies before the start 3"),
        ("start,end\n0,1\n", r#"line 1: there is no column "label" among "start", "end""#),
        ("0\tx\twalk\n1\t2\tsit\n", r#"line 1, column 2: "x" is not a time"#),
        ("start,end,label,score_a\n0,1,a,x\n", r#"line 2, column "score_a": "x" is not a number"#),
        ("start,end,label\n9:30,9:45,a\n", r#"line 2, column "start": "9:30" is not a time"#),
    ] {
        let message = read_with(text, "{}").unwrap_err().to_string();
        assert!(message.contains(&format!("l.csv: {expected}")), "{message}");
    }
    let message = read_with(CLEAN, r#"{"time_unit":"ms"}"#).unwrap_err().to_string();
    assert!(message.contains("--label-time-unit"), "{message}");
}

#[test]
fn code_pages_are_never_guessed_in_silence() {
    let ReadLabels { events, warnings } = read_with(b"start,end,label\n0,1,g\xe5\n", "{}").unwrap();
    assert!(events.classes() == ["gå"] && warnings.contains("Windows-1252"));
    let cyrillic = b"start,end,label\n0,1,\xe1\xe5\xe3\n";
    assert!(read_with(cyrillic, "{}").unwrap_err().to_string().contains("--encoding"));
    assert_eq!(read_with(cyrillic, r#"{"encoding":"cp1251"}"#).unwrap().events.classes(), ["бег"]);
}

#[test]
fn labels_that_look_alike_draw_a_warning() {
    let text = "start,end,label\n0,1,walk\n1,2,Walk\n2,3,gå\n3,4,ga\u{30a}\n4,5,ga\n";
    assert_eq!(read_with(text, "{}").unwrap().warnings.matches("look alike").count(), 2);
}

fn study(list: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("in")).unwrap();
    for (name, text) in [
        ("list.csv", list),
        ("in/a.csv", "time,acc_x (g)\n0,1\n1,\n2,2\n"),
        ("b.csv", "time,arm_acc_x\n0.5,1\n1,2\n1.5,3\n"),
        ("bad.csv", "time,acc_x\n0,1\n1,x\n"),
        ("l.csv", CLEAN),
        ("late.csv", "start,end,label\n50,60,walk\n"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn dataset(list: &str) -> Result<Dataset> {
    read_dataset(study(list).path().join("list.csv"), &options("{}"), &mut Job::new())
}

#[test]
fn a_list_gives_labels_or_an_activity() {
    let list = "Subject;Signals;Labels;Activity\n1;in\\a.csv;l.csv;\n2;b.csv;;run\n2;b.csv;;\n";
    let truths: Vec<String> =
        dataset(list).unwrap().entries().iter().map(|entry| written(&entry.truth)).collect();
    assert_eq!(truths, [CLEAN, "start,end,label\n0.5,2,run\n", "start,end,label\n0.5,2,\n"]);
}

#[test]
fn the_files_of_one_run_become_one_entry() {
    let list = "subject,run,sensor,signals,labels\ns,1,Hip,in/a.csv,\ns,2,hip,in/a.csv,l.csv\n\
                s,1,arm,b.csv,l.csv\n";
    let dataset = dataset(list).unwrap();
    let [first, second] = dataset.entries() else { panic!("not two entries") };
    let names = first.parts.iter().flat_map(|part| part.channels()).map(ToString::to_string);
    assert_eq!(Vec::from_iter(names), ["hip_acc_x (g)", "arm_acc_x"]);
    assert_eq!((written(&first.truth).as_str(), second.run.as_deref()), (CLEAN, Some("2")));
}

#[test]
fn a_bad_list_names_its_own_line_too() {
    for (rows, expected) in [
        ("s,,b.csv,l.csv\ns,,bad.csv,l.csv", ["list.csv: line 3: ", "bad.csv: line 3, column"]),
        ("s,,none.csv,l.csv", ["list.csv: line 2: ", "none.csv: "]),
        ("s,,b.csv,late.csv", ["list.csv: line 2: ", "lie outside the recording"]),
        ("s,,b.csv,", ["list.csv: line 2: ", r#""labels" is empty"#]),
        ("s,arm,b.csv,l.csv\ns,arm,in/a.csv,l.csv", ["list.csv: line 3: ", "the same sensor"]),
    ] {
        let error = dataset(&format!("subject,sensor,signals,labels\n{rows}")).unwrap_err();
        assert!(expected.iter().all(|part| error.to_string().contains(part)), "{error}");
    }
}

#[test]
fn inspection_tells_the_forms_apart() {
    let folder = study("subject,signals,labels\ns,in/a.csv,l.csv\n");
    let [recording, labels, list] = ["in/a.csv", "l.csv", "list.csv"].map(|name| {
        let found = actrec_core::Inspection::of_file(
            folder.path().join(name),
            &options("{}"),
            &Default::default(),
            &mut Job::new(),
        )
        .unwrap();
        serde_json::from_str::<Value>(&found.to_json()).unwrap()
    });
    assert_eq!((&recording["samples"], &recording["rate_hz"]), (&json!(3), &json!(1.0)));
    let channel = json!({"name":"acc_x","unit":"g","mean":1.5,"min":1.0,"max":2.0,"missing":1});
    assert_eq!(recording["channels"], json!([channel]));
    assert_eq!((&labels["events"], &labels["classes"]), (&json!(3), &json!(["sit down", "walk"])));
    assert_eq!((&list["kind"], &list["duration"]), (&json!("dataset"), &json!(3.0)));
}
