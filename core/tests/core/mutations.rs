//! Seeded damage to good files: each reader accepts or refuses, and never panics.

#[path = "../../../fuzz/src/readers.rs"]
pub mod readers;

use std::path::Path;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const PIECES: [&[u8]; 12] = [
    b"\n",
    b"\"",
    b",",
    b":",
    b"-",
    b"0",
    b"e308",
    b"4611686018",
    b"\xff\xff\xff\xff",
    b"\0",
    b"[",
    b"nan",
];

fn damage(bytes: &mut Vec<u8>, rng: &mut impl Rng) {
    let at = rng.random_range(0..bytes.len());
    let end = bytes.len().min(at + rng.random_range(0..8));
    match rng.random_range(0..4) {
        0 => bytes[at] ^= 1 << rng.random_range(0..8),
        1 => bytes[at] = rng.random(),
        _ => drop(bytes.splice(at..end, PIECES.choose(rng).unwrap().iter().copied())),
    }
}

#[test]
fn damaged_files_are_read_or_refused() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for (reader, folder) in [
        ("table", "fuzz/seeds/table"),
        ("wav", "fuzz/seeds/wav"),
        ("config", "core/src/chain/presets"),
        ("model", "tests/stored/models"),
    ] {
        let entries =
            Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(folder).read_dir().unwrap();
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        let mut accepted = 0;
        for path in paths.iter().cycle().take(2000) {
            let mut bytes = std::fs::read(path).unwrap();
            (0..rng.random_range(1..3)).for_each(|_| damage(&mut bytes, &mut rng));
            accepted += usize::from(readers::read(reader, &bytes));
        }
        // Both ends would mean that the damage does not reach the checks.
        assert!((50..1950).contains(&accepted), "{reader}: {accepted}");
    }
}
