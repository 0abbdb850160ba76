//! What training and evaluating a spotter both need.

use std::path::{Path, PathBuf};

use actrec_core::Result;
use actrec_core::spot::Config;

use crate::session::Session;

/// What to spot, and where to learn it.
#[derive(clap::Args)]
pub struct TargetArgs {
    /// The list of labelled recordings
    pub dataset: PathBuf,
    /// The labels to spot
    #[arg(long, required = true, num_args = 1.., value_name = "NAME", allow_negative_numbers = true)]
    pub label: Vec<String>,
}

/// The preset or file, with the changes that the common options make.
pub fn load_config(preset_or_path: &Path, session: &Session) -> Result<Config> {
    let mut config = Config::resolve(preset_or_path)?;
    if let Some(unlabelled) = session.unlabelled {
        config.set_unlabelled(unlabelled);
    }
    Ok(config)
}
