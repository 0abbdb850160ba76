//! How often real recordings are found unlike the training data, with and without a fault.

use std::path::Path;

use actrec_core::io::{ReadOptions, read_dataset, write_recording};
use actrec_core::{Chain, Dataset, Job, Model, Recording, Registry, Unlabelled};
use actrec_tests::{hapt_split, real_data, subjects_of};

/// The check uses no classifier, so a quick chain will do.
const QUICK_CHAIN: &str = "window = { length = 0.6, hop = 0.6 }
    features = [{ kind = 'moments', measures = ['mean', 'std'] }]
    classifier = { kind = 'nearest_centroid' }";

#[derive(Clone, Copy, Debug)]
enum Fault {
    None,
    /// The first two triads change places.
    Swapped,
    Degrees,
    MetresPerSecondSquared,
    /// These two act on the triads of the first sensor whose names hold the text.
    Yzx(&'static str),
    HalfTurn(&'static str),
}

impl Fault {
    /// `None` if the recording lacks the triads for it.
    fn applied_to(self, recording: &Recording) -> Option<Recording> {
        let channels = recording.channels();
        let sensor = channels[0].name.split('_').next().unwrap();
        let triads = |part: &str, sensor: &str| -> Vec<usize> {
            let is_wanted = |name: &str| name.starts_with(sensor) && name.contains(part);
            let ends = channels.iter().enumerate().filter(|(_, it)| it.name.ends_with("_z"));
            ends.filter(|(_, it)| is_wanted(&it.name)).map(|(z, _)| z - 2).collect()
        };
        let starts = match self {
            Self::None => vec![0],
            Self::Swapped => vec![*triads("", "").get(1)?],
            Self::Degrees => triads("gyro", sensor),
            Self::MetresPerSecondSquared => triads("acc", sensor),
            Self::Yzx(part) | Self::HalfTurn(part) => triads(part, sensor),
        };
        let mut samples = recording.samples().to_vec();
        for row in samples.chunks_exact_mut(channels.len()) {
            for &start in &starts {
                let (before, triad) = row[..start + 3].split_at_mut(start);
                match self {
                    Self::None => {}
                    Self::Swapped => before[..3].swap_with_slice(triad),
                    Self::Degrees => triad.iter_mut().for_each(|it| *it = it.to_degrees()),
                    Self::MetresPerSecondSquared => triad.iter_mut().for_each(|it| *it *= 9.80665),
                    Self::Yzx(_) => triad.rotate_left(1),
                    Self::HalfTurn(_) => triad[..2].iter_mut().for_each(|it| *it = -*it),
                }
            }
        }
        let faulty = Recording::new(channels.to_vec(), recording.times().to_vec(), samples);
        (!starts.is_empty()).then(|| faulty.unwrap())
    }
}

/// Whether reading `faulty` with the options in `warning` gives `original` back. `None` if the
/// warning names no option.
fn cure_works(warning: &str, faulty: &Recording, original: &Recording) -> Option<bool> {
    let mut options = ReadOptions::default();
    for option in warning.split_once("--rename \"")?.1.split("--rename \"") {
        let (column, heading) = option.split_once('"')?.0.split_once('=')?;
        options.rename.insert(column.into(), heading.into());
    }
    // The first rows show it.
    let (times, width) = (&faulty.times()[..20], faulty.channels().len());
    let start = faulty.samples()[..times.len() * width].to_vec();
    let file = tempfile::NamedTempFile::new().unwrap();
    let start = Recording::new(faulty.channels().to_vec(), times.to_vec(), start).unwrap();
    write_recording(&file, &start).unwrap();
    let cured = actrec_core::io::read_recording(file.path(), &options, &mut Job::new()).unwrap();
    let is_back = |(column, channel): (usize, &actrec_core::Channel)| {
        let right = original.channels().iter().position(|it| it.name == channel.name).unwrap();
        let mut rows = cured.rows().zip(original.rows());
        rows.all(|((_, a), (_, b))| {
            b[right].is_nan() || (a[column] - b[right]).abs() <= 1e-3 * b[right].abs()
        })
    };
    Some(cured.channels().iter().enumerate().all(is_back))
}

struct Trial {
    model: Model,
    test: Dataset,
}

impl Trial {
    /// Trains on `train.csv` in `folder`, to be tried on `test.csv`.
    fn new(folder: &Path, chain: &Chain) -> Self {
        let read = |name| read_dataset(folder.join(name), &Default::default(), &mut Job::new());
        let train = read("train.csv").unwrap();
        let model = Model::train(&train, chain, &Registry::default(), &mut Job::new()).unwrap();
        Self { model, test: read("test.csv").unwrap() }
    }

    /// How many test recordings are flagged once they have `fault`, if they can have it. A live
    /// stream must warn of the same ones, and no advice from either may be wrong.
    fn flagged(&self, name: &str, fault: Fault) -> Option<usize> {
        let unlike = |warnings: Vec<String>| {
            warnings.into_iter().find(|warning| warning.contains("unlike the training data"))
        };
        let (mut flagged, mut cured, mut live_seconds) = (0, 0, Vec::new());
        for entry in self.test.entries() {
            let original = &entry.parts[0];
            let faulty = fault.applied_to(original)?;
            let mut job = Job::new().threads(1);
            self.model.predict(&faulty, &Default::default(), &mut job).unwrap();
            let Some(warning) = unlike(job.take_warnings()) else { continue };
            let (seconds, live) = self.live_warning(&faulty, unlike);

            let cures = [&warning, &live].map(|it| cure_works(it, &faulty, original));
            assert!(!cures.contains(&Some(false)), "{fault:?}, {}: {warning}\n{live}", entry.name);
            flagged += 1;
            cured += usize::from(cures[0].is_some());
            live_seconds.push(seconds);
        }
        live_seconds.sort_unstable();
        let (all, median) = (self.test.entries().len(), live_seconds.get(flagged / 2));
        println!(
            "{name}, {fault:?}: {flagged} of {all}, {cured} with a cure, live at {median:?} s"
        );
        Some(flagged)
    }

    /// The first warning that `pick` takes from a stream, and after how many seconds it comes.
    fn live_warning(
        &self,
        recording: &Recording,
        pick: impl Fn(Vec<String>) -> Option<String>,
    ) -> (usize, String) {
        let mut stream = self.model.stream(recording.channels()).unwrap();
        let rows = recording.rate().unwrap().round() as usize;
        let samples = recording.samples().chunks(rows * recording.channels().len());
        for (second, (times, samples)) in recording.times().chunks(rows).zip(samples).enumerate() {
            stream.push(times, samples).unwrap();
            if let Some(warning) = pick(stream.take_warnings()) {
                return (second + 1, warning);
            }
        }
        stream.finish().unwrap();
        let warning = pick(stream.take_warnings()).expect("a stream warns where a file does");
        (recording.times().len() / rows, warning)
    }
}

/// The columns of the table in `docs/unfamiliar.md`.
const FAULTS: [Fault; 5] = [
    Fault::Swapped,
    Fault::Degrees,
    Fault::MetresPerSecondSquared,
    Fault::Yzx(""),
    Fault::HalfTurn(""),
];

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_default_chain_finds_faults_in_unseen_people() {
    let folder = hapt_split();
    let mut chain = Chain::preset("default").unwrap();
    chain.set_unlabelled(Unlabelled::Ignore);
    let trial = Trial::new(folder.path(), &chain);
    assert_eq!(trial.flagged("hapt", Fault::None), Some(0));
    for fault in FAULTS {
        assert_eq!(trial.flagged("hapt", fault), Some(trial.test.entries().len()), "{fault:?}");
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn faults_of_one_triad_or_both_are_found_in_every_part_of_hapt() {
    let hapt = real_data("hapt");
    let (list, folder) = (hapt.join("dataset.csv"), tempfile::tempdir().unwrap());
    let trials = ["s01"..="s06", "s07"..="s14", "s15"..="s20"].map(|tested| {
        subjects_of(&list, |it| !tested.contains(&it), folder.path().join("train.csv"));
        subjects_of(&list, |it| tested.contains(&it), folder.path().join("test.csv"));
        Trial::new(folder.path(), &Chain::parse(QUICK_CHAIN).unwrap())
    });
    let flagged = |fault| trials.iter().flat_map(|it| it.flagged("hapt", fault)).sum::<usize>();
    assert_eq!(flagged(Fault::None), 0);
    let of_one_triad = ["acc", "gyro"].map(|triad| [Fault::Yzx(triad), Fault::HalfTurn(triad)]);
    for &fault in FAULTS.iter().chain(of_one_triad.as_flattened()) {
        assert!(flagged(fault) >= 40, "{fault:?}");
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs ACTREC_DATA")]
fn the_development_suite_gives_few_false_alarms() {
    // The false alarms, and then the fewest recordings that must be flagged with each fault.
    for (name, false_alarms, least) in [
        ("utd", 0, [15, 211, 189, 0, 0]),
        ("wisdm", 0, [84, 89, 89, 38, 41]),
        ("selfback", 1, [49, 0, 71, 9, 47]),
        ("terrain", 0, [6, 6, 6, 6, 6]),
        ("stereotypy", 0, [4, 0, 4, 4, 4]),
        ("tug_wrist", 0, [42, 54, 54, 16, 18]),
        ("gestures", 0, [0, 0, 2, 2, 2]),
    ] {
        let folder = real_data(name);
        let trial = Trial::new(&folder, &Chain::parse(QUICK_CHAIN).unwrap());
        assert!(trial.flagged(name, Fault::None) <= Some(false_alarms), "{name}");
        for (fault, least) in FAULTS.into_iter().zip(least) {
            assert!(trial.flagged(name, fault).unwrap_or(0) >= least, "{name}, {fault:?}");
        }
    }
}
