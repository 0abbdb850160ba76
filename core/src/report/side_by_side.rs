//! Two systems side by side, for a terminal.

use super::table::{aligned, label_cell};
use super::terminal::{MOST_CLASSES, rate, scope};
use crate::score::{Bounds, Comparison, Scores};

/// Each measure of both systems, their difference, and its paired interval.
pub fn comparison_text(comparison: &Comparison) -> String {
    let Comparison { first, second, difference, bootstrap, .. } = comparison;
    let interval = if bootstrap.is_some() { "95% interval" } else { "" };
    let mut rows = vec![["", "first", "second", "difference", interval].map(String::from).into()];
    for ((name, &a), (_, &b)) in first.summary.iter().zip(second.summary.iter()) {
        let bounds = bootstrap.as_ref().and_then(|all| *all.summary.get(name)?);
        rows.push(row(name.into(), [a, b], difference.get(name).copied().flatten(), bounds));
    }
    let mut classes: Vec<_> = comparison.class_f1_difference.iter().collect();
    classes.sort_by(|(_, a), (_, b)| b.abs().total_cmp(&a.abs()));
    rows.extend([vec![], vec!["F1, by size of difference".into()]]);
    for &(label, &difference) in classes.iter().take(MOST_CLASSES) {
        let f1 = |scores: &Scores| scores.classes.get(label)?.f1;
        let bounds = bootstrap.as_ref().and_then(|all| all.class_f1.get(label).copied());
        rows.push(row(label_cell(label), [f1(first), f1(second)], Some(difference), bounds));
    }
    let note = match bootstrap {
        Some(_) => format!("Intervals are paired, over {} subjects.", first.subjects.len()),
        None => "No intervals: they need a list with two subjects or more, and resamples.".into(),
    };
    format!("{}\n{}\n{note}\n", scope(first), aligned(&rows, 1))
}

fn row(
    name: String,
    [first, second]: [Option<f64>; 2],
    difference: Option<f64>,
    interval: Option<Bounds>,
) -> Vec<String> {
    let difference = difference.map_or("-".into(), |difference| format!("{difference:+.3}"));
    let interval =
        interval.map_or(String::new(), |Bounds { low, high }| format!("{low:+.3} to {high:+.3}"));
    vec![name, rate(first), rate(second), difference, interval]
}
