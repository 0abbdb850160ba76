//! `actrec demo`

use std::path::PathBuf;

use actrec_core::Result;
use actrec_core::io::CallFiles;

use crate::demo;
use crate::session::Session;

/// Try actrec on a simulated study, and see the commands for your own files
#[derive(clap::Args)]
pub struct Args {
    /// The folder for the study and the results: a new or empty one, or an earlier demo's
    #[arg(short, long, value_name = "DIR", default_value = "actrec-demo")]
    output: PathBuf,
}

impl Args {
    /// The demo checks its own folder, and each of its steps is checked as a command.
    pub fn name_files(&self, _: &mut CallFiles) {}

    pub fn run(&self, session: &Session) -> Result<()> {
        demo::run(&self.output, session)
    }
}
