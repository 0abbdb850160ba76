//! A sentence on what dominates a class's errors.

use super::table::label_cell;
use crate::data::Time;
use crate::score::{Scores, TimeCounts};

/// Which side has the class during an error.
#[derive(Clone, Copy)]
enum HasClass {
    Truth,
    Prediction,
}

/// The kind of error that takes most of the class's wrong time, and the class most involved.
pub(super) fn diagnosis(scores: &Scores, label: &str, time: &TimeCounts) -> String {
    let wrong = time.false_negative() + time.false_positive();
    if wrong == Time::ZERO {
        return if time.tp == Time::ZERO { "Not in the scored time." } else { "No errors." }.into();
    }
    let kinds = [
        (time.overfill_end, "late ends", HasClass::Prediction),
        (time.overfill_start, "early starts", HasClass::Prediction),
        (time.underfill_end, "early ends", HasClass::Truth),
        (time.underfill_start, "late starts", HasClass::Truth),
        (time.merge, "merged gaps", HasClass::Prediction),
        (time.fragmenting, "dropouts", HasClass::Truth),
        (time.insertion, "false events", HasClass::Prediction),
        (time.deletion, "missed events", HasClass::Truth),
    ];
    let (most, kind, side) = kinds.into_iter().max_by_key(|&(time, ..)| time).unwrap_or(kinds[0]);
    let share = 100.0 * most.seconds() / wrong.seconds();
    let partner = match (side, main_partner(scores, label, side)) {
        (_, None) => String::new(),
        (HasClass::Truth, Some(other)) => format!("; most often taken for {}", label_cell(other)),
        (HasClass::Prediction, Some(other)) => format!("; takes most from {}", label_cell(other)),
    };
    format!("{share:.0}% is {kind}{partner}.")
}

/// The label that the other side has for longest while only `side` has `label`.
fn main_partner<'a>(scores: &'a Scores, label: &str, side: HasClass) -> Option<&'a str> {
    let confusion = scores.confusion.as_ref()?;
    let cells: Vec<(&String, &Time)> = match side {
        HasClass::Truth => confusion.get(label)?.iter().collect(),
        HasClass::Prediction => {
            confusion.iter().filter_map(|(truth, row)| Some((truth, row.get(label)?))).collect()
        }
    };
    let wrong_cells = cells.into_iter().filter(|&(other, _)| other != label);
    let (other, _) = wrong_cells.max_by_key(|&(_, time)| time)?;
    Some(if other.is_empty() { "Null" } else { other })
}
