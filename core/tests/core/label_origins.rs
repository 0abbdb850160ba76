//! Label files with columns for the date, the recording or the subject.

use actrec_core::io::{CaseFiles, CaseLabels, read_cases, read_dataset};
use actrec_core::score::{Case, Options, score};
use actrec_core::{Job, Result};
use tempfile::TempDir;

use crate::files::options;
use crate::files_labels::{read_with, written};

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// The numbers of correct, deleted and inserted events of `a`.
fn counts(cases: &[CaseLabels]) -> [u64; 3] {
    let cases: Vec<Case<'_>> = cases.iter().map(Case::from).collect();
    let scores = score(&cases, &Options::default(), &mut Job::new()).unwrap();
    let events = scores.classes["a"].events;
    [events.correct, events.deleted, events.inserted]
}

fn scored(truth: &str, prediction: &str, json: &str) -> Result<([u64; 3], String)> {
    let folder = folder_with(&[("t.csv", truth), ("p.csv", prediction)]);
    let files = CaseFiles::new(folder.path().join("t.csv"), folder.path().join("p.csv"));
    let mut job = Job::new();
    let cases = files.read_all(&options(json), &mut job)?;
    Ok((counts(&cases), job.take_warnings().join("\n")))
}

#[test]
fn events_match_only_within_their_own_recording() {
    for column in
        ["filename", "Audio File", "recording_id", "subject", "ParticipantID", "session", "day"]
    {
        let truth = format!("{column},start,end,label\n1,0,10,a\n2,20,30,a\n");
        let exchanged = format!("start,end,label,{column}\n0,10,a,2\n20,30,a,1.0\n");
        assert_eq!(scored(&truth, &exchanged, "{}").unwrap(), ([0, 2, 2], "".into()), "{column}");
        assert_eq!(scored(&truth, &truth, "{}").unwrap(), ([2, 0, 0], "".into()), "{column}");
    }
}

#[test]
fn a_cohort_s_table_is_scored_against_any_truth_that_tells_its_recordings_apart() {
    let cohort = "subject,run,signals,start,end,label\n\
                  p,1,p/day1.csv,0,10,a\np,2,p/day2.csv,0,10,a\nq,1,q/day1.csv,20,30,a\n";
    for truth in [
        "subject,session,start,end,label\np,1,0,10,a\nq,1,0,10,a\nq,2,0,10,a\n",
        "file,start,end,label\n.\\p\\day1.csv,0,10,a\nq/day1,0,10,a\nq/day2,0,10,a\n",
        "user,file,start,end,label\np,day1.wav,0,10,a\nq,day1.wav,0,10,a\nq,day2.wav,0,10,a\n",
    ] {
        let (counts, warnings) = scored(truth, cohort, "{}").unwrap();
        assert_eq!(counts, [1, 2, 2], "{truth}");
        assert_eq!(warnings.matches("no rows for 1 of the 4 recordings").count(), 2, "{warnings}");
    }
    for truth in ["subject,start,end,label\np,0,10,a\n", "file,start,end,label\nday1,0,10,a\n"] {
        assert!(scored(truth, cohort, "{}").unwrap_err().to_string().contains("tell apart"));
    }
    assert_eq!(scored(cohort, "start,end,label\n", "{}").unwrap().0, [0, 3, 0]);
}

