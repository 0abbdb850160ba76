//! `actrec spot evaluate`.

use std::path::PathBuf;

use actrec_core::io::CallFiles;
use actrec_core::spot::{Config, Setup, evaluate_plan, evaluate_shard};
use actrec_core::{Result, report};

use super::target::{TargetArgs, load_config};
use crate::output::OutputArgs;
use crate::plan::{SplitArgs, TestingArgs};
use crate::reading::ReadArgs;
use crate::scoring::ScoringArgs;
use crate::session::Session;
use crate::store::{StoreArgs, run_shard};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
    /// A preset (see `actrec spot config`) or a TOML file; repeat it to compare several
    #[arg(long, value_name = "PRESET|FILE", default_value = "default")]
    spotter: Vec<PathBuf>,
    /// Write JSON
    #[arg(long)]
    json: bool,
    /// Also write each test recording's truth and detections into this folder
    #[arg(long, value_name = "DIR")]
    predictions: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    split: SplitArgs,
    #[command(flatten)]
    testing: TestingArgs,
    #[command(flatten)]
    long_run: StoreArgs,
    #[command(flatten)]
    scoring: ScoringArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Args {
    pub fn name_files(&self, files: &mut CallFiles) {
        self.split.name_datasets(&self.target.dataset, &self.reading, files);
        files.configs(&self.spotter, &Config::presets());
        files.predictions("--predictions", self.predictions.as_deref());
        self.long_run.name_files(files);
        self.scoring.name_files(files);
        self.output.name_files(files);
    }

    pub fn run(&self, session: &Session) -> Result<()> {
        let configs = self.spotter.iter().map(|name| load_config(name, session));
        let configs = configs.collect::<Result<Vec<_>>>()?;
        let registry = session.registry()?;
        let scoring = self.scoring.options()?;
        let plan = self.split.apply_to(self.testing.plan(&self.long_run));
        let (dataset, test) =
            self.split.open_datasets(&self.target.dataset, &self.reading, session)?;
        let setup =
            Setup::new(&dataset, &self.target.label, &configs, &registry).test(test.as_ref());
        if let Some(shard) = self.long_run.shard {
            return run_shard(session, |job| evaluate_shard(setup, &plan, shard, job));
        }
        let mut evaluation = session.run(|job| evaluate_plan(setup, &plan, &scoring, job))?;
        self.scoring.report.write(|| report::Page::of_spotting(&evaluation))?;
        self.scoring.write_tables(&mut evaluation.scores)?;
        self.predictions.iter().try_for_each(|folder| evaluation.write_predictions(folder))?;
        self.output.print(&if self.json {
            evaluation.to_json()
        } else {
            report::spotting_text(&evaluation)
        })
    }
}
