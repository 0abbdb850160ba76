//! A spotter at work on many recordings.

use std::path::Path;

use super::adaptation::Adaptation;
use super::model::Spotter;
use super::stream::{DISTANCE_COLUMN, SpotStream};
use super::thresholding::Thresholding;
use crate::cohort::{self, CohortMethod, CohortPlan, CohortPrediction};
use crate::data::{Events, Recording};
use crate::io::ReadOptions;
use crate::stream::{RowStream, events};
use crate::support::digest::{Hasher, PluginDigests};
use crate::support::error::Result;
use crate::support::job::{Job, Task};

impl Spotter {
    /// Spots the events in every recording of the data-set `list`, which needs no labels. Each
    /// recording adapts on its own, starting from the trained thresholds.
    pub fn spot_cohort(
        &self,
        list: impl AsRef<Path>,
        reading: &ReadOptions,
        adaptation: &Adaptation,
        plan: CohortPlan<'_>,
        job: &mut Job<'_>,
    ) -> Result<CohortPrediction> {
        // A rate for an unknown label is no fault of the first recording, so it is refused here.
        Thresholding::new(self, adaptation)?;
        cohort::run(&Spotting { spotter: self, adaptation }, list.as_ref(), reading, plan, job)
    }
}

struct Spotting<'a> {
    spotter: &'a Spotter,
    adaptation: &'a Adaptation,
}

impl CohortMethod for Spotting<'_> {
    const STAGE: &'static str = SpotStream::STAGE;

    fn settings(&self) -> Result<Hasher> {
        Ok(Hasher::default().bytes(&self.spotter.to_bytes()?).value(self.adaptation))
    }

    fn plugins(&self) -> PluginDigests {
        let trained = &self.spotter.trained;
        trained.frontend.plugin_digests.named_in(&trained.document)
    }

    fn columns(&self) -> Vec<String> {
        vec![DISTANCE_COLUMN.into()]
    }

    fn find(&self, sensors: &[Recording], task: Task<'_>) -> Result<(Events, Vec<String>)> {
        let (recording, mut warnings) = self.spotter.trained.frontend.join(sensors)?;
        let mut stream = self.spotter.stream(recording.channels(), self.adaptation)?;
        let events = events::collect_in_task(&mut stream, &recording, task)?;
        warnings.extend(stream.conclude()?);
        Ok((events, warnings))
    }
}
