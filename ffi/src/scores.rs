//! `actrec_scores_t`.

use actrec_core::{Error, ErrorKind, report, score};

use crate::boundary::*;
use crate::counts::{EventCounts, Misalignment, SegmentErrors, TimeCounts};

/// The results of scoring. They never change. A ratio whose denominator is zero is NaN.
#[derive_ReprC(rename = "actrec_scores")]
#[repr(opaque)]
pub struct Scores {
    pub(crate) core: score::Scores,
    classes: Names,
    subjects: Names,
}

impl Handle for Scores {}

impl From<score::Scores> for Scores {
    fn from(core: score::Scores) -> Self {
        Self {
            classes: Names::new(core.classes.keys()),
            subjects: Names::new(core.subjects.keys()),
            core,
        }
    }
}

/// The measures over all classes, in time.
#[derive_ReprC(rename = "actrec_scores_info")]
#[repr(C)]
pub struct ScoresInfo {
    /// sizeof(actrec_scores_info_t).
    struct_size: usize,
    /// The share of time with the right label, Null included. NaN if different labels overlap.
    accuracy: f64,
    /// The mean F1 of the classes other than Null.
    macro_f1: f64,
    /// F1 weighted by true duration, Null included. NaN if different labels overlap.
    weighted_f1: f64,
    /// F1 weighted by true duration, over the classes other than Null.
    weighted_f1_without_null: f64,
    /// The seconds that were scored.
    scored_time: f64,
    /// The seconds that were left out for want of a true label.
    ignored_time: f64,
    /// The number of classes other than Null, true or predicted.
    class_count: usize,
    /// Their names, sorted.
    classes: *const Chars,
    /// The number of named subjects.
    subject_count: usize,
    /// Their names, sorted, for actrec_scores_measure.
    subjects: *const Chars,
    /// The number of cases.
    recording_count: usize,
    /// The classes' AUC, weighted by true duration. NaN without columns named score_CLASS.
    weighted_auc: f64,
    /// The seconds in which no channel has a sample. They are not scored.
    unobserved_time: f64,
    /// The seconds with samples but no decision.
    undecided_time: f64,
    /// Those of them in which the truth has an activity. They are scored as missed.
    undecided_missed_time: f64,
}

// SAFETY: numbers and raw pointers after the size, with no padding at the end.
unsafe impl Growable for ScoresInfo {}

/// One class against all else.
#[derive_ReprC(rename = "actrec_class_scores")]
#[repr(C)]
pub struct ClassScores {
    /// sizeof(actrec_class_scores_t).
    struct_size: usize,
    /// The scored time by kind of error.
    time: TimeCounts,
    /// The events by kind of error.
    events: EventCounts,
    /// TP / (TP + FP), in time.
    precision: f64,
    /// TP / (TP + FN), in time.
    recall: f64,
    /// FP / (FP + TN), in time.
    false_positive_rate: f64,
    /// 2TP / (2TP + FP + FN), in time.
    f1: f64,
    /// The share of predicted events that are correct.
    event_precision_strict: f64,
    /// The share of true events that are correct.
    event_recall_strict: f64,
    /// The share of predicted events that overlap a true one.
    event_precision_found: f64,
    /// The share of true events that were found at least once.
    event_recall_found: f64,
    /// Event F1, where a pair has an intersection over union of at least 0.10.
    f1_iou_10: f64,
    /// The same at 0.25.
    f1_iou_25: f64,
    /// The same at 0.50.
    f1_iou_50: f64,
    /// Event F1, where a pair's starts and ends lie within the collar.
    f1_collar: f64,
    /// The lower end of the 95% bootstrap interval of `f1`.
    f1_low: f64,
    /// Its upper end.
    f1_high: f64,
    /// The area under the ROC curve. NaN without a column named score_CLASS.
    auc: f64,
    /// The mean precision over the steps of recall.
    average_precision: f64,
    /// The number of points for actrec_scores_curve_point.
    curve_point_count: usize,
    /// The number of points for actrec_scores_operating_point.
    operating_point_count: usize,
    /// Ward's baseline, TP / (TP + I'). TP is the true events that were found, with a merged group
    /// counted once.
    event_precision_baseline: f64,
    /// That TP over the true events.
    event_recall_baseline: f64,
}

// SAFETY: only numbers of eight bytes after the size.
unsafe impl Growable for ClassScores {}

pub(crate) fn or_nan(ratio: Option<f64>) -> f64 {
    ratio.unwrap_or(f64::NAN)
}

impl Scores {
    pub(crate) fn class(&self, label: &str) -> Result<&score::ClassScores> {
        let unknown = || invalid(format!("the scores have no class {label:?}"));
        self.core.classes.get(label).ok_or_else(unknown)
    }

    pub(crate) fn curves(&self, label: &str) -> Result<Option<&score::ClassCurves>> {
        self.class(label).map(|_| self.core.curves.as_ref()?.classes.get(label))
    }

    /// One cell of a table by true and predicted label.
    fn cell<T: Copy + Default>(
        &self,
        table: &Option<score::ClassTable<T>>,
        labels: [&str; 2],
    ) -> Result<T> {
        for label in labels.into_iter().filter(|label| !label.is_empty()) {
            self.class(label)?;
        }
        let row = self.exclusive(table.as_ref())?.get(labels[0]);
        Ok(row.and_then(|row| row.get(labels[1])).copied().unwrap_or_default())
    }

    /// A table that is absent when different labels overlap.
    fn exclusive<T>(&self, table: Option<T>) -> Result<T> {
        let reason = self.core.misalignment_absent.as_deref().unwrap_or_default();
        table
            .ok_or_else(|| Error::new(ErrorKind::Data, format!("there is no such table: {reason}")))
    }
}

