//! Scores as CSV tables. Times are seconds, and what is undefined is an empty cell.

use std::io::{self, Write};

use crate::data::{Interval, Time};
use crate::io::TableWriter;
use crate::score::{
    Bootstrap, ClassScores, ClassTimeline, Comparison, Coverage, CurvePoint, Distribution,
    EventCounts, EventKind, Misalignment, Scores, SegmentErrors, SegmentKind, Summary, TimeCounts,
};
use crate::support::error::{Error, Result};
use crate::support::text::unknown;

type CsvWriter<'a> = TableWriter<&'a mut dyn Write>;
type WriteTable = fn(&mut CsvWriter<'_>, &Scores) -> io::Result<()>;

/// A table that scores can be written as. If its results are absent, it has only a header.
#[derive(Clone, Copy, Debug)]
pub struct CsvTable(&'static str, WriteTable);

impl CsvTable {
    /// Every table.
    pub const ALL: &[Self] = &[
        Self("summary", |out, all| measures(out, "value", &all.summary, all.bootstrap.as_ref())),
        Self("classes", classes),
        Self("misalignment", misalignment),
        Self("confusion", confusion),
        Self("timing", timing),
        Self("subjects", subjects),
        Self("curves", curves),
        Self("sweep", sweep),
        Self("segments", segments),
        Self("events", events),
        Self("coverage", coverage),
    ];

    /// The table of that name.
    pub fn named(name: &str) -> Result<Self> {
        let names = Self::ALL.iter().map(|table| table.name());
        let found = Self::ALL.iter().find(|table| table.name() == name).copied();
        found.ok_or_else(|| Error::argument(unknown("table", name, names)))
    }

    /// Its name, such as `classes`.
    pub fn name(self) -> &'static str {
        self.0
    }

    /// Writes it.
    pub fn write(self, out: &mut dyn Write, scores: &Scores) -> io::Result<()> {
        let Self(_, write_table) = self;
        write_table(&mut TableWriter::new(out), scores)
    }
}

/// Writes each measure's difference between two systems, with its paired interval.
pub fn write_difference(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    let Comparison { difference, bootstrap, .. } = comparison;
    measures(&mut TableWriter::new(out), "difference", difference, bootstrap.as_ref())
}

fn numbers(
    out: &mut CsvWriter<'_>,
    values: impl IntoIterator<Item = Option<f64>>,
) -> io::Result<()> {
    values.into_iter().try_for_each(|value| out.number(value.unwrap_or(f64::NAN)))
}

fn texts<'a>(out: &mut CsvWriter<'_>, cells: impl IntoIterator<Item = &'a str>) -> io::Result<()> {
    cells.into_iter().try_for_each(|cell| out.text(cell))
}

fn measures(
    out: &mut CsvWriter<'_>,
    heading: &str,
    values: &Summary,
    bootstrap: Option<&Bootstrap>,
) -> io::Result<()> {
    out.text_row(["measure", heading, "low", "high"])?;
    for (name, &value) in values.iter() {
        let bounds = bootstrap.and_then(|all| *all.summary.get(name)?);
        out.text(name)?;
        numbers(out, [value, bounds.map(|ends| ends.low), bounds.map(|ends| ends.high)])?;
        out.end_row()?;
    }
    Ok(())
}

fn count_headings(out: &mut CsvWriter<'_>) -> io::Result<()> {
    SegmentKind::ALL.iter().try_for_each(|kind| out.text(&format!("time_{}", kind.name())))?;
    EventKind::ALL.iter().try_for_each(|kind| out.text(&format!("events_{}", kind.name())))
}

fn counts(out: &mut CsvWriter<'_>, time: &TimeCounts, events: &EventCounts) -> io::Result<()> {
    SegmentKind::ALL.iter().try_for_each(|kind| out.time(kind.of(time)))?;
    numbers(out, EventKind::ALL.iter().map(|kind| Some(kind.of(events) as f64)))
}

/// Pairs each field's name with a function that reads it.
macro_rules! columns {
    ($($field:ident),*) => { [$((stringify!($field), |of| of.$field)),*] };
}

