//! `actrec import`.

use std::path::PathBuf;

use actrec_core::io::{CallFiles, Published, import};
use actrec_core::{Result, printable};

use crate::output::write_stdout;
use crate::session::Session;

/// Make a data set from a public one's folder, as it was published
#[derive(clap::Args)]
pub struct Args {
    /// opportunity, pamap2 or hapt
    name: Published,
    /// The unpacked folder
    #[arg(value_name = "DIR")]
    source: PathBuf,
    /// The folder to write, which must be new or empty
    #[arg(short, long, value_name = "DIR", default_value = "imported")]
    output: PathBuf,
}

impl Args {
    /// Its folder must be new or empty, so it replaces no file.
    pub fn name_files(&self, files: &mut CallFiles) {
        files.folder("-o", Some(&self.output), |_| false);
    }

    pub fn run(&self, session: &Session) -> Result<()> {
        let lists = session.run(|job| import(self.name, &self.source, &self.output, job))?;
        write_stdout(|out| {
            lists
                .iter()
                .try_for_each(|list| writeln!(out, "{}", printable(&list.to_string_lossy())))
        })
    }
}
