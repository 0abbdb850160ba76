//! A format that is listed in the table reaches every way of reading.

use tempfile::TempDir;

use super::examples::{ANNOTATED, ARCHIVE};
use crate::io::{
    AnyData, ReadOptions, RecordingReader, read_any, read_dataset, read_events, read_recording,
};
use crate::support::job::Job;

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let list = b"subject,signals,labels\ns,annotated,annotated\ns,annotated,archive\n";
    for (name, bytes) in [("annotated", ANNOTATED), ("archive", ARCHIVE), ("list", list)] {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    folder
}

#[test]
fn a_recording_is_read_from_a_file_and_from_a_pipe() {
    let options = ReadOptions::default();
    let whole = read_recording(folder().path().join("annotated"), &options, &mut Job::new());
    assert_eq!(whole.unwrap().times().len(), 4);
    let mut reader = RecordingReader::from_reader(ANNOTATED, "pipe", &options).unwrap();
    assert_eq!(reader.next_chunk().unwrap().unwrap().samples(), [1.0, 2.0]);
}

#[test]
fn labels_are_read_and_their_warnings_name_the_file() {
    let mut job = Job::new();
    let events = read_events(folder().path().join("archive"), &ReadOptions::default(), &mut job);
    assert_eq!(events.unwrap().classes(), ["walk"]);
    assert!(job.take_warnings()[0].ends_with("archive: a doubt"));
}

#[test]
fn a_list_takes_labels_from_the_recording_or_from_another_file() {
    let dataset =
        read_dataset(folder().path().join("list"), &ReadOptions::default(), &mut Job::new());
    let dataset = dataset.unwrap();
    assert_eq!(dataset.entries()[0].truth.classes(), ["sit"]);
    assert_eq!(dataset.entries()[1].truth.classes(), ["walk"]);
}

#[test]
fn a_caller_that_takes_anything_gets_the_main_contents_and_the_metadata() {
    let folder = folder();
    let read = |name: &str| {
        let path = folder.path().join(name);
        Job::new().run("reading", |task| read_any(&path, &ReadOptions::default(), task)).unwrap()
    };
    let recording = read("annotated");
    assert!(matches!(recording.data, AnyData::Recording(_)));
    assert_eq!(recording.metadata.rates_hz, [1.0, 2.0]);
    let labels = read("archive");
    assert!(matches!(labels.data, AnyData::Labels(_)));
    assert_eq!(labels.format, "archive");
}

#[test]
fn a_format_without_recordings_says_so_and_other_archives_are_still_refused() {
    let refusal = |bytes: &'static [u8]| {
        let reader = RecordingReader::from_reader(bytes, "pipe", &ReadOptions::default());
        reader.err().unwrap().to_string()
    };
    assert_eq!(refusal(ARCHIVE), "pipe: archive files hold no recording");
    assert!(refusal(b"PK\x03\x04 other").starts_with("pipe: this is a workbook"));
}
