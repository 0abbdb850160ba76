//! An evaluation's variants and unknown activities, for a terminal and on a page.

use std::collections::{BTreeMap, BTreeSet};

use super::html::{Page, Section, Table};
use super::svg::{Axis, Figure, LineChart, Range, RangeChart, Unit};
use super::table::{aligned, label_cell};
use super::terminal::{rate, scores_text};
use crate::evaluate::{Evaluation, Protocol, Variant};
use crate::support::text::printable;

const TABLE_V: &str = "What each activity was recognised as, in % of its time";

/// The scores of the first variant, and then what the evaluation has besides.
pub fn evaluation_text(evaluation: &Evaluation) -> String {
    let mut text = format!(
        "Protocol {}, {} models.\n{}",
        evaluation.protocol,
        evaluation.folds,
        scores_text(&evaluation.scores)
    );
    if let Some(rows) = recognized_rows(evaluation) {
        text += &format!("\n{TABLE_V}:\n{}", aligned(&rows, 1));
    }
    if let Some(rows) = variant_rows(evaluation) {
        text += &format!("\n{}", aligned(&rows, 3));
    }
    optimism(&evaluation.variants).fold(text, |text, sentence| text + &sentence + "\n")
}

impl Page {
    /// The report on the first variant, after the comparison of all.
    pub fn of_evaluation(evaluation: &Evaluation) -> Self {
        let table = |mut rows: Vec<Vec<String>>| {
            let header = rows.remove(0);
            Table::new(header.iter().map(String::as_str), rows)
        };
        let variants = &evaluation.variants;
        let compared = variant_rows(evaluation).map(|rows| {
            Section::new("Side by side")
                .table(&table(rows))
                .show([ranges(variants)])
                .show(robustness(variants))
        });
        let mut optimism = optimism(variants).peekable();
        let compared =
            compared.or_else(|| optimism.peek().map(|_| Section::new("An optimistic protocol")));
        let compared = compared
            .map(|section| optimism.fold(section, |section, sentence| section.text(&sentence)));
        let unknown = recognized_rows(evaluation)
            .map(|rows| Section::new("Other activities").text(TABLE_V).table(&table(rows)));
        let mut page = Self::of_scores(&evaluation.scores);
        page.sections.splice(..0, compared.into_iter().chain(unknown));
        page
    }
}

fn condition(variant: &Variant) -> String {
    let parts = [
        variant.sensors.as_ref().map(|sensors| sensors.join("+")),
        variant.rotation.map(|degrees| format!("turned {degrees}°")),
        variant.dropout.map(|share| format!("{:.0}% missing", 100.0 * share)),
    ];
    printable(&Vec::from_iter(parts.into_iter().flatten()).join(", ")).into_owned()
}

/// With its header first; `None` if there is nothing to compare.
fn variant_rows(evaluation: &Evaluation) -> Option<Vec<Vec<String>>> {
    let measures: &[(&str, &str)] = match evaluation.scores.other.is_empty() {
        true => &[
            ("accuracy", "accuracy"),
            ("macro F1", "macro_f1"),
            ("weighted F1", "weighted_f1"),
            ("without Null", "weighted_f1_without_null"),
        ],
        false => &[
            ("precision", "adjusted_precision"),
            ("recall", "adjusted_recall"),
            ("F-measure", "adjusted_f1"),
            ("adj. accuracy", "adjusted_accuracy"),
        ],
    };
    let row = |variant: &Variant| {
        let cell = |(_, key): &(&str, &str)| match [&variant.repeats.mean, &variant.repeats.sd]
            .map(|summary| *summary.get(key)?)
        {
            [mean, None] => rate(mean),
            [mean, sd] => format!("{} ± {}", rate(mean), rate(sd)),
        };
        [label_cell(&variant.chain), variant.protocol.to_string(), condition(variant)]
            .into_iter()
            .chain(measures.iter().map(cell))
            .collect()
    };
    let header = ["chain", "protocol", "condition"]
        .into_iter()
        .chain(measures.iter().map(|measure| measure.0))
        .map(Into::into)
        .collect();
    let variants = &evaluation.variants;
    (variants.len() > 1 || variants[0].repeats.count > 1)
        .then(|| std::iter::once(header).chain(variants.iter().map(row)).collect())
}

