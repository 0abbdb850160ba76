//! A working plugin to start from.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::Path;

use actrec_plugin_sdk::sources::{HEADERS, RUST_SDK, SKELETONS};

use super::Registry;
use super::Role;
use super::library::is_id;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

/// The language of a skeleton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// C99.
    C,
    /// C++17.
    Cpp,
    /// Rust.
    Rust,
}

/// Writes a plugin named `id`, with all that it needs to build, into `folder`, which must be new
/// or empty. Gives the command that builds it there, and the library that this makes.
pub fn write_skeleton(
    folder: &Path,
    id: &str,
    role: Role,
    language: Language,
) -> Result<(String, String)> {
    let built_ins = Registry::default();
    if !is_id(id)
        || id.contains('.')
        || built_ins.extractors.kinds().chain(built_ins.learners.kinds()).any(|kind| kind == id)
    {
        return Err(Error::argument(format!(
            "{} cannot be a plugin's id: take lower-case letters, digits, _ and -, and no built-in's name",
            quoted(id)
        )));
    }
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Error::data("the folder is not empty").at(folder.display()));
    }
    let (ending, support, compiler) = match language {
        Language::C => ("c", &HEADERS[..1], "cc"),
        Language::Cpp => ("cpp", HEADERS, "c++ -std=c++17"),
        Language::Rust => ("rs", RUST_SDK, ""),
    };
    let skeleton =
        format!("{}.{ending}", if role == Role::Extractor { "extractor" } else { "classifier" });
    let source =
        if language == Language::Rust { "src/lib.rs".into() } else { format!("{id}.{ending}") };
    let own =
        SKELETONS.iter().filter(|file| file.0 == skeleton).map(|file| (source.as_str(), file.1));
    for (name, text) in own.chain(support.iter().copied()) {
        let text = text.replace("my_plugin", id).replace("#[doc(hidden)]\npub mod sources;\n", "");
        let path = folder.join(name);
        let written =
            path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, text));
        written.map_err(|cause| Error::io(&path, &cause))?;
    }
    Ok(if language == Language::Rust {
        (
            "cargo build --release".into(),
            format!("target/release/{DLL_PREFIX}{}{DLL_SUFFIX}", id.replace('-', "_")),
        )
    } else {
        (
            format!("{compiler} -O2 -shared -fPIC {source} -o {id}{DLL_SUFFIX} -lm"),
            format!("{id}{DLL_SUFFIX}"),
        )
    })
}
