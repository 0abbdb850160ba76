use std::path::PathBuf;

use actrec_core::io::CallFiles;
use actrec_core::{Model, Result};

use crate::chain::ChainArgs;
use crate::dataset;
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
    pub fn name_files(&self, files: &mut CallFiles) {
        files.lists([&self.dataset], &self.reading.options());
        self.chain.name_files(files);
        files.output("-o", Some(&self.output));
    }

    pub fn run(&self, session: &Session) -> Result<()> {
        let (chain, registry) = (self.chain.load(session)?, session.registry()?);
        let model = session.run(|job| {
            let dataset = dataset::open(&self.dataset, &self.reading, job)?;
            Model::train(&dataset, &chain, &registry, job)
        })?;
        model.save(&self.output)
    }
}
