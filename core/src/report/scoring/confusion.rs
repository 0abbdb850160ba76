//! The confusion matrix.

use std::cmp::Reverse;
use std::iter::once;

use super::shared::{LabelledClass, MOST_ROWS, duration, share};
use crate::data::Time;
use crate::report::html::{Section, Table};
use crate::report::svg::{Anchor, Canvas, Figure, label_width, palette};
use crate::report::table::label_cell;
use crate::score::{ClassTable, Scores, SegmentErrors};

const CELL: [f64; 2] = [36.0, 26.0];

pub(super) fn section(scores: &Scores, classes: &[LabelledClass<'_>]) -> Option<Section> {
    let confusion = scores.confusion.as_ref()?;
    let mut labels: Vec<&str> = classes.iter().map(|&(label, _)| label).collect();
    if confusion.iter().any(|(truth, row)| truth.is_empty() || row.contains_key("")) {
        labels.push("");
    }
    let mut section = Section::new("Confusion").show([matrix(confusion, &labels)]);
    if let Some(errors) = scores.segment_errors.as_ref().and_then(segment_errors) {
        section = section.folded(errors);
    }
    Some(section)
}

/// Ward's multi-class segment error table, with a row for each of the worst pairs.
fn segment_errors(errors: &ClassTable<SegmentErrors>) -> Option<Section> {
    let mut pairs: Vec<_> = (errors.iter())
        .flat_map(|(truth, row)| row.iter().map(move |(predicted, cell)| (truth, predicted, cell)))
        .collect();
    pairs.sort_by_key(|(.., cell)| Reverse(cell.total()));
    let rows = pairs.iter().take(MOST_ROWS).map(|(truth, predicted, cell)| {
        let times = [
            cell.insertion_deletion,
            cell.insertion_underfill,
            cell.insertion_fragmenting,
            cell.overfill_deletion,
            cell.overfill_underfill,
            cell.merge_deletion,
        ];
        once(format!("{} as {}", name(truth), name(predicted))).chain(times.map(duration)).collect()
    });
    let text = format!(
        "The {} confusions that take most time. The first letter is the error in the predicted \
         event: insertion, overfill or merge. The second is that in the true event: deletion, \
         underfill or fragmenting.",
        rows.len()
    );
    let table = Table::new(["Confusion", "ID", "IU", "IF", "OD", "OU", "MD"], rows);
    (!pairs.is_empty()).then(|| Section::new("Segment errors").text(&text).table(&table))
}

fn name(label: &str) -> &str {
    if label.is_empty() { "(Null)" } else { label }
}

fn matrix(confusion: &ClassTable<Time>, labels: &[&str]) -> Figure {
    let names = label_width(labels.iter().map(|label| name(label)));
    let left = names + 18.0;
    // How far the column headings reach up and to the right, at 45 degrees.
    let slant = names * 0.71;
    let count = labels.len() as f64;
    let [width, height] = if labels.len() > 6 { CELL } else { CELL.map(|side| 1.4 * side) };
    let right = left + width * count;
    let mut canvas = Canvas::new("Confusion matrix (% of true time)", (right + slant).max(480.0));
    canvas.text([(left + right) / 2.0, canvas.y + 8.0], Anchor::Middle, "Predicted");
    let top = canvas.y + slant + 18.0;
    canvas.turned_text([14.0, top + height * count / 2.0], Anchor::Middle, 90, "True");
    for (row, &truth) in labels.iter().enumerate() {
        let x = left + width * (row as f64 + 0.4);
        let y = top + height * row as f64;
        canvas.turned_text([x, top - 7.0], Anchor::Start, 45, &label_cell(name(truth)));
        canvas.label([left, y + height / 2.0], name(truth));
        let cells = confusion.get(truth);
        let total = cells.into_iter().flatten().fold(Time::ZERO, |sum, (_, &time)| sum + time);
        for (column, &predicted) in labels.iter().enumerate() {
            let place = [left + width * column as f64, y, width - 1.0, height - 1.0];
            let Some(&time) = cells.and_then(|cells| cells.get(predicted)) else {
                canvas.rect(place, palette::BAND);
                continue;
            };
            let share = share(time, total);
            let text = if share < 0.005 { "<1".into() } else { format!("{:.0}", 100.0 * share) };
            let tip = format!("{} as {}: {}", name(truth), name(predicted), duration(time));
            let colour = if row == column { palette::BLUE } else { palette::RUST };
            canvas.cell(place, colour.tint(0.05 + 0.95 * share.sqrt()), &text, &tip);
        }
    }
    canvas.y = top + height * count;
    canvas.finish("confusion").caption(
        "Each row divides one class's true time. Blue is right and red is wrong; the shade grows \
         with the square root of the share, so that small confusions show.",
    )
}
