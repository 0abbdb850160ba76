//! The figures that the manual publishes. The tests read them there, so the two cannot drift apart.

use std::fs;

use crate::source;

/// How far a measured figure may lie from the published one. Other processors round differently,
/// which can settle a near tie in a tree the other way.
const TOLERANCE: f64 = 0.02;

/// The decimal numbers that follow `cells` in the one table row of `docs/PAGE.md` that has them.
#[track_caller]
pub fn published(page: &str, cells: &str) -> Vec<f64> {
    let text = fs::read_to_string(source(&format!("docs/{page}.md"))).unwrap();
    let cells = format!("| {cells} |");
    let rows: Vec<&str> =
        text.lines().filter_map(|line| Some(line.split_once(&cells)?.1)).collect();
    assert_eq!(rows.len(), 1, "the rows of {page}.md with {cells}");
    let words = rows[0].split(|letter: char| !letter.is_ascii_digit() && letter != '.');
    words.filter(|word| word.contains('.')).filter_map(|word| word.parse().ok()).collect()
}

/// Fails unless each figure that was `found` is within 0.02 of the one in its place in the manual's
/// row, which may have more. A better figure fails too: the manual must then be brought up to date.
#[track_caller]
pub fn assert_as_published(page: &str, cells: &str, found: &[f64]) {
    let published = published(page, cells);
    let is_near = |(found, published): (&f64, &f64)| (found - published).abs() <= TOLERANCE;
    println!("{page}.md, {cells}: {found:.3?}");
    assert!(
        found.len() <= published.len() && found.iter().zip(&published).all(is_near),
        "{page}.md gives {published:?} for {cells}, but the figures are {found:.3?}"
    );
}
