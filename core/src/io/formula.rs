//! Keeps spreadsheets from running text as a formula: it is written with an apostrophe in front,
//! which reading takes off again.

/// Whether `text` is written with an apostrophe in front. Text that only looks guarded is guarded
/// too, or reading would change it.
pub(super) fn needs_guard(text: &str) -> bool {
    // With an apostrophe, other programs would take the label -1 for text.
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    starts_like_formula(text) && !is_number
}

fn starts_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// `text` without the apostrophe that writing has added. Older files have it before numbers too.
pub(super) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| starts_like_formula(rest)).unwrap_or(text)
}
