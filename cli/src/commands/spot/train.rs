//! `actrec spot train`.

use std::path::PathBuf;

use actrec_core::Result;
use actrec_core::spot::Spotter;

use super::target::{TargetArgs, load_config};
use crate::dataset;
use crate::output::write_file;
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
    pub fn run(&self, session: &Session) -> Result<()> {
        let config = load_config(&self.spotter, session)?;
        let registry = session.registry()?;
        // The file is opened first, so that a wrong path does not cost a whole training.
        write_file(&self.output, |out| {
            let bytes = session.run(|job| {
                let dataset = dataset::open(&self.target.dataset, &self.reading, job)?;
                Spotter::train(&dataset, &self.target.label, &config, &registry, job)?.to_bytes()
            });
            out.write_all(&bytes.map_err(std::io::Error::other)?)
        })
    }
}
