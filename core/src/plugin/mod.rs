//! Finds and loads plugins, and adapts them to the extractor and classifier traits.
//!
//! A plugin runs with the host's rights. What is checked here catches mistakes, not malice.
#![allow(unsafe_code)]

mod call;
mod check;
mod classifier;
mod conformance;
mod error;
mod extractor;
mod folders;
mod library;
mod parameters;
mod raw;
mod register;
mod skeleton;

#[doc(hidden)]
pub use check::run_check;
pub use check::{CheckReport, Outcome, check};
pub use skeleton::{Language, write_skeleton};

pub use crate::registry::{Listing, ParameterInfo, PluginInfo, Registry, Role, Skipped};
