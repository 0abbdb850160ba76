//! The option that chooses a chain.

use std::path::{Path, PathBuf};

use actrec_core::io::CallFiles;
use actrec_core::{Chain, Result};

use crate::session::Session;

#[derive(clap::Args)]
pub struct ChainArgs {
    /// A preset (see `actrec chain`) or a TOML file
    #[arg(long, value_name = "PRESET|FILE", default_value = "default")]
    chain: PathBuf,
}

impl ChainArgs {
    pub fn name_files(&self, files: &mut CallFiles) {
        files.configs([&self.chain], &Chain::presets());
    }

    pub fn load(&self, session: &Session) -> Result<Chain> {
        load(&self.chain, session)
    }
}

/// The preset or file, with the session's changes.
pub fn load(preset_or_path: &Path, session: &Session) -> Result<Chain> {
    let mut chain = Chain::resolve(preset_or_path)?;
    session.unlabelled.into_iter().for_each(|unlabelled| chain.set_unlabelled(unlabelled));
    Ok(chain)
}
