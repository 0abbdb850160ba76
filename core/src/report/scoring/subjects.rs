//! How the results vary from one person to the next.

use super::overview::HEADLINES;
use super::shared::{MOST_ROWS, duration, measure_title};
use super::time_errors::stacked_misalignment;
use crate::report::html::{Section, Table};
use crate::report::svg::{Axis, BarChart, Unit, palette};
use crate::report::terminal::rate;
use crate::score::{Misalignment, Scores};

/// A subject who has a macro F1, and so can be drawn.
struct DrawnSubject<'a> {
    name: &'a str,
    macro_f1: f64,
    misalignment: Option<Misalignment>,
}

pub(super) fn section(scores: &Scores) -> Option<Section> {
    if scores.subjects.len() < 2 {
        return None;
    }
    let mut drawn = Vec::new();
    for (name, subject) in &scores.subjects {
        if let Some(macro_f1) = subject.summary.macro_f1 {
            drawn.push(DrawnSubject { name, macro_f1, misalignment: subject.misalignment });
        }
    }
    drawn.sort_by(|a, b| a.macro_f1.total_cmp(&b.macro_f1));
    let caption = match drawn.len() {
        ..=MOST_ROWS => "The lowest macro F1 comes first.".into(),
        all => format!("The {MOST_ROWS} of {all} subjects with the lowest macro F1."),
    };
    drawn.truncate(MOST_ROWS);
    let f1 = BarChart {
        title: "Macro F1 by subject",
        axis: Axis::new("Macro F1", Unit::Plain).including([1.0]),
        parts: &[("macro F1", palette::BLUE)],
        rows: drawn.iter().map(|subject| (subject.name.into(), vec![subject.macro_f1])).collect(),
    };
    let errors: Vec<_> =
        drawn.iter().filter_map(|subject| Some((subject.name, subject.misalignment?))).collect();
    let errors = (!errors.is_empty()).then(|| {
        let chart = stacked_misalignment("Misalignment by subject", &errors);
        chart.draw("subject-misalignment").caption(&caption)
    });
    let section = Section::new("Subjects").show([f1.draw("subject-f1").caption(caption)]);
    Some(section.show(errors).folded(Section::new("Each subject's measures").table(&table(scores))))
}

fn table(scores: &Scores) -> Table {
    let titles = HEADLINES.map(measure_title);
    let rows = scores.subjects.iter().map(|(name, one)| {
        let values = HEADLINES.map(|measure| rate(one.summary.get(measure).copied().flatten()));
        [name.clone(), duration(one.scored_time)].into_iter().chain(values).collect()
    });
    Table::new(
        ["Subject", "Scored time"].into_iter().chain(titles.iter().map(String::as_str)),
        rows,
    )
}
