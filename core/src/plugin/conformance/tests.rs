use serde::Deserialize;
use serde_json::json;

use super::*;
use crate::classify::{Classifier, Examples, Shape};
use crate::features::{Extractor, Input};
use crate::registry::Registry;
use crate::signal::Windows;
use crate::support::config::Component;
use crate::support::job::Task;
use crate::support::scratch::Scratch;

fn failed(candidate: &Candidate) -> Vec<(&'static str, Error)> {
    let failure = |name| Some((name, candidate.run(name).err()?));
    candidate.checks().into_iter().filter_map(failure).collect()
}

fn assert_all_pass(candidates: impl Iterator<Item = (Candidate, String)>) {
    let mut failures = Vec::new();
    for (candidate, kind) in candidates {
        let lines =
            failed(&candidate).into_iter().map(|(name, why)| format!("{kind}: {name}: {why}"));
        failures.extend(lines);
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn every_classifier_conforms() {
    let learners = Registry::default().learners;
    let members = json!([{"kind": "hmm", "history": 4}, {"kind": "fusion"}]);
    let mixed = json!({"kind": "fusion", "rule": "product", "members": members});
    let all =
        learners.kinds().map(Component::named).chain([Component::deserialize(mixed).unwrap()]);
    assert_all_pass(
        all.map(|mut it| (Candidate::Classifier(learners.build(&mut it).unwrap()), it.kind)),
    );
}

#[test]
fn every_extractor_conforms() {
    let extractors = Registry::default().extractors;
    let all = extractors.kinds().map(Component::named);
    assert_all_pass(
        all.map(|mut it| (Candidate::Extractor(extractors.build(&mut it).unwrap()), it.kind)),
    );
}

/// Learns nothing, trusts any state, and lets the batch into its results.
struct FaultyPart;

impl Learner for FaultyPart {
    fn fit(&self, _: Examples<'_>, _: Task<'_>) -> Result<Box<dyn Classifier>> {
        Ok(Box::new(Self))
    }

    fn load(&self, _: &[u8], _: Shape) -> Result<Box<dyn Classifier>> {
        Ok(Box::new(Self))
    }
}

impl Classifier for FaultyPart {
    fn score(&self, rows: &[f64], scores: &mut [f64], _: &mut Scratch) -> Result<()> {
        scores.fill(rows[0]);
        Ok(())
    }

    fn save(&self) -> Result<Vec<u8>> {
        Ok(vec![0; 8])
    }
}

impl Blueprint for FaultyPart {
    fn prepare(&self, _: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        Ok((Box::new(Self), vec!["twin".into(); 2]))
    }
}

impl Extractor for FaultyPart {
    fn extract(&self, windows: Windows<'_>, out: &mut [f64], _: &mut Scratch) -> Result<()> {
        out.fill(windows.get(0, 0)[1].recip());
        Ok(())
    }
}

#[test]
fn a_faulty_part_fails_the_checks_that_it_should() {
    let names = |candidate| failed(&candidate).into_iter().map(|it| it.0).collect::<Vec<_>>();
    let classifier = Candidate::Classifier(Arc::new(FaultyPart));
    let mut expected = classifier.checks();
    expected.retain(|name| !["repeatability", "thread-counts", "parallel-use"].contains(name));
    assert_eq!(names(classifier), expected);
    assert_eq!(
        names(Candidate::Extractor(Arc::new(FaultyPart))),
        ["names", "batch-independence", "zero-windows", "shortest-windows"]
    );
}
