//! Gives the library a fingerprint of its own code, by which stores tell builds apart.
//!
//! It depends only on the text of the sources and on the versions of the dependencies, so the same
//! checkout gives the same fingerprint on every machine.

use std::path::{Path, PathBuf};
use std::{fs, io};

use xxhash_rust::xxh3::Xxh3;

/// Adds the code and the presets under `folder` to `files`.
fn collect_sources(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        // Editors and file managers leave hidden files with the same endings.
        if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
            continue;
        }
        if path.is_dir() {
            collect_sources(&path, files)?;
        } else if path.extension().is_some_and(|ending| ending == "rs" || ending == "toml") {
            files.push(path);
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    collect_sources(Path::new("src"), &mut files)?;
    files.sort();
    println!("cargo::rerun-if-changed=src");
    // A packaged crate has no workspace around it.
    let lock = Path::new("../Cargo.lock");
    if lock.exists() {
        println!("cargo::rerun-if-changed={}", lock.display());
        files.push(lock.into());
    }
    let mut hasher = Xxh3::new();
    for file in files {
        // Git may write other line ends on Windows.
        hasher.update(fs::read_to_string(file)?.replace('\r', "").as_bytes());
    }
    println!("cargo::rustc-env=ACTREC_CODE_DIGEST={:016x}", hasher.digest());
    Ok(())
}
