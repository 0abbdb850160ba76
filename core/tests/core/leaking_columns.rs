//! Columns that give the label away: by their names, and by their values.

use actrec_core::io::{RecordingReader, open_dataset, read_recording, write_events};
use actrec_core::spot::{Adaptation, Config, Spotter};
use actrec_core::{Channel, Dataset, Entry, Events, Job, PredictOptions, Recording, Registry};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::files::{options, read_with};
use crate::label_values::trained;
use crate::toy::{self, ACTIVITIES};

const FLAGGED: &str = "a function of the label";

fn channel_count(heading: &str, json: &str) -> (usize, String) {
    let read = read_with(format!("time,a,{heading}\n0,1,2\n0.1,3,4\n0.2,5,6\n"), json).unwrap();
    let first_column: Vec<f64> = read.recording.rows().map(|(_, row)| row[0]).collect();
    assert_eq!(first_column, [1.0, 3.0, 5.0]);
    (read.recording.channels().len(), read.warnings)
}

#[test]
fn identifiers_are_left_out_and_the_warning_s_advice_keeps_them() {
    let headings = "label_id,class_id,target,labels,label_code,annotation_id,id,user,participant,\
                    trial,session,sample,Unnamed: 0,SubjectID,userid,Trial No.,exp_id,ActivityCode,\
                    y_true,locomotion_label,label_walk,class_2,row_number,device_id,Trial (#),#,\
                    ground_truth,sampleIndex,subject,index";
    for heading in headings.split(',') {
        let (count, warning) = channel_count(heading, "{}");
        assert_eq!(count, 1, "{heading}");
        let advice = warning.split("--rename ").nth(1).unwrap().trim_matches('"');
        let (column, name) = advice.split_once('=').unwrap();
        let keeping = format!(r#"{{"rename": {{"{column}": "{name}"}}}}"#);
        assert_eq!(channel_count(heading, &keeping), (2, String::new()), "{heading}");
    }
    let read = read_with("time,id,a\n0,1,2\n0.1,x7,4\n0.2,,6\n", "{}").unwrap();
    assert_eq!(read.recording.samples(), [2.0, 4.0, 6.0]);
}

#[test]
fn a_study_s_files_share_one_warning_about_their_identifiers() {
    let folder = tempfile::tempdir().unwrap();
    let mut list = String::from("subject,signals,activity\n");
    for file in 0..20 {
        let path = folder.path().join(format!("{file}.csv"));
        std::fs::write(path, "time,a,trial\n0,1,1\n0.1,2,1\n").unwrap();
        list += &format!("s,{file}.csv,sit\n");
    }
    std::fs::write(folder.path().join("list.csv"), list).unwrap();
    let mut job = Job::new();
    open_dataset(folder.path().join("list.csv"), &options("{}"), usize::MAX, &mut job).unwrap();
    let warnings = job.take_warnings();
    assert!(warnings.len() == 1 && warnings[0].contains("19 more"), "{warnings:?}");
}

#[test]
fn measurements_with_like_names_stay() {
    let headings = "heart_rate,temp,userAcceleration.x,target_temp,activity_counts,activity_index,\
                    step_count,sample_rate,uv_index,index_1,sample_2,humid,grid,mid,run_speed,\
                    Sample (mV),target_x,phase,line,Ext_Exp_A15,NO2,y,0";
    for heading in headings.split(',') {
        assert_eq!(channel_count(heading, "{}"), (2, String::new()), "{heading}");
    }
    assert_eq!(read_with("time,sample\n0,1\n0.1,2\n", "{}").unwrap().recording.samples(), [1., 2.]);
}

/// The position of a row's activity among those of the toy study, in which Null is 0.
fn code(row: usize) -> f64 {
    let activity = ACTIVITIES[(row / 600).min(5)];
    ["", "stand", "walk", "lie"].iter().position(|other| *other == activity).unwrap() as f64
}

/// Gives a value from the subject, the row, and noise from -1 to 1.
type Column = fn(u64, usize, f64) -> f64;

fn with_column(subject: u64, heading: &str, column: Column) -> Entry {
    let mut entry = toy::entry(subject);
    let mut rng = ChaCha8Rng::seed_from_u64(subject);
    let old = &entry.parts[0];
    let mut samples = Vec::new();
    for (row, (_, values)) in old.rows().enumerate() {
        samples.extend_from_slice(values);
        samples.push(column(subject, row, rng.random_range(-1.0..1.0)));
    }
    let channels = [old.channels(), &[Channel::from_heading(heading)]].concat();
    entry.parts = vec![Recording::new(channels, old.times().to_vec(), samples).unwrap()];
    entry
}

fn study(heading: &str, column: Column) -> Dataset {
    let mut dataset = Dataset::new();
    (0..3).for_each(|subject| dataset.push(with_column(subject, heading, column)).unwrap());
    dataset
}

#[test]
fn a_function_of_the_label_is_named_whatever_it_is_called() {
    let codes: [(&str, Column); 8] = [
        ("temp", |_, row, _| code(row)),
        ("hip_x (g)", |_, row, _| code(row)),
        ("other_numbers", |_, row, _| [7.0, 1000.0, -3.5, 7.25][code(row) as usize]),
        ("one_hot", |_, row, _| f64::from(code(row) == 2.0)),
        ("shifted", |_, row, _| code(row + 9)),
        ("noisy", |_, row, noise| code(row) + 0.03 * noise),
        ("slow", |_, row, _| if row % 10 == 0 { code(row) } else { f64::NAN }),
        ("by_file", |subject, row, _| (code(row) + subject as f64) % 4.0),
    ];
    for (heading, column) in codes {
        let warnings = trained(&study(heading, column), "").1;
        let name = Channel::from_heading(heading).name;
        assert!(warnings.contains(&format!("the channel \"{name}\" is {FLAGGED}")), "{heading}");
    }
    let left_out = trained(&study("temp", codes[0].1), "[signal]\nchannels = ['!temp']");
    assert_eq!(left_out.1, "");
}

#[test]
fn dead_slow_and_informative_channels_are_not_named() {
    let channels: [(&str, Column); 7] = [
        ("dead", |_, _, _| 0.0),
        ("weight", |subject, _, _| 60.0 + subject as f64),
        ("battery", |_, row, _| (100 - row / 1000) as f64),
        ("pulse", |subject, row, noise| 60.0 + 20.0 * code(row) + subject as f64 + 3.0 * noise),
        ("tilt_x", |_, row, noise| 0.3 * code(row) + 0.005 * noise),
        ("steps", |_, row, _| f64::from(code(row) == 2.0 && row % 25 == 0)),
        ("dies", |_, row, noise| if code(row) == 3.0 { 0.0 } else { 5.0 + noise }),
    ];
    for (heading, column) in channels {
        assert!(!trained(&study(heading, column), "").1.contains(FLAGGED), "{heading}");
    }
}

#[test]
fn a_code_is_found_in_files_of_one_activity_each_that_stay_on_disk() {
    let folder = tempfile::tempdir().unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut list = String::from("subject,signals,activity\n");
    for file in 0..6 {
        let row = |row| format!("{},{},{}\n", f64::from(row) / 50.0, rng.random::<f64>(), file % 2);
        let rows: String = (0..500).map(row).collect();
        std::fs::write(folder.path().join(format!("{file}.csv")), format!("time,a,b\n{rows}"))
            .unwrap();
        list += &format!("s{},{file}.csv,{}\n", file / 2, ["sit", "walk"][file % 2]);
    }
    let path = folder.path().join("list.csv");
    std::fs::write(&path, list).unwrap();
    let dataset = open_dataset(path, &options("{}"), 0, &mut Job::new()).unwrap();
    assert!(trained(&dataset, "").1.contains(&format!("the channel \"b\" is {FLAGGED}")));
}

fn spotter(dataset: &Dataset, keys: &str) -> (Spotter, String) {
    let config = Config::parse(&format!("extends = 'fss'\n{keys}")).unwrap();
    let mut job = Job::new();
    let spotter =
        Spotter::train(dataset, &["walk".into()], &config, &Registry::default(), &mut job);
    (spotter.unwrap(), job.take_warnings().join("\n"))
}

#[test]
fn a_spotter_s_one_label_is_found_in_a_code_of_all_activities() {
    let mut dataset = Dataset::new();
    for subject in 0..2 {
        let mut entry = with_column(subject, "temp", |_, row, _| code(row));
        let mut walks = Events::new();
        for (event, label) in entry.truth.iter().filter(|(_, label)| *label == "walk") {
            walks.push(event.start, event.end, label).unwrap();
        }
        entry.truth = walks;
        dataset.push(entry).unwrap();
    }
    assert!(spotter(&dataset, "").1.contains(FLAGGED));
}

#[test]
fn arrays_lose_their_identifiers_in_training_unless_the_chain_names_them() {
    let dataset = study("trial", |subject, _, _| subject as f64);
    let (model, warnings) = trained(&dataset, "");
    assert!(model.channels().len() == 3 && warnings.contains("signal.channels"), "{warnings}");
    let (model, warnings) = trained(&dataset, "[signal]\nchannels = ['*', 'trial']");
    assert_eq!((model.channels().len(), warnings.as_str()), (4, ""));
}

#[test]
fn a_model_that_was_trained_on_an_identifier_still_reads_it_from_a_file() {
    let column: Column = |_, row, noise| code(row) + noise;
    let dataset = study("trial", column);
    let model = trained(&dataset, "[signal]\nchannels = ['*', 'trial']").0;
    let spotter = spotter(&dataset, "[motion.signal]\nchannels = ['*', 'trial']").0;
    let arrays = with_column(5, "trial", column).parts.remove(0);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r.csv");
    actrec_core::io::write_recording(std::fs::File::create(&path).unwrap(), &arrays).unwrap();

    let mut job = Job::new();
    let file = read_recording(&path, &options("{}"), &mut job).unwrap();
    assert_eq!(file.channels().len(), 3);
    let mut rows = PredictOptions::default();
    rows.scores = true;
    let expected = model.predict(&arrays, &rows, &mut job).unwrap();
    assert_eq!(model.predict(&file, &rows, &mut job).unwrap(), expected);
    assert!(job.take_warnings().concat().contains("the model was trained on \"trial\""));

    let (mut streamed, mut whole) = (Vec::new(), Vec::new());
    let mut reader = RecordingReader::open(&path, &options("{}")).unwrap();
    model.predict_to_csv(&mut reader, &rows, &mut streamed, &mut job).unwrap();
    write_events(&mut whole, &expected).unwrap();
    assert_eq!(streamed, whole);

    let mut spot = |recording| spotter.spot(recording, &Adaptation::default(), &mut job).unwrap();
    assert_eq!(spot(&file), spot(&arrays));
}
