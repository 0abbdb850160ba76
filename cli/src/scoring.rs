//! The options of every command that scores.

use std::fs;
use std::path::{Path, PathBuf};

use actrec_core::io::CallFiles;
use actrec_core::report::{self, CsvTable, Page};
use actrec_core::score::{Comparison, Options, Scores};
use actrec_core::{Error, Result, Time};

use crate::output::write_file;
use crate::report::ReportArgs;

const HEADING: &str = "Scoring";

#[derive(clap::Args)]
pub struct ScoringArgs {
    /// Also write the results as CSV tables into this folder
    #[arg(long, help_heading = HEADING, value_name = "DIR")]
    csv: Option<PathBuf>,
    /// List every scored segment and event in the JSON
    #[arg(long, help_heading = HEADING)]
    timelines: bool,
    /// How far the ends of two events may differ in the collar F1, in seconds [default: 1]
    #[arg(long, help_heading = HEADING, value_name = "S")]
    collar: Option<Time>,
    /// Seconds from a predicted start to its report, on top of a model's own latency [default: 0]
    #[arg(long, help_heading = HEADING, value_name = "S")]
    latency: Option<Time>,
    /// The weight of a kind of error in the cost, such as deletion=5 or inserted_event=30
    #[arg(long, help_heading = HEADING, value_name = "KIND=WEIGHT,...", value_delimiter = ',', value_parser = weight)]
    cost: Vec<(String, f64)>,
    /// A label that the adjusted measures count as Null; may be repeated
    #[arg(long, help_heading = HEADING, value_name = "LABEL", allow_negative_numbers = true)]
    other: Vec<String>,
    /// How often the bootstrap draws the subjects; 0 gives no intervals [default: 2000]
    #[arg(long, help_heading = HEADING, value_name = "N")]
    resamples: Option<usize>,
    /// Make no curves from the predictions' scores
    #[arg(long, help_heading = HEADING)]
    no_curves: bool,
    #[command(flatten)]
    pub report: ReportArgs,
}

fn weight(text: &str) -> std::result::Result<(String, f64), &'static str> {
    let pair = text.split_once('=').and_then(|(kind, x)| Some((kind.into(), x.parse().ok()?)));
    pair.ok_or("write a kind of error and a number, such as deletion=5")
}

impl ScoringArgs {
    pub fn name_files(&self, files: &mut CallFiles) {
        self.report.name_files(files);
        files.folder("--csv", self.csv.as_deref(), is_table);
    }

    /// The same for two systems.
    pub fn name_compared_files(&self, files: &mut CallFiles) {
        self.report.name_files(files);
        let Some(folder) = &self.csv else { return };
        files.folder("--csv", Some(folder), |name| name == "difference.csv");
        files.folder("--csv", Some(&folder.join("first")), is_table);
        files.folder("--csv", Some(&folder.join("second")), is_table);
    }

    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.timelines = self.timelines || self.csv.is_some() || self.report.is_wanted();
        options.collar = self.collar.unwrap_or(options.collar);
        options.latency = self.latency.unwrap_or(options.latency);
        options.resamples = self.resamples.unwrap_or(options.resamples);
        options.curves = !self.no_curves;
        options.other.clone_from(&self.other);
        self.cost.iter().try_for_each(|(kind, weight)| options.costs.set(kind, *weight))?;
        Ok(options)
    }

    /// Writes the report and the tables, if they were asked for.
    pub fn write_files(&self, scores: &mut Scores) -> Result<()> {
        self.report.write(|| Page::of_scores(scores))?;
        self.write_tables(scores)
    }

    /// Writes the tables, if they were asked for, after the report.
    pub fn write_tables(&self, scores: &mut Scores) -> Result<()> {
        self.csv.as_deref().map_or(Ok(()), |folder| write_tables(folder, scores))?;
        self.drop_timelines(scores);
        Ok(())
    }

    /// The same for two systems.
    pub fn write_compared_files(&self, comparison: &mut Comparison) -> Result<()> {
        self.report.write(|| Page::of_comparison(comparison))?;
        self.write_compared_tables(comparison)?;
        self.drop_timelines(&mut comparison.first);
        self.drop_timelines(&mut comparison.second);
        Ok(())
    }

    /// Timelines that only the files needed stay out of the JSON.
    fn drop_timelines(&self, scores: &mut Scores) {
        if !self.timelines {
            scores.recordings.iter_mut().for_each(|recording| recording.timeline = None);
        }
    }

    fn write_compared_tables(&self, comparison: &Comparison) -> Result<()> {
        let Some(folder) = &self.csv else { return Ok(()) };
        write_tables(&folder.join("first"), &comparison.first)?;
        write_tables(&folder.join("second"), &comparison.second)?;
        write_file(&folder.join("difference.csv"), |out| report::write_difference(out, comparison))
    }
}

fn is_table(file_name: &str) -> bool {
    CsvTable::ALL.iter().any(|table| file_name.strip_suffix(".csv") == Some(table.name()))
}

fn write_tables(folder: &Path, scores: &Scores) -> Result<()> {
    fs::create_dir_all(folder).map_err(|cause| Error::io(folder, &cause))?;
    CsvTable::ALL.iter().try_for_each(|table| {
        write_file(&folder.join(format!("{}.csv", table.name())), |out| table.write(out, scores))
    })
}
