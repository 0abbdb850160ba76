//! Labels that are numbers, missing or Null, and times on the wrong scale.

use actrec_core::io::{CaseFiles, read_dataset};
use actrec_core::score::{Case, Options, Scores, score};
use actrec_core::{Chain, Dataset, Events, Interval, Job, Model, Registry, Time};

use crate::files::options;
use crate::files_labels::{read_with, written};
use crate::toy::{self, time};

fn events(rows: &[(f64, f64, &str)]) -> Events {
    let mut events = Events::new();
    for &(start, end, label) in rows {
        events.push(time(start), time(end), label).unwrap();
    }
    events
}

fn scored(case: Case<'_>) -> (Scores, String) {
    let mut job = Job::new().threads(1);
    let scores = score(&[case], &Options::default(), &mut job).unwrap();
    (scores, job.take_warnings().join("\n"))
}

#[test]
fn a_number_has_one_spelling_and_a_code_keeps_its_own() {
    let respelt = [
        ("1.0", "1"),
        ("1.", "1"),
        ("+1", "1"),
        ("1e0", "1"),
        ("1.200000000000000000e+01", "12"),
        ("1.000000000000000056e-01", "0.1"),
        ("-2.00", "-2"),
        ("\u{2212}2.0", "-2"),
        ("-0.0", "0"),
        ("0.000000000000000000e+00", "0"),
        ("12345678901234567891.0", "12345678901234567891"),
    ];
    let kept = ["01", "1.10", "1.1", "-0.5", "12E3", "1e400", "1e-400", "1e", "inf", "1.0.0", "-"];
    for (label, expected) in respelt.into_iter().chain(kept.map(|label| (label, label))) {
        assert_eq!(events(&[(0.0, 1.0, label)]).classes(), [expected]);
    }
}

#[test]
fn a_file_says_which_spellings_it_joins_and_which_it_keeps_apart() {
    let read = read_with("0;1;1\n1;2;1,0\n2;3;01\n3;4;1.1\n4;5;1.10\n", "{}").unwrap();
    assert_eq!(read.events.classes(), ["1", "01", "1.1", "1.10"]);
    for warning in [r#""1" and "1,0" count as one"#, r#""1" and "01" look"#, r#""1.10" look"#] {
        assert!(read.warnings.contains(warning), "{}", read.warnings);
    }
    let (truth, prediction) = (events(&[(0.0, 1.0, "01")]), events(&[(0.0, 1.0, "1")]));
    assert!(scored(Case::new(&truth, &prediction)).1.contains("look alike"));
}

