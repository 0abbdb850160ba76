//! What was built against, or stored by, the first release still works.

use std::fs;
use std::path::Path;

use actrec_core::Job;
use actrec_core::io::read_events;
use actrec_tests::{Linking, Program, actrec, compiler, run, source};

#[path = "../../stored/api/mod.rs"]
mod rust_api;

#[test]
fn stored_models_give_what_they_gave() {
    let (stored, output) = (source("tests/stored"), tempfile::NamedTempFile::new().unwrap());
    let models = Vec::from_iter(
        stored.join("models").read_dir().unwrap().map(|entry| entry.unwrap().path()),
    );
    for model in &models {
        let name = model.file_stem().unwrap().to_str().unwrap();
        let verb =
            if name.starts_with("spot_") { ["spot", "run"] } else { ["predict", "--scores"] };
        run(actrec()
            .args(verb)
            .arg(model)
            .arg(stored.join("recording.csv"))
            .arg("-o")
            .arg(output.path()));
        let read = |path: &Path| read_events(path, &Default::default(), &mut Job::new()).unwrap();
        let (found, expected) =
            (read(output.path()), read(&stored.join(format!("expected/{name}.csv"))));
        assert!(found.iter().len() > 0 && found.iter().eq(expected.iter()), "{name}");
        for (column, values) in expected.columns() {
            let mut pairs = values.iter().zip(found.column(column).unwrap());
            assert!(pairs.all(|(a, b)| a == b || (a - b).abs() < 1e-6), "{name}: {column}");
        }
    }
    for kind in actrec_core::Registry::default().classifier_kinds() {
        assert!(models.iter().any(|model| model.file_stem().unwrap() == kind), "store a {kind}");
    }
    fs::copy(stored.join("controller.json"), output.path()).unwrap();
    run(actrec()
        .current_dir(stored)
        .args([
            "spot",
            "run",
            "models/spot_fss.actrec",
            "recording.csv",
            "--adapt",
            "online",
            "--state",
        ])
        .arg(output.path()));
    assert!(fs::read_to_string(output).unwrap().contains(r#""seconds_seen":80"#));
}

#[test]
fn a_program_and_a_plugin_built_with_the_first_headers_work() {
    let folder = tempfile::tempdir().unwrap();
    // Once these are in, their guards keep today's headers out.
    let [api, plugin] =
        ["actrec.h", "actrec_plugin.h"].map(|name| source("tests/stored/include").join(name));
    let flags = ["-include", api.to_str().unwrap()];
    run(&mut Program::build_with(&source("tests/c/models.c"), Linking::Shared, &flags).command());

    let library = folder.path().join(format!("ecdf{}", std::env::consts::DLL_SUFFIX));
    run(compiler("c99")
        .arg("-include")
        .arg(plugin)
        .arg("-shared")
        .arg(source("plugins/ecdf/ecdf.c"))
        .arg("-o")
        .arg(&library));
    run(actrec().args(["plugins", "check"]).arg(library));
}

/// Whether the C interface that `header` declares is the baseline's, or has only grown.
#[cfg(target_os = "linux")]
fn keeps_the_abi(header: &str) -> bool {
    // Rust's library describes no C types, so an empty C function stands in for each of its own.
    let definition = |item: &str| {
        let declaration = item.split_once("*/\n")?.1.split_once(");")?.0;
        (declaration.contains("\nactrec_") && !declaration.contains('{'))
            .then(|| format!("{declaration}) {{}}\n"))
    };
    let folder = tempfile::tempdir().unwrap();
    let [stubs, library] = ["stubs.c", "libactrec.so"].map(|name| folder.path().join(name));
    fs::write(
        &stubs,
        header.to_owned() + &String::from_iter(header.split("\n/**").filter_map(definition)),
    )
    .unwrap();
    run(compiler("c99").args(["-w", "-shared", "-O0"]).arg(stubs).arg("-o").arg(&library));
    let mut compare = std::process::Command::new("abidiff");
    compare.args(["--no-added-syms", "--no-architecture", "--no-show-locs", "--leaf-changes-only"]);
    let output = compare.arg(source("tests/stored/actrec.abi")).arg(library).output().unwrap();
    // Its own way to allow new last fields also hides changed ones, so the report is read here.
    let may_grow = |name: &str| {
        let fields =
            header.split_once(&format!("struct {name} {{")).and_then(|it| it.1.split_once(';'));
        fields.is_some_and(|fields| fields.0.ends_with("struct_size"))
    };
    let is_harmless = |line: &str| match line
        .strip_prefix("'struct ")
        .and_then(|it| it.strip_suffix("' changed:"))
    {
        Some(name) => may_grow(name),
        None => {
            let usual = ["summary:", "type size changed", "data member insertion", "', at offset"];
            line.is_empty() || usual.iter().any(|words| line.contains(words))
        }
    };
    let report = String::from_utf8_lossy(&output.stdout);
    println!("{report}");
    // 4 means changes; more means an error or a sure break.
    matches!(output.status.code(), Some(0 | 4)) && report.lines().all(is_harmless)
}

#[cfg(target_os = "linux")]
#[test]
fn the_c_interface_is_the_baselines_or_has_grown() {
    let header = fs::read_to_string(source("include/actrec.h")).unwrap();
    assert!(keeps_the_abi(&header));
    assert!(keeps_the_abi(
        &header.replace("} actrec_options_t;", "double later; } actrec_options_t;")
    ));
    assert!(!keeps_the_abi(
        &header.replace("} actrec_event_t;", "double later; } actrec_event_t;")
    ));
    assert!(!keeps_the_abi(&header.replace("uint64_t seed;", "uint64_t early, seed;")));
    assert!(!keeps_the_abi(&header.replace("uint64_t seed;", "uint32_t seed;")));
    assert!(!keeps_the_abi(&header.replace("actrec_model_save (", "actrec_model_write (")));
}
