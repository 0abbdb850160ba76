//! `actrec spot train`.

use std::path::PathBuf;

use actrec_core::Result;
use actrec_core::io::CallFiles;
use actrec_core::spot::{Config, Spotter};

use super::target::{TargetArgs, load_config};
use crate::dataset;
use crate::reading::ReadArgs;
use crate::session::Session;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
    /// A preset (see `actrec spot config`) or a TOML file
    #[arg(long, value_name = "PRESET|FILE", default_value = "default")]
    spotter: PathBuf,
    /// Where to store the spotter
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Args {
    pub fn name_files(&self, files: &mut CallFiles) {
        files.lists([&self.target.dataset], &self.reading.options());
        files.configs([&self.spotter], &Config::presets());
        files.output("-o", Some(&self.output));
    }

    pub fn run(&self, session: &Session) -> Result<()> {
        let config = load_config(&self.spotter, session)?;
        let registry = session.registry()?;
        let spotter = session.run(|job| {
            let dataset = dataset::open(&self.target.dataset, &self.reading, job)?;
            Spotter::train(&dataset, &self.target.label, &config, &registry, job)
        })?;
        spotter.save(&self.output)
    }
}
