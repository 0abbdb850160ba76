//! Signs that an evaluation would flatter.

use std::collections::HashMap;

use super::method::Learning;
use super::plan::Protocol;
use crate::support::digest::Digest;
use crate::support::text::quoted;
use crate::training::StudyEntries;

/// A warning for each recording that repeats an earlier one under another subject, or in the test
/// set. `digests` holds the fingerprint of each entry's samples.
pub(super) fn repeated_recordings(entries: &StudyEntries<'_>, digests: &[Digest]) -> Vec<String> {
    let mut first_positions = HashMap::new();
    let mut warnings = Vec::new();
    for (position, digest) in digests.iter().enumerate() {
        let first_position = *first_positions.entry(digest).or_insert(position);
        let first = entries.all()[first_position];
        let again = entries.all()[position];
        let sides = if entries.is_in_test_set(first_position) != entries.is_in_test_set(position) {
            "training and test".into()
        } else if first.subject != again.subject {
            format!("the subjects {} and {}", quoted(&first.subject), quoted(&again.subject))
        } else {
            continue;
        };
        warnings.push(format!(
            "{} and {} hold the same samples, so {sides} are not independent and the results flatter",
            quoted(&first.name),
            quoted(&again.name)
        ));
    }
    warnings
}

/// The warning about `kfold`, if it is among the `protocols`. It advises `loso` where that
/// `can_be_added`.
pub(super) fn optimistic_protocol(
    protocols: &[Protocol],
    learning: Learning,
    can_be_added: bool,
) -> Option<String> {
    if !protocols.contains(&Protocol::Kfold) {
        return None;
    }
    let cause = match learning {
        Learning::Windows => "windows that overlap a test window are trained on",
        _ => "the rest of each test block's recording is trained on",
    };
    let advice = if !can_be_added || protocols.contains(&Protocol::Loso) {
        ""
    } else {
        ". Add the protocol loso to see by how much"
    };
    Some(format!("kfold is optimistic: {cause}{advice}"))
}
