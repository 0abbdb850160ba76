//! Data sets whose samples stay on disk give what those in memory give.

use std::path::Path;

use actrec_core::evaluate::{Plan, Setup, evaluate};
use actrec_core::io::{ReadOptions, open_dataset};
use actrec_core::spot::{Config, Spotter};
use actrec_core::{Chain, Dataset, Job, Model, Registry};
use actrec_simulate::Study;

use crate::wearer::STUDY;

const CHAIN: &str =
    "extends = 'opportunity-lda'\ntraining = { rotated_copies = 1, max_rotation = 20 }";

fn open(folder: &Path, memory_bytes: usize, job: &mut Job<'_>) -> Dataset {
    open_dataset(folder.join(Study::TEST_LIST), &ReadOptions::default(), memory_bytes, job).unwrap()
}

fn in_memory(dataset: &Dataset) -> usize {
    dataset.entries().iter().filter(|entry| !entry.parts.is_empty()).count()
}

#[test]
fn models_spotters_evaluations_and_warnings_do_not_depend_on_where_the_samples_are() {
    let folder = tempfile::tempdir().unwrap();
    STUDY.write(folder.path()).unwrap();
    // A row that is written twice draws a warning, which must not come again with each reading.
    let file = folder.path().join(Study::signals_file(&STUDY.test.entries()[0]));
    let text = std::fs::read_to_string(&file).unwrap();
    std::fs::write(&file, format!("{text}{}\n", text.lines().last().unwrap())).unwrap();

    let outcome = |memory_bytes: usize| {
        let job = &mut Job::new();
        let dataset = open(folder.path(), memory_bytes, job);
        let chains = [Chain::parse(CHAIN).unwrap()];
        let registry = Registry::default();
        let model = Model::train(&dataset, &chains[0], &registry, job).unwrap();
        let config = Config::resolve("fss").unwrap();
        let spotter = Spotter::train(&dataset, &["drink".into()], &config, &registry, job).unwrap();
        let setup = Setup::new(&dataset, &chains, &registry);
        let plan = Plan::parse("rotations = [30]").unwrap();
        let evaluation = evaluate(setup, &plan, &Default::default(), job).unwrap();
        let results =
            (model.to_bytes(), spotter.to_bytes(), evaluation.to_json(), job.take_warnings());
        (in_memory(&dataset), results)
    };
    let (kept, expected) = outcome(usize::MAX);
    assert!(kept == 4 && expected.3.iter().any(|warning| warning.contains("repeat")));
    let one_entry = 8 * 13 * STUDY.test.entries()[0].parts[0].times().len();
    for (memory_bytes, expected_kept) in [(0, 0), (one_entry * 3 / 2, 1)] {
        let (kept, results) = outcome(memory_bytes);
        assert_eq!(kept, expected_kept);
        assert!(results == expected, "{memory_bytes} bytes");
    }
}

#[test]
fn a_file_that_changes_after_it_was_read_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    STUDY.write(folder.path()).unwrap();
    let dataset = open(folder.path(), 0, &mut Job::new());
    let [first, second] = [0, 1].map(|at| Study::signals_file(&STUDY.test.entries()[at]));
    std::fs::copy(folder.path().join(first), folder.path().join(&second)).unwrap();
    let trained = Model::train(
        &dataset,
        &Chain::parse(CHAIN).unwrap(),
        &Registry::default(),
        &mut Job::new(),
    );
    let error = trained.err().unwrap().to_string();
    assert_eq!(error, format!("{second}: the file has changed since the data set was read"));
}
