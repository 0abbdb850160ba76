use std::path::PathBuf;

use actrec_core::{Model, Result};

use crate::chain::ChainArgs;
use crate::dataset;
use crate::output::write_file;
use crate::reading::ReadArgs;
use crate::session::Session;

/// Train a recognition chain on a data set
#[derive(clap::Args)]
pub struct Args {
    /// The list of labelled recordings
    dataset: PathBuf,
    #[command(flatten)]
    chain: ChainArgs,
    /// Where to store the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Args {
    pub fn run(&self, session: &Session) -> Result<()> {
        let (chain, registry) = (self.chain.load(session)?, session.registry()?);
        // The file is opened first, so that a wrong path does not cost a whole training.
        write_file(&self.output, |out| {
            let bytes = session.run(|job| {
                let dataset = dataset::open(&self.dataset, &self.reading, job)?;
                Model::train(&dataset, &chain, &registry, job)?.to_bytes()
            });
            out.write_all(&bytes.map_err(std::io::Error::other)?)
        })
    }
}
