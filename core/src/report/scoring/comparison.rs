//! Two systems side by side.

use super::shared::{MOST_ROWS, interval, measure_title};
use super::time_errors::stacked_misalignment;
use crate::report::html::{Section, Table};
use crate::report::svg::{Axis, Figure, Range, RangeChart, Unit};
use crate::report::terminal::rate;
use crate::score::Comparison;

pub(super) fn section(comparison: &Comparison) -> Section {
    let Comparison { first, second, .. } = comparison;
    let note = match comparison.bootstrap {
        Some(_) => format!("The 95% intervals are paired, over {} subjects.", first.subjects.len()),
        None => "There are no intervals: they need two subjects or more, and resamples.".into(),
    };
    let errors = first.misalignment.zip(second.misalignment).map(|(a, b)| {
        stacked_misalignment("Misalignment by system", &[("first", a), ("second", b)])
            .draw("misalignment")
            .caption("Each bar is 1 − accuracy.")
    });
    Section::new("Difference")
        .text(&format!("Each difference is the second system minus the first. {note}"))
        .table(&measures(comparison))
        .show([classes(comparison)].into_iter().chain(errors))
}

fn measures(comparison: &Comparison) -> Table {
    let Comparison { first, second, difference, bootstrap, .. } = comparison;
    let rows = difference.iter().map(|(name, change)| {
        let [a, b] =
            [first, second].map(|scores| rate(scores.summary.get(name).copied().flatten()));
        let change = change.map_or("-".into(), |change| format!("{change:+.3}"));
        let bounds = bootstrap.as_ref().and_then(|all| *all.summary.get(name)?);
        vec![measure_title(name), a, b, change, interval(bounds)]
    });
    let intervals = if bootstrap.is_some() { "95% interval" } else { "" };
    Table::new(["Measure", "First", "Second", "Difference", intervals], rows)
}

fn classes(comparison: &Comparison) -> Figure {
    let rows = comparison.class_f1_difference.iter().map(|(label, &value)| {
        let bounds = comparison.bootstrap.as_ref().and_then(|all| all.class_f1.get(label));
        Range { label: label.clone(), value, line: bounds.map(|at| [at.low, at.high]), inner: None }
    });
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
    rows.truncate(MOST_ROWS);
    let axis = Axis::new("Second minus first", Unit::Plain);
    RangeChart { title: "Difference in F1 by class", axis, rows }
        .draw("difference")
        .caption("The largest differences come first. Right of zero, the second system is better.")
}
