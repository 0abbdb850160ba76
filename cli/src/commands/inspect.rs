//! `actrec inspect`.

use std::path::PathBuf;

use actrec_core::io::CallFiles;
use actrec_core::{Inspection, Result, report};

use crate::output::OutputArgs;
use crate::reading::ReadArgs;
use crate::session::Session;

/// Show what a file holds, as it was understood
#[derive(clap::Args)]
pub struct Args {
    /// A recording, labels, a data-set list or a model
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Args {
    pub fn name_files(&self, files: &mut CallFiles) {
        files.lists([&self.file], &self.reading.options());
        self.output.name_files(files);
    }

    pub fn run(&self, session: &Session) -> Result<()> {
        let (reading, registry) = (self.reading.options(), session.registry()?);
        let found = session.run(|job| Inspection::of_file(&self.file, &reading, &registry, job))?;
        self.output.print(&if self.json {
            found.to_json()
        } else {
            report::inspection_text(&found)
        })
    }
}
