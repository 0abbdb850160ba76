//! Checks of the caller's data and choices that the command and every binding rely on.

use actrec_core::io::{ReadOptions, read_events, read_sensor_files};
use actrec_core::posture::{CalibrationConfig, Calibrator};
use actrec_core::score::{Case, Options, compare, score};
use actrec_core::spot::{Adaptation, AdaptationMode, AdaptationRequest, ExpectedRate};
use actrec_core::{ErrorKind, Events, Job};

use crate::files::options;
use crate::toy::{self, time};

fn frames(count: usize, rate: f64) -> Events {
    Events::from_frames(&vec![1; count], rate, &0).unwrap()
}

#[test]
fn frames_of_one_rate_are_scored_only_if_they_are_equally_many() {
    let truth = frames(8, 1.0);
    let scored = |prediction: &Events| {
        score(&[Case::new(&truth, prediction)], &Options::default(), &mut Job::new()).map(drop)
    };
    let short = frames(4, 1.0);
    let error = scored(&short).unwrap_err();
    assert_eq!(error.to_string(), "the prediction has 4 frames, but the truth has 8");
    let cases = [Case::new(&truth, &truth)];
    let compared = compare(&cases, &[&short], &Options::default(), &mut Job::new());
    assert_eq!(compared.unwrap_err(), error);

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "1\n1\n1\n1\n").unwrap();
    let read = read_events(&file, &options(r#"{"frames": 1}"#), &mut Job::new()).unwrap();
    assert_eq!(scored(&read), Err(error));

    // A recognizer may decide less often than the truth was labelled, and intervals may end
    // anywhere.
    assert_eq!(scored(&frames(3, 0.5)), Ok(()));
    let mut intervals = Events::new();
    intervals.push(time(0.0), time(4.0), "1").unwrap();
    assert_eq!((scored(&intervals), &intervals), (Ok(()), &short));
    let mut extended = short;
    extended.push(time(4.0), time(8.0), "1").unwrap();
    assert_eq!(scored(&extended), Ok(()));
}

#[test]
fn rates_and_a_state_choose_the_adaptation_unless_it_is_named() {
    let rates: Vec<ExpectedRate> = vec!["1/h".parse().unwrap()];
    let request = |mode, rates: &[ExpectedRate], has_state| AdaptationRequest {
        mode,
        rates: rates.to_vec(),
        has_state,
    };
    let offline = Ok(Adaptation::Offline(rates.clone()));
    let online = Ok(Adaptation::Online(rates.clone()));
    assert_eq!(request(None, &[], false).for_live_rows(), Ok(Adaptation::None));
    assert_eq!(request(None, &rates, false).for_recording(), offline);
    assert_eq!(request(None, &rates, false).for_live_rows(), online);
    assert_eq!(request(None, &rates, true).for_recording(), online);
    assert_eq!(request(Some(AdaptationMode::Offline), &rates, false).for_live_rows(), offline);
    for wrong in [
        request(Some(AdaptationMode::Offline), &[], true),
        request(Some(AdaptationMode::None), &rates, false),
    ] {
        assert_eq!(wrong.for_recording().unwrap_err().kind(), ErrorKind::Argument);
    }
}

#[test]
fn each_sensor_file_has_one_name_and_one_offset_or_none_has() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "time,a\n0,1\n0.5,2\n").unwrap();
    let files = [file.path().to_owned(), file.path().to_owned()];
    let names = ["arm", "leg"].map(String::from);
    let offsets = [time(0.0), time(3.0)];
    let read = |names, offsets| {
        read_sensor_files(&files, names, offsets, &ReadOptions::default(), &mut Job::new())
    };
    let leg = &read(&names, &offsets).unwrap()[1];
    assert_eq!((leg.channels()[0].name.as_str(), leg.times()[0]), ("leg_a", time(3.0)));
    assert!(read(&names, &[]).is_ok());
    assert_eq!(read(&names[..1], &[]).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(read(&[], &offsets[..1]).unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn labels_that_a_calibrator_cannot_use_draw_a_warning() {
    let entry = toy::entry(0);
    let warnings_with = |config: &str| {
        let config = CalibrationConfig::parse(config).unwrap();
        let mut calibrator = Calibrator::new(entry.parts[0].channels(), &config).unwrap();
        calibrator.mark_all(&entry.truth).unwrap();
        let mut job = Job::new();
        calibrator.calibrate(&entry.parts[0], &mut job).unwrap();
        job.take_warnings()
    };
    assert!(warnings_with("")[0].contains("the labels were not used"));
    assert!(warnings_with("upright = ['stand', 'walk']").is_empty());
}
