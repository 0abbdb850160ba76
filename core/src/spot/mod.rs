//! Spotting sparse events in continuous data, after Amft (2010).
//!
//! The front end describes short frames. A search proposes runs of frames as candidates, each with
//! a distance. Of overlapping ones the nearest survives, and a threshold, which may adapt to an
//! expected rate, turns survivors into detections.

mod adaptation;
mod candidate;
mod cluster;
mod cohort;
mod collisions;
mod config;
mod controller;
mod curves;
mod evaluation;
mod frames;
mod held_out;
mod hits;
mod model;
mod pattern;
mod proposals;
mod scanner;
mod segments;
mod selection;
mod similarity;
mod stream;
mod strings;
mod thresholding;
mod thresholds;
mod train;
mod verifier;

pub use adaptation::{Adaptation, ExpectedRate};
#[doc(hidden)]
pub use adaptation::{AdaptationMode, AdaptationRequest};
pub use candidate::Detection;
pub use config::Config;
pub use curves::{Generalization, OperatingPoint};
pub use evaluation::{
    Evaluation, LabelResult, MeanF1, Setup, evaluate, evaluate_plan, evaluate_shard,
};
pub(crate) use model::KIND;
pub use model::Spotter;
pub use stream::SpotStream;
pub use thresholds::Limits;
