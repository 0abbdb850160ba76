//! Models, spotters and fall detectors over a cohort.

use actrec_simulate::Study;

use crate::{fails, succeeds};

#[test]
fn a_sharded_cohort_gives_the_same_table_and_a_merge_refuses_what_is_missing_or_foreign() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    Study::new(0).unwrap().write(folder).unwrap();
    for (model, chain) in [("model", "opportunity-lda"), ("another", "opportunity-ncc")] {
        succeeds(folder, &format!("train {} --chain {chain} -o {model}", Study::TRAIN_LIST));
    }
    let predict =
        |model: &str, rest: &str| format!("predict {model} --cohort {} {rest}", Study::TEST_LIST);
    let single = succeeds(folder, &predict("model", ""));
    assert!(single.lines().count() > 10);

    succeeds(folder, &predict("model", "--store parts --shard 2/2"));
    assert!(fails(folder, &predict("model", "--store parts --merge"), 1).contains(" missing ("));
    succeeds(folder, &predict("model", "--store parts --shard 1/2"));
    assert_eq!(succeeds(folder, &predict("model", "--store parts --merge")), single);
    assert!(
        fails(folder, &predict("another", "--store parts --merge"), 1)
            .contains("was computed from")
    );
}

#[test]
fn a_cohort_gives_what_each_recording_gives_alone_with_or_without_a_store() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let study = Study::new(0).unwrap();
    study.write(folder).unwrap();
    let list = Study::TEST_LIST;
    succeeds(folder, &format!("train {list} --chain opportunity-lda -o model"));
    succeeds(folder, &format!("spot train {list} --label drink --spotter fss -o spotter"));
    let commands = [
        "predict model",
        "predict model --decisions",
        "predict model --scores",
        "spot run spotter",
        "spot run spotter --expected-rate 30/h",
        "falls --sensor torso",
    ];
    for (number, command) in commands.into_iter().enumerate() {
        let mut expected = String::new();
        for entry in study.test.entries() {
            let file = Study::signals_file(entry);
            let alone = succeeds(folder, &format!("{command} {file}"));
            let (header, rows) = alone.split_once('\n').unwrap();
            if expected.is_empty() {
                expected = format!("subject,run,signals,{header}\n");
            }
            assert!(!rows.is_empty(), "{command}");
            for row in rows.lines() {
                expected +=
                    &format!("{},{},{file},{row}\n", entry.subject, entry.run.as_ref().unwrap());
            }
        }
        let cohort = format!("{command} --cohort {list}");
        assert_eq!(succeeds(folder, &cohort), expected, "{command}");
        for shard in ["1/2", "2/2"] {
            assert_eq!(
                succeeds(folder, &format!("{cohort} --store parts{number} --shard {shard}")),
                ""
            );
        }
        assert_eq!(succeeds(folder, &format!("{cohort} --store parts{number} --merge")), expected);
        if let Some(other) = number.checked_sub(1) {
            let refusal = fails(folder, &format!("{cohort} --store parts{other} --merge"), 1);
            assert!(refusal.contains("was computed from"), "{command}: {refusal}");
        }
    }

    let [first, second] = [0, 1].map(|at| Study::signals_file(&study.test.entries()[at]));
    for command in ["predict model", "spot run spotter"] {
        assert!(fails(folder, &format!("{command} {first} {second}"), 1).contains("--cohort"));
    }
}