#[test]
fn frames_are_the_same_from_files_and_arrays_in_any_spelling() {
    let expected = "start,end,label\n0,1,\n1,3,1\n4,5,-1\n";
    for (frames, null) in [
        (["0", "1", "1", "NA", "-1"], "0.0"),
        (["0.0", "1.0", "1", "nan", "-1.0"], "0"),
        (["0e0", "1.000e+00", "1.000e+00", "NaN", "-1.000e+00"], "0"),
    ] {
        let json = format!(r#"{{"frames": 1, "null_label": "{null}"}}"#);
        let read = read_with(frames.join("\n"), &json).unwrap();
        assert_eq!(written(&read.events), expected);
        assert!(read.warnings.contains("line 4") && read.warnings.contains("unlabelled"));
        assert_eq!(written(&Events::from_frames(&frames, 1.0, &null).unwrap()), expected);
    }
}

#[test]
fn a_missing_label_leaves_its_samples_unlabelled_and_an_event_draws_a_warning() {
    let read =
        read_with("time,a,label\n0,0,sit\n1,0,NA\n2,0,NaN\n3,0,sit\n4,0,NA\n", "{}").unwrap();
    assert_eq!(written(&read.events), "start,end,label\n0,1,sit\n3,4,sit\n");
    assert!(read.warnings.contains("3 rows count as unlabelled"), "{}", read.warnings);
    let scores = read_with("label,score_a\na,1\nNA,2\na,3\n", r#"{"frames": 1}"#).unwrap().events;
    assert_eq!(scores.column("score_a").unwrap(), [1.0, 3.0]);
    assert!(read_with("0,1,NA\n1,2,sit\n", "{}").is_ok_and(|it| it.warnings.contains("a class")));
}

#[test]
fn negative_numbers_are_written_as_numbers_and_formulas_stay_guarded() {
    let all = events(&["-1", "-2.5", "-1+1", "-inf", "'-1"].map(|label| (0.0, 1.0, label)));
    let text = written(&all);
    assert_eq!(text, "start,end,label\n0,1,-1\n0,1,-2.5\n0,1,'-1+1\n0,1,'-inf\n0,1,''-1\n");
    assert_eq!(read_with(text, "{}").unwrap().events, all);
    assert_eq!(read_with("start,end,label\n0,1,'-1\n", "{}").unwrap().events.classes(), ["-1"]);
}

#[test]
fn an_older_model_s_classes_and_scores_meet_a_new_truth() {
    let text = "start,end,label,score_1.0,score_2.0\n0,1,1.0,0.9,0.1\n1,2,2.0,0.2,0.8\n";
    let prediction = read_with(text, "{}").unwrap().events;
    let truth = events(&[(0.0, 1.0, "1"), (1.0, 2.0, "2")]);
    let (scores, warnings) = scored(Case::new(&truth, &prediction));
    assert_eq!((scores.summary.accuracy, warnings.as_str()), (Some(1.0), ""));
    assert_eq!(scores.curves.unwrap().classes.len(), 2);
}

/// The toy study with numbers for labels, and its times multiplied by `scale`.
fn numbered_study(scale: f64) -> Dataset {
    let mut dataset = Dataset::new();
    for mut entry in (0..2).map(toy::entry) {
        let number = |label| ["stand", "walk", "lie"].iter().position(|it| *it == label).unwrap();
        let rows = entry.truth.iter().map(|(event, label)| {
            let label = ["1", "2.0", "3"][number(label)];
            (event.start.seconds() * scale, event.end.seconds() * scale, label)
        });
        entry.truth = events(&Vec::from_iter(rows));
        dataset.push(entry).unwrap();
    }
    dataset
}

/// A quick model from a chain with these further `keys`, and the warnings of its training.
pub fn trained(dataset: &Dataset, keys: &str) -> (Model, String) {
    let chain = Chain::parse(&format!("[classifier]\nkind = 'nearest_centroid'\n{keys}")).unwrap();
    let mut job = Job::new();
    let model = Model::train(dataset, &chain, &Registry::default(), &mut job).unwrap();
    (model, job.take_warnings().join("\n"))
}

#[test]
fn a_configuration_may_name_a_label_in_any_spelling() {
    let keys = "[labels]\nignore = ['3.0']\nmap = { '1e0' = '7.0' }";
    let (model, warnings) = trained(&numbered_study(1.0), keys);
    assert_eq!((model.classes(), warnings.as_str()), (&["2".to_owned(), "7".into()][..], ""));

    let labels = ["2.0".to_owned()];
    let config = actrec_core::spot::Config::resolve("fss").unwrap();
    let (dataset, registry) = (numbered_study(1.0), Registry::default());
    let spotter =
        actrec_core::spot::Spotter::train(&dataset, &labels, &config, &registry, &mut Job::new());
    assert_eq!(spotter.unwrap().labels(), ["2"]);
}

#[test]
fn a_null_label_must_match_somewhere_but_not_everywhere() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    for (name, text) in [
        ("t.csv", "start,end,label\n0,1,idle\n1,2,walk\n"),
        ("p.csv", "start,end,label\n1,2,walk\n"),
        ("a.csv", "time,a\n0,1\n1,2\n"),
        ("b.csv", "time,a\n0,3\n1,4\n"),
        ("list.csv", "subject,signals,activity\ns,a.csv,idle\ns,b.csv,walk\n"),
    ] {
        std::fs::write(path(name), text).unwrap();
    }
    for (null, matches) in [("idle", true), ("rest", false)] {
        let reading = options(&format!(r#"{{"null_label": "{null}"}}"#));
        let mut job = Job::new();
        let case = CaseFiles::new(path("t.csv"), path("p.csv")).read(&reading, &mut job).unwrap();
        let frames = Events::from_frames(&["idle", "walk"], 1.0, &null).unwrap();
        let dataset = read_dataset(path("list.csv"), &reading, &mut job).unwrap();
        assert_eq!(dataset.entries()[0].truth.classes().is_empty(), matches);
        for warnings in [
            job.take_warnings().join("\n"),
            scored(Case::from(&case)).1,
            scored(Case::new(&frames, &frames)).1,
        ] {
            assert_eq!(warnings.matches("matches nothing").count(), usize::from(!matches));
        }
    }
}

#[test]
fn a_prediction_on_another_scale_or_clock_draws_a_warning() {
    let rows = [(0.0, 20.0, "sit"), (20.0, 45.0, "walk"), (50.0, 60.0, "sit")];
    let truth = events(&rows);
    let recording = Interval::new(Time::ZERO, time(60.0)).unwrap();
    for (scale, shift) in [(1e3, 0.0), (50.0, 0.0), (10.0, 0.0), (1.0, 1.7e9), (1.0, 3600.0)] {
        let moved = rows.map(|(from, to, label)| (from * scale + shift, to * scale + shift, label));
        let moved = events(&moved);
        for case in [
            Case::new(&truth, &moved),
            Case::new(&moved, &truth),
            Case::new(&truth, &moved).range(recording),
            Case::new(&moved, &moved).range(recording),
        ] {
            assert!(scored(case).1.contains("are they on one"), "{scale} {shift}");
        }
    }
}

#[test]
fn a_prediction_that_is_only_sparse_or_wrong_draws_none() {
    let truth =
        events(&[(10.0, 13.0, "drink"), (900.0, 904.0, "drink"), (3000.0, 3003.0, "drink")]);
    for rows in [&[(10.5, 13.0, "drink")][..], &[(1.0, 3.0, "drink")], &[(3500.0, 3502.0, "drink")]]
    {
        let warnings = scored(Case::new(&truth, &events(rows))).1;
        assert!(!warnings.contains("are they on one"), "{warnings}");
    }
}

#[test]
fn labels_on_another_scale_than_their_recording_draw_a_warning() {
    for (scale, is_doubtful) in [(1.0, false), (0.5, false), (1000.0, true), (1.0 / 60.0, true)] {
        let mut dataset = numbered_study(scale);
        // Training needs some windows of two classes.
        dataset.push(toy::entry(3)).unwrap();
        let warnings = trained(&dataset, "").1;
        assert_eq!(warnings.contains("(and 1 more): the labels run"), is_doubtful, "{warnings}");
    }
}

#[test]
fn times_that_look_like_a_spreadsheet_s_dates_draw_a_warning() {
    let diary = "start,end,label\n45355.5,45355.75,sit\n45357.25,45357.5,walk\n";
    assert!(read_with(diary, "{}").unwrap().warnings.contains("--label-time-unit serial-days"));
    let read = read_with(diary, r#"{"label_time_unit": "serial-days"}"#).unwrap();
    assert_eq!(read.events.span().unwrap().start, time(1_709_553_600.0));
    let seconds_of_day = read_with("start,end,label\n45355,45415,sit\n", "{}").unwrap();
    assert_eq!(read.warnings + &seconds_of_day.warnings, "");
}

#[test]
fn a_stray_quote_never_swallows_rows_in_silence() {
    for text in [
        "start,end,label\n0,1,\"walk\n1,2,sit\n2,3,\"walk\n3,4,sit\n",
        "start,end,label,note\r\n0,1,walk,\"fast\r\n1,2,sit,slow\"\r\n",
        "label;start;end\nsit;0;1\n\"walk;1;2\n\"sit;2;3\n",
    ] {
        assert!(read_with(text, "{}").unwrap_err().to_string().contains("a quote"), "{text}");
    }
    let note = "start,end,label,note\n0,1,walk,\"two lines,\nwith 1, 2 commas\"\n1,2,sit,\n";
    assert!(
        read_with(note, "{}").is_ok_and(|it| it.events.iter().len() == 2 && it.warnings.is_empty())
    );
}

#[test]
fn inspection_counts_overlapping_time_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("l.csv");
    for (rows, seconds, overlaps) in [("4,10,a\n5,6,a", 10.0, true), ("6,9,a\n2,7,b", 9.0, false)] {
        std::fs::write(&path, format!("start,end,label\n0,6,a\n{rows}\n")).unwrap();
        let mut job = Job::new();
        let found =
            actrec_core::Inspection::of_file(&path, &options("{}"), &Registry::default(), &mut job);
        let found: serde_json::Value = serde_json::from_str(&found.unwrap().to_json()).unwrap();
        assert_eq!(found["totals"]["a"]["duration"], seconds);
        assert_eq!(job.take_warnings().concat().contains("overlap"), overlaps);
    }
}

#[test]
fn frames_without_a_label_belong_to_the_range() {
    let frames = actrec_core::Events::from_frames(&["NA", "NA", "a", "NA"], 1.0, &"").unwrap();
    let case = actrec_core::score::Case::new(&frames, &frames);
    let scores =
        actrec_core::score::score(&[case], &Default::default(), &mut actrec_core::Job::new());
    assert_eq!(scores.unwrap().scored_time.seconds(), 4.0);
}
