//! Public data sets, from their folders as published to our file forms.

mod hapt;
mod layout;
mod number_file;
mod opportunity;
mod pamap2;

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use self::layout::{DatasetLayout, ImportedRun, RunId};
use super::{TableWriter, write_events, write_file, write_recording};
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};
use crate::support::text::unknown;

/// Published folders nest their files no deeper than this.
const DEEPEST: usize = 3;

/// A public data set whose layout is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Published {
    /// OPPORTUNITY (Roggen et al. 2010).
    Opportunity,
    /// PAMAP2 (Reiss and Stricker 2012).
    Pamap2,
    /// HAPT (Reyes-Ortiz et al. 2015).
    Hapt,
}

impl FromStr for Published {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        const KNOWN: [(&str, Published); 3] = [
            ("opportunity", Published::Opportunity),
            ("pamap2", Published::Pamap2),
            ("hapt", Published::Hapt),
        ];
        for (known, published) in KNOWN {
            if known.eq_ignore_ascii_case(name) {
                return Ok(published);
            }
        }
        Err(Error::argument(unknown("data set", name, KNOWN.map(|(known, _)| known))))
    }
}

/// One published file of samples.
struct RunFile {
    path: PathBuf,
    id: RunId,
}

impl RunFile {
    /// The name of the converted recording.
    fn signals_name(&self) -> String {
        format!("{}_{}.csv", self.id.subject, self.id.run)
    }

    /// The name of the converted labels that the list `list` refers to.
    fn labels_name(&self, list: &str) -> String {
        let track = if list == "dataset" { "labels" } else { list };
        format!("{}_{}.{track}.csv", self.id.subject, self.id.run)
    }
}

/// Converts the data set under `source` into the folder `target`, which must be new or empty. Gives
/// the lists that it wrote, of which the first is `dataset.csv`.
pub fn import(
    published: Published,
    source: impl AsRef<Path>,
    target: impl AsRef<Path>,
    job: &mut Job<'_>,
) -> Result<Vec<PathBuf>> {
    let target = target.as_ref();
    let layout = match published {
        Published::Opportunity => opportunity::LAYOUT,
        Published::Pamap2 => pamap2::LAYOUT,
        Published::Hapt => hapt::LAYOUT,
    };
    let runs = runs_under(source.as_ref(), &layout)?;
    if fs::read_dir(target).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Error::data("the folder is not empty").at(target.display()));
    }
    fs::create_dir_all(target).map_err(|cause| Error::io(target, &cause))?;
    job.run("importing", |task| {
        task.map_in_turn(&runs, |run, task| convert(run, &layout, target, task))
    })?;
    layout.lists.iter().map(|list| write_list(list, &runs, target)).collect()
}

fn convert(run: &RunFile, layout: &DatasetLayout, target: &Path, task: Task<'_>) -> Result<()> {
    let ImportedRun { recording, tracks } = (layout.read)(&run.path)?;
    write_file(&target.join(run.signals_name()), |out| write_recording(out, &recording))?;
    for (list, events) in layout.lists.iter().zip(tracks) {
        write_file(&target.join(run.labels_name(list)), |out| write_events(out, &events))?;
    }
    task.done()
}

/// Writes the data-set list called `list`, and gives its path.
fn write_list(list: &str, runs: &[RunFile], target: &Path) -> Result<PathBuf> {
    let path = target.join(format!("{list}.csv"));
    write_file(&path, |out| {
        let mut table = TableWriter::new(out);
        table.text_row(["subject", "run", "signals", "labels"])?;
        for file in runs {
            let RunId { subject, run } = &file.id;
            table.text_row([subject, run, &file.signals_name(), &file.labels_name(list)])?;
        }
        table.flush()
    })?;
    Ok(path)
}

/// The data set's files of samples, in the order of their converted names.
fn runs_under(source: &Path, layout: &DatasetLayout) -> Result<Vec<RunFile>> {
    let mut runs = Vec::new();
    find_runs(source, 0, layout, &mut runs)?;
    if runs.is_empty() {
        let cause = format!("there is no file such as {}", layout.example);
        return Err(Error::data(cause).at(source.display()));
    }
    runs.sort_by_key(|run| (run.signals_name(), run.path.clone()));
    // Two copies of a run would be converted to the same file.
    for [first, second] in runs.array_windows() {
        if first.signals_name() == second.signals_name() {
            return Err(Error::data(format!(
                "{} and {} are the same run",
                first.path.display(),
                second.path.display()
            )));
        }
    }
    Ok(runs)
}

fn find_runs(
    folder: &Path,
    depth: usize,
    layout: &DatasetLayout,
    runs: &mut Vec<RunFile>,
) -> Result<()> {
    let entries = fs::read_dir(folder).map_err(|cause| Error::io(folder, &cause))?;
    for entry in entries.flatten() {
        let path = entry.path();
        if path.is_dir() && depth < DEEPEST {
            find_runs(&path, depth + 1, layout, runs)?;
        } else if let Some(id) = (layout.identify)(&path) {
            runs.push(RunFile { path, id });
        }
    }
    Ok(())
}
