//! Scoring against the papers' tables and scikit-learn.

use actrec_core::score::{Case, Options, Scores, score};
use actrec_core::{Events, Job};
use serde_json::Value;

use crate::scoring::{Row, scored, time};

#[track_caller]
pub fn assert_near(actual: Option<f64>, expected: f64) {
    assert!(actual.is_some_and(|x| (x - expected).abs() < 1e-12), "{actual:?} is not {expected}");
}

/// Scores labels that have the confusion matrix `rows`. Labels are positions.
fn of_matrix(rows: &[[i64; 7]], options: &Options) -> Scores {
    const LABELS: [&str; 7] = ["0", "1", "2", "3", "4", "5", "6"];
    let (mut truth, mut prediction, mut at) = (Vec::<Row<'_>>::new(), Vec::new(), 0);
    for (row, true_label) in rows.iter().zip(LABELS) {
        for (&length, label) in row.iter().zip(LABELS).filter(|cell| *cell.0 > 0) {
            truth.push((at, at + length, true_label));
            prediction.push((at, at + length, label));
            at += length;
        }
    }
    scored(&truth, &prediction, options)
}

#[test]
fn gjoreskis_tables_3_and_7_give_their_accuracy() {
    let mut table = [
        [322, 19, 5, 0, 0, 0, 0],
        [11, 172, 2, 0, 0, 0, 0],
        [0, 0, 35, 115, 0, 0, 0],
        [0, 0, 0, 187, 0, 0, 0],
        [0, 0, 16, 0, 0, 0, 0],
        [3, 0, 28, 0, 8, 56, 0],
        [1, 0, 0, 0, 3, 0, 6],
    ];
    assert_near(of_matrix(&table, &Options::default()).summary.accuracy, 778.0 / 989.0);
    table[0] = [317, 19, 5, 0, 5, 0, 0];
    table[2] = [0, 0, 112, 38, 0, 0, 0];
    table[3] = [0, 0, 0, 186, 1, 0, 0];
    assert_near(of_matrix(&table, &Options::default()).summary.accuracy, 849.0 / 989.0);
}

#[test]
fn reisss_table_5_gives_his_recall() {
    // In hundredths of a percent. The last row is one of the other activities, driving.
    let table = [
        [9666, 262, 0, 0, 0, 0, 72],
        [15, 9005, 0, 0, 0, 0, 980],
        [0, 0, 8587, 0, 0, 13, 1400],
        [0, 0, 16, 7624, 0, 30, 2331],
        [0, 0, 1, 0, 9243, 3, 753],
        [0, 0, 871, 0, 0, 7969, 1160],
        [0, 3910, 0, 0, 6, 0, 6084],
    ];
    let mut options = Options::default();
    options.other = vec!["6".into()];
    let summary = of_matrix(&table, &options).summary;
    let (precision, recall) =
        (summary.adjusted_precision.unwrap(), summary.adjusted_recall.unwrap());
    assert_eq!(format!("{:.2}", 100.0 * recall), "86.82");
    assert_near(summary.adjusted_f1, 2.0 * precision * recall / (precision + recall));
    assert_near(summary.adjusted_accuracy, 52094.0 / (70001.0 - 6084.0));
}

#[test]
fn f1_auc_and_confusion_agree_with_scikit_learn() {
    let text = include_str!("../../../tests/reference/scoring.json");
    let fixture: Value = serde_json::from_str(text).unwrap();
    let numbers = |list: &Value| -> Vec<f64> { serde_json::from_value(list.clone()).unwrap() };
    let labels = ["", "1", "2", "3"];
    let [truth, mut prediction] = ["truth", "prediction"].map(|side| {
        let (mut events, mut at) = (Events::new(), 0);
        for (class, length) in numbers(&fixture[side]).iter().zip(numbers(&fixture["seconds"])) {
            events.push(time(at), time(at + length as i64), labels[*class as usize]).unwrap();
            at += length as i64;
        }
        events
    });
    for class in 1..4 {
        prediction
            .add_column(&format!("score_{class}"), numbers(&fixture["scores"][class]))
            .unwrap();
    }
    let scores =
        score(&[Case::new(&truth, &prediction)], &Options::default(), &mut Job::new()).unwrap();

    for (name, expected) in fixture["summary"].as_object().unwrap() {
        assert_near(*scores.summary.get(name).unwrap(), expected.as_f64().unwrap());
    }
    let (confusion, curves) = (scores.confusion.unwrap(), scores.curves.unwrap());
    for (row, truth) in labels.into_iter().enumerate() {
        let cells = labels.map(|label| confusion[truth].get(label).map_or(0.0, |x| x.seconds()));
        assert_eq!(cells[..], numbers(&fixture["confusion"][row]));
    }
    assert_near(curves.weighted_auc, fixture["weighted_auc"].as_f64().unwrap());
    for (at, label) in labels[1..].iter().enumerate() {
        let class = &curves.classes[*label];
        assert_near(scores.classes[*label].f1, numbers(&fixture["f1"])[at + 1]);
        assert_near(Some(class.auc), numbers(&fixture["auc"])[at]);
        assert_near(Some(class.average_precision), numbers(&fixture["average_precision"])[at]);
        assert!(class.sweep.len() > 10);
        for step in &class.sweep {
            let tp = step.time.tp.seconds();
            assert_near(Some(step.point.recall), tp / step.time.truth().seconds());
            assert_near(Some(step.point.precision), tp / step.time.predicted().seconds());
        }
    }
}

/// Ward's baseline recall and precision in percent, and the numbers of true and predicted events.
/// Each of `groups` says how often that many true events meet that many predicted ones.
fn baseline_of(groups: &[(usize, i64, i64)]) -> (String, [u64; 2]) {
    let (mut truth, mut prediction) = (Vec::new(), Vec::new());
    let each_group = groups.iter().flat_map(|&(times, a, b)| std::iter::repeat_n((a, b), times));
    for (start, (true_count, predicted_count)) in (0..).step_by(100).zip(each_group) {
        // A lone event spans the group, and several lie apart within it.
        let spread = |count: i64| {
            let length = if count == 1 { 90 } else { 1 };
            (0..count).map(move |at| (start + 2 * at, start + 2 * at + length, "a"))
        };
        truth.extend(spread(true_count));
        prediction.extend(spread(predicted_count));
    }
    let class = crate::scoring::scored(&truth, &prediction, &Default::default()).classes["a"];
    let [recall, precision] =
        [class.event_recall_baseline, class.event_precision_baseline].map(|it| 100.0 * it.unwrap());
    (format!("{recall:.1} {precision:.1}"), [class.events.truth(), class.events.predicted()])
}

#[test]
fn wards_table_ii() {
    // Section 5.4.3: 14 events are merged into 6, and 2 are fragmented.
    let office = [(7, 1, 1), (2, 1, 2), (4, 2, 1), (2, 3, 1), (4, 1, 0)];
    assert_eq!(baseline_of(&office), ("55.6 100.0".into(), [27, 17]));
    // Section 6.1: of the 820 predicted events, 58.9 % are fragmenting and 38.3 % inserted.
    let computer = [(23, 1, 1), (42, 1, 10), (7, 1, 9), (5, 1, 0), (314, 0, 1)];
    assert_eq!(baseline_of(&computer), ("93.5 18.7".into(), [77, 820]));
    // Section 5.4.3: 373 events are merged into 96. The other counts are chosen to fit the totals.
    let read = [(85, 4, 1), (11, 3, 1), (67, 1, 1), (32, 1, 2), (234, 1, 0), (62, 0, 1)];
    assert_eq!(baseline_of(&read), ("27.6 75.9".into(), [706, 289]));
}

#[test]
fn a_chain_of_merges_is_one_group_in_wards_baseline() {
    let truth = [(0, 1, "a"), (2, 5, "a"), (6, 7, "a")];
    let scores = crate::scoring::scored(&truth, &[(0, 3, "a"), (4, 7, "a")], &Default::default());
    assert_eq!(scores.classes["a"].event_recall_baseline, Some(1.0 / 3.0));
}
