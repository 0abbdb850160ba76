//! Protocols, robustness runs and stored folds.

use actrec_core::evaluate::{Evaluation, Plan, Setup, evaluate, evaluate_shard};
use actrec_core::{Chain, Dataset, Events, Job, Registry, Result};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::toy::{dataset, entry, time};

const CHAIN: &str = "window = { length = 1.0, hop = 1.0 }\nfeatures = [{ kind = 'moments' }]\n\
                     classifier = { kind = 'forest', trees = 10 }\n";

fn with_setup<T>(data: &Dataset, keys: &str, work: impl FnOnce(Setup<'_>) -> T) -> T {
    work(Setup::new(
        data,
        &[Chain::parse(&format!("{CHAIN}{keys}")).unwrap()],
        &Registry::default(),
    ))
}

fn run_in(job: &mut Job<'_>, data: &Dataset, keys: &str, plan: &str) -> Result<Evaluation> {
    with_setup(data, keys, |setup| evaluate(setup, &Plan::parse(plan)?, &Default::default(), job))
}

fn run(data: &Dataset, keys: &str, plan: &str) -> Result<Evaluation> {
    run_in(&mut Job::new(), data, keys, plan)
}

pub fn of(entries: impl IntoIterator<Item = actrec_core::Entry>) -> Dataset {
    let mut dataset = Dataset::new();
    entries.into_iter().for_each(|entry| dataset.push(entry).unwrap());
    dataset
}

#[test]
fn every_protocol_scores_each_second_once() {
    let plan =
        "protocols = ['loso', 'runs', 'kfold', 'looao', 'loso-looao']\nfolds = 4\nrepeats = 2";
    let keys = "other_activities.other = ['lie']";
    let evaluation = run(&dataset(3), keys, plan).unwrap();
    let folds: Vec<usize> = evaluation.variants.iter().map(|variant| variant.folds).collect();
    assert_eq!(folds[..3], [3, 3, 4]);
    assert!(
        evaluation.scores.summary.accuracy.unwrap() > 0.95 && evaluation.recognized_as.is_some()
    );
    for variant in evaluation.variants {
        assert!(variant.subjects.len() == 3 && variant.repeats.sd.accuracy.is_some());
        let alone =
            run(&dataset(3), keys, &format!("protocols = ['{}']", variant.protocol)).unwrap();
        let json: serde_json::Value = serde_json::from_str(&alone.to_json()).unwrap();
        assert_eq!(json["scored_time"], 216.0, "{}", variant.protocol);
    }
}

#[test]
fn shuffled_labels_score_at_chance() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let shuffled = of((0..8).map(|subject| {
        let (mut entry, mut labels) = (entry(subject), ["a", "b", "c"].repeat(24));
        labels.shuffle(&mut rng);
        entry.truth = Events::new();
        for (second, label) in (0..).map(f64::from).zip(labels) {
            entry.truth.push(time(second), time(second + 1.0), label).unwrap();
        }
        entry
    }));
    for variant in run(&shuffled, "", "protocols = ['loso', 'kfold']").unwrap().variants {
        // Three standard errors of 576 windows.
        assert!((variant.repeats.mean.accuracy.unwrap() - 1.0 / 3.0).abs() < 0.06, "{variant:?}");
    }
}

#[test]
fn disturbances_cost_accuracy() {
    let variants = run(&dataset(3), "", "rotations = [0, 120]\ndropouts = [0.7]\nrepeats = 4")
        .unwrap()
        .variants;
    let accuracy: Vec<f64> = variants.iter().map(|it| it.repeats.mean.accuracy.unwrap()).collect();
    let [clean, unturned, turned, dropped] = accuracy[..] else { panic!("{variants:?}") };
    assert!(
        (clean - unturned).abs() < 0.01 && turned < clean - 0.1 && dropped < clean - 0.1,
        "{accuracy:?}"
    );
}

#[test]
fn sharded_resumed_and_single_runs_are_identical_and_changes_are_noticed() {
    let (data, folder) = (dataset(3), tempfile::tempdir().unwrap());
    let plan = "protocols = ['loso', 'kfold']\nfolds = 2\nrepeats = 2\nrotations = [30]";
    let stored = format!("{plan}\nstore = {:?}", folder.path());
    let merging = format!("{stored}\nmerge = true");
    let shard = |shard: &str| {
        let plan = Plan::parse(&stored).unwrap();
        with_setup(&data, "", |setup| evaluate_shard(setup, &plan, shard.parse()?, &mut Job::new()))
            .unwrap()
    };
    let single = run(&data, "", plan).unwrap().to_json();

    assert!(shard("3/3") > 0 && shard("1/3") > 0);
    assert!(run(&data, "", &merging).unwrap_err().to_string().contains("are missing"));
    shard("2/3");
    assert_eq!(run(&data, "", &merging).unwrap().to_json(), single);

    std::fs::remove_file(folder.path().read_dir().unwrap().next().unwrap().unwrap().path())
        .unwrap();
    assert_eq!(run(&data, "", &stored).unwrap().to_json(), single);

    let mut other = data.entries().to_vec();
    other[1].parts = entry(7).parts;
    for plan in [&stored, &merging] {
        assert!(run(&of(other.clone()), "", plan).unwrap_err().to_string().contains("other data"));
        let changed = run(&data, "labels.unlabelled = 'ignore'", plan);
        assert!(changed.unwrap_err().to_string().contains("was computed from"));
    }
}

#[test]
fn one_subject_an_absent_class_and_a_file_listed_twice_are_reported() {
    assert!(run(&dataset(1), "", "").unwrap_err().to_string().contains("needs two subjects"));

    let (mut twin, mut unusual, mut job) = (entry(0), entry(1), Job::new());
    twin.subject = "twin".into();
    unusual.truth.push(time(24.0), time(36.0), "lean").unwrap();
    run_in(&mut job, &of([entry(0), twin, unusual]), "", "").unwrap();
    let warnings = job.take_warnings().join("\n");
    assert!(warnings.contains("hold the same samples"), "{warnings}");
    assert!(warnings.contains("no training window has the label \"lean\""), "{warnings}");
}
