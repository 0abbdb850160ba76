//! A set of moments, kept as the union of intervals.

use super::{Events, Interval, Time};

/// Sorted, disjoint intervals.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cover(pub(crate) Vec<Interval>);

impl Cover {
    pub(crate) fn new(mut intervals: Vec<Interval>) -> Self {
        intervals.sort_unstable();
        intervals.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                *kept = kept.hull(*next);
            }
            touches
        });
        Self(intervals)
    }

    /// The time that any of the `events` covers, whatever its label.
    pub(crate) fn of_events(events: &Events) -> Self {
        let intervals = events.iter().map(|(interval, _)| interval);
        Self::new(intervals.filter(|interval| interval.start < interval.end).collect())
    }

    /// The time covered by rows at these rising `times`. A pause of more than `longest_pause`,
    /// which is at least one `step`, ends a stretch one `step` after its last row.
    pub(crate) fn of_rows(times: &[Time], step: Time, longest_pause: Time) -> Self {
        let stretches = times.chunk_by(|&earlier, &later| later - earlier <= longest_pause);
        let interval =
            |rows: &[Time]| Interval { start: rows[0], end: rows[rows.len() - 1] + step };
        Self(stretches.map(interval).collect())
    }

    /// Its intervals as events with the empty label.
    pub(crate) fn to_events(&self) -> Events {
        let mut events = Events::new();
        for interval in &self.0 {
            events.push(interval.start, interval.end, "").expect("intervals run forwards");
        }
        events
    }

    /// The parts of `window` that it covers.
    pub(crate) fn parts_of(&self, window: Interval) -> impl Iterator<Item = Interval> {
        let from = self.0.partition_point(|interval| interval.end <= window.start);
        let near = self.0[from..].iter().take_while(move |interval| interval.start < window.end);
        near.filter_map(move |interval| interval.overlap(window))
    }

    pub(crate) fn time_within(&self, window: Interval) -> Time {
        self.parts_of(window).fold(Time::ZERO, |sum, part| sum + part.duration())
    }

    pub(crate) fn contains(&self, time: Time) -> bool {
        let next = self.0.partition_point(|interval| interval.end <= time);
        self.0.get(next).is_some_and(|interval| interval.start <= time)
    }

    /// All the time that it covers.
    pub(crate) fn duration(&self) -> Time {
        self.0.iter().fold(Time::ZERO, |sum, interval| sum + interval.duration())
    }

    pub(crate) fn touches(&self, window: Interval) -> bool {
        self.parts_of(window).next().is_some()
    }

    /// The time that both cover.
    pub(crate) fn intersection(&self, other: &Self) -> Self {
        Self(self.0.iter().flat_map(|&interval| other.parts_of(interval)).collect())
    }

    /// The time that it covers and `other` does not.
    pub(crate) fn without(&self, other: &Self) -> Self {
        Self(self.0.iter().flat_map(|&interval| other.rest_of(interval).0).collect())
    }

    /// The parts of `span` that it does not cover.
    pub(crate) fn rest_of(&self, span: Interval) -> Self {
        let starts = std::iter::once(span.start).chain(self.parts_of(span).map(|part| part.end));
        let ends = self.parts_of(span).map(|part| part.start).chain([span.end]);
        let gaps = starts.zip(ends).map(|(start, end)| Interval { start, end });
        Self(gaps.filter(|gap| gap.start < gap.end).collect())
    }

    /// Whether it covers at least half of `window`.
    pub(crate) fn covers_at_least_half(&self, window: Interval) -> bool {
        let covered = self.time_within(window);
        covered + covered >= window.duration()
    }
}
