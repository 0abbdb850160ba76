//! Keeps spreadsheets from running text as a formula: it is written with an apostrophe in front,
//! which reading takes off again.

/// Whether `text` is written with an apostrophe in front. Text that only looks guarded is guarded
/// too, or reading would change it.
pub(super) fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// `text` without the apostrophe that writing has added.
pub(super) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(text)
}
