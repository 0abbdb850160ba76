//! `actrec score`

use std::path::PathBuf;

use actrec_core::io::{CallFiles, CaseFiles, CaseLabels};
use actrec_core::score::{Case, compare, score};
use actrec_core::{Job, Result, Time, io, report};

use crate::output::OutputArgs;
use crate::reading::ReadArgs;
use crate::scoring::ScoringArgs;
use crate::session::Session;

/// Score predicted labels against true ones, by time and by event
#[derive(clap::Args)]
pub struct Args {
    /// The true labels: start,end,label
    #[arg(required_unless_present = "list")]
    truth: Option<PathBuf>,
    /// The predicted labels, in the same form and on the same clock
    #[arg(required_unless_present = "list")]
    prediction: Option<PathBuf>,
    /// Score many recordings, from a list: truth,prediction[,subject][,recording][,versus]
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["truth", "versus", "recording", "observed", "undecided"])]
    list: Option<PathBuf>,
    /// Compare the prediction with this one of a second system
    #[arg(long, value_name = "FILE")]
    versus: Option<PathBuf>,
    /// Score the time in which this recording has samples
    #[arg(long, value_name = "FILE")]
    recording: Option<PathBuf>,
    /// Score only these intervals, in which there are samples: start,end
    #[arg(long, value_name = "FILE")]
    observed: Option<PathBuf>,
    /// The intervals for which the prediction has no decision: start,end
    #[arg(long, value_name = "FILE", conflicts_with = "decisions")]
    undecided: Option<PathBuf>,
    /// The prediction has a row for every decision, so time without a row is undecided, not Null
    #[arg(long)]
    decisions: bool,
    /// Score from this time, in seconds [default: the first label of either file]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    start: Option<Time>,
    /// Score up to this time, in seconds [default: the last label of either file]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    end: Option<Time>,
    /// Give every result as JSON, not a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    scoring: ScoringArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Args {
    pub fn name_files(&self, files: &mut CallFiles) {
        let Self { truth, prediction, versus, recording, observed, undecided, .. } = self;
        files.inputs(
            [truth, prediction, versus, recording, observed, undecided].into_iter().flatten(),
        );
        files.lists(&self.list, &self.reading.options());
        // Whether a list names a second system is not known yet.
        if versus.is_none() {
            self.scoring.name_files(files);
        }
        if versus.is_some() || self.list.is_some() {
            self.scoring.name_compared_files(files);
        }
        self.output.name_files(files);
    }

    pub fn run(&self, session: &Session) -> Result<()> {
        let mut options = self.scoring.options()?;
        options.unlabelled = session.unlabelled.unwrap_or_default();
        (options.start, options.end) = (self.start, self.end);
        options.decisions = self.decisions;
        let labels = session.run(|job| self.read(job))?;
        let cases: Vec<Case<'_>> = labels.iter().map(Case::from).collect();
        let second: Vec<_> = labels.iter().filter_map(|case| case.versus.as_ref()).collect();
        if !second.is_empty() {
            let mut both = session.run(|job| compare(&cases, &second, &options, job))?;
            self.scoring.write_compared_files(&mut both)?;
            let text = if self.json { both.to_json() } else { report::comparison_text(&both) };
            return self.output.print(&text);
        }
        let mut scores = session.run(|job| score(&cases, &options, job))?;
        self.scoring.write_files(&mut scores)?;
        self.output.print(&if self.json { scores.to_json() } else { report::scores_text(&scores) })
    }

    fn read(&self, job: &mut Job<'_>) -> Result<Vec<CaseLabels>> {
        let reading = self.reading.options();
        if let Some(list) = &self.list {
            return io::read_cases(list, &reading, job);
        }
        let [truth, prediction] =
            [&self.truth, &self.prediction].map(|path| path.clone().unwrap_or_default());
        let mut files = CaseFiles::new(truth, prediction);
        (files.versus, files.recording) = (self.versus.clone(), self.recording.clone());
        (files.observed, files.undecided) = (self.observed.clone(), self.undecided.clone());
        files.read_all(&reading, job)
    }
}
