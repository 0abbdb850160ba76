//! Notices labels whose times are in another unit than their recording's.

use super::{Cover, Entry, Interval};

/// Labels that last this many times as long as their recording are on another scale. Frames of the
/// slowest sensors come at about this rate.
const LEAST_OVERRUN: f64 = 5.0;
/// So are labels that follow each other closely, and end within one such part of their recording.
const LEAST_SHORTFALL: f64 = 15.0;

/// A warning about the entries whose labels are far longer or shorter than their recordings.
pub(crate) fn label_scale_warning<'a>(entries: impl Iterator<Item = &'a Entry>) -> Option<String> {
    let mut doubtful = entries.filter_map(|entry| {
        let (recorded, labelled) = (entry.whole_span()?, entry.truth.span()?);
        is_on_other_scale(entry, recorded, labelled).then_some((entry, recorded, labelled))
    });
    let (entry, recorded, labelled) = doubtful.next()?;
    let more = match doubtful.count() {
        0 => String::new(),
        count => format!(" (and {count} more)"),
    };
    Some(format!(
        "{}{more}: the labels run from {} to {} s and the recording from {} to {} s; are they in \
         one unit? See --label-time-unit and --time-unit",
        entry.name, labelled.start, labelled.end, recorded.start, recorded.end
    ))
}

fn is_on_other_scale(entry: &Entry, recorded: Interval, labelled: Interval) -> bool {
    // A wrong unit stretches times about zero, so only a recording that starts near it shows one.
    let recorded_end = recorded.end.seconds();
    if recorded.duration().seconds() < recorded_end / 2.0 {
        return false;
    }
    let labelled_end = labelled.end.seconds();
    let cover = Cover::of_events(&entry.truth);
    // A few events early in a long recording are nothing unusual.
    let is_dense = entry.truth.iter().len() > 1 && cover.duration().seconds() > labelled_end / 2.0;
    labelled_end > LEAST_OVERRUN * recorded_end
        || (is_dense && labelled_end * LEAST_SHORTFALL < recorded_end)
}
