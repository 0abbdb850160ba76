//! Users' text inside our messages.

use std::borrow::Cow;
use std::fmt::Display;

const LONGEST_QUOTE: usize = 60;
const LONGEST_LIST: usize = 24;

/// `text` with control and direction characters escaped, so that a terminal shows them and does
/// not obey them.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_active =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.chars().any(is_active) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if is_active(c) {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    Cow::Owned(escaped)
}

/// `text` in quotes, printable and cut to a readable length.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((cut, _)) => format!("\"{}...\"", printable(&text[..cut])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// Names in quotes, separated by commas and cut to a readable number.
pub(crate) fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> =
        names.by_ref().take(LONGEST_LIST).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// `count` with its `noun`, which takes an s unless there is one.
pub fn counted(count: impl Display, noun: &str) -> String {
    format!("{count} {noun}{}", agreeing(&count, "", "s"))
}

/// The words that agree with `count`, such as "is" or "are".
pub(crate) fn agreeing<'a>(count: impl Display, with_one: &'a str, otherwise: &'a str) -> &'a str {
    if count.to_string() == "1" { with_one } else { otherwise }
}

/// Says that `name` is no known `what`, and suggests the nearest of `known` or lists them.
pub(crate) fn unknown<S: AsRef<str>>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = S>,
) -> String {
    let known: Vec<S> = known.into_iter().collect();
    let lower: String = name.to_lowercase().chars().take(LONGEST_QUOTE).collect();
    let nearest = known
        .iter()
        .map(|other| (strsim::jaro_winkler(&lower, &other.as_ref().to_lowercase()), other))
        .filter(|(likeness, _)| *likeness > 0.8)
        .max_by(|(a, _), (b, _)| a.total_cmp(b));
    match nearest {
        Some((_, other)) => {
            format!("unknown {what} {}; did you mean {}?", quoted(name), quoted(other.as_ref()))
        }
        None => format!("unknown {what} {}; the choices are {}", quoted(name), listed(&known)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terminal_codes_are_escaped_and_letters_kept() {
        assert_eq!(printable("gå\u{1b}[2J\n"), "gå\\u{1b}[2J\\n");
    }

    #[test]
    fn a_near_name_is_suggested_and_a_far_one_gets_the_list() {
        let known = ["trees", "depth"];
        assert_eq!(unknown("key", "tres", known), r#"unknown key "tres"; did you mean "trees"?"#);
        assert!(unknown("key", "zzz", known).ends_with(r#"the choices are "trees", "depth""#));
    }
}
