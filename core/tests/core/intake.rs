//! A faulty clock is mended or refused alike in a file, in arrays and in every kind of stream.

use std::ops::Range;
use std::sync::LazyLock;

use actrec_core::posture::{CalibrationConfig, Calibrator, FallConfig, FallDetector};
use actrec_core::spot::{self, Adaptation, Spotter};
use actrec_core::{Chain, Interval, Job, Model, Recording, Registry, Result, Stream, Time};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::allocations::allocations;
use crate::files::{ReadRecording, read_with};
use crate::toy::{self, time};

const WIDTH: usize = 3;
/// Where a 16-bit counter of seconds starts again.
const PERIOD: f64 = 65_536.0;

static CLEAN: LazyLock<Recording> = LazyLock::new(toy::unseen);
/// The second model's decisions drive a calibration, so its stream takes rows by another path.
static MODELS: LazyLock<[Model; 2]> = LazyLock::new(|| {
    let plain = "features = [{ kind = 'moments' }]\nclassifier = { kind = 'lda' }\n";
    let calibrating = format!("{plain}calibration = [{{ upright = ['stand', 'walk'] }}]");
    [plain, &calibrating].map(|text| toy::train(&Chain::parse(text).unwrap()))
});

/// Rows as a device gave them.
#[derive(Clone, Default)]
struct Log {
    stamps: Vec<Time>,
    samples: Vec<f64>,
}

impl Log {
    fn of(recording: &Recording) -> Self {
        Self { stamps: recording.times().to_vec(), samples: recording.samples().to_vec() }
    }

    /// The clean recording with copies, bursts that share a stamp, and often a wrap.
    fn faulty(rng: &mut impl Rng) -> Self {
        let start = time(PERIOD - f64::from(rng.random_range(1..150)));
        let mut log = Self::default();
        let mut burst = 0;
        for (since_start, values) in CLEAN.rows() {
            let mut stamp = Time::from_nanos((start + since_start).nanos() % time(PERIOD).nanos());
            if burst > 0 {
                burst -= 1;
                stamp = Ok(*log.stamps.last().unwrap());
            } else if log.stamps.len() > 50 && rng.random_ratio(1, 300) {
                burst = rng.random_range(1..9);
            }
            let times_sent = if rng.random_ratio(1, 200) { rng.random_range(2..4) } else { 1 };
            for _ in 0..times_sent {
                log.stamps.push(stamp.clone().unwrap());
                log.samples.extend(values);
            }
        }
        log
    }

    fn rows(&self, rows: Range<usize>) -> (&[Time], &[f64]) {
        (&self.stamps[rows.clone()], &self.samples[rows.start * WIDTH..rows.end * WIDTH])
    }

    /// Chunks from no rows to hundreds.
    fn random_chunks(&self, rng: &mut impl Rng) -> Vec<(&[Time], &[f64])> {
        let longest = [1, 7, 60, 900][rng.random_range(0..4)];
        let mut chunks = Vec::new();
        let mut start = 0;
        while start < self.stamps.len() {
            let end = self.stamps.len().min(start + rng.random_range(0..=longest));
            chunks.push(self.rows(start..end));
            start = end;
        }
        chunks
    }

    fn read_as_arrays(&self) -> Result<(Recording, Vec<String>)> {
        let Self { stamps, samples } = self.clone();
        let mut job = Job::new();
        let recording = Recording::from_stamps(CLEAN.channels().into(), stamps, samples, &mut job)?;
        Ok((recording, job.take_warnings()))
    }

    fn read_as_file(&self) -> Result<(Recording, Vec<String>)> {
        let mut text = "time (s),torso_acc_x (g),torso_acc_y (g),torso_acc_z (g)\n".to_owned();
        for (stamp, [x, y, z]) in self.stamps.iter().zip(self.samples.as_chunks().0) {
            text += &format!("{stamp},{x},{y},{z}\n");
        }
        let ReadRecording { recording, warnings } = read_with(text, "{}")?;
        Ok((recording, warnings.lines().map(placed_by_row).collect()))
    }
}

/// A file's message as arrays would get it. The header is line 1.
fn placed_by_row(message: &str) -> String {
    let (line, rest) = message.split_once("r.csv: line ").unwrap().1.split_once(':').unwrap();
    format!("row {}:{rest}", line.parse::<u64>().unwrap() - 1)
}

fn about_the_clock(mut warnings: Vec<String>) -> Vec<String> {
    warnings.retain(|warning| warning.starts_with("row "));
    warnings
}

