//! A recording's rows as the features would see them, without the cost of the features.

use super::prepared::Frontend;
use super::wearer::WearerStages;
use crate::data::Recording;
use crate::signal::{ChannelMap, Item, Pipeline, RowSlice};
use crate::support::error::Result;
use crate::support::job::Task;

impl Frontend {
    /// Hands `take` the rows of `recording` on the even grid and calibrated, and each segment's
    /// end.
    pub(crate) fn for_each_item(
        &self,
        recording: &Recording,
        task: Task<'_>,
        mut take: impl FnMut(Item<'_>),
    ) -> Result<()> {
        let map = ChannelMap::new(recording.channels(), &self.channels)?;
        let mut pipeline = Pipeline::new(&self.config.signal, self.rate, None, map);
        let mut wearer = WearerStages::new(&self.config, &self.channels)?;
        let mut corrected = Vec::new();
        let mut calibrate = |item: Item<'_>| {
            let Item::Rows(rows) = item else {
                take(item);
                return wearer.end_segment();
            };
            rows.values.clone_into(&mut corrected);
            for (&time, row) in rows.times.iter().zip(corrected.chunks_exact_mut(rows.width)) {
                wearer.take_row(time, row)?;
            }
            take(Item::Rows(RowSlice { values: &corrected, ..rows }));
            Ok(())
        };
        for (times, samples) in recording.pieces() {
            task.check()?;
            let rows = pipeline.admit(times, samples)?;
            rows.for_each_run(|times, samples| pipeline.push(times, samples, &mut calibrate))?;
        }
        pipeline.finish(calibrate)
    }
}
