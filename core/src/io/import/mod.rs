//! Public data sets, from their folders as published to our file forms.

mod hapt;
mod matrix;
mod opportunity;
mod pamap2;

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::{TableWriter, write_events, write_file, write_recording};
use crate::data::{Events, Recording};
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
        let known =
            [("opportunity", Self::Opportunity), ("pamap2", Self::Pamap2), ("hapt", Self::Hapt)];
        let found =
            known.iter().find(|known| known.0.eq_ignore_ascii_case(name)).map(|known| known.1);
        found.ok_or_else(|| Error::argument(unknown("data set", name, known.map(|known| known.0))))
    }
}

/// One published file of samples.
struct Run {
    path: PathBuf,
    subject: String,
    run: String,
}

/// How one data set is laid out.
struct Layout {
    /// What its files of samples are called, for a message.
    example: &'static str,
    /// The lists that it makes, one for each track of labels.
    lists: &'static [&'static str],
    /// The subject and run that a file holds, if it is one of samples.
    identify: fn(&Path) -> Option<(String, String)>,
    read: fn(&Path) -> Result<Labelled>,
}

/// Converts the data set under `source` into the folder `target`, which must be new or empty. Gives
/// the lists that it wrote, of which the first is `dataset.csv`.
pub fn import(
    published: Published,
    source: impl AsRef<Path>,
    target: impl AsRef<Path>,
    job: &mut Job<'_>,
) -> Result<Vec<PathBuf>> {
    let (source, target) = (source.as_ref(), target.as_ref());
    let layout = match published {
        Published::Opportunity => opportunity::LAYOUT,
        Published::Pamap2 => pamap2::LAYOUT,
        Published::Hapt => hapt::LAYOUT,
    };
    let runs = runs_under(source, &layout)?;
    if fs::read_dir(target).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Error::data("the folder is not empty").at(target.display()));
    }
    fs::create_dir_all(target).map_err(|cause| Error::io(target, &cause))?;
    job.run("importing", |task| {
        task.map_in_turn(&runs, |run, task| convert(run, &layout, target, task))
    })?;
    let write_list = |list: &&str| {
        let path = target.join(format!("{list}.csv"));
        let written = write_file(&path, |out| {
            let mut table = TableWriter::new(out);
            table.text_row(["subject", "run", "signals", "labels"])?;
            runs.iter().try_for_each(|run| {
                table.text_row([&run.subject, &run.run, &run.signals(), &run.labels(list)])
            })?;
            table.flush()
        });
        written.map(|()| path)
    };
    layout.lists.iter().map(write_list).collect()
}

impl Run {
    fn signals(&self) -> String {
        format!("{}_{}.csv", self.subject, self.run)
    }

    fn labels(&self, list: &str) -> String {
        format!(
            "{}_{}.{}.csv",
            self.subject,
            self.run,
            if list == "dataset" { "labels" } else { list }
        )
    }
}

fn convert(run: &Run, layout: &Layout, target: &Path, task: Task<'_>) -> Result<()> {
    let (recording, tracks) = (layout.read)(&run.path)?;
    write_file(&target.join(run.signals()), |out| write_recording(out, &recording))?;
    for (list, events) in layout.lists.iter().zip(tracks) {
        write_file(&target.join(run.labels(list)), |out| write_events(out, &events))?;
    }
    task.done()
}

fn runs_under(source: &Path, layout: &Layout) -> Result<Vec<Run>> {
    let (mut runs, mut folders) = (Vec::new(), vec![(source.to_owned(), 0)]);
    while let Some((folder, depth)) = folders.pop() {
        for path in fs::read_dir(&folder)
            .map_err(|cause| Error::io(&folder, &cause))?
            .flatten()
            .map(|entry| entry.path())
        {
            if path.is_dir() && depth < DEEPEST {
                folders.push((path, depth + 1));
            } else if let Some((subject, run)) = (layout.identify)(&path) {
                runs.push(Run { path, subject, run });
            }
        }
    }
    runs.sort_by_key(|run| (run.signals(), run.path.clone()));
    if let Some([a, b]) = runs.array_windows().find(|[a, b]| a.signals() == b.signals()) {
        return Err(Error::data(format!(
            "{} and {} are the same run",
            a.path.display(),
            b.path.display()
        )));
    }
    if runs.is_empty() {
        return Err(Error::data(format!("there is no file such as {}", layout.example))
            .at(source.display()));
    }
    Ok(runs)
}

/// The part of a file's name between `prefix` and `suffix`.
fn name_between<'a>(path: &'a Path, prefix: &str, suffix: &str) -> Option<&'a str> {
    path.file_name()?.to_str()?.strip_prefix(prefix)?.strip_suffix(suffix)
}

/// A recording, with its events on each of the data set's label tracks.
type Labelled = (Recording, Vec<Events>);
