//! The facts about recordings, labels and data sets.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::data::{Cover, Dataset, Events, Interval, Recording, Time, triads};
use crate::io::Metadata;
use crate::signal::{Fault, main_rate};
use crate::support::text::listed;

/// A step of more than this many usual ones is a gap.
const GAP_STEPS: f64 = 2.5;

/// A file's format, and what the file states about itself.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct FileFacts {
    pub(crate) format: &'static str,
    #[serde(flatten)]
    pub(crate) stated: Metadata,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct RecordingFacts {
    pub(crate) samples: usize,
    pub(crate) rate_hz: Option<f64>,
    #[serde(flatten)]
    pub(crate) span: Option<Interval>,
    pub(crate) gaps: usize,
    pub(crate) longest_gap: Option<Time>,
    pub(crate) channels: Vec<ChannelFacts>,
    pub(crate) triads: Vec<String>,
    pub(crate) faults: Vec<Fault>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ChannelFacts {
    pub(crate) name: String,
    pub(crate) unit: Option<String>,
    /// NaN, which JSON has as null, if every value is missing. So are `min` and `max`.
    pub(crate) mean: f64,
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) missing: usize,
}

impl RecordingFacts {
    pub(super) fn of(recording: &Recording) -> Self {
        let rate_hz = main_rate(recording);
        let steps = recording.times().windows(2).map(|pair| pair[1] - pair[0]);
        let gaps = steps.filter(|step| step.seconds() * rate_hz.unwrap_or(0.0) > GAP_STEPS);
        Self {
            samples: recording.times().len(),
            rate_hz,
            span: recording.span(),
            faults: recording.faults(),
            gaps: gaps.clone().count(),
            longest_gap: gaps.max(),
            channels: ChannelFacts::all_of(recording),
            triads: triads(recording.channels()).into_iter().map(|triad| triad.name).collect(),
        }
    }
}

impl ChannelFacts {
    fn all_of(recording: &Recording) -> Vec<Self> {
        let mut all: Vec<Self> = (recording.channels().iter().cloned())
            .map(|channel| {
                let (name, unit) = (channel.name, channel.unit);
                Self { name, unit, mean: 0.0, min: f64::NAN, max: f64::NAN, missing: 0 }
            })
            .collect();
        for (_, values) in recording.rows() {
            for (facts, &value) in all.iter_mut().zip(values) {
                (facts.min, facts.max) = (facts.min.min(value), facts.max.max(value));
                // `mean` holds the sum until it is divided below.
                if value.is_nan() { facts.missing += 1 } else { facts.mean += value }
            }
        }
        for facts in &mut all {
            facts.mean /= (recording.times().len() - facts.missing) as f64;
        }
        all
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct LabelFacts {
    pub(crate) events: usize,
    #[serde(flatten)]
    pub(crate) span: Option<Interval>,
    /// Sorted, without Null.
    pub(crate) classes: Vec<String>,
    /// By label. The empty label holds the events that are stated to be Null.
    pub(crate) totals: BTreeMap<String, Total>,
    /// The labels that have intervals that overlap each other.
    #[serde(skip)]
    overlapping: BTreeSet<String>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Total {
    pub(crate) events: usize,
    pub(crate) duration: Time,
}

impl LabelFacts {
    pub(super) fn of<'a>(
        lists: impl IntoIterator<Item = &'a Events>,
        span: Option<Interval>,
    ) -> Self {
        let mut totals: BTreeMap<String, Total> = BTreeMap::new();
        let mut overlapping = BTreeSet::new();
        for (label, intervals) in lists.into_iter().flat_map(by_label) {
            let total = totals.entry(label.into()).or_default();
            total.events += intervals.len();
            let sum: i128 = intervals.iter().map(|it| i128::from(it.duration().nanos())).sum();
            let duration = Cover::new(intervals).duration();
            total.duration += duration;
            if sum > duration.nanos().into() {
                overlapping.insert(label.into());
            }
        }
        let events = totals.values().map(|total| total.events).sum();
        let classes = totals.keys().filter(|label| !label.is_empty()).cloned().collect();
        Self { events, span, classes, totals, overlapping }
    }

    /// The warning about intervals of one label that overlap, if there are any.
    pub(super) fn overlap_warning(&self) -> Option<String> {
        (!self.overlapping.is_empty()).then(|| {
            format!(
                "intervals of {} overlap: the time that they share is counted once, and scoring \
                 takes them for one event",
                listed(&self.overlapping)
            )
        })
    }
}

fn by_label(events: &Events) -> BTreeMap<&str, Vec<Interval>> {
    let mut intervals = BTreeMap::<&str, Vec<Interval>>::new();
    for (interval, label) in events.iter() {
        intervals.entry(label).or_default().push(interval);
    }
    intervals
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct DatasetFacts {
    pub(crate) recordings: usize,
    pub(crate) subjects: Vec<String>,
    pub(crate) samples: usize,
    pub(crate) duration: Time,
    /// The distinct rates, rising.
    pub(crate) rates_hz: Vec<f64>,
    /// How many recordings have each channel, by its heading.
    pub(crate) recordings_by_channel: BTreeMap<String, usize>,
    #[serde(flatten)]
    pub(crate) labels: LabelFacts,
}

impl DatasetFacts {
    pub(super) fn of(dataset: &Dataset) -> Self {
        let entries = dataset.entries();
        let parts = || entries.iter().flat_map(|entry| &entry.parts);
        let mut rates_hz: Vec<f64> = parts().filter_map(main_rate).collect();
        rates_hz.sort_by(f64::total_cmp);
        rates_hz.dedup();
        let mut recordings_by_channel = BTreeMap::new();
        for channel in parts().flat_map(Recording::channels) {
            *recordings_by_channel.entry(channel.to_string()).or_default() += 1;
        }
        let spans = entries.iter().filter_map(|entry| entry.span());
        Self {
            recordings: entries.len(),
            subjects: dataset.subjects().into_iter().map(Into::into).collect(),
            samples: parts().map(|part| part.times().len()).sum(),
            duration: spans.fold(Time::ZERO, |sum, span| sum + span.duration()),
            rates_hz,
            recordings_by_channel,
            labels: LabelFacts::of(entries.iter().map(|entry| &entry.truth), None),
        }
    }
}
