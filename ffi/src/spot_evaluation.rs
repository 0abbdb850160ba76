//! `actrec_spot_evaluation_t`.

use std::path::Path;

use actrec_core::Job;
use actrec_core::evaluate::Plan;
use actrec_core::report::{Page, spotting_text};
use actrec_core::spot;

use crate::boundary::*;
use crate::dataset::Dataset;
use crate::options::Options;
use crate::report::Report;
use crate::scores::Scores;
use crate::spotter::chosen_config;

/// Which spotters are evaluated, and how the data is split. NULL evaluates "default", and leaves out
/// each subject, or each run of a single one.
#[derive_ReprC(rename = "actrec_spot_plan")]
#[repr(C)]
pub struct CSpotPlan {
    /// sizeof(actrec_spot_plan_t).
    struct_size: usize,
    /// NULL, or a test set for one spotter that is trained on the whole data set.
    test: *const Dataset,
    /// NULL, or TOML or JSON with the same keys as in actrec_plan_t.
    config: Chars,
    /// How many spotters there are to compare; 0 means "default" alone.
    spotter_count: usize,
    /// Each is a preset, a file, or TOML or JSON text. The first gives the main results.
    spotters: *const Chars,
}

// SAFETY: sizes and raw pointers.
unsafe impl Growable for CSpotPlan {}

/// A checked `actrec_spot_plan_t`.
#[derive(Default)]
pub(crate) struct SpotPlan<'a> {
    test: Option<&'a Dataset>,
    settings: Plan,
    spotters: Vec<&'a str>,
}

impl Argument for SpotPlan<'_> {
    type C = *const CSpotPlan;

    unsafe fn check(raw: Self::C) -> Result<Self> {
        if raw.is_null() {
            return Ok(Self::default());
        }
        // SAFETY: the same contract, which holds for the struct's pointers too.
        unsafe {
            let CSpotPlan { test, config, spotter_count, spotters, .. } = read_growable(raw)?;
            Ok(Self {
                test: named("test", test)?,
                settings: Plan::parse(named::<Option<&str>>("config", config)?.unwrap_or(""))?,
                spotters: Array(spotters).each("spotters", spotter_count)?,
            })
        }
    }
}

impl SpotPlan<'_> {
    fn run<T>(
        &self,
        dataset: &Dataset,
        labels: &[String],
        options: &Options,
        work: impl FnOnce(spot::Setup<'_>, &mut Job<'_>) -> Result<T>,
    ) -> Result<T> {
        let names = if self.spotters.is_empty() { &["default"][..] } else { &self.spotters };
        let configs = names.iter().map(|name| chosen_config(Some(name), options));
        let configs = configs.collect::<Result<Vec<_>>>()?;
        let registry = options.registry()?;
        let setup = spot::Setup::new(&dataset.core, labels, &configs, &registry);
        options.run(|job| work(setup.test(self.test.map(|test| &test.core)), job))
    }

    fn evaluate(
        &self,
        dataset: &Dataset,
        labels: &[String],
        options: &Options,
    ) -> Result<SpotEvaluation> {
        let scoring = options.scoring()?;
        let core = self.run(dataset, labels, options, |setup, job| {
            spot::evaluate_plan(setup, &self.settings, &scoring, job)
        })?;
        Ok(SpotEvaluation {
            labels: Names::new(core.labels.keys()),
            scores: core.scores.clone().into(),
            core,
        })
    }
}

/// The results of training and testing a spotter on separate data. They never change.
#[derive_ReprC(rename = "actrec_spot_evaluation")]
#[repr(opaque)]
pub struct SpotEvaluation {
    core: spot::Evaluation,
    labels: Names,
    scores: Scores,
}

impl Handle for SpotEvaluation {}

/// What a spotter's evaluation found. An undefined rate is NaN.
#[derive_ReprC(rename = "actrec_spot_evaluation_info")]
#[repr(C)]
pub struct SpotEvaluationInfo {
    /// sizeof(actrec_spot_evaluation_info_t).
    struct_size: usize,
    /// The number of labels.
    label_count: usize,
    /// Their names, sorted.
    labels: *const Chars,
    /// The mean of their event F1 at the trained thresholds.
    mean_f1: f64,
    /// Ward's analysis of those detections. It is the evaluation's: do not free it.
    scores: *const Scores,
}

// SAFETY: numbers and raw pointers after the size, with no padding at the end.
unsafe impl Growable for SpotEvaluationInfo {}

/// One label's results. An undefined rate is NaN.
#[derive_ReprC(rename = "actrec_spot_result")]
#[repr(C)]
pub struct SpotResult {
    /// sizeof(actrec_spot_result_t).
    struct_size: usize,
    /// True events in the test data.
    events: usize,
    /// Events reported at the trained threshold.
    detections: usize,
    /// Those that hit a true event.
    hits: usize,
    /// True events a second.
    event_rate_hz: f64,
    /// The share of the test time that is none of them.
    embedding_share: f64,
    /// At the trained threshold.
    precision: f64,
    /// At the trained threshold.
    recall: f64,
    /// At the trained threshold.
    f1: f64,
    /// Adapted offline to the rate learnt in training.
    adapted_f1: f64,
    /// Adapted offline to the true rate.
    true_rate_f1: f64,
    /// At the best threshold for the test data.
    peak_f1: f64,
}

// SAFETY: numbers after the size, with no padding at the end.
unsafe impl Growable for SpotResult {}

