//! The kinds of file that devices and annotation programs write.

use std::io::Write;

use actrec_core::io::read_dataset;
use actrec_core::{Chain, Job, Recording, Registry};

use crate::files::{ReadRecording, nanos, options, read_with};
use crate::files_labels::{self, ReadLabels, written};

fn headings(recording: &Recording) -> String {
    Vec::from_iter(recording.channels().iter().map(ToString::to_string)).join(",")
}

fn milliseconds(text: &str, json: &str) -> (Vec<i64>, String) {
    let ReadRecording { recording, warnings } = read_with(text, json).unwrap();
    (nanos(&recording).iter().map(|time| time / 1_000_000).collect(), warnings)
}

#[test]
fn axes_are_recognised_or_renamed() {
    for (header, json) in [
        ("time,Accelerometer Z (g),Accelerometer X (g),Accelerometer Y (g)\n", "{}"),
        ("Dev_Timestamp_CAL,z-axis,x-axis,y-axis\nms,g,g,g\n", "{}"),
        ("", r#"{"rename": {"2": "az (g)", "3": "ax (g)", "4": "ay (g)"}}"#),
        (
            "time,status,b (g),c [mg]\n",
            r#"{"rename": {"status": "az (g)", "B": "ax", "c": "ay (g)"}}"#,
        ),
    ] {
        let recording = read_with(format!("{header}0,1,2,3\n1,1,2,3\n"), json).unwrap().recording;
        assert_eq!(headings(&recording), "acc_z (g),acc_x (g),acc_y (g)", "{header}");
    }
    let warnings =
        read_with("time,z,y,x\n0,1,2,3\n", r#"{"rename": {"w": "v"}}"#).unwrap().warnings;
    assert!(
        warnings.contains("count as acceleration") && warnings.contains("to rename"),
        "{warnings}"
    );
}

#[test]
fn clocks_and_counters_that_wrap_are_continued_and_reported() {
    for (text, first) in [
        ("time (ms),a\n65500,1\n65520,1\n4,1\n44,1\n", 65_500),
        ("SampleTimeFine,a\n4294940000,1\n4294960000,1\n12704,1\n52704,1\n", 4_294_940),
        ("time,a\n23:59:59.97,1\n23:59:59.99,1\n00:00:00.01,1\n00:00:00.05,1\n", 86_399_970),
        ("time,a\n59:59.97,1\n59:59.99,1\n00:00.01,1\n00:00.05,1\n", 3_599_970),
        (
            "// Rate: 50 Hz\nPacketCounter\tSampleTimeFine\ta\n65534\t5\t1\n65535\t205\t1\n0\t405\t1\n2\t805\t1\n",
            0,
        ),
    ] {
        let (times, warnings) = milliseconds(text, "{}");
        assert_eq!(times, [0, 20, 40, 80].map(|step| first + step), "{text}");
        assert!(warnings.contains("starts again from 0"), "{warnings}");
    }
    // A device that was switched off and on has lost an unknown time.
    assert!(
        read_with("time (ms),a\n50000,1\n50020,1\n4,1\n", "{}")
            .unwrap_err()
            .to_string()
            .contains("runs back")
    );
}

#[test]
fn the_lines_above_give_the_start_the_rate_and_the_order_of_dates() {
    let head = |rate: &str, epoch: &str| {
        format!(
            "--- Made by a logger date format d/M/yyyy {rate} Filter Normal ---\nStart Time 00:00:10\nStart Date 2/1/1970\nEpoch Period (hh:mm:ss) {epoch}\n------\n"
        )
    };
    for rows in [
        "ax,ay,az\n9,1,2\n4,1,2\n",
        "9,1,2\n4,1,2\n",
        "Date,Time,a\n2/1/1970,00:00:10,1\n2/1/1970,00:00:10.025,1\n",
    ] {
        let (times, _) = milliseconds(&(head("at 40 Hz", "00:00:00") + rows), "{}");
        assert_eq!(times, [86_410_000, 86_410_025], "{rows}");
    }
    let ReadRecording { recording: counts, warnings } =
        read_with(head("", "00:01:00") + "9,1\n4,1\n", "{}").unwrap();
    assert_eq!(headings(&counts), "column_1 (counts),column_2 (counts)");
    assert!(
        nanos(&counts) == [86_410_000_000_000, 86_470_000_000_000]
            && warnings.contains("no acceleration")
    );
}

#[test]
fn tiers_logs_and_label_columns_give_the_same_labels() {
    for text in [
        "moves\t\t00:00:01.000\t1.0\t00:00:02.500\t2.5\t00:00:01.500\t1.5\twalk\nmoves\t\t00:00:02.500\t2.5\t00:00:03.000\t3.0\t00:00:00.500\t0.5\tsit\n",
        "A title\nmoves;0:00:01;0:00:02.5;walk;\nmoves;0:00:02.5;0:00:03;sit;\n",
        "moves\t1.0\t2.5\twalk\nmoves\t2.5\t3.0\tsit\n",
        "moves\tA\t1.0\t1000\t2.5\t2500\twalk\nmoves\tA\t2.5\t2500\t3.0\t3000\tsit\n",
        "Observation,one\n\nTime,Subject,Behavior,Status\n1,a,walk,START\n2.5,a,sit,START\n2.5,a,walk,STOP\n3,a,sit,STOP\n",
        "time (ms);event;label\n1000;begin;walk\n2500;end;walk\n2500;begin;sit\n3000;end;sit\n",
        "time,a,Activity\n1,0,walk\n1.5,0,walk\n2,0,walk\n2.5,0,sit\n2.75,0,sit\n",
    ] {
        let events = files_labels::read_with(text, "{}").unwrap().events;
        assert_eq!(written(&events), "start,end,label\n1,2.5,walk\n2.5,3,sit\n", "{text}");
    }
    let ReadLabels { events: night, warnings } =
        files_labels::read_with("start,end,label\n23:59:00,0:01:00,a\n0:01:00,0:02:00,b\n", "{}")
            .unwrap();
    assert!(
        written(&night).ends_with("86340,86460,a\n86460,86520,b\n")
            && warnings.contains("midnight")
    );
    for (text, expected) in [
        ("moves\t1000\t2500\twalk\n", "--label-time-unit"),
        ("time,label,status\n1,a,START\n2,b,POINT\n", "line 2: \"a\" starts and never stops"),
        ("time,behavior,status\n1,a,STRAT\n", "line 2: \"STRAT\" is not START"),
        ("time,label,status\n1,a,STOP\n", "line 2: \"a\" stops, and has not started"),
        ("time,label,status\n1,a,START\n2,a,START\n", "line 3: \"a\" starts again"),
    ] {
        let message = files_labels::read_with(text, "{}").unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_list_without_labels_takes_them_from_its_recordings() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("r.csv"), "a,label\n1,0\n2,7\n3,7\n").unwrap();
    for list in [
        "subject,signals,offset\ns,r.csv,10\n",
        "subject,signals,labels,offset\ns,r.csv,r.csv,10\n",
    ] {
        let path = folder.path().join("list.csv");
        std::fs::write(&path, list).unwrap();
        let dataset =
            read_dataset(path, &options(r#"{"rate": 2, "null_label": "0"}"#), &mut Job::new())
                .unwrap();
        assert_eq!(
            written(&dataset.entries()[0].truth),
            "start,end,label\n10,10.5,\n10.5,11.5,7\n"
        );
        assert_eq!(headings(&dataset.entries()[0].parts[0]), "a");
    }
}

#[test]
fn wav_may_hold_doubles_other_chunks_and_an_open_length() {
    let format = b"fmt \x10\0\0\0\x03\0\x01\0\x64\0\0\0\x20\x03\0\0\x08\0\x40\0";
    let samples = [0.1f64, -0.7].map(f64::to_le_bytes).concat();
    let bytes =
        [&b"RIFF\0\0\0\0WAVELIST\x01\0\0\0x\0"[..], format, b"data\xff\xff\xff\xff", &samples]
            .concat();
    assert_eq!(read_with(bytes, "{}").unwrap().recording.samples(), [0.1, -0.7]);
}

#[test]
fn a_file_that_unpacks_without_measure_is_refused() {
    let pack = |text: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    };
    let padding = pack(format!("# {}\n", "x".repeat(1 << 19)).as_bytes()).repeat(400);
    let message =
        read_with([pack(b"time,a\n0,1\n"), padding].concat(), "{}").unwrap_err().to_string();
    assert!(message.contains("unpacks to over 100 times"), "{message}");
}

#[test]
fn a_configuration_is_read_as_any_editor_saves_it() {
    let read = |bytes: &[u8]| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        Chain::resolve(&file).and_then(|chain| chain.to_toml(&Registry::default()))
    };
    let text = "extends = 'realtime'\nlabels.ignore = ['büro']\n";
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        [b"# B\xfcro\n", text.as_bytes()].concat(),
    ] {
        assert_eq!(read(&bytes).unwrap(), read(text.as_bytes()).unwrap());
    }
    let message = read(b"\nlabels.ignore = ['b\xfcro']").unwrap_err().to_string();
    assert!(message.contains("line 2: the text is not UTF-8"), "{message}");
}
