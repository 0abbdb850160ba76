//! Finds names that were probably meant to be the same.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::support::text::quoted;

/// A warning for each name that differs from an earlier one only as a typing slip would. `what` is
/// the plural for these names, such as "labels".
pub(crate) fn lookalikes<S: AsRef<str>>(what: &str, names: &[S]) -> Vec<String> {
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

pub(crate) fn look_alike(a: &str, b: &str) -> bool {
    simplified(a) == simplified(b)
}

/// `name` in one Unicode form and in lower case, without spaces, underscores or a final period. A
/// number loses the zeros that do not change its value.
fn simplified(name: &str) -> String {
    if name.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') && name.parse::<f64>().is_ok()
    {
        let (whole, fraction) = name.split_once('.').unwrap_or((name, ""));
        return format!("{}.{}", whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
    }
    let letters = name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase);
    letters.filter(|&letter| !letter.is_whitespace() && letter != '_').collect()
}
