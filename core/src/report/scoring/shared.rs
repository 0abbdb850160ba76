//! What the sections of a scoring page share.

use crate::data::Time;
use crate::score::{Bounds, ClassScores};

/// A figure has no more rows than this. Tables have them all.
pub(super) const MOST_ROWS: usize = 40;

/// A class with its label.
pub(super) type LabelledClass<'a> = (&'a str, &'a ClassScores);

/// A duration in the unit that a person would choose.
pub(super) fn duration(time: Time) -> String {
    match time.seconds() {
        0.0 => "0 s".into(),
        ..0.1 => format!("{time} s"),
        seconds @ ..120.0 => format!("{seconds:.1} s"),
        seconds @ ..7200.0 => format!("{:.1} min", seconds / 60.0),
        seconds => format!("{:.1} h", seconds / 3600.0),
    }
}

pub(super) fn interval(bounds: Option<Bounds>) -> String {
    bounds.map_or(String::new(), |at| format!("{:.3} to {:.3}", at.low, at.high))
}

/// `part / whole`, or 0 if `whole` is zero.
pub(super) fn share(part: Time, whole: Time) -> f64 {
    if whole == Time::ZERO { 0.0 } else { part.seconds() / whole.seconds() }
}

/// The words for a measure of [`Summary`](crate::score::Summary).
pub(super) fn measure_title(name: &str) -> String {
    if name == "f1_collar" {
        return "Event F1 within the collar".into();
    }
    if let Some(percent) = name.strip_prefix("f1_iou_") {
        return format!("Event F1 at IoU 0.{percent}");
    }
    let words = name.replace('_', " ").replace("f1", "F1").replace("null", "Null");
    words[..1].to_uppercase() + &words[1..]
}
