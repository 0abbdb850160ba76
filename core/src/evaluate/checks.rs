//! Signs that an evaluation would flatter.

use std::collections::HashMap;

use crate::data::Entry;
use crate::store::Digest;
use crate::support::text::quoted;

/// A warning for each recording that is an earlier one again, under another subject or in the test
/// set, which starts at `first_test`. `samples` holds each entry's digest.
pub(super) fn twins(entries: &[&Entry], samples: &[Digest], first_test: usize) -> Vec<String> {
    let mut seen = HashMap::new();
    let mut twin_of = |(at, digest)| {
        Some((*seen.entry(digest).or_insert(at), at)).filter(|&(first, at)| first != at)
    };
    let warning = |(first, again): (usize, usize)| {
        let (a, b) = (entries[first], entries[again]);
        let sides = match (first < first_test) == (again < first_test) {
            true if a.subject == b.subject => return None,
            true => format!("the subjects {} and {}", quoted(&a.subject), quoted(&b.subject)),
            false => "training and test".into(),
        };
        Some(format!(
            "{} and {} hold the same samples, so {sides} are not independent and the results flatter",
            quoted(&a.name),
            quoted(&b.name)
        ))
    };
    samples.iter().enumerate().filter_map(&mut twin_of).filter_map(warning).collect()
}