/// Reiss's Table V: the basic activities, and then the others.
fn recognized_rows(evaluation: &Evaluation) -> Option<Vec<Vec<String>>> {
    let table = evaluation.recognized_as.as_ref()?;
    let classes: Vec<&str> = table
        .values()
        .flat_map(BTreeMap::keys)
        .map(String::as_str)
        .filter(|class| !class.is_empty())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .chain([""])
        .collect();
    let name = |label: &str| if label.is_empty() { "(Null)".into() } else { label_cell(label) };
    let mut rows: Vec<_> = table.iter().collect();
    rows.sort_by_key(|(activity, _)| {
        (activity.is_empty(), evaluation.scores.other.contains(activity))
    });
    let row = |(activity, shares): (&String, &BTreeMap<String, f64>)| {
        let cells = classes
            .iter()
            .map(|&class| format!("{:.1}", 100.0 * shares.get(class).unwrap_or(&0.0)));
        std::iter::once(name(activity)).chain(cells).collect()
    };
    let header =
        std::iter::once("activity".into()).chain(classes.iter().map(|class| name(class))).collect();
    Some(std::iter::once(header).chain(rows.into_iter().map(row)).collect())
}

/// A sentence for each chain under k-fold.
fn optimism(variants: &[Variant]) -> impl Iterator<Item = String> {
    let plain = |protocol: Protocol| {
        variants.iter().filter(move |it| it.protocol == protocol && condition(it).is_empty())
    };
    plain(Protocol::Kfold).map(move |shuffled| {
        let honest = plain(Protocol::Loso).find(|it| it.chain == shuffled.chain);
        match honest
            .and_then(|it| Some(shuffled.repeats.mean.macro_f1? - it.repeats.mean.macro_f1?))
        {
            Some(gap) => format!(
                "{}: shuffling windows gives a macro F1 {gap:+.3} from that on unseen subjects.",
                label_cell(&shuffled.chain)
            ),
            None => {
                "k-fold over windows is optimistic: it says nothing about unseen subjects or days."
                    .into()
            }
        }
    })
}

fn f1_axis() -> Axis {
    Axis::new("Macro F1", Unit::Plain).including([0.0, 1.0])
}

fn ranges(variants: &[Variant]) -> Figure {
    let row = |variant: &Variant| {
        let subjects = variant.subjects.values().filter_map(|summary| summary.macro_f1);
        let line = subjects.clone().reduce(f64::min).zip(subjects.reduce(f64::max)).map(Into::into);
        let label =
            format!("{} {} {}", label_cell(&variant.chain), variant.protocol, condition(variant));
        Some(Range { label, value: variant.repeats.mean.macro_f1?, line, inner: None })
    };
    let rows = variants
        .iter()
        .filter(|it| it.rotation.or(it.dropout).is_none())
        .filter_map(row)
        .take(60)
        .collect();
    RangeChart { title: "Macro F1", axis: f1_axis(), rows }
        .draw("variants")
        .caption("Pooled, with a line from the worst subject to the best.")
}

fn robustness(variants: &[Variant]) -> Vec<Figure> {
    let curve = |name: &str, x: Axis, level: fn(&Variant) -> Option<f64>| {
        let mut lines = BTreeMap::<String, Vec<[f64; 2]>>::new();
        for variant in
            variants.iter().filter(|it| level(it).is_some() || it.rotation.or(it.dropout).is_none())
        {
            let sensors =
                variant.sensors.as_ref().map_or(String::new(), |sensors| sensors.join("+"));
            let line = lines
                .entry(format!(
                    "{} {} {}",
                    label_cell(&variant.chain),
                    variant.protocol,
                    label_cell(&sensors)
                ))
                .or_default();
            line.extend(
                variant.repeats.mean.macro_f1.map(|f1| [level(variant).unwrap_or(0.0), f1]),
            );
            line.sort_by(|a, b| a[0].total_cmp(&b[0]));
        }
        let chart = LineChart {
            title: &format!("Robustness to {name}"),
            x,
            y: f1_axis(),
            lines: lines.into_iter().collect(),
        };
        variants.iter().any(|it| level(it).is_some()).then(|| chart.draw(name))
    };
    let rotation =
        curve("rotation", Axis::new("Largest rotation (degrees)", Unit::Plain), |it| it.rotation);
    rotation
        .into_iter()
        .chain(curve("dropouts", Axis::new("Time missing", Unit::Percent), |it| it.dropout))
        .collect()
}