type Decided = Vec<(Interval, Vec<f64>)>;

fn decided(stream: &Stream) -> Decided {
    stream.decisions().map(|decision| (decision.interval, decision.scores.to_vec())).collect()
}

fn decide(stream: &mut Stream, chunks: &[(&[Time], &[f64])]) -> Decided {
    let mut decisions = Vec::new();
    for (stamps, samples) in chunks {
        stream.push(stamps, samples).unwrap();
        decisions.extend(decided(stream));
    }
    stream.finish().unwrap();
    decisions.extend(decided(stream));
    decisions
}

#[test]
fn faulty_rows_are_mended_alike_in_a_file_in_arrays_and_in_any_chunking() {
    let mut wraps = 0;
    for seed in 0..40 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let log = Log::faulty(&mut rng);
        let (mended, warnings) = log.read_as_file().unwrap();
        assert!(warnings.len() >= 2, "seed {seed}: {warnings:?}");
        wraps += usize::from(warnings[0].contains("starts again"));
        assert!(log.read_as_arrays().unwrap() == (mended.clone(), warnings.clone()), "seed {seed}");
        assert!(Log::of(&mended).read_as_arrays().unwrap() == (mended.clone(), Vec::new()));

        for model in &*MODELS {
            let mut stream = model.stream(CLEAN.channels()).unwrap();
            let expected = decide(&mut stream, &[(mended.times(), mended.samples())]);
            assert!(!expected.is_empty() && about_the_clock(stream.take_warnings()).is_empty());
            let mut stream = model.stream(CLEAN.channels()).unwrap();
            assert!(decide(&mut stream, &log.random_chunks(&mut rng)) == expected, "seed {seed}");
            assert_eq!(about_the_clock(stream.take_warnings()), warnings, "seed {seed}");
        }
    }
    assert!(wraps > 5);
}

#[test]
fn spotters_and_fall_detectors_mend_alike() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let log = Log::faulty(&mut rng);
    let (mended, warnings) = log.read_as_arrays().unwrap();
    let config = spot::Config::resolve("default").unwrap();
    let labels = ["walk".to_owned()];
    let job = &mut Job::new();
    let spotter = Spotter::train(&toy::dataset(2), &labels, &config, &Registry::default(), job);
    let spotter = spotter.unwrap();
    let mut stream = spotter.stream(CLEAN.channels(), &Adaptation::None).unwrap();
    let falls = FallConfig::resolve("default").unwrap();
    let mut detector = FallDetector::new(CLEAN.channels(), &falls).unwrap();
    let mut spotted = Vec::new();
    for (stamps, samples) in log.random_chunks(&mut rng) {
        stream.push(stamps, samples).unwrap();
        spotted.extend(stream.detections().iter().map(|found| found.interval));
        detector.push(stamps, samples).unwrap();
    }
    stream.finish().unwrap();
    spotted.extend(stream.detections().iter().map(|found| found.interval));
    detector.finish().unwrap();
    let expected = spotter.spot(&mended, &Adaptation::None, job).unwrap();
    assert!(!spotted.is_empty() && expected.iter().map(|(interval, _)| interval).eq(spotted));
    assert_eq!(about_the_clock(stream.take_warnings()), warnings);
    assert_eq!(about_the_clock(detector.take_warnings()), warnings);
}

#[test]
fn a_calibrator_corrects_every_row_and_measures_only_those_that_are_kept() {
    let config = CalibrationConfig::parse("reference = '+y'").unwrap();
    for seed in 0..8 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let log = Log::faulty(&mut rng);
        let (mended, warnings) = log.read_as_arrays().unwrap();
        let mut calibrator = Calibrator::new(CLEAN.channels(), &config).unwrap();
        let (expected, corrections) =
            calibrator.clone().calibrate(&mended, &mut Job::new()).unwrap();
        assert!(!corrections.is_empty());
        let mut rows: Vec<[f64; WIDTH]> = Vec::new();
        for (stamps, samples) in log.random_chunks(&mut rng) {
            let mut samples = samples.to_vec();
            calibrator.push(stamps, &mut samples).unwrap();
            rows.extend(samples.as_chunks().0);
        }
        // A copy equals the row before it only if it was corrected too.
        rows.dedup();
        assert!(rows.as_flattened() == expected.samples(), "seed {seed}");
        assert_eq!(calibrator.finish().unwrap(), warnings);
    }
}

