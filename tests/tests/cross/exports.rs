//! Files as devices and annotation programs wrote them.

use actrec_core::Job;
use actrec_core::io::{ReadOptions, read_events, read_recording};
use actrec_tests::real_data;

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn real_exports_give_their_known_counts_and_means() {
    let folder = real_data("exports");
    let options = ReadOptions::default();
    for (file, rows, rate, channel, mean) in [
        ("actigraph_raw.csv", 4989, 40.0, "acc_x", -0.0039),
        ("axivity.csv", 210, 100.0, "column_2", 0.8255),
        ("metawear_acc.csv", 206, 12.5, "acc_x", -0.0849),
        ("phyphox.csv", 3017, 100.0, "linear_acc_x", -0.0222),
        ("sensor_logger_acc.csv", 2714, 100.0, "x", 0.0037),
        ("shimmer.csv", 90, 51.1, "shimmer_40ac_ln_acc_x", -1.4225),
        ("actigraph_counts.csv", 990, 0.2, "column_1", 6.3586),
        ("xsens_dot.csv", 382, 60.0, "freeacc_x", 0.0179),
        ("xsens_mt.txt", 2432, 100.0, "acc_x", -0.5325),
    ] {
        let recording = read_recording(folder.join(file), &options, &mut Job::new()).unwrap();
        let column = recording.channels().iter().position(|found| found.name == channel).unwrap();
        let sum: f64 = recording.rows().map(|(_, values)| values[column]).sum();
        assert_eq!(recording.times().len(), rows, "{file}");
        assert!((recording.rate().unwrap() / rate - 1.0).abs() < 0.005, "{file}");
        assert!((sum / rows as f64 - mean).abs() < 5e-5, "{file}");
    }
    for (file, count) in
        [("audacity_labels.txt", 61), ("elan_labels.txt", 3), ("boris_labels.tsv", 18)]
    {
        let events = read_events(folder.join(file), &options, &mut Job::new()).unwrap();
        assert_eq!(events.iter().len(), count, "{file}");
    }
}