/// Trains a spotter as actrec_spotter_train does, and tests it on `test`. If that is NULL, each
/// subject is left out in turn, or each run of a single one.
///
/// Free the result with actrec_spot_evaluation_free. Threads: any.
#[apply(export)]
fn actrec_spot_evaluate(
    dataset: &Dataset,
    test: Option<&Dataset>,
    labels: Array<Chars>,
    label_count: usize,
    config: Option<&str>,
    options: Options,
    evaluation: New<SpotEvaluation>,
) -> Result<()> {
    // SAFETY: the caller's count.
    let labels = unsafe { texts_of(&labels, "labels", label_count) }?;
    let plan = SpotPlan { test, spotters: config.into_iter().collect(), ..SpotPlan::default() };
    evaluation.give(plan.evaluate(dataset, &labels, &options)?);
    Ok(())
}

/// As actrec_spot_evaluate, with the protocols, repeats, disturbances and store of a plan, and with
/// several spotters side by side.
///
/// Free the result with actrec_spot_evaluation_free. Threads: any.
#[apply(export)]
fn actrec_spot_evaluate_plan(
    dataset: &Dataset,
    labels: Array<Chars>,
    label_count: usize,
    plan: SpotPlan<'_>,
    options: Options,
    evaluation: New<SpotEvaluation>,
) -> Result<()> {
    // SAFETY: the caller's count.
    let labels = unsafe { texts_of(&labels, "labels", label_count) }?;
    evaluation.give(plan.evaluate(dataset, &labels, &options)?);
    Ok(())
}

/// Runs and stores the share of actrec_spot_evaluate_plan that `shard` names, as in "2/8". The plan
/// needs a store.
///
/// Threads: any.
#[apply(export)]
fn actrec_spot_evaluate_shard(
    dataset: &Dataset,
    labels: Array<Chars>,
    label_count: usize,
    plan: SpotPlan<'_>,
    shard: &str,
    options: Options,
) -> Result<()> {
    // SAFETY: the caller's count.
    let labels = unsafe { texts_of(&labels, "labels", label_count) }?;
    let shard = shard.parse()?;
    plan.run(dataset, &labels, &options, |setup, job| {
        spot::evaluate_shard(setup, &plan.settings, shard, job)
    })
    .map(drop)
}

/// Writes each test recording's truth and detections into `folder`, as `actrec spot evaluate --predictions`
/// does.
///
/// Threads: any.
#[apply(export)]
fn actrec_spot_evaluation_write_predictions(
    evaluation: &SpotEvaluation,
    folder: &Path,
) -> Result<()> {
    evaluation.core.write_predictions(folder)
}

/// Sums up a spotter's evaluation.
///
/// The pointers are borrowed until the evaluation is freed. Threads: any.
#[apply(export)]
fn actrec_spot_evaluation_info(
    evaluation: &SpotEvaluation,
    info: Fill<SpotEvaluationInfo>,
) -> Result<()> {
    let SpotEvaluation { core, labels, scores } = evaluation;
    let mean_f1 = core.mean_f1.trained.unwrap_or(f64::NAN);
    info.set(SpotEvaluationInfo {
        struct_size: 0,
        label_count: labels.count(),
        labels: labels.as_ptr(),
        mean_f1,
        scores,
    });
    Ok(())
}

/// Gives the results of the label at `index`.
///
/// Threads: any.
#[apply(export)]
fn actrec_spot_evaluation_label(
    evaluation: &SpotEvaluation,
    index: usize,
    result: Fill<SpotResult>,
) -> Result<()> {
    let found = *item_at(&Vec::from_iter(evaluation.core.labels.values()), index)?;
    let defined = |rate: Option<f64>| rate.unwrap_or(f64::NAN);
    result.set(SpotResult {
        struct_size: 0,
        events: found.events,
        detections: found.trained.detections,
        hits: found.trained.hits,
        event_rate_hz: defined(found.event_rate_hz),
        embedding_share: defined(found.embedding_share),
        precision: defined(found.trained.precision),
        recall: defined(found.trained.recall),
        f1: defined(found.trained.f1),
        adapted_f1: defined(found.adapted.f1),
        true_rate_f1: defined(found.true_rate.f1),
        peak_f1: defined(found.peak.f1),
    });
    Ok(())
}

/// Gives all results, curves included, as the JSON of `actrec spot evaluate --json`.
///
/// Free the result with actrec_text_free. Threads: any.
#[apply(export)]
fn actrec_spot_evaluation_to_json(evaluation: &SpotEvaluation, json: NewText) -> Result<()> {
    json.give_text(&evaluation.core.to_json());
    Ok(())
}

/// As actrec_scores_report, for a spotter.
///
/// Free the result with actrec_report_free. Threads: any.
#[apply(export)]
fn actrec_spot_evaluation_report(
    evaluation: &SpotEvaluation,
    title: Option<&str>,
    report: New<Report>,
) -> Result<()> {
    report.give(Report::new(Page::of_spotting(&evaluation.core), title));
    Ok(())
}

/// Gives the table that `actrec spot evaluate` prints.
///
/// Free the result with actrec_text_free. Threads: any.
#[apply(export)]
fn actrec_spot_evaluation_to_text(evaluation: &SpotEvaluation, text: NewText) -> Result<()> {
    text.give_text(&spotting_text(&evaluation.core));
    Ok(())
}

/// Frees a spotter's evaluation. Accepts NULL.
///
/// Threads: one.
#[apply(export)]
fn actrec_spot_evaluation_free(evaluation: Option<Box<SpotEvaluation>>) {
    drop(evaluation);
}
