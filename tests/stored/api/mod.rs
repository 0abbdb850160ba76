//! Uses every documented item of the first release's Rust crates, by its path and with its type.
//!
//! Compiling is the check, and nothing here runs. An error means that a change breaks users' code.
//!
//! Each type has a function that names its fields or variants, its methods and its traits. A
//! signature is pinned by a function pointer, or by a wrapper where it is generic or `const`.

// These files never change, so they cannot follow later lints.
#![allow(dead_code, deprecated, clippy::all)]

use std::panic::{RefUnwindSafe, UnwindSafe};

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn check<Checked: $($bounds)+>() {}
        check::<$type>();
    }};
}

mod library;
mod plugin_sdk;

/// All the traits that the compiler gives to plain data.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}
