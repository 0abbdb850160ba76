//! ROC and precision-recall curves, and the errors at each threshold.

use super::shared::LabelledClass;
use super::time_errors::{FALSE, MISSED, legend};
use crate::report::html::Section;
use crate::report::svg::{Axis, BarChart, Figure, LineChart, Unit};
use crate::report::table::label_cell;
use crate::score::{ClassCurves, OperatingPoint, Scores};

type Curve<'a> = (&'a str, &'a ClassCurves);

pub(super) fn section(scores: &Scores, classes: &[LabelledClass<'_>]) -> Option<Section> {
    let all = &scores.curves.as_ref()?.classes;
    let curves: Vec<Curve<'_>> =
        classes.iter().filter_map(|&(label, _)| Some((label, all.get(label)?))).collect();
    let sweeps = Section::new("The errors at each threshold")
        .text(
            "Each class is predicted wherever its score reaches the threshold, with no smoothing.",
        )
        .show(curves.iter().enumerate().map(|(index, &curve)| sweep(index + 1, curve)));
    Some(Section::new("Curves").show([roc(&curves), precision_recall(&curves)]).folded(sweeps))
}

fn rate_axis(title: &str) -> Axis {
    Axis::new(title, Unit::Plain).including([0.0, 1.0])
}

fn roc(curves: &[Curve<'_>]) -> Figure {
    let lines = curves.iter().map(|(label, curve)| {
        let points = curve.points.iter().map(|at| [at.false_positive_rate, at.recall]);
        let name = format!("{} {:.3}", label_cell(label), curve.auc);
        (name, [[0.0, 0.0]].into_iter().chain(points).collect())
    });
    let x = rate_axis("False-positive rate");
    let y = rate_axis("True-positive rate");
    LineChart { title: "ROC, with each class's AUC", x, y, lines: lines.collect() }
        .draw("roc")
        .caption("Each class against all else, weighted by time. Point at a name to single it out.")
}

fn precision_recall(curves: &[Curve<'_>]) -> Figure {
    let lines = curves.iter().map(|(label, curve)| {
        // Steps, as in the average precision: a straight line between two points would flatter.
        let before = [0.0].into_iter().chain(curve.points.iter().map(|at| at.recall));
        let steps = (curve.points.iter().zip(before))
            .flat_map(|(at, before)| [[before, at.precision], [at.recall, at.precision]]);
        (format!("{} {:.3}", label_cell(label), curve.average_precision), steps.collect())
    });
    let x = rate_axis("Recall");
    let y = rate_axis("Precision");
    let title = "Precision and recall, with the average precision";
    LineChart { title, x, y, lines: lines.collect() }
        .draw("precision-recall")
        .caption("For a rare class, this says more than the ROC curve.")
}

fn sweep(number: usize, (label, curve): Curve<'_>) -> Figure {
    let kinds = [MISSED, FALSE].concat();
    // At full recall nearly all other time is often false, which would dwarf the other bars.
    let is_useful = |index: usize, at: &OperatingPoint| index == 0 || at.point.precision >= 0.2;
    let useful = curve.sweep.iter().enumerate().filter(|&(index, at)| is_useful(index, at));
    let rows = useful.map(|(_, at)| {
        let name = format!("{} (F1 {:.2})", Unit::Plain.write(at.point.threshold), at.point.f1);
        (name, kinds.iter().map(|style| style.kind.of(&at.time).seconds()).collect())
    });
    let title = &format!("Errors by threshold: {}", label_cell(label));
    let axis = Axis::new("Wrong time (s)", Unit::Plain);
    BarChart { title, axis, parts: &legend(&kinds), rows: rows.collect() }
        .draw(&format!("sweep-{number}"))
        .caption("After the first, thresholds with a precision below 0.2 are left out.")
}
