//! The evaluation of fall detectors, for a terminal.

use super::table::aligned;
use super::terminal::{missing_time, rate};
use super::variants::{Column, VariantReport, subject_rows};
use crate::evaluate::{FallCounts, FallEvaluation, FallRates};
use crate::support::text::{agreeing, counted};

const SENSITIVITY: Column<FallRates> =
    Column { heading: "sensitivity", value: |rates| rates.sensitivity };
const COLUMNS: &[Column<FallRates>] = &[
    SENSITIVITY,
    Column { heading: "specificity", value: |rates| rates.specificity },
    Column { heading: "false alarms per hour", value: |rates| rates.false_alarms_per_hour },
];

/// The first detector's rates with the counts behind them, then each subject's, then all variants.
pub fn falls_text(evaluation: &FallEvaluation) -> String {
    let FallCounts { falls, found, false_alarms, hours_without_fall, .. } = evaluation.counts;
    let without_fall = evaluation.counts.recordings_without_fall;
    let alarmed = evaluation.counts.recordings_with_false_alarm;
    let explanations = [
        format!("{found} of {} {} found", counted(falls, "fall"), agreeing(found, "was", "were")),
        format!(
            "{alarmed} of {} without a fall raised an alarm",
            counted(without_fall, "recording")
        ),
        format!("{false_alarms} in {hours_without_fall:.2} hours without a fall"),
    ];
    let row = |(column, explanation): (&Column<FallRates>, String)| {
        vec![column.heading.into(), rate((column.value)(&evaluation.rates)), explanation]
    };
    let rows: Vec<Vec<String>> = COLUMNS.iter().zip(explanations).map(row).collect();
    let mut text = aligned(&rows, 3) + &missing_time(&evaluation.counts.coverage);
    if let Some(rows) = subject_rows(&evaluation.subjects, COLUMNS) {
        text += &format!("\n{}", aligned(&rows, 1));
    }
    text + &VariantReport {
        variants: &evaluation.variants,
        columns: COLUMNS,
        headline: SENSITIVITY,
    }
    .text()
}