/// Gives the summary measures and the classes.
///
/// The pointers are borrowed until the scores are freed. Threads: any.
#[apply(export)]
fn actrec_scores_info(scores: &Scores, info: Fill<ScoresInfo>) -> Result<()> {
    let score::Scores { summary, coverage, .. } = scores.core;
    info.set(ScoresInfo {
        struct_size: 0,
        accuracy: or_nan(summary.accuracy),
        macro_f1: or_nan(summary.macro_f1),
        weighted_f1: or_nan(summary.weighted_f1),
        weighted_f1_without_null: or_nan(summary.weighted_f1_without_null),
        scored_time: scores.core.scored_time.seconds(),
        ignored_time: scores.core.ignored_time.seconds(),
        class_count: scores.classes.count(),
        classes: scores.classes.as_ptr(),
        subject_count: scores.subjects.count(),
        subjects: scores.subjects.as_ptr(),
        recording_count: scores.core.recordings.len(),
        weighted_auc: or_nan(scores.core.curves.as_ref().and_then(|all| all.weighted_auc)),
        unobserved_time: coverage.unobserved.seconds(),
        undecided_time: coverage.undecided.seconds(),
        undecided_missed_time: coverage.undecided_missed.seconds(),
    });
    Ok(())
}

/// Gives the counts and measures of the class `label`.
///
/// Threads: any.
#[apply(export)]
fn actrec_scores_class(scores: &Scores, label: &str, result: Fill<ClassScores>) -> Result<()> {
    let class = scores.class(label)?;
    let bounds = scores.core.bootstrap.as_ref().and_then(|all| all.class_f1.get(label));
    let curves = scores.curves(label)?;
    result.set(ClassScores {
        struct_size: 0,
        time: class.time.into(),
        events: class.events.into(),
        precision: or_nan(class.precision),
        recall: or_nan(class.recall),
        false_positive_rate: or_nan(class.false_positive_rate),
        f1: or_nan(class.f1),
        event_precision_strict: or_nan(class.event_precision_strict),
        event_recall_strict: or_nan(class.event_recall_strict),
        event_precision_found: or_nan(class.event_precision_found),
        event_recall_found: or_nan(class.event_recall_found),
        f1_iou_10: or_nan(class.f1_iou_10),
        f1_iou_25: or_nan(class.f1_iou_25),
        f1_iou_50: or_nan(class.f1_iou_50),
        f1_collar: or_nan(class.f1_collar),
        f1_low: or_nan(bounds.map(|bounds| bounds.low)),
        f1_high: or_nan(bounds.map(|bounds| bounds.high)),
        auc: or_nan(curves.map(|curves| curves.auc)),
        average_precision: or_nan(curves.map(|curves| curves.average_precision)),
        curve_point_count: curves.map_or(0, |curves| curves.points.len()),
        operating_point_count: curves.map_or(0, |curves| curves.sweep.len()),
        event_precision_baseline: or_nan(class.event_precision_baseline),
        event_recall_baseline: or_nan(class.event_recall_baseline),
    });
    Ok(())
}

/// Gives the misalignment table. Fails if different labels overlap.
///
/// Threads: any.
#[apply(export)]
fn actrec_scores_misalignment(scores: &Scores, table: Out<Misalignment>) -> Result<()> {
    table.set(scores.exclusive(scores.core.misalignment)?.into());
    Ok(())
}

/// Gives one cell of the confusion matrix: how long `predicted_label` was predicted while
/// `true_label` was true. Either may be empty, for Null. Fails if different labels overlap.
///
/// Threads: any.
#[apply(export)]
fn actrec_scores_confusion(
    scores: &Scores,
    true_label: &str,
    predicted_label: &str,
    seconds: Out<f64>,
) -> Result<()> {
    seconds.set(scores.cell(&scores.core.confusion, [true_label, predicted_label])?.seconds());
    Ok(())
}

/// Gives the same cell as actrec_scores_confusion, divided by kind of error.
///
/// Threads: any.
#[apply(export)]
fn actrec_scores_segment_errors(
    scores: &Scores,
    true_label: &str,
    predicted_label: &str,
    errors: Out<SegmentErrors>,
) -> Result<()> {
    errors.set(scores.cell(&scores.core.segment_errors, [true_label, predicted_label])?.into());
    Ok(())
}

/// Gives one of the tables of `actrec score --csv`, such as "classes".
///
/// Free the result with actrec_text_free. Threads: any.
#[apply(export)]
fn actrec_scores_to_csv(scores: &Scores, table: &str, csv: NewText) -> Result<()> {
    let table = report::CsvTable::named(table)?;
    csv.give_written(|out| table.write(out, &scores.core))
}

/// Gives all results as the JSON of `actrec score --json`.
///
/// Free the result with actrec_text_free. Threads: any.
#[apply(export)]
fn actrec_scores_to_json(scores: &Scores, json: NewText) -> Result<()> {
    json.give_text(&scores.core.to_json());
    Ok(())
}

/// Gives the report that `actrec score` prints.
///
/// Free the result with actrec_text_free. Threads: any.
#[apply(export)]
fn actrec_scores_to_text(scores: &Scores, text: NewText) -> Result<()> {
    text.give_text(&report::scores_text(&scores.core));
    Ok(())
}

/// Frees scores. Accepts NULL.
///
/// Threads: one.
#[apply(export)]
fn actrec_scores_free(scores: Option<Box<Scores>>) {
    drop(scores);
}
