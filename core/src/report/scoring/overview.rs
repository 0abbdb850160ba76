//! The headline figures, and one sentence per class.

use super::shared::{MOST_ROWS, duration, interval, measure_title};
use crate::report::diagnosis::diagnosis;
use crate::report::html::{Headline, Section, Table};
use crate::report::terminal::rate;
use crate::score::{Bounds, Scores};

pub(super) const HEADLINES: [&str; 5] =
    ["accuracy", "macro_f1", "weighted_f1", "f1_iou_50", "edit_score"];

pub(super) fn section(scores: &Scores) -> Section {
    let mut section = Section::new("Summary").headlines(&headlines(scores));
    section = match scores.classes.len() {
        0 => section.text("Neither the truth nor the prediction has a class."),
        1..=MOST_ROWS => section.table(&classes(scores)),
        all => section.table(&classes(scores)).text(&format!(
            "The figures show the {MOST_ROWS} of {all} classes with the most wrong time."
        )),
    };
    if let Some(reason) = &scores.misalignment_absent {
        section = section.text(&format!("No accuracy, misalignment or confusion: {reason}."));
    }
    section.folded(measures(scores))
}

fn bounds(scores: &Scores, name: &str) -> Option<Bounds> {
    *scores.bootstrap.as_ref()?.summary.get(name)?
}

fn value(scores: &Scores, name: &str) -> String {
    let bound = if name == "edit_score" && !scores.edit_score_exact { "≥" } else { "" };
    format!("{bound}{}", rate(scores.summary.get(name).copied().flatten()))
}

fn headlines(scores: &Scores) -> Vec<Headline> {
    let mut all = Vec::new();
    for name in HEADLINES {
        let bounds = bounds(scores, name);
        let remark =
            if bounds.is_some() { format!("95%: {}", interval(bounds)) } else { String::new() };
        all.push(Headline { name: measure_title(name), value: value(scores, name), remark });
    }
    if let Some(curves) = &scores.curves {
        let value = rate(curves.weighted_auc);
        all.push(Headline { name: "Weighted AUC".into(), value, remark: String::new() });
    }
    all
}

fn classes(scores: &Scores) -> Table {
    let header =
        ["Class", "True time", "Events found", "Precision", "Recall", "F1", "Of its wrong time"];
    let rows = scores.classes.iter().map(|(label, class)| {
        let events = class.events.truth();
        let found = format!("{} of {events}", events - class.events.deleted);
        let mut row = vec![label.clone(), duration(class.time.truth()), found];
        row.extend([class.precision, class.recall, class.f1].map(rate));
        row.push(diagnosis(scores, label, &class.time));
        row
    });
    Table::new(header, rows).ending_in_prose()
}

fn measures(scores: &Scores) -> Section {
    let rows = (scores.summary.iter()).map(|(name, _)| {
        vec![measure_title(name), value(scores, name), interval(bounds(scores, name))]
    });
    let intervals = if scores.bootstrap.is_some() { "95% interval over subjects" } else { "" };
    Section::new("All measures")
        .table(&Table::new(["Measure", "Value", intervals], rows))
        .text(&format!("The collar is {} s. A dash stands for an undefined ratio.", scores.collar))
}
