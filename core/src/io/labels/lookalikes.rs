//! Finds names that were probably meant to be the same.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::support::text::quoted;

/// A warning for each name that differs from an earlier one only as a typing slip would. `what` is
/// the plural for these names, such as "labels".
pub(in crate::io) fn lookalikes<S: AsRef<str>>(what: &str, names: &[S]) -> Vec<String> {
    let mut first_by_key: HashMap<String, &str> = HashMap::new();
    let mut warnings = Vec::new();
    for name in names.iter().map(AsRef::as_ref) {
        let first = *first_by_key.entry(simplified(name)).or_insert(name);
        if first != name {
            warnings.push(format!(
                "{} and {} look alike, but count as two {what}",
                quoted(first),
                quoted(name)
            ));
        }
    }
    warnings
}

/// `name` in one Unicode form and in lower case, without spaces, underscores or a final period.
fn simplified(name: &str) -> String {
    let letters = name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase);
    letters.filter(|&letter| !letter.is_whitespace() && letter != '_').collect()
}