#[test]
fn what_a_file_refuses_is_refused_in_arrays_and_leaves_a_stream_as_it_was() {
    let clean = Log::of(&CLEAN);
    let mut early = clean.clone();
    early.stamps[500] = early.stamps[500] - time(0.025);
    let mut restarted = clean.clone();
    restarted.stamps[500] = Time::ZERO;
    let mut coarse = clean.clone();
    coarse.stamps[500..].fill(time(10.0));
    for (mut log, expected) in [
        (early, "row 501: the time runs back from 9.98 to 9.975"),
        (restarted, "row 501: the time runs back from 9.98 to 0"),
        (coarse, "row 630: the time 10 repeats, as 128 did before; if the stamps are coarser"),
    ] {
        if expected.contains("runs back") {
            // The stream must forget this repair too.
            log.stamps[450] = log.stamps[449];
        }
        let from_file = placed_by_row(&log.read_as_file().unwrap_err().to_string());
        let from_arrays = log.read_as_arrays().unwrap_err();
        assert!(from_file.starts_with(expected), "{from_file}");
        assert!(from_arrays.to_string().starts_with(expected), "{from_arrays}");
        assert!(!from_arrays.to_string().contains("--"), "{from_arrays}");

        let mut stream = MODELS[0].stream(CLEAN.channels()).unwrap();
        let mut untroubled = MODELS[0].stream(CLEAN.channels()).unwrap();
        let (stamps, samples) = clean.rows(0..400);
        stream.push(stamps, samples).unwrap();
        untroubled.push(stamps, samples).unwrap();
        let (stamps, samples) = log.rows(400..900);
        assert_eq!(stream.push(stamps, samples), Err(from_arrays));
        let rest = [clean.rows(400..clean.stamps.len())];
        assert!(decide(&mut stream, &rest) == decide(&mut untroubled, &rest));
        assert_eq!(stream.take_warnings(), untroubled.take_warnings());
    }
}

#[test]
fn a_live_stream_warns_at_the_first_repair_and_gives_the_count_at_the_end() {
    let mut log = Log::of(&CLEAN);
    for row in (100..log.stamps.len()).step_by(100) {
        log.stamps[row] = log.stamps[row - 1];
    }
    let mut stream = MODELS[0].stream(CLEAN.channels()).unwrap();
    let mut warnings_of = |rows: usize| {
        let mut warnings = Vec::new();
        for start in (0..rows).step_by(10) {
            let (stamps, samples) = log.rows(start..start + 10);
            stream.push(stamps, samples).unwrap();
            warnings.extend(stream.take_warnings());
        }
        stream.finish().unwrap();
        warnings.extend(stream.take_warnings());
        about_the_clock(warnings)
    };
    let moved = "row 101: rows that repeat a time were put a quarter step later";
    let first = format!("{moved}, 1 so far");
    assert_eq!(warnings_of(3600), [first.clone(), format!("{moved}, 35 in all")]);
    assert_eq!(warnings_of(150), [first]);
}

#[test]
fn a_copy_is_known_whatever_the_bits_of_its_missing_values() {
    let stamps = [0.0, 1.0, 1.0].map(time).to_vec();
    let samples = vec![0.0, 0.0, 0.0, 1.0, 2.0, f64::NAN, 1.0, 2.0, -f64::NAN];
    let (recording, _) = Log { stamps, samples }.read_as_arrays().unwrap();
    assert_eq!(recording.times().len(), 2);
}

#[test]
fn a_warm_stream_does_not_allocate_for_its_first_faults() {
    let mut log = Log::of(&CLEAN);
    for stamp in &mut log.stamps {
        let nanos = (*stamp + time(PERIOD - 60.0)).nanos() % time(PERIOD).nanos();
        *stamp = Time::from_nanos(nanos).unwrap();
    }
    log.stamps[2010] = log.stamps[2009];
    log.stamps[2500] = log.stamps[2499];
    log.samples.copy_within(2499 * WIDTH..2500 * WIDTH, 2500 * WIDTH);
    let mut stream = MODELS[0].stream(CLEAN.channels()).unwrap();
    let mut push = |rows: Range<usize>| {
        for start in rows.step_by(50) {
            let (stamps, samples) = log.rows(start..start + 50);
            stream.push(stamps, samples).unwrap();
        }
    };
    push(0..2000);
    assert_eq!(allocations(|| push(2000..3600)), 0);
    assert_eq!(about_the_clock(stream.take_warnings()).len(), 3);
}
