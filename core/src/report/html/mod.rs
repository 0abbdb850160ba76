//! One self-contained page of sections, tables and figures.

mod section;
mod table;

use std::fs;

use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{DOCTYPE, PreEscaped, html};
pub(crate) use section::{Headline, Section};
pub(crate) use table::Table;

use super::svg::Figure;
use crate::io::write_file;
use crate::support::error::{Error, Result};
use crate::support::text::{printable, unknown};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = concat!(include_str!("page.js"), include_str!("timeline.js"));

/// A report: one HTML file that works offline, and its figures as SVG files.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    subtitle: String,
    pub(crate) sections: Vec<Section>,
}

impl Page {
    pub(crate) fn new(title: &str, subtitle: &str) -> Self {
        Self { title: title.into(), subtitle: subtitle.into(), sections: Vec::new() }
    }

    /// Replaces the heading.
    #[must_use]
    pub fn title(self, title: &str) -> Self {
        Self { title: printable(title).into(), ..self }
    }

    /// The whole page. It may load nothing, and run no script but its own.
    pub fn to_html(&self) -> String {
        let [style, script] = [STYLE, SCRIPT].map(policy_hash);
        let policy = format!(
            "default-src 'none'; style-src {style}; script-src {script}; base-uri 'none'; \
             form-action 'none'"
        );
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content=(policy);
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    header { h1 { (self.title) } p { (self.subtitle) } }
                    nav {
                        @for section in &self.sections { a href={ "#" (section.id()) } { (section.title) } }
                    }
                    main { @for section in &self.sections { (section) } }
                    footer { "Made by actrec " (env!("CARGO_PKG_VERSION")) }
                    script { (PreEscaped(SCRIPT)) }
                }
            }
        };
        page.0
    }

    fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.sections.iter().flat_map(Section::figures)
    }

    /// The names of the figures, in the page's order. Results that are absent have no figure.
    pub fn figure_names(&self) -> impl Iterator<Item = &str> {
        self.figures().map(|figure| figure.name.as_str())
    }

    /// One figure as a stand-alone SVG document.
    pub fn figure(&self, name: &str) -> Result<&str> {
        let found = self.figures().find(|figure| figure.name == name);
        let absent = || Error::argument(unknown("figure", name, self.figure_names()));
        found.map(|figure| figure.svg.as_str()).ok_or_else(absent)
    }

    /// Writes the page to a file.
    pub fn write_html(&self, path: impl AsRef<Path>) -> Result<()> {
        write(path.as_ref(), &self.to_html())
    }

    /// Writes each figure as `NAME.svg` into `folder`, which is made if need be.
    pub fn write_figures(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        fs::create_dir_all(folder).map_err(|cause| Error::io(folder, &cause))?;
        for figure in self.figures() {
            write(&folder.join(format!("{}.svg", figure.name)), &figure.svg)?;
        }
        Ok(())
    }
}

fn write(path: &Path, text: &str) -> Result<()> {
    write_file(path, |out| writeln!(out, "{text}"))
}

/// Browsers hash the text after they have made every line break a line feed.
fn policy_hash(text: &str) -> String {
    let hash = hmac_sha256::Hash::hash(text.replace("\r\n", "\n").as_bytes());
    format!("'sha256-{}'", BASE64_STANDARD.encode(hash))
}
