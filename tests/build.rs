//! Tells the tests what only a build script can: which system to compile C for, and whether there
//! are real recordings.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-env=TARGET={}", std::env::var("TARGET").expect("Cargo sets it"));

    // Only a test that is marked as ignored when it is compiled is not counted as passed.
    println!("cargo::rerun-if-env-changed=ACTREC_DATA");
    println!("cargo::rustc-check-cfg=cfg(real_data)");
    if std::env::var_os("ACTREC_DATA").is_some_and(|folder| !folder.is_empty()) {
        println!("cargo::rustc-cfg=real_data");
    }
}