/// Each column's heading, and the function that reads its value.
type FieldColumns<Of, T, const N: usize> = [(&'static str, fn(&Of) -> T); N];

fn classes(out: &mut CsvWriter<'_>, scores: &Scores) -> io::Result<()> {
    let rates: FieldColumns<ClassScores, _, 12> = columns! {
        precision, recall, false_positive_rate, f1, event_precision_strict, event_recall_strict,
        event_precision_found, event_recall_found, f1_iou_10, f1_iou_25, f1_iou_50, f1_collar
    };
    out.text("class")?;
    texts(out, rates.map(|(name, _)| name))?;
    texts(out, ["f1_low", "f1_high", "auc", "average_precision"])?;
    count_headings(out)?;
    out.text_row(["event_precision_baseline", "event_recall_baseline"])?;
    for (label, class) in &scores.classes {
        let bounds = scores.bootstrap.as_ref().and_then(|all| all.class_f1.get(label));
        let curves = scores.curves.as_ref().and_then(|all| all.classes.get(label));
        out.text(label)?;
        numbers(out, rates.map(|(_, read)| read(class)))?;
        numbers(out, [bounds.map(|ends| ends.low), bounds.map(|ends| ends.high)])?;
        numbers(
            out,
            [curves.map(|curves| curves.auc), curves.map(|curves| curves.average_precision)],
        )?;
        counts(out, &class.time, &class.events)?;
        numbers(out, [class.event_precision_baseline, class.event_recall_baseline])?;
        out.end_row()?;
    }
    Ok(())
}

fn misalignment(out: &mut CsvWriter<'_>, scores: &Scores) -> io::Result<()> {
    let kinds: FieldColumns<Misalignment, Time, 9> = columns! {
        correct, true_null, overfill, underfill, insertion, merge, fragmentation, deletion,
        substitution
    };
    out.text_row(kinds.map(|(name, _)| name))?;
    let Some(all) = &scores.misalignment else { return Ok(()) };
    kinds.iter().try_for_each(|(_, read)| out.time(read(all)))?;
    out.end_row()
}

fn coverage(out: &mut CsvWriter<'_>, scores: &Scores) -> io::Result<()> {
    let kinds: FieldColumns<Coverage, Time, 4> =
        columns!(scored, unobserved, undecided, undecided_missed);
    texts(out, kinds.map(|(name, _)| name))?;
    out.text_row(["ignored"])?;
    kinds.iter().try_for_each(|(_, read)| out.time(read(&scores.coverage)))?;
    out.time(scores.ignored_time)?;
    out.end_row()
}

fn confusion(out: &mut CsvWriter<'_>, scores: &Scores) -> io::Result<()> {
    let kinds: FieldColumns<SegmentErrors, Time, 6> = columns! {
        insertion_deletion, insertion_underfill, insertion_fragmenting, overfill_deletion,
        overfill_underfill, merge_deletion
    };
    texts(out, ["truth", "prediction", "seconds"])?;
    out.text_row(kinds.map(|(name, _)| name))?;
    for (truth, row) in scores.confusion.iter().flatten() {
        let errors = scores.segment_errors.as_ref().and_then(|table| table.get(truth));
        for (prediction, &time) in row {
            let errors = errors.and_then(|row| row.get(prediction)).copied().unwrap_or_default();
            texts(out, [truth.as_str(), prediction])?;
            out.time(time)?;
            kinds.iter().try_for_each(|(_, read)| out.time(read(&errors)))?;
            out.end_row()?;
        }
    }
    Ok(())
}

fn timing(out: &mut CsvWriter<'_>, scores: &Scores) -> io::Result<()> {
    let values: FieldColumns<Distribution, f64, 9> =
        columns!(mean, mean_absolute, min, p5, p25, median, p75, p95, max);
    texts(out, ["class", "measure", "count"])?;
    out.text_row(values.map(|(name, _)| name))?;
    for (label, ClassScores { timing, .. }) in &scores.classes {
        let all = [("onset", timing.onset), ("offset", timing.offset), ("delay", timing.delay)];
        for (name, distribution) in all {
            let Some(distribution) = distribution else { continue };
            texts(out, [label, name])?;
            out.number(distribution.count as f64)?;
            numbers(out, values.map(|(_, read)| Some(read(&distribution))))?;
            out.end_row()?;
        }
    }
    Ok(())
}

fn subjects(out: &mut CsvWriter<'_>, scores: &Scores) -> io::Result<()> {
    texts(out, ["subject", "scored_time"])?;
    texts(out, scores.summary.iter().map(|(name, _)| name))?;
    out.text_row(scores.classes.keys().map(|label| format!("class_f1_{label}")))?;
    for (name, subject) in &scores.subjects {
        out.text(name)?;
        out.time(subject.scored_time)?;
        numbers(out, subject.summary.iter().map(|(_, &value)| value))?;
        numbers(out, scores.classes.keys().map(|label| subject.class_f1.get(label).copied()))?;
        out.end_row()?;
    }
    Ok(())
}

const POINT_HEADINGS: [&str; 6] =
    ["class", "threshold", "recall", "false_positive_rate", "precision", "f1"];

fn point(out: &mut CsvWriter<'_>, label: &str, at: &CurvePoint) -> io::Result<()> {
    let threshold = Some(at.threshold).filter(|threshold| threshold.is_finite());
    out.text(label)?;
    numbers(out, [threshold])?;
    numbers(out, [at.recall, at.false_positive_rate, at.precision, at.f1].map(Some))
}

fn curves(out: &mut CsvWriter<'_>, scores: &Scores) -> io::Result<()> {
    out.text_row(POINT_HEADINGS)?;
    for (label, class) in scores.curves.iter().flat_map(|all| &all.classes) {
        for at in &class.points {
            point(out, label, at)?;
            out.end_row()?;
        }
    }
    Ok(())
}

fn sweep(out: &mut CsvWriter<'_>, scores: &Scores) -> io::Result<()> {
    texts(out, POINT_HEADINGS)?;
    count_headings(out)?;
    out.end_row()?;
    for (label, class) in scores.curves.iter().flat_map(|all| &all.classes) {
        for at in &class.sweep {
            point(out, label, &at.point)?;
            counts(out, &at.time, &at.events)?;
            out.end_row()?;
        }
    }
    Ok(())
}

/// Each listed class, after the cells that name its recording and itself.
fn timelines(scores: &Scores) -> impl Iterator<Item = ([&str; 3], &ClassTimeline)> {
    scores.recordings.iter().flat_map(|one| {
        let [name, subject] =
            [&one.name, &one.subject].map(|text| text.as_deref().unwrap_or_default());
        let classes = one.timeline.iter().flat_map(|timeline| &timeline.classes);
        classes.map(move |(label, class)| ([name, subject, label.as_str()], class))
    })
}

fn interval_row(
    out: &mut CsvWriter<'_>,
    place: [&str; 3],
    at: Interval,
    words: &[&str],
) -> io::Result<()> {
    texts(out, place)?;
    out.time(at.start)?;
    out.time(at.end)?;
    out.text_row(words)
}

fn segments(out: &mut CsvWriter<'_>, scores: &Scores) -> io::Result<()> {
    out.text_row(["recording", "subject", "class", "start", "end", "kind"])?;
    for (place, class) in timelines(scores) {
        for segment in &class.segments {
            interval_row(out, place, segment.interval, &[segment.kind.name()])?;
        }
    }
    Ok(())
}

fn events(out: &mut CsvWriter<'_>, scores: &Scores) -> io::Result<()> {
    out.text_row(["recording", "subject", "class", "start", "end", "side", "kind"])?;
    for (place, class) in timelines(scores) {
        for (side, events) in [("truth", &class.truth), ("prediction", &class.prediction)] {
            for event in events {
                interval_row(out, place, event.interval, &[side, event.kind.name()])?;
            }
        }
    }
    Ok(())
}
