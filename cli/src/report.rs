//! The options of every command that makes a report.

use std::path::PathBuf;

use actrec_core::Result;
use actrec_core::io::CallFiles;
use actrec_core::report::Page;

const HEADING: &str = "Report";

#[derive(clap::Args)]
pub struct ReportArgs {
    /// Also write a report with timelines and charts, as one file that works offline
    #[arg(long, help_heading = HEADING, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Also write the report's figures as SVG files into this folder
    #[arg(long, help_heading = HEADING, value_name = "DIR")]
    svg: Option<PathBuf>,
    /// The heading of the report
    #[arg(long, help_heading = HEADING, value_name = "TEXT", requires = "html")]
    title: Option<String>,
}

impl ReportArgs {
    pub fn name_files(&self, files: &mut CallFiles) {
        files.output("--html", self.html.as_deref());
        files.folder("--svg", self.svg.as_deref(), |name| name.ends_with(".svg"));
    }

    pub fn is_wanted(&self) -> bool {
        self.html.is_some() || self.svg.is_some()
    }

    /// Makes and writes the page and its figures, if they were asked for.
    pub fn write(&self, make: impl FnOnce() -> Page) -> Result<()> {
        if !self.is_wanted() {
            return Ok(());
        }
        let page = match &self.title {
            Some(title) => make().title(title),
            None => make(),
        };
        self.svg.iter().try_for_each(|folder| page.write_figures(folder))?;
        self.html.iter().try_for_each(|path| page.write_html(path))
    }
}
