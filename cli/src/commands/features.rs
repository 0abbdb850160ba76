use std::path::PathBuf;

use actrec_core::Result;
use actrec_core::io::{CallFiles, read_recording};

use crate::chain::ChainArgs;
use crate::output::OutputArgs;
use crate::reading::ReadArgs;
use crate::session::Session;

/// Write a chain's features for each window of a recording
#[derive(clap::Args)]
pub struct Args {
    /// The recording
    recording: PathBuf,
    #[command(flatten)]
    chain: ChainArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Args {
    pub fn name_files(&self, files: &mut CallFiles) {
        files.inputs([&self.recording]);
        self.chain.name_files(files);
        self.output.name_files(files);
    }

    pub fn run(&self, session: &Session) -> Result<()> {
        let (chain, registry) = (self.chain.load(session)?, session.registry()?);
        let table = session.run(|job| {
            let recording = read_recording(&self.recording, &self.reading.options(), job)?;
            chain
                .features(&recording, &registry, job)
                .map_err(|error| error.at(self.recording.display()))
        })?;
        self.output.write(|out| table.write_csv(out))
    }
}
