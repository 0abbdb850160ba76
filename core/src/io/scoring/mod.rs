//! The files of recordings that are to be scored, and lists of them.

mod list;

use std::path::{Path, PathBuf};

pub use self::list::read_cases;
use super::intervals::read_intervals;
use super::labels::{RecordingLabels, Side, by_recording};
use super::{ReadOptions, read};
use crate::data::{Cover, Events, Interval, Recording};
use crate::support::error::{Error, Result};
use crate::support::job::{Job, Task};

/// Where one recording's labels are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseFiles {
    /// The true labels.
    pub truth: PathBuf,
    /// The predicted labels.
    pub prediction: PathBuf,
    /// A second system's prediction.
    pub versus: Option<PathBuf>,
    /// The recording, which gives the range and the time with samples.
    pub recording: Option<PathBuf>,
    /// The intervals in which there are samples.
    pub observed: Option<PathBuf>,
    /// The intervals for which the prediction has no decision.
    pub undecided: Option<PathBuf>,
}

/// One recording's labels. [`Case::from`](crate::score::Case) makes them ready to score.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseLabels {
    /// What the list calls it.
    pub name: Option<String>,
    /// Who wore the sensors.
    pub subject: Option<String>,
    /// The time to score, if it is known.
    pub range: Option<Interval>,
    /// What really happened.
    pub truth: Events,
    /// What was predicted.
    pub prediction: Events,
    /// What a second system predicted.
    pub versus: Option<Events>,
    /// The intervals in which there are samples, if they are known.
    pub observed: Option<Events>,
    /// The intervals for which the prediction has no decision, if they are known.
    pub undecided: Option<Events>,
    /// The time in which one of the recording's accelerometers looks dead.
    pub(crate) standstills: Cover,
}

impl CaseFiles {
    /// The two files that every case has.
    pub fn new(truth: impl Into<PathBuf>, prediction: impl Into<PathBuf>) -> Self {
        Self {
            truth: truth.into(),
            prediction: prediction.into(),
            versus: None,
            recording: None,
            observed: None,
            undecided: None,
        }
    }

    /// Reads the files of one recording. Those with one label per frame must be equally long.
    pub fn read(&self, options: &ReadOptions, job: &mut Job<'_>) -> Result<CaseLabels> {
        let [case] = self.read_all(options, job)?.try_into().map_err(|cases: Vec<_>| {
            let cause = format!("the labels are those of {} recordings; use read_all", cases.len());
            Error::data(cause).at(self.truth.display())
        })?;
        Ok(case)
    }

    /// As [`read`](Self::read), with one case for each recording that the labels tell apart by
    /// columns such as `subject`, `run` and `file`.
    pub fn read_all(&self, options: &ReadOptions, job: &mut Job<'_>) -> Result<Vec<CaseLabels>> {
        job.run("reading", |task| self.cases(self.read_sides(options, task)?, options, task))
    }

    /// The truth, the prediction, and any second prediction.
    fn read_sides(&self, options: &ReadOptions, task: Task<'_>) -> Result<Vec<Side<'_>>> {
        let mut sides: Vec<Side<'_>> = Vec::new();
        for path in [&self.truth, &self.prediction].into_iter().chain(&self.versus) {
            let file = read::labels(path, options, task)?;
            // Frames have no times of their own, so files of different lengths cannot be lined up.
            if let Some(truth) = sides.first()
                && let Some(cause) = file.events.frame_mismatch(&truth.file.events)
            {
                return Err(Error::data(cause).at(path.display()));
            }
            sides.push(Side { path, file });
        }
        // Where one side has no date, another's cannot be compared with anything.
        let spans = sides.iter().filter_map(|side| side.file.events.span());
        if let Some(earliest) = spans.min() {
            sides
                .iter_mut()
                .try_for_each(|side| side.file.drop_date_for(earliest, side.path, task))?;
        }
        Ok(sides)
    }

    fn cases(
        &self,
        sides: Vec<Side<'_>>,
        options: &ReadOptions,
        task: Task<'_>,
    ) -> Result<Vec<CaseLabels>> {
        let recordings = by_recording(sides, task)?;
        let of_one =
            [&self.recording, &self.observed, &self.undecided].into_iter().flatten().next();
        if let Some(path) = of_one.filter(|_| recordings.len() > 1) {
            return Err(Error::data(format!(
                "{}: this is about one recording, and the labels are those of {}; score a list \
                 with one row for each (--list)",
                path.display(),
                recordings.len()
            )));
        }
        recordings.into_iter().map(|labels| self.case(labels, options, task)).collect()
    }

    fn case(
        &self,
        labels: RecordingLabels,
        options: &ReadOptions,
        task: Task<'_>,
    ) -> Result<CaseLabels> {
        let mut sides = labels.sides.into_iter();
        let recording = self
            .recording
            .as_deref()
            .map(|path| read_recording(path, options, task))
            .transpose()?;
        let intervals = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| read_intervals(path, options, task)).transpose()
        };
        // With both the recording and intervals, the time that both cover is observed.
        let covers = [recording.as_ref().map(Recording::observed), intervals(&self.observed)?];
        let observed = covers.into_iter().flatten().reduce(|a, b| a.intersection(&b));
        Ok(CaseLabels {
            name: labels.name,
            subject: labels.subject,
            range: recording.as_ref().and_then(Recording::span),
            truth: sides.next().unwrap_or_default(),
            prediction: sides.next().unwrap_or_default(),
            versus: sides.next(),
            standstills: recording.as_ref().map(Recording::standstills).unwrap_or_default(),
            observed: observed.as_ref().map(Cover::to_events),
            undecided: intervals(&self.undecided)?.as_ref().map(Cover::to_events),
        })
    }
}

fn read_recording(path: &Path, options: &ReadOptions, task: Task<'_>) -> Result<Recording> {
    let recording = read::recording(path, options, task)?;
    if recording.times().len() < 2 {
        return Err(Error::data("a recording needs at least two rows").at(path.display()));
    }
    Ok(recording)
}