#[test]
fn a_column_on_one_side_is_refused_unless_it_is_constant_or_skipped() {
    let plain = "start,end,label\n0,10,a\n20,30,a\n";
    let two = "Subject ID,start,end,label\np,0,10,a\nq,20,30,a\n";
    for (truth, prediction) in [(two, plain), (plain, two)] {
        let message = scored(truth, prediction, "{}").unwrap_err().to_string();
        assert!(message.ends_with("--skip-columns subject_id"), "{message}");
        let skipped = scored(truth, prediction, r#"{"skip_columns": ["subject_id"]}"#);
        assert_eq!(skipped.unwrap().0, [2, 0, 0]);
    }
    for one_clock in [two.replace('q', "p"), two.replace("Subject ID", "trial")] {
        assert_eq!(scored(&one_clock, plain, "{}").unwrap(), ([2, 0, 0], "".into()));
    }
    let trials_from_zero = "trial,start,end,label\n1,0,10,a\n2,0,10,a\n";
    assert!(scored(trials_from_zero, plain, "{}").is_err());
}

#[test]
fn a_file_that_is_read_by_itself_says_that_it_holds_several_recordings() {
    for text in [
        "subject,start,end,label\np,0,2,a\nq,1,3,a\n",
        "time,file,behavior,status\n0,p,a,START\n1,q,a,START\n2,p,a,STOP\n3,q,a,STOP\n",
    ] {
        let read = read_with(text, "{}").unwrap();
        assert_eq!(written(&read.events), "start,end,label\n0,2,a\n1,3,a\n");
        assert!(read.warnings.contains(r#"holds "p", "q""#), "{}", read.warnings);
    }
}

#[test]
fn labels_per_row_say_where_another_subject_begins() {
    let text = "time,subject,label\n0,p,a\n1,p,a\n2,q,a\n3,r,a\n";
    for json in ["{}", r#"{"frames": 1}"#] {
        let warnings = read_with(text, json).unwrap().warnings;
        assert_eq!(warnings.matches("changes").count(), 1, "{warnings}");
        assert!(warnings.contains(r#"line 4: the column "subject""#), "{warnings}");
        assert_eq!(read_with(text.replace(['q', 'r'], "p"), json).unwrap().warnings, "");
    }
}

#[test]
fn a_date_completes_clock_times() {
    // 1 March 2024, 22:00 UTC, and 7:00 on the next morning.
    let expected = "start,end,label\n1709330400,1709362800,a\n";
    for text in [
        "date,start,end,label\n2024-03-01,22:00:00,07:00:00,a\n",
        "Day,start,duration,label\n2024-03-01 00:00:00,22:00:00,9:00:00,a\n",
        "StartDate,start,End Date,end,label\n1.3.2024,22:00:00,2.3.2024,7:00:00,a\n",
        "date,timestamp,label,status\n2024-03-01,22:00:00,a,START\n2024-03-02,7:00:00,a,STOP\n",
    ] {
        assert_eq!(written(&read_with(text, "{}").unwrap().events), expected, "{text}");
    }
    let first = "date,start,end,label\n2024-03-01,10:00:00,11:00:00,a\n";
    assert_eq!(scored(first, &first.replace("-01", "-02"), "{}").unwrap().0, [0, 1, 1]);
    let skipped = read_with(first, r#"{"skip_columns": ["date"]}"#).unwrap().events;
    assert_eq!(written(&skipped), "start,end,label\n36000,39600,a\n");
    for bad_row in ["soon,12:00:00,13:00:00,a\n", "2024-03-01,13:00:00,12:00:00,a\n"] {
        assert!(read_with(format!("{first}{bad_row}"), "{}").is_err(), "{bad_row}");
    }
}

/// The starts of each listed recording's events.
fn starts(labels: &str) -> Result<Vec<Vec<f64>>> {
    let list = "subject,run,signals,labels\np,1,a.csv,l.csv\np,2,b.csv,l.csv\nq,1,c.csv,l.csv\n";
    let signal = "time,x\n0,1\n1,1\n2,1\n3,1\n";
    let recordings = ["a.csv", "b.csv", "c.csv"].map(|name| (name, signal));
    let folder = folder_with(&[&recordings[..], &[("list.csv", list), ("l.csv", labels)]].concat());
    let dataset = read_dataset(folder.path().join("list.csv"), &options("{}"), &mut Job::new())?;
    let truths = dataset.entries().iter().map(|entry| entry.truth.iter());
    Ok(truths.map(|truth| truth.map(|(event, _)| event.start.seconds()).collect()).collect())
}

#[test]
fn a_listed_recording_takes_its_own_rows_or_none() {
    for labels in [
        "file,start,end,label\nb.csv,1,2,a\nraw/a,0,1,a\nc.csv,2,3,a\n",
        "subject,run,start,end,label\np,1,0,1,a\np,2,1,2,a\nq,1,2,3,a\n",
        "subject,file,start,end,label\nP01,a,0,1,a\nP01,b,1,2,a\nP02,c,2,3,a\n",
    ] {
        assert_eq!(starts(labels).unwrap(), [[0.0], [1.0], [2.0]], "{labels}");
    }
    assert_eq!(starts("subject,start,end,label\nall,1,2,a\n").unwrap(), [[1.0]; 3]);
    for labels in [
        "file,start,end,label\na.csv,0,1,a\nb.csv,1,2,a\n",
        "subject,start,end,label\np,0,1,a\n",
        "subject,run,start,end,label\np,1,0,1,a\nq,1,2,3,a\nq,2,1,2,a\n",
        "subject,video,start,end,label\np,v1,0,1,a\np,v2,1,2,a\nq,v3,2,3,a\n",
    ] {
        let message = starts(labels).unwrap_err().to_string();
        assert!(message.contains("no rows are plainly those of"), "{message}");
    }
}

#[test]
fn a_listed_case_takes_its_subject_s_rows() {
    let folder = folder_with(&[
        ("list.csv", "subject,truth,prediction\np,t.csv,p.csv\nq,t.csv,q.csv\n"),
        ("t.csv", "subject,start,end,label\np,0,10,a\nq,20,30,a\n"),
        ("p.csv", "start,end,label\n0,10,a\n"),
        ("q.csv", "start,end,label\n0,10,a\n"),
    ]);
    let cases = read_cases(folder.path().join("list.csv"), &options("{}"), &mut Job::new());
    assert_eq!(counts(&cases.unwrap()), [1, 1, 1]);
}

/// Reads `list`, whose recordings `a.csv` and `b.csv` run from 0 to 100 s and share `labels.csv`.
fn listed(list: &str, labels: &str, json: &str) -> (Vec<String>, String) {
    let rows: String = (0..100).map(|second| format!("{second},{}\n", second % 7)).collect();
    let rows = format!("time,a\n{rows}");
    let folder = folder_with(&[
        ("a.csv", &rows),
        ("b.csv", &rows),
        ("labels.csv", labels),
        ("list.csv", list),
    ]);
    let mut job = Job::new();
    let dataset = read_dataset(folder.path().join("list.csv"), &options(json), &mut job).unwrap();
    let rows = |entry: &actrec_core::Entry| -> String {
        entry.truth.iter().map(|(at, label)| format!("{},{},{label}\n", at.start, at.end)).collect()
    };
    (dataset.entries().iter().map(rows).collect(), job.take_warnings().join("\n"))
}

const ONE_RUN: &str = "subject,run,signals,labels\np,1,a.csv,labels.csv\n";

#[test]
fn trials_are_runs_only_where_those_runs_share_the_file() {
    let labels = "trial,start,end,label\n1,0,10,a\n2,20,30,a\n";
    let two_runs = format!("{ONE_RUN}p,2,b.csv,labels.csv\n");
    assert_eq!(listed(&two_runs, labels, "{}").0, ["0,10,a\n", "20,30,a\n"]);
    assert_eq!(listed(ONE_RUN, labels, "{}").0, ["0,10,a\n20,30,a\n"]);
}

#[test]
fn a_bare_id_tells_subjects_apart_unless_it_numbers_events_or_labels() {
    let truth = "ID,start,end,label\n1,0,10,a\n1,20,30,b\n2,10,20,a\n2,20,30,b\n";
    let exchanged = "ID,start,end,label\n2,0,10,a\n2,20,30,b\n1,10,20,a\n1,20,30,b\n";
    assert_eq!(scored(truth, exchanged, "{}").unwrap().0, [0, 2, 2]);
    let plain = "start,end,label\n0,10,a\n5,25,b\n20,30,a\n";
    for [first, second, third] in [[1, 2, 3], [1, 2, 1]] {
        let truth =
            format!("id,start,end,label\n{first},0,10,a\n{second},5,25,b\n{third},20,30,a\n");
        assert_eq!(scored(&truth, plain, "{}").unwrap(), ([2, 0, 0], "".into()));
    }
}

#[test]
fn each_subject_has_its_own_midnight() {
    let [evening, morning] = ["p,20:00:00,21:00:00,a\n", "q,05:00:00,05:30:00,a\n"];
    let file = |first, second| format!("subject,start,end,label\n{first}{second}");
    let outcome = scored(&file(evening, morning), &file(morning, evening), "{}").unwrap();
    assert_eq!(outcome, ([2, 0, 0], "".into()));
}

#[test]
fn a_night_under_the_evening_s_date_stays_in_order() {
    let night = "date,start,end,label\n2024-03-01,23:50:00,00:20:00,a\n,00:20:00,06:00:00,b\n\
                 2024-03-01,06:10:00,07:00:00,a\n2024-03-02,08:00:00,09:00:00,b\n";
    let events = read_with(night, "{}").unwrap().events;
    let minutes = events.iter().map(|(event, _)| (event.start.seconds() - 1_709_337_600.0) / 60.0);
    assert_eq!(minutes.collect::<Vec<_>>(), [-10.0, 20.0, 370.0, 480.0]);
}

#[test]
fn one_date_is_left_out_beside_times_that_have_none() {
    let dated = "date,start,end,label\n2024-03-01,00:00:10,00:00:20,a\n";
    let (truths, warnings) = listed(ONE_RUN, dated, "{}");
    assert!(
        truths == ["10,20,a\n"] && warnings.contains("its one date was left out"),
        "{warnings}"
    );
    assert_eq!(scored(dated, "start,end,label\n10,20,a\n", "{}").unwrap().0, [1, 0, 0]);
}

#[test]
fn frames_must_last_as_long_as_their_recording() {
    let warnings = |count| listed(ONE_RUN, &"a\n".repeat(count), r#"{"frames": 2}"#).1;
    assert!(warnings(160).contains("the frames end at 80 s and the recording at 100 s"));
    assert_eq!(warnings(200), "");
}
