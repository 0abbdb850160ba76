//! Counts what was mended in a clock, and words the warnings.

use crate::support::text::counted;

/// The words in which messages about rows differ from one source to another.
#[derive(Clone, Copy)]
pub(crate) struct Wording {
    /// What the number of a row counts: "line" or "row".
    pub(crate) place: &'static str,
    /// What to do about stamps that are coarser than the samples.
    pub(crate) coarse_stamps_advice: &'static str,
    /// What to do about time that runs back, if anything helps.
    pub(crate) running_back_advice: Option<&'static str>,
}

/// A fault of a clock that has only one reading.
#[derive(Clone, Copy)]
pub(crate) enum Repair {
    /// The clock started again from zero, and was continued.
    Wrap,
    /// A row repeated both time and values, and was left out.
    Copy,
    /// A row repeated only the time, and was put a little later.
    RepeatedTime,
}

impl Repair {
    /// In the order of their warnings.
    const ALL: [Self; 3] = [Self::Wrap, Self::Copy, Self::RepeatedTime];

    fn describe(self, count: u64) -> String {
        match self {
            Self::Wrap => format!(
                "the clock starts again from 0 and was continued, {}",
                counted(count, "time")
            ),
            Self::Copy => format!("rows that repeat a time were left out, {count}"),
            Self::RepeatedTime => {
                format!("rows that repeat a time were put a quarter step later, {count}")
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    count: u64,
    /// The number of the first such row.
    first_place: u64,
    /// The count that the last warning stated.
    reported: u64,
}

/// How often each kind of repair was made. Counting does not allocate.
#[derive(Clone, Copy, Default)]
pub(crate) struct RepairCounts {
    tallies: [Tally; Repair::ALL.len()],
}

impl RepairCounts {
    pub(super) fn count(&self, repair: Repair) -> u64 {
        self.tallies[repair as usize].count
    }

    /// Counts a repair of the row with the number `place`.
    pub(crate) fn add(&mut self, repair: Repair, place: u64) {
        let tally = &mut self.tallies[repair as usize];
        if tally.count == 0 {
            tally.first_place = place;
        }
        tally.count += 1;
    }

    /// Adds the repairs of a later recording.
    pub(super) fn add_all(&mut self, later: &Self) {
        for (tally, later) in self.tallies.iter_mut().zip(&later.tallies) {
            if tally.count == 0 {
                tally.first_place = later.first_place;
            }
            tally.count += later.count;
            tally.reported += later.reported;
        }
    }

    /// While a recording goes on: a warning for each kind that has had none yet.
    pub(super) fn take_first_warnings(&mut self, wording: Wording) -> Vec<String> {
        self.take_warnings(wording, "so far", |tally| tally.count > 0 && tally.reported == 0)
    }

    /// After a recording: a warning for each kind whose full count has not been stated.
    pub(crate) fn take_final_warnings(&mut self, wording: Wording) -> Vec<String> {
        let warnings = self.take_warnings(wording, "in all", |tally| tally.count > tally.reported);
        *self = Self::default();
        warnings
    }

    fn take_warnings(
        &mut self,
        wording: Wording,
        extent: &str,
        is_due: impl Fn(&Tally) -> bool,
    ) -> Vec<String> {
        let mut warnings = Vec::new();
        for (repair, tally) in Repair::ALL.into_iter().zip(&mut self.tallies) {
            if is_due(tally) {
                let done = repair.describe(tally.count);
                warnings.push(format!("{} {}: {done} {extent}", wording.place, tally.first_place));
                tally.reported = tally.count;
            }
        }
        warnings
    }
}
