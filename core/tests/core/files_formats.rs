//! The detection of formats, seeking, and what files state about themselves.

use std::io::Write;

use actrec_core::io::{RecordingReader, read_dataset};
use actrec_core::report::inspection_text;
use actrec_core::{Inspection, Job, Registry};
use serde_json::{Value, json};

use crate::files::{options, read_with, trickle};
use crate::files_labels;

/// One channel of bytes at 100 Hz.
const FORMAT: &[u8] = b"fmt \x10\0\0\0\x01\0\x01\0\x64\0\0\0\x64\0\0\0\x01\0\x08\0";
/// Three samples, and a byte of padding.
const DATA: &[u8] = b"data\x03\0\0\0\xc0\x00\x80\0";
const SAMPLES: [f64; 3] = [0.5, -1.0, 0.0];
const OTHER_CHUNK: &[u8] = b"LIST\x01\0\0\0x\0";

fn wav(chunks: &[&[u8]]) -> Vec<u8> {
    [b"RIFF\0\0\0\0WAVE", &chunks.concat()[..]].concat()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn all_samples(mut reader: RecordingReader) -> Vec<f64> {
    let mut samples = Vec::new();
    while let Some(chunk) = reader.next_chunk().unwrap() {
        samples.extend_from_slice(chunk.samples());
    }
    samples
}

fn inspect(bytes: impl AsRef<[u8]>) -> Inspection {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Inspection::of_file(&file, &options("{}"), &Registry::default(), &mut Job::new()).unwrap()
}

fn metadata(inspection: &Inspection) -> Value {
    serde_json::from_str::<Value>(&inspection.to_json()).unwrap()["metadata"].take()
}

#[test]
fn wav_is_read_under_any_name_gzipped_and_from_a_pipe_wherever_its_format_stands() {
    for plain in [wav(&[FORMAT, DATA]), wav(&[OTHER_CHUNK, DATA, OTHER_CHUNK, FORMAT])] {
        for bytes in [gzipped(&plain), plain] {
            // This file is called r.csv.
            assert_eq!(read_with(&bytes, "{}").unwrap().recording.samples(), SAMPLES);
            for step in [1, 7, 1000] {
                assert_eq!(all_samples(trickle(&bytes, step, false)), SAMPLES);
            }
        }
    }
}

#[cfg(unix)]
#[test]
fn a_pipe_that_is_opened_by_its_path_can_seek() {
    use std::os::fd::AsRawFd;

    let (pipe, mut writer) = std::io::pipe().unwrap();
    writer.write_all(&wav(&[DATA, FORMAT])).unwrap();
    drop(writer);
    let reader = RecordingReader::open(format!("/dev/fd/{}", pipe.as_raw_fd()), &options("{}"));
    assert_eq!(all_samples(reader.unwrap()), SAMPLES);
}

#[test]
fn a_live_pipe_gives_its_first_rows_without_waiting() {
    let live_wav = wav(&[OTHER_CHUNK, FORMAT, b"data\xff\xff\xff\xff\xc0\x00"]);
    let first = trickle(&live_wav, 1, true).next_chunk().unwrap().unwrap();
    assert_eq!(first.samples(), &SAMPLES[..2]);
    let first = trickle(b"t,a\n0,1\n", 1, true).next_chunk().unwrap().unwrap();
    assert_eq!(first.samples(), [1.0]);
}

#[test]
fn wav_without_a_format_is_refused() {
    for (bytes, expected) in [
        (wav(&[DATA, OTHER_CHUNK]), "it has no format chunk"),
        (wav(&[b"data\xff\xff\0\0", FORMAT]), "it has no format chunk"),
        (wav(&[b"data\xff\xff\xff\xff", FORMAT]), "the data comes before its format"),
    ] {
        let message = read_with(bytes, "{}").unwrap_err().to_string();
        assert!(message.ends_with(expected), "{message}");
    }
}

#[test]
fn wav_is_refused_where_labels_or_a_list_are_wanted() {
    let bytes = wav(&[FORMAT, DATA]);
    for json in ["{}", r#"{"frames": 10}"#] {
        let message = files_labels::read_with(&bytes, json).unwrap_err().to_string();
        assert!(message.ends_with("l.csv: WAV files hold no labels"), "{message}");
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("r.wav"), bytes).unwrap();
    std::fs::write(folder.path().join("list.csv"), "subject,signals\ns,r.wav\n").unwrap();
    for (list, expected) in [("list.csv", "no labels"), ("r.wav", "no list of files")] {
        let outcome = read_dataset(folder.path().join(list), &options("{}"), &mut Job::new());
        let message = outcome.unwrap_err().to_string();
        assert!(message.ends_with(&format!("r.wav: WAV files hold {expected}")), "{message}");
    }
}

#[test]
fn inspection_shows_the_format_and_what_the_file_states() {
    assert_eq!(
        metadata(&inspect(gzipped(&wav(&[FORMAT, DATA])))),
        json!({"format": "WAV", "rates_hz": [100.0], "start": null, "device": null})
    );
    assert_eq!(
        metadata(&inspect("start,end,label\n0,1,walk\n")),
        json!({"format": "text", "rates_hz": [], "start": null, "device": null})
    );
    let export = inspect(
        "Logger date format d/M/yyyy at 40 Hz\nSubject serial number: P17\nSerial Number: CLE2a1\n\
         Start Time 00:00:10\nStart Date 2/1/1970\nax,ay,az\n9,1,2\n4,1,2\n",
    );
    assert_eq!(
        metadata(&export),
        json!({"format": "text", "rates_hz": [40.0], "start": 86_410.0, "device": "CLE2a1"})
    );
    let text = inspection_text(&export);
    let expected =
        "Format: text\nDevice: CLE2a1\nStated rate: 40 Hz\nStated start: 1970-01-02 00:00:10\n";
    assert!(text.ends_with(expected), "{text}");
}
