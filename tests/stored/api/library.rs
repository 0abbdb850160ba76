//! The items of `actrec_core`.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{Error as IoError, Read, Result as IoResult, Write};
use std::ops::{Add, AddAssign, ControlFlow, Sub};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use actrec_core::{
    Chain, Channel, CohortPlan, CohortPrediction, Dataset, Decision, Entry, Error, ErrorKind,
    Event, Events, Fault, FaultKind, FeatureTable, Inspection, Interval, Job, Model,
    PredictOptions, Progress, Recording, Registry, Result, Shard, Stream, Time, Unlabelled,
    evaluate, io, plugin, posture, report, score, spot,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Plain;

fn aliases_and_defaults<T>() {
    let _: fn(Result<T>) -> std::result::Result<T, Error> = |it| it;
    let _: fn(score::ClassTable<T>) -> BTreeMap<String, BTreeMap<String, T>> = |it| it;
    let _: fn(score::Summary) -> score::Summary<Option<f64>> = |it| it;
}

mod in_root {
    use super::*;

    fn chain() {
        let _: fn() -> Vec<&'static str> = Chain::presets;
        let _: fn(&str) -> Result<Chain> = Chain::preset;
        let _: fn(&str) -> Result<Chain> = Chain::parse;
        let _: fn(&mut Chain, Unlabelled) = Chain::set_unlabelled;
        let _: fn(&Chain, &Registry) -> Result<String> = Chain::to_toml;
        let _: fn(&Chain, &Recording, &Registry, &mut Job<'_>) -> Result<FeatureTable> =
            Chain::features;
        implements!(Chain: Clone + Debug + Plain);
        fn resolve(preset_or_path: impl AsRef<Path>) -> Result<Chain> {
            Chain::resolve(preset_or_path)
        }
    }

    fn cohort_plan<'a>(it: &mut CohortPlan<'a>) {
        let _: *mut Option<&'a Path> = &raw mut it.store;
        let _: *mut Option<Shard> = &raw mut it.shard;
        let _: *mut bool = &raw mut it.merge;
        implements!(CohortPlan<'static>: Clone + Copy + Debug + Default + Plain);
    }

    fn cohort_prediction() {
        let _: fn(&CohortPrediction) -> usize = CohortPrediction::recordings;
        implements!(CohortPrediction: Plain);
        fn write_csv(it: &CohortPrediction, out: impl Write) -> IoResult<()> {
            CohortPrediction::write_csv(it, out)
        }
    }

    fn decision<'a>(it: &mut Decision<'a>) {
        let _: *mut Interval = &raw mut it.interval;
        let _: *mut Option<u32> = &raw mut it.class;
        let _: *mut &'a [f64] = &raw mut it.scores;
        implements!(Decision<'static>: Clone + Copy + Debug + PartialEq + Plain);
    }

    fn feature_table() {
        let _: fn(&FeatureTable) -> &[String] = FeatureTable::names;
        let _: fn(&FeatureTable) -> &[f64] = FeatureTable::values;
        implements!(FeatureTable: Send + Sync + Unpin);
        fn windows(it: &FeatureTable) -> impl ExactSizeIterator<Item = Interval> + Clone {
            FeatureTable::windows(it)
        }
        fn write_csv(it: &FeatureTable, out: impl Write) -> IoResult<()> {
            FeatureTable::write_csv(it, out)
        }
    }

    fn model() {
        let _: fn(&Dataset, &Chain, &Registry, &mut Job<'_>) -> Result<Model> = Model::train;
        let _: fn(&[u8], &Registry) -> Result<Model> = Model::from_bytes;
        let _: fn(&Model) -> Result<Vec<u8>> = Model::to_bytes;
        let _: fn(&Model) -> &[String] = Model::classes;
        let _: fn(&Model) -> &[Channel] = Model::channels;
        let _: fn(&Model) -> f64 = Model::rate;
        let _: fn(&Model) -> Time = Model::latency;
        let _: fn(&Model) -> Chain = Model::chain;
        let _: fn(&Model, &Recording, &PredictOptions, &mut Job<'_>) -> Result<Events> =
            Model::predict;
        let _: fn(&Model, &[Recording], &mut Job<'_>) -> Result<Recording> = Model::join;
        let _: fn(&Model, &[Channel]) -> Result<Stream> = Model::stream;
        implements!(Model: Clone + Send + Sync + Unpin);
        fn predict_cohort(
            it: &Model,
            list: impl AsRef<Path>,
            reading: &io::ReadOptions,
            plan: CohortPlan<'_>,
            job: &mut Job<'_>,
        ) -> Result<CohortPrediction> {
            Model::predict_cohort(it, list, reading, plan, job)
        }
        fn load(path: impl AsRef<Path>, registry: &Registry) -> Result<Model> {
            Model::load(path, registry)
        }
        fn save(it: &Model, path: impl AsRef<Path>) -> Result<()> {
            Model::save(it, path)
        }
        fn predict_to_csv(
            it: &Model,
            reader: &mut io::RecordingReader,
            options: &PredictOptions,
            out: impl Write,
            job: &mut Job<'_>,
        ) -> IoResult<()> {
            Model::predict_to_csv(it, reader, options, out, job)
        }
    }

    fn predict_options(it: &mut PredictOptions) {
        let _: *mut bool = &raw mut it.decisions;
        let _: *mut bool = &raw mut it.scores;
        implements!(PredictOptions: Clone + Copy + Debug + Default + Plain);
    }

    fn stream() {
        let _: fn(&mut Stream, &[Time], &[f64]) -> Result<()> = Stream::push;
        let _: fn(&mut Stream) -> Result<()> = Stream::finish;
        let _: fn(&mut Stream) -> Vec<String> = Stream::take_warnings;
        implements!(Stream: Send + Unpin);
        fn decisions(it: &Stream) -> impl ExactSizeIterator<Item = Decision<'_>> + Clone {
            Stream::decisions(it)
        }
        fn faults(it: &Stream) -> impl Iterator<Item = Fault> {
            Stream::faults(it)
        }
        fn corrections(it: &Stream) -> impl Iterator<Item = (&str, posture::Correction)> {
            Stream::corrections(it)
        }
    }

    fn channel(it: &mut Channel) {
        let _: *mut String = &raw mut it.name;
        let _: *mut Option<String> = &raw mut it.unit;
        let _: fn(&mut [Channel]) = Channel::recognize;
        let _: fn(&str) -> Channel = Channel::from_heading;
        implements! {
            Channel:
                Clone + Debug + PartialEq + Eq + Serialize + DeserializeOwned + Display + Plain
        }
        fn new(name: impl Into<String>, unit: Option<&str>) -> Channel {
            Channel::new(name, unit)
        }
    }

    fn dataset() {
        let _: fn() -> Dataset = Dataset::new;
        let _: fn(&mut Dataset, Entry) -> Result<()> = Dataset::push;
        let _: fn(&Dataset) -> &[Entry] = Dataset::entries;
        let _: fn(&Dataset) -> Vec<&str> = Dataset::subjects;
        implements!(Dataset: Clone + Debug + Default + Plain);
    }

    fn entry(it: &mut Entry) {
        let _: *mut String = &raw mut it.name;
        let _: *mut String = &raw mut it.subject;
        let _: *mut Option<String> = &raw mut it.run;
        let _: *mut Vec<Recording> = &raw mut it.parts;
        let _: *mut Events = &raw mut it.truth;
        let _: fn(&str, &str, Vec<Recording>, Events) -> Entry = Entry::new;
        let _: fn(&Entry) -> Option<Interval> = Entry::span;
        implements!(Entry: Clone + Debug + Plain);
    }

    fn event(it: &mut Event) {
        let _: *mut Interval = &raw mut it.interval;
        let _: *mut Option<u32> = &raw mut it.class;
        implements!(Event: Clone + Copy + Debug + PartialEq + Eq + Plain);
    }

    fn events() {
        let _: fn() -> Events = Events::new;
        let _: fn(&mut Events, Time, Time, &str) -> Result<()> = Events::push;
        let _: fn(&mut Events, &str, Vec<f64>) -> Result<()> = Events::add_column;
        let _: fn(&Events) -> &[Event] = Events::as_slice;
        let _: fn(&Events) -> &[String] = Events::classes;
        let _: for<'s> fn(&'s Events, &str) -> Option<&'s [f64]> = Events::column;
        let _: fn(&Events) -> Option<Interval> = Events::span;
        implements!(Events: Clone + Debug + Default + PartialEq + Plain);
        fn from_frames<L: PartialEq + Display>(
            labels: &[L],
            rate: f64,
            null: &L,
        ) -> Result<Events> {
            Events::from_frames(labels, rate, null)
        }
        fn iter(it: &Events) -> impl ExactSizeIterator<Item = (Interval, &str)> + Clone {
            Events::iter(it)
        }
        fn columns(it: &Events) -> impl ExactSizeIterator<Item = (&str, &[f64])> + Clone {
            Events::columns(it)
        }
    }

    fn interval(it: &mut Interval) {
        let _: *mut Time = &raw mut it.start;
        let _: *mut Time = &raw mut it.end;
        let Interval { start, end } = *it;
        *it = Interval { start, end };
        let _: fn(Time, Time) -> Result<Interval> = Interval::new;
        let _: fn(Interval) -> Time = Interval::duration;
        implements! {
            Interval:
                Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Serialize
                + Plain
        }
    }

    fn recording() {
        let _: fn(Vec<Channel>, Vec<Time>, Vec<f64>) -> Result<Recording> = Recording::new;
        let _: fn(Vec<Channel>, Time, f64, Vec<f64>) -> Result<Recording> = Recording::at_rate;
        let _: fn(Recording, &str, Time) -> Result<Recording> = Recording::of_sensor;
        let _: fn(&Recording) -> &[Channel] = Recording::channels;
        let _: fn(&Recording) -> &[Time] = Recording::times;
        let _: fn(&Recording) -> &[f64] = Recording::samples;
        let _: fn(&Recording) -> Option<f64> = Recording::rate;
        let _: fn(&Recording) -> Option<Interval> = Recording::span;
        let _: fn(&Recording) -> Vec<Fault> = Recording::faults;
        implements!(Recording: Clone + Debug + PartialEq + Plain);
        fn rows(it: &Recording) -> impl ExactSizeIterator<Item = (Time, &[f64])> + Clone {
            Recording::rows(it)
        }
    }

    fn time() {
        let _: fn(i64) -> Result<Time> = Time::from_nanos;
        let _: fn(f64) -> Result<Time> = Time::from_seconds;
        let _: fn(f64, f64) -> Time = Time::of_samples;
        let _: fn(Time) -> i64 = Time::nanos;
        let _: fn(Time) -> f64 = Time::seconds;
        implements! {
            Time:
                Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash
                + FromStr<Err = Error> + Display + Serialize + DeserializeOwned + Add<Output = Time>
                + AddAssign + Sub<Output = Time> + Plain
        }
        const _: Time = Time::ZERO;
    }

    fn unlabelled() {
        let _: Unlabelled = Unlabelled::Null;
        let _: Unlabelled = Unlabelled::Ignore;
        implements! {
            Unlabelled:
                Clone + Copy + Debug + Default + PartialEq + Eq + Serialize + DeserializeOwned
                + Plain
        }
    }

    fn error() {
        let _: fn(&Path, &IoError) -> Error = Error::io;
        let _: fn(&Error) -> ErrorKind = Error::kind;
        implements!(Error: Clone + Debug + PartialEq + Eq + std::error::Error + Display + Plain);
        fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
            Error::new(kind, message)
        }
        fn at(it: Error, place: impl Display) -> Error {
            Error::at(it, place)
        }
    }

    fn error_kind() {
        let _: ErrorKind = ErrorKind::Argument;
        let _: ErrorKind = ErrorKind::Data;
        let _: ErrorKind = ErrorKind::Io;
        let _: ErrorKind = ErrorKind::Config;
        let _: ErrorKind = ErrorKind::Model;
        let _: ErrorKind = ErrorKind::Plugin;
        let _: ErrorKind = ErrorKind::Cancelled;
        implements!(ErrorKind: Clone + Copy + Debug + PartialEq + Eq + Plain);
    }

    fn inspection() {
        let _: fn(&Model) -> Result<Inspection> = Inspection::of_model;
        let _: fn(&spot::Spotter) -> Inspection = Inspection::of_spotter;
        let _: fn(&Inspection) -> String = Inspection::to_json;
        implements!(Inspection: Clone + Debug + Plain);
        fn of_file(
            path: impl AsRef<Path>,
            options: &io::ReadOptions,
            registry: &Registry,
            job: &mut Job<'_>,
        ) -> Result<Inspection> {
            Inspection::of_file(path, options, registry, job)
        }
    }

    fn job<'a>() {
        let _: fn() -> Job<'a> = Job::new;
        let _: fn(Job<'a>, u64) -> Job<'a> = Job::seed;
        let _: fn(Job<'a>, usize) -> Job<'a> = Job::threads;
        let _: fn(&mut Job<'a>) -> Vec<String> = Job::take_warnings;
        implements!(Job<'static>: Default + Unpin);
        fn on_progress<'a>(
            it: Job<'a>,
            callback: impl FnMut(Progress<'_>) -> ControlFlow<()> + 'a,
        ) -> Job<'a> {
            Job::on_progress(it, callback)
        }
    }

    fn progress<'a>(it: &mut Progress<'a>) {
        let _: *mut &'a str = &raw mut it.stage;
        let _: *mut f64 = &raw mut it.fraction;
        implements!(Progress<'static>: Clone + Copy + Debug + Plain);
    }

    fn registry() {
        let _: fn(&[PathBuf]) -> Result<Registry> = Registry::with_plugins;
        let _: fn(&Registry) -> &plugin::Listing = Registry::plugins;
        implements!(Registry: Clone + Default + Send + Sync + Unpin);
        fn classifier_kinds(it: &Registry) -> impl Iterator<Item = &str> {
            Registry::classifier_kinds(it)
        }
    }

    fn fault(it: &mut Fault) {
        let _: *mut FaultKind = &raw mut it.kind;
        let _: *mut Arc<str> = &raw mut it.source;
        let _: *mut Interval = &raw mut it.interval;
        let _: *mut bool = &raw mut it.ongoing;
        implements!(Fault: Clone + Debug + PartialEq + Serialize + Plain);
    }

    fn fault_kind() {
        let _: FaultKind = FaultKind::Stuck;
        let _: FaultKind = FaultKind::Clipped;
        let _: FaultKind = FaultKind::Missing;
        let _: FaultKind = FaultKind::NotWorn;
        let _: fn(FaultKind) -> &'static str = FaultKind::name;
        implements!(FaultKind: Clone + Copy + Debug + PartialEq + Eq + Serialize + Plain);
    }

    fn shard() {
        implements!(Shard: Clone + Copy + Debug + PartialEq + Eq + FromStr<Err = Error> + Plain);
    }
}

mod in_evaluate {
    use super::*;

    fn plan(it: &mut evaluate::Plan) {
        let _: *mut Vec<evaluate::Protocol> = &raw mut it.protocols;
        let _: *mut usize = &raw mut it.folds;
        let _: *mut Vec<String> = &raw mut it.test_runs;
        let _: *mut Vec<String> = &raw mut it.test_subjects;
        let _: *mut bool = &raw mut it.per_subject;
        let _: *mut usize = &raw mut it.repeats;
        let _: *mut Vec<f64> = &raw mut it.rotations;
        let _: *mut Vec<f64> = &raw mut it.dropouts;
        let _: *mut Vec<Vec<String>> = &raw mut it.sensor_subsets;
        let _: *mut Option<PathBuf> = &raw mut it.store;
        let _: *mut bool = &raw mut it.merge;
        let _: fn(&str) -> Result<evaluate::Plan> = evaluate::Plan::parse;
        implements! {
            evaluate::Plan:
                Clone + Debug + PartialEq + Serialize + DeserializeOwned + Default + Plain
        }
    }

    fn protocol() {
        let _: evaluate::Protocol = evaluate::Protocol::Loso;
        let _: evaluate::Protocol = evaluate::Protocol::Runs;
        let _: evaluate::Protocol = evaluate::Protocol::Kfold;
        let _: evaluate::Protocol = evaluate::Protocol::Looao;
        let _: evaluate::Protocol = evaluate::Protocol::LosoLooao;
        let _: evaluate::Protocol = evaluate::Protocol::Test;
        implements! {
            evaluate::Protocol:
                Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned
                + FromStr<Err = Error> + Display + Plain
        }
    }

    fn evaluation(it: &mut evaluate::Evaluation) {
        let _: *mut evaluate::Protocol = &raw mut it.protocol;
        let _: *mut usize = &raw mut it.folds;
        let _: *mut score::Scores = &raw mut it.scores;
        let _: *mut Option<score::ClassTable<f64>> = &raw mut it.recognized_as;
        let _: *mut Vec<evaluate::Variant> = &raw mut it.variants;
        let _: *mut Vec<evaluate::Prediction> = &raw mut it.predictions;
        let _: fn(&evaluate::Evaluation) -> String = evaluate::Evaluation::to_json;
        implements!(evaluate::Evaluation: Clone + Debug + Serialize + Plain);
        fn write_predictions(it: &evaluate::Evaluation, folder: impl AsRef<Path>) -> Result<()> {
            evaluate::Evaluation::write_predictions(it, folder)
        }
    }

    fn prediction(it: &mut evaluate::Prediction) {
        let _: *mut String = &raw mut it.name;
        let _: *mut String = &raw mut it.subject;
        let _: *mut Interval = &raw mut it.span;
        let _: *mut Events = &raw mut it.truth;
        let _: *mut Events = &raw mut it.prediction;
        implements!(evaluate::Prediction: Clone + Debug + Plain);
    }

    fn repeats(it: &mut evaluate::Repeats) {
        let _: *mut usize = &raw mut it.count;
        let _: *mut score::Summary = &raw mut it.mean;
        let _: *mut score::Summary = &raw mut it.sd;
        implements!(evaluate::Repeats: Clone + Debug + Serialize + Plain);
    }

    fn variant(it: &mut evaluate::Variant) {
        let _: *mut String = &raw mut it.chain;
        let _: *mut evaluate::Protocol = &raw mut it.protocol;
        let _: *mut Option<Vec<String>> = &raw mut it.sensors;
        let _: *mut Option<f64> = &raw mut it.rotation;
        let _: *mut Option<f64> = &raw mut it.dropout;
        let _: *mut usize = &raw mut it.folds;
        let _: *mut evaluate::Repeats = &raw mut it.repeats;
        let _: *mut BTreeMap<String, score::Summary> = &raw mut it.subjects;
        implements!(evaluate::Variant: Clone + Debug + Serialize + Plain);
    }

    fn setup<'a>(it: &mut evaluate::Setup<'a>) {
        let _: *mut &'a Dataset = &raw mut it.dataset;
        let _: *mut Option<&'a Dataset> = &raw mut it.test;
        let _: *mut &'a [Chain] = &raw mut it.chains;
        let _: *mut &'a Registry = &raw mut it.registry;
        let _: fn(&'a Dataset, &'a [Chain], &'a Registry) -> evaluate::Setup<'a> =
            evaluate::Setup::new;
        let _: fn(evaluate::Setup<'a>, Option<&'a Dataset>) -> evaluate::Setup<'a> =
            evaluate::Setup::test;
        implements!(evaluate::Setup<'static>: Clone + Copy + Send + Sync + Unpin);
    }

    fn free_items() {
        let _: fn(
            evaluate::Setup<'_>,
            &evaluate::Plan,
            &score::Options,
            &mut Job<'_>,
        ) -> Result<evaluate::Evaluation> = evaluate::evaluate;
        let _: fn(evaluate::Setup<'_>, &evaluate::Plan, Shard, &mut Job<'_>) -> Result<usize> =
            evaluate::evaluate_shard;
    }
}

mod in_io {
    use super::*;

    fn published() {
        let _: io::Published = io::Published::Opportunity;
        let _: io::Published = io::Published::Pamap2;
        let _: io::Published = io::Published::Hapt;
        implements! {
            io::Published:
                Clone + Copy + Debug + PartialEq + Eq + FromStr<Err = Error> + Plain
        }
    }

    fn date_order() {
        let _: io::DateOrder = io::DateOrder::DayFirst;
        let _: io::DateOrder = io::DateOrder::MonthFirst;
        implements! {
            io::DateOrder:
                Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned
                + FromStr<Err = Error> + TryFrom<String, Error = Error> + Plain
        }
    }

    fn decimal_mark() {
        let _: io::DecimalMark = io::DecimalMark::Point;
        let _: io::DecimalMark = io::DecimalMark::Comma;
        implements! {
            io::DecimalMark:
                Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned
                + FromStr<Err = Error> + TryFrom<String, Error = Error> + Plain
        }
    }

    fn read_options(it: &mut io::ReadOptions) {
        let _: *mut Option<f64> = &raw mut it.rate;
        let _: *mut Option<String> = &raw mut it.time_column;
        let _: *mut Option<io::TimeUnit> = &raw mut it.time_unit;
        let _: *mut Option<io::TimeUnit> = &raw mut it.label_time_unit;
        let _: *mut Option<f64> = &raw mut it.frames;
        let _: *mut Option<String> = &raw mut it.null_label;
        let _: *mut Option<io::DateOrder> = &raw mut it.date_order;
        let _: *mut Vec<String> = &raw mut it.skip_columns;
        let _: *mut BTreeMap<String, String> = &raw mut it.rename;
        let _: *mut Option<String> = &raw mut it.encoding;
        let _: *mut Option<io::Separator> = &raw mut it.separator;
        let _: *mut Option<io::DecimalMark> = &raw mut it.decimal;
        implements! {
            io::ReadOptions:
                Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned + Plain
        }
    }

    fn separator() {
        let _: io::Separator = io::Separator::Comma;
        let _: io::Separator = io::Separator::Semicolon;
        let _: io::Separator = io::Separator::Tab;
        let _: io::Separator = io::Separator::Space;
        implements! {
            io::Separator:
                Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned
                + FromStr<Err = Error> + TryFrom<String, Error = Error> + Plain
        }
    }

    fn time_unit() {
        let _: io::TimeUnit = io::TimeUnit::Seconds;
        let _: io::TimeUnit = io::TimeUnit::Milliseconds;
        let _: io::TimeUnit = io::TimeUnit::Microseconds;
        let _: io::TimeUnit = io::TimeUnit::Nanoseconds;
        let _: io::TimeUnit = io::TimeUnit::Minutes;
        let _: io::TimeUnit = io::TimeUnit::SerialDays;
        implements! {
            io::TimeUnit:
                Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned
                + FromStr<Err = Error> + TryFrom<String, Error = Error> + Plain
        }
    }

    fn recording_reader() {
        let _: fn(&io::RecordingReader) -> &[Channel] = io::RecordingReader::channels;
        let _: fn(&mut io::RecordingReader) -> Result<Option<Recording>> =
            io::RecordingReader::next_chunk;
        let _: fn(&mut io::RecordingReader) -> Vec<String> = io::RecordingReader::take_warnings;
        implements!(io::RecordingReader: Unpin);
        fn open(path: impl AsRef<Path>, options: &io::ReadOptions) -> Result<io::RecordingReader> {
            io::RecordingReader::open(path, options)
        }
        fn from_reader(
            input: impl Read + 'static,
            name: &str,
            options: &io::ReadOptions,
        ) -> Result<io::RecordingReader> {
            io::RecordingReader::from_reader(input, name, options)
        }
    }

    fn case_files(it: &mut io::CaseFiles) {
        let _: *mut PathBuf = &raw mut it.truth;
        let _: *mut PathBuf = &raw mut it.prediction;
        let _: *mut Option<PathBuf> = &raw mut it.versus;
        let _: *mut Option<PathBuf> = &raw mut it.recording;
        let _: fn(&io::CaseFiles, &io::ReadOptions, &mut Job<'_>) -> Result<io::CaseLabels> =
            io::CaseFiles::read;
        implements!(io::CaseFiles: Clone + Debug + Plain);
        fn new(truth: impl Into<PathBuf>, prediction: impl Into<PathBuf>) -> io::CaseFiles {
            io::CaseFiles::new(truth, prediction)
        }
    }

    fn case_labels(it: &mut io::CaseLabels) {
        let _: *mut Option<String> = &raw mut it.name;
        let _: *mut Option<String> = &raw mut it.subject;
        let _: *mut Option<Interval> = &raw mut it.range;
        let _: *mut Events = &raw mut it.truth;
        let _: *mut Events = &raw mut it.prediction;
        let _: *mut Option<Events> = &raw mut it.versus;
        implements!(io::CaseLabels: Clone + Debug + Plain);
    }

    fn free_items() {
        fn import(
            published: io::Published,
            source: impl AsRef<Path>,
            target: impl AsRef<Path>,
            job: &mut Job<'_>,
        ) -> Result<Vec<PathBuf>> {
            io::import(published, source, target, job)
        }
        fn read_events(
            path: impl AsRef<Path>,
            options: &io::ReadOptions,
            job: &mut Job<'_>,
        ) -> Result<Events> {
            io::read_events(path, options, job)
        }
        fn read_dataset(
            path: impl AsRef<Path>,
            options: &io::ReadOptions,
            job: &mut Job<'_>,
        ) -> Result<Dataset> {
            io::read_dataset(path, options, job)
        }
        fn write_file(
            path: &Path,
            produce: impl FnOnce(&mut dyn Write) -> IoResult<()>,
        ) -> Result<()> {
            io::write_file(path, produce)
        }
        fn read_recording(
            path: impl AsRef<Path>,
            options: &io::ReadOptions,
            job: &mut Job<'_>,
        ) -> Result<Recording> {
            io::read_recording(path, options, job)
        }
        fn read_cases(
            path: impl AsRef<Path>,
            options: &io::ReadOptions,
            job: &mut Job<'_>,
        ) -> Result<Vec<io::CaseLabels>> {
            io::read_cases(path, options, job)
        }
        fn write_events(out: impl Write, events: &Events) -> IoResult<()> {
            io::write_events(out, events)
        }
        fn write_recording(out: impl Write, recording: &Recording) -> IoResult<()> {
            io::write_recording(out, recording)
        }
    }
}

mod in_plugin {
    use super::*;

    fn check_report(it: &mut plugin::CheckReport) {
        let _: *mut bool = &raw mut it.passed;
        let _: *mut Vec<plugin::Outcome> = &raw mut it.checks;
        let _: fn(&plugin::CheckReport) -> String = plugin::CheckReport::to_json;
        implements!(plugin::CheckReport: Clone + Debug + Serialize + Plain);
    }

    fn outcome(it: &mut plugin::Outcome) {
        let _: *mut String = &raw mut it.plugin;
        let _: *mut String = &raw mut it.check;
        let _: *mut Option<String> = &raw mut it.failure;
        implements!(plugin::Outcome: Clone + Debug + Serialize + Plain);
    }

    fn listing(it: &mut plugin::Listing) {
        let _: *mut Vec<String> = &raw mut it.folders;
        let _: *mut Vec<plugin::PluginInfo> = &raw mut it.plugins;
        let _: *mut Vec<plugin::Skipped> = &raw mut it.skipped;
        let _: fn(&plugin::Listing) -> Vec<String> = plugin::Listing::warnings;
        let _: fn(&plugin::Listing) -> String = plugin::Listing::to_json;
        implements!(plugin::Listing: Clone + Debug + Default + Serialize + Plain);
    }

    fn parameter_info(it: &mut plugin::ParameterInfo) {
        let _: *mut String = &raw mut it.name;
        let _: *mut &'static str = &raw mut it.kind;
        let _: *mut String = &raw mut it.meaning;
        let _: *mut Option<[f64; 2]> = &raw mut it.range;
        let _: *mut Vec<String> = &raw mut it.choices;
        implements!(plugin::ParameterInfo: Clone + Debug + Serialize + Plain);
    }

    fn plugin_info(it: &mut plugin::PluginInfo) {
        let _: *mut String = &raw mut it.id;
        let _: *mut String = &raw mut it.version;
        let _: *mut plugin::Role = &raw mut it.role;
        let _: *mut String = &raw mut it.description;
        let _: *mut bool = &raw mut it.thread_safe;
        let _: *mut Vec<plugin::ParameterInfo> = &raw mut it.parameters;
        let _: *mut String = &raw mut it.file;
        implements!(plugin::PluginInfo: Clone + Debug + Serialize + Plain);
    }

    fn role() {
        let _: plugin::Role = plugin::Role::Extractor;
        let _: plugin::Role = plugin::Role::Classifier;
        implements!(plugin::Role: Clone + Copy + Debug + PartialEq + Eq + Serialize + Plain);
    }

    fn skipped(it: &mut plugin::Skipped) {
        let _: *mut String = &raw mut it.file;
        let _: *mut String = &raw mut it.reason;
        implements!(plugin::Skipped: Clone + Debug + Serialize + Plain);
    }

    fn registry(it: Registry) -> plugin::Registry {
        it
    }

    fn language() {
        let _: plugin::Language = plugin::Language::C;
        let _: plugin::Language = plugin::Language::Cpp;
        let _: plugin::Language = plugin::Language::Rust;
        implements!(plugin::Language: Clone + Copy + Debug + PartialEq + Eq + Plain);
    }

    fn free_items() {
        let _: fn(&Path, &Path, f64, &mut Job<'_>) -> Result<plugin::CheckReport> = plugin::check;
        let _: fn(&Path, &str, plugin::Role, plugin::Language) -> Result<(String, String)> =
            plugin::write_skeleton;
    }
}

mod in_posture {
    use super::*;

    fn calibration_config(it: &mut posture::CalibrationConfig) {
        let _: *mut Option<String> = &raw mut it.sensor;
        let _: *mut Option<posture::Direction> = &raw mut it.reference;
        let _: *mut f64 = &raw mut it.reference_seconds;
        let _: *mut f64 = &raw mut it.min_angle;
        let _: *mut posture::Rotation = &raw mut it.rotation;
        let _: *mut Option<posture::Direction> = &raw mut it.half_turn_axis;
        let _: *mut Vec<String> = &raw mut it.upright;
        let _: fn(&str) -> Result<posture::CalibrationConfig> = posture::CalibrationConfig::parse;
        implements! {
            posture::CalibrationConfig:
                Clone + Debug + PartialEq + Serialize + DeserializeOwned + Default + Plain
        }
    }

    fn calibrator() {
        let _: fn(&[Channel], &posture::CalibrationConfig) -> Result<posture::Calibrator> =
            posture::Calibrator::new;
        let _: fn(&mut posture::Calibrator, Interval, &str) -> Result<()> =
            posture::Calibrator::mark;
        let _: fn(&mut posture::Calibrator, &Events) -> Result<()> = posture::Calibrator::mark_all;
        let _: fn(&mut posture::Calibrator, &[Time], &mut [f64]) -> Result<()> =
            posture::Calibrator::push;
        let _: fn(&posture::Calibrator) -> &[posture::Correction] =
            posture::Calibrator::corrections;
        let _: fn(&mut posture::Calibrator) -> Result<Vec<String>> = posture::Calibrator::finish;
        let _: fn(
            posture::Calibrator,
            &Recording,
            &mut Job<'_>,
        ) -> Result<(Recording, Vec<posture::Correction>)> = posture::Calibrator::calibrate;
        implements!(posture::Calibrator: Clone + Plain);
        fn calibrate_to_csv(
            it: posture::Calibrator,
            reader: &mut io::RecordingReader,
            out: impl Write,
            job: &mut Job<'_>,
            report: impl FnMut(posture::Correction),
        ) -> IoResult<()> {
            posture::Calibrator::calibrate_to_csv(it, reader, out, job, report)
        }
    }

    fn correction(it: &mut posture::Correction) {
        let _: *mut Time = &raw mut it.time;
        let _: *mut f64 = &raw mut it.angle;
        let _: *mut [f64; 3] = &raw mut it.axis;
        implements! {
            posture::Correction:
                Clone + Copy + Debug + PartialEq + Serialize + Display + Plain
        }
    }

    fn rotation() {
        let _: posture::Rotation = posture::Rotation::Smallest;
        let _: posture::Rotation = posture::Rotation::AboutY;
        implements! {
            posture::Rotation:
                Clone + Copy + Debug + Default + PartialEq + Eq + Serialize + DeserializeOwned
                + Plain
        }
    }

    fn direction() {
        let _: fn(posture::Direction) -> String = From::from;
        implements! {
            posture::Direction:
                Clone + Copy + Debug + PartialEq + Serialize + DeserializeOwned
                + FromStr<Err = Error> + TryFrom<String, Error = Error> + Plain
        }
    }

    fn fall_config(it: &mut posture::FallConfig) {
        let _: *mut Option<String> = &raw mut it.sensor;
        let _: *mut Option<posture::Direction> = &raw mut it.up;
        let _: *mut String = &raw mut it.label;
        implements! {
            posture::FallConfig:
                Clone + Debug + PartialEq + Serialize + DeserializeOwned + Default + Plain
        }
        fn resolve(preset_or_path: impl AsRef<Path>) -> Result<posture::FallConfig> {
            posture::FallConfig::resolve(preset_or_path)
        }
    }

    fn fall_detector() {
        let _: fn(&[Channel], &posture::FallConfig) -> Result<posture::FallDetector> =
            posture::FallDetector::new;
        let _: fn(&posture::FallDetector) -> &str = posture::FallDetector::label;
        let _: fn(&posture::FallDetector) -> Time = posture::FallDetector::latency;
        let _: fn(&mut posture::FallDetector, &[Time], &[f64]) -> Result<()> =
            posture::FallDetector::push;
        let _: fn(&mut posture::FallDetector) -> Result<()> = posture::FallDetector::finish;
        let _: fn(&posture::FallDetector) -> &[Interval] = posture::FallDetector::falls;
        let _: fn(&mut posture::FallDetector) -> Vec<String> = posture::FallDetector::take_warnings;
        let _: fn(&mut posture::FallDetector, &Recording, &mut Job<'_>) -> Result<Events> =
            posture::FallDetector::detect;
        implements!(posture::FallDetector: Plain);
        fn detect_to_csv(
            it: &mut posture::FallDetector,
            reader: &mut io::RecordingReader,
            out: impl Write,
            job: &mut Job<'_>,
        ) -> IoResult<()> {
            posture::FallDetector::detect_to_csv(it, reader, out, job)
        }
    }

    fn sphere_config(it: &mut posture::SphereConfig) {
        let _: *mut Option<String> = &raw mut it.sensor;
        let _: *mut f64 = &raw mut it.still_seconds;
        let _: *mut f64 = &raw mut it.still_spread;
        let _: fn(&str) -> Result<posture::SphereConfig> = posture::SphereConfig::parse;
        implements! {
            posture::SphereConfig:
                Clone + Debug + PartialEq + Serialize + DeserializeOwned + Default + Plain
        }
    }

    fn sphere_fit(it: &mut posture::SphereFit) {
        let _: *mut String = &raw mut it.triad;
        let _: *mut [f64; 3] = &raw mut it.gain;
        let _: *mut [f64; 3] = &raw mut it.offset;
        let _: *mut usize = &raw mut it.still_periods;
        let _: *mut [[f64; 2]; 3] = &raw mut it.coverage;
        let _: *mut f64 = &raw mut it.error_before;
        let _: *mut f64 = &raw mut it.error_after;
        let _: fn(&posture::SphereFit, &Recording, &mut Job<'_>) -> Result<Recording> =
            posture::SphereFit::apply;
        implements!(posture::SphereFit: Clone + Debug + PartialEq + Serialize + Display + Plain);
        fn apply_to_csv(
            it: &posture::SphereFit,
            reader: &mut io::RecordingReader,
            out: impl Write,
            job: &mut Job<'_>,
        ) -> IoResult<()> {
            posture::SphereFit::apply_to_csv(it, reader, out, job)
        }
    }

    fn sphere_fitter() {
        let _: fn(&[Channel], &posture::SphereConfig) -> Result<posture::SphereFitter> =
            posture::SphereFitter::new;
        let _: fn(posture::SphereFitter, &Recording, &mut Job<'_>) -> Result<posture::SphereFit> =
            posture::SphereFitter::fit_recording;
        let _: fn(
            posture::SphereFitter,
            &mut io::RecordingReader,
            &mut Job<'_>,
        ) -> Result<posture::SphereFit> = posture::SphereFitter::fit_reader;
        implements!(posture::SphereFitter: Plain);
    }
}

mod in_report {
    use super::*;

    fn csv_table() {
        let _: fn(&str) -> Result<report::CsvTable> = report::CsvTable::named;
        let _: fn(report::CsvTable) -> &'static str = report::CsvTable::name;
        let _: fn(report::CsvTable, &mut dyn Write, &score::Scores) -> IoResult<()> =
            report::CsvTable::write;
        implements!(report::CsvTable: Clone + Copy + Debug + Plain);
        const _: &[report::CsvTable] = report::CsvTable::ALL;
    }

    fn page() {
        let _: fn(&evaluate::Evaluation) -> report::Page = report::Page::of_evaluation;
        let _: fn(report::Page, &str) -> report::Page = report::Page::title;
        let _: fn(&report::Page) -> String = report::Page::to_html;
        let _: for<'s> fn(&'s report::Page, &str) -> Result<&'s str> = report::Page::figure;
        let _: fn(&score::Scores) -> report::Page = report::Page::of_scores;
        let _: fn(&score::Comparison) -> report::Page = report::Page::of_comparison;
        let _: fn(&spot::Evaluation) -> report::Page = report::Page::of_spotting;
        implements!(report::Page: Clone + Debug + Plain);
        fn figure_names(it: &report::Page) -> impl Iterator<Item = &str> {
            report::Page::figure_names(it)
        }
        fn write_html(it: &report::Page, path: impl AsRef<Path>) -> Result<()> {
            report::Page::write_html(it, path)
        }
        fn write_figures(it: &report::Page, folder: impl AsRef<Path>) -> Result<()> {
            report::Page::write_figures(it, folder)
        }
    }

    fn free_items() {
        let _: fn(&mut dyn Write, &score::Comparison) -> IoResult<()> = report::write_difference;
        let _: fn(&evaluate::Evaluation) -> String = report::evaluation_text;
        let _: fn(&Inspection) -> String = report::inspection_text;
        let _: fn(&plugin::CheckReport) -> String = report::checks_text;
        let _: fn(&plugin::Listing) -> String = report::plugins_text;
        let _: fn(&score::Comparison) -> String = report::comparison_text;
        let _: fn(&spot::Evaluation) -> String = report::spotting_text;
        let _: fn(&score::Scores) -> String = report::scores_text;
    }
}

mod in_score {
    use super::*;

    fn case<'a>() {
        let _: fn(&'a Events, &'a Events) -> score::Case<'a> = score::Case::new;
        let _: fn(score::Case<'a>, &'a str) -> score::Case<'a> = score::Case::name;
        let _: fn(score::Case<'a>, &'a str) -> score::Case<'a> = score::Case::subject;
        let _: fn(score::Case<'a>, Interval) -> score::Case<'a> = score::Case::range;
        let _: fn(&'a io::CaseLabels) -> score::Case<'a> = From::from;
        implements!(score::Case<'static>: Clone + Copy + Debug + Plain);
    }

    fn range_source() {
        let _: score::RangeSource = score::RangeSource::Given;
        let _: score::RangeSource = score::RangeSource::Recording;
        let _: score::RangeSource = score::RangeSource::Labels;
        implements!(score::RangeSource: Clone + Copy + Debug + PartialEq + Eq + Serialize + Plain);
    }

    fn scored_recording(it: &mut score::ScoredRecording) {
        let _: *mut Option<String> = &raw mut it.name;
        let _: *mut Option<String> = &raw mut it.subject;
        let _: *mut Interval = &raw mut it.range;
        let _: *mut score::RangeSource = &raw mut it.start_source;
        let _: *mut score::RangeSource = &raw mut it.end_source;
        let _: *mut Option<score::Timeline> = &raw mut it.timeline;
        implements!(score::ScoredRecording: Clone + Debug + PartialEq + Eq + Serialize + Plain);
    }

    fn comparison(it: &mut score::Comparison) {
        let _: *mut score::Summary = &raw mut it.difference;
        let _: *mut BTreeMap<String, f64> = &raw mut it.class_f1_difference;
        let _: *mut Option<score::Bootstrap> = &raw mut it.bootstrap;
        let _: *mut score::Scores = &raw mut it.first;
        let _: *mut score::Scores = &raw mut it.second;
        let _: fn(&score::Comparison) -> String = score::Comparison::to_json;
        implements!(score::Comparison: Clone + Debug + PartialEq + Serialize + Plain);
    }

    fn event_counts(it: &mut score::EventCounts) {
        let _: *mut u64 = &raw mut it.correct;
        let _: *mut u64 = &raw mut it.deleted;
        let _: *mut u64 = &raw mut it.fragmented;
        let _: *mut u64 = &raw mut it.fragmented_merged;
        let _: *mut u64 = &raw mut it.merged;
        let _: *mut u64 = &raw mut it.merging;
        let _: *mut u64 = &raw mut it.fragmenting_merging;
        let _: *mut u64 = &raw mut it.fragmenting;
        let _: *mut u64 = &raw mut it.inserted;
        let score::EventCounts {
            correct,
            deleted,
            fragmented,
            fragmented_merged,
            merged,
            merging,
            fragmenting_merging,
            fragmenting,
            inserted,
        } = *it;
        *it = score::EventCounts {
            correct,
            deleted,
            fragmented,
            fragmented_merged,
            merged,
            merging,
            fragmenting_merging,
            fragmenting,
            inserted,
        };
        let _: fn(&score::EventCounts) -> u64 = score::EventCounts::total;
        let _: fn(&score::EventCounts) -> u64 = score::EventCounts::truth;
        let _: fn(&score::EventCounts) -> u64 = score::EventCounts::predicted;
        implements! {
            score::EventCounts:
                Clone + Copy + Debug + Default + PartialEq + Eq + Serialize + AddAssign + Plain
        }
    }

    fn misalignment(it: &mut score::Misalignment) {
        let _: *mut Time = &raw mut it.correct;
        let _: *mut Time = &raw mut it.true_null;
        let _: *mut Time = &raw mut it.overfill;
        let _: *mut Time = &raw mut it.underfill;
        let _: *mut Time = &raw mut it.insertion;
        let _: *mut Time = &raw mut it.merge;
        let _: *mut Time = &raw mut it.fragmentation;
        let _: *mut Time = &raw mut it.deletion;
        let _: *mut Time = &raw mut it.substitution;
        let score::Misalignment {
            correct,
            true_null,
            overfill,
            underfill,
            insertion,
            merge,
            fragmentation,
            deletion,
            substitution,
        } = *it;
        *it = score::Misalignment {
            correct,
            true_null,
            overfill,
            underfill,
            insertion,
            merge,
            fragmentation,
            deletion,
            substitution,
        };
        let _: fn(&score::Misalignment) -> Time = score::Misalignment::total;
        implements! {
            score::Misalignment:
                Clone + Copy + Debug + Default + PartialEq + Eq + Serialize + AddAssign + Plain
        }
    }

    fn point_events(it: &mut score::PointEvents) {
        let _: *mut u64 = &raw mut it.truth;
        let _: *mut u64 = &raw mut it.prediction;
        let score::PointEvents { truth, prediction } = *it;
        *it = score::PointEvents { truth, prediction };
        let _: fn(&score::PointEvents) -> u64 = score::PointEvents::total;
        implements! {
            score::PointEvents:
                Clone + Copy + Debug + Default + PartialEq + Eq + Serialize + AddAssign + Plain
        }
    }

    fn segment_errors(it: &mut score::SegmentErrors) {
        let _: *mut Time = &raw mut it.insertion_deletion;
        let _: *mut Time = &raw mut it.insertion_underfill;
        let _: *mut Time = &raw mut it.insertion_fragmenting;
        let _: *mut Time = &raw mut it.overfill_deletion;
        let _: *mut Time = &raw mut it.overfill_underfill;
        let _: *mut Time = &raw mut it.merge_deletion;
        let score::SegmentErrors {
            insertion_deletion,
            insertion_underfill,
            insertion_fragmenting,
            overfill_deletion,
            overfill_underfill,
            merge_deletion,
        } = *it;
        *it = score::SegmentErrors {
            insertion_deletion,
            insertion_underfill,
            insertion_fragmenting,
            overfill_deletion,
            overfill_underfill,
            merge_deletion,
        };
        let _: fn(&score::SegmentErrors) -> Time = score::SegmentErrors::total;
        implements! {
            score::SegmentErrors:
                Clone + Copy + Debug + Default + PartialEq + Eq + Serialize + AddAssign + Plain
        }
    }

    fn time_counts(it: &mut score::TimeCounts) {
        let _: *mut Time = &raw mut it.tp;
        let _: *mut Time = &raw mut it.tn;
        let _: *mut Time = &raw mut it.deletion;
        let _: *mut Time = &raw mut it.fragmenting;
        let _: *mut Time = &raw mut it.underfill_start;
        let _: *mut Time = &raw mut it.underfill_end;
        let _: *mut Time = &raw mut it.insertion;
        let _: *mut Time = &raw mut it.merge;
        let _: *mut Time = &raw mut it.overfill_start;
        let _: *mut Time = &raw mut it.overfill_end;
        let score::TimeCounts {
            tp,
            tn,
            deletion,
            fragmenting,
            underfill_start,
            underfill_end,
            insertion,
            merge,
            overfill_start,
            overfill_end,
        } = *it;
        *it = score::TimeCounts {
            tp,
            tn,
            deletion,
            fragmenting,
            underfill_start,
            underfill_end,
            insertion,
            merge,
            overfill_start,
            overfill_end,
        };
        let _: fn(&score::TimeCounts) -> Time = score::TimeCounts::total;
        let _: fn(&score::TimeCounts) -> Time = score::TimeCounts::false_negative;
        let _: fn(&score::TimeCounts) -> Time = score::TimeCounts::false_positive;
        let _: fn(&score::TimeCounts) -> Time = score::TimeCounts::truth;
        let _: fn(&score::TimeCounts) -> Time = score::TimeCounts::predicted;
        implements! {
            score::TimeCounts:
                Clone + Copy + Debug + Default + PartialEq + Eq + Serialize + AddAssign + Plain
        }
    }

    fn class_curves(it: &mut score::ClassCurves) {
        let _: *mut f64 = &raw mut it.auc;
        let _: *mut f64 = &raw mut it.average_precision;
        let _: *mut Vec<score::CurvePoint> = &raw mut it.points;
        let _: *mut Vec<score::OperatingPoint> = &raw mut it.sweep;
        implements!(score::ClassCurves: Clone + Debug + PartialEq + Serialize + Plain);
    }

    fn curve_point(it: &mut score::CurvePoint) {
        let _: *mut f64 = &raw mut it.threshold;
        let _: *mut f64 = &raw mut it.recall;
        let _: *mut f64 = &raw mut it.false_positive_rate;
        let _: *mut f64 = &raw mut it.precision;
        let _: *mut f64 = &raw mut it.f1;
        implements!(score::CurvePoint: Clone + Copy + Debug + PartialEq + Serialize + Plain);
    }

    fn curves(it: &mut score::Curves) {
        let _: *mut Option<f64> = &raw mut it.weighted_auc;
        let _: *mut BTreeMap<String, score::ClassCurves> = &raw mut it.classes;
        implements!(score::Curves: Clone + Debug + PartialEq + Serialize + Plain);
    }

    fn operating_point(it: &mut score::OperatingPoint) {
        let _: *mut score::CurvePoint = &raw mut it.point;
        let _: *mut score::TimeCounts = &raw mut it.time;
        let _: *mut score::EventCounts = &raw mut it.events;
        implements!(score::OperatingPoint: Clone + Copy + Debug + PartialEq + Serialize + Plain);
    }

    fn event_kind() {
        let _: score::EventKind = score::EventKind::Correct;
        let _: score::EventKind = score::EventKind::Deleted;
        let _: score::EventKind = score::EventKind::Fragmented;
        let _: score::EventKind = score::EventKind::FragmentedMerged;
        let _: score::EventKind = score::EventKind::Merged;
        let _: score::EventKind = score::EventKind::Merging;
        let _: score::EventKind = score::EventKind::FragmentingMerging;
        let _: score::EventKind = score::EventKind::Fragmenting;
        let _: score::EventKind = score::EventKind::Inserted;
        let _: fn(score::EventKind) -> &'static str = score::EventKind::name;
        let _: fn(score::EventKind, &score::EventCounts) -> u64 = score::EventKind::of;
        implements! {
            score::EventKind:
                Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Serialize + Plain
        }
        const _: &[score::EventKind] = score::EventKind::ALL;
    }

    fn segment_kind() {
        let _: score::SegmentKind = score::SegmentKind::Tp;
        let _: score::SegmentKind = score::SegmentKind::Tn;
        let _: score::SegmentKind = score::SegmentKind::Deletion;
        let _: score::SegmentKind = score::SegmentKind::Fragmenting;
        let _: score::SegmentKind = score::SegmentKind::UnderfillStart;
        let _: score::SegmentKind = score::SegmentKind::UnderfillEnd;
        let _: score::SegmentKind = score::SegmentKind::Insertion;
        let _: score::SegmentKind = score::SegmentKind::Merge;
        let _: score::SegmentKind = score::SegmentKind::OverfillStart;
        let _: score::SegmentKind = score::SegmentKind::OverfillEnd;
        let _: fn(score::SegmentKind) -> &'static str = score::SegmentKind::name;
        let _: fn(score::SegmentKind, &score::TimeCounts) -> Time = score::SegmentKind::of;
        implements! {
            score::SegmentKind:
                Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Serialize + Plain
        }
        const _: &[score::SegmentKind] = score::SegmentKind::ALL;
    }

    fn class_timeline(it: &mut score::ClassTimeline) {
        let _: *mut Vec<score::Scored<score::SegmentKind>> = &raw mut it.segments;
        let _: *mut Vec<score::Scored<score::EventKind>> = &raw mut it.truth;
        let _: *mut Vec<score::Scored<score::EventKind>> = &raw mut it.prediction;
        implements! {
            score::ClassTimeline:
                Clone + Debug + Default + PartialEq + Eq + Serialize + Plain
        }
    }

    fn scored<T>(it: &mut score::Scored<T>) {
        let _: *mut Interval = &raw mut it.interval;
        let _: *mut T = &raw mut it.kind;
        implements! {
            score::Scored<score::EventKind>:
                Clone + Copy + Debug + PartialEq + Eq + Serialize + Plain
        }
        implements! {
            score::Scored<score::SegmentKind>:
                Clone + Copy + Debug + PartialEq + Eq + Serialize + Plain
        }
    }

    fn timeline(it: &mut score::Timeline) {
        let _: *mut Vec<Interval> = &raw mut it.scored;
        let _: *mut BTreeMap<String, score::ClassTimeline> = &raw mut it.classes;
        implements!(score::Timeline: Clone + Debug + PartialEq + Eq + Serialize + Plain);
    }

    fn costs(it: &mut score::Costs) {
        let _: *mut f64 = &raw mut it.overfill;
        let _: *mut f64 = &raw mut it.underfill;
        let _: *mut f64 = &raw mut it.insertion;
        let _: *mut f64 = &raw mut it.merge;
        let _: *mut f64 = &raw mut it.fragmentation;
        let _: *mut f64 = &raw mut it.deletion;
        let _: *mut f64 = &raw mut it.substitution;
        let _: *mut f64 = &raw mut it.deleted_event;
        let _: *mut f64 = &raw mut it.fragmented_event;
        let _: *mut f64 = &raw mut it.merged_event;
        let _: *mut f64 = &raw mut it.inserted_event;
        let _: fn(&mut score::Costs, &str, f64) -> Result<()> = score::Costs::set;
        implements! {
            score::Costs:
                Clone + Copy + Debug + PartialEq + Serialize + DeserializeOwned + Default + Plain
        }
    }

    fn options(it: &mut score::Options) {
        let _: *mut Unlabelled = &raw mut it.unlabelled;
        let _: *mut Option<Time> = &raw mut it.start;
        let _: *mut Option<Time> = &raw mut it.end;
        let _: *mut Time = &raw mut it.collar;
        let _: *mut Time = &raw mut it.latency;
        let _: *mut Vec<String> = &raw mut it.other;
        let _: *mut score::Costs = &raw mut it.costs;
        let _: *mut bool = &raw mut it.timelines;
        let _: *mut bool = &raw mut it.curves;
        let _: *mut usize = &raw mut it.resamples;
        implements!(score::Options: Clone + Debug + DeserializeOwned + Default + Plain);
    }

    fn class_scores(it: &mut score::ClassScores) {
        let _: *mut score::TimeCounts = &raw mut it.time;
        let _: *mut score::EventCounts = &raw mut it.events;
        let _: *mut score::TimeRates = &raw mut it.time_rates;
        let _: *mut score::EventRates = &raw mut it.event_rates;
        let _: *mut Option<f64> = &raw mut it.precision;
        let _: *mut Option<f64> = &raw mut it.recall;
        let _: *mut Option<f64> = &raw mut it.false_positive_rate;
        let _: *mut Option<f64> = &raw mut it.f1;
        let _: *mut Option<f64> = &raw mut it.event_precision_strict;
        let _: *mut Option<f64> = &raw mut it.event_recall_strict;
        let _: *mut Option<f64> = &raw mut it.event_precision_found;
        let _: *mut Option<f64> = &raw mut it.event_recall_found;
        let _: *mut Option<f64> = &raw mut it.f1_iou_10;
        let _: *mut Option<f64> = &raw mut it.f1_iou_25;
        let _: *mut Option<f64> = &raw mut it.f1_iou_50;
        let _: *mut Option<f64> = &raw mut it.f1_collar;
        let _: *mut score::Timing = &raw mut it.timing;
        implements!(score::ClassScores: Clone + Copy + Debug + PartialEq + Serialize + Plain);
    }

    fn event_rates(it: &mut score::EventRates) {
        let _: *mut Option<f64> = &raw mut it.deleted;
        let _: *mut Option<f64> = &raw mut it.fragmented;
        let _: *mut Option<f64> = &raw mut it.fragmented_merged;
        let _: *mut Option<f64> = &raw mut it.merged;
        let _: *mut Option<f64> = &raw mut it.merging;
        let _: *mut Option<f64> = &raw mut it.fragmenting_merging;
        let _: *mut Option<f64> = &raw mut it.fragmenting;
        let _: *mut Option<f64> = &raw mut it.inserted;
        implements!(score::EventRates: Clone + Copy + Debug + PartialEq + Serialize + Plain);
    }

    fn scores(it: &mut score::Scores) {
        let _: *mut score::Summary = &raw mut it.summary;
        let _: *mut BTreeMap<String, score::ClassScores> = &raw mut it.classes;
        let _: *mut score::Timing = &raw mut it.timing;
        let _: *mut Option<score::Misalignment> = &raw mut it.misalignment;
        let _: *mut Option<String> = &raw mut it.misalignment_absent;
        let _: *mut Option<score::ClassTable<Time>> = &raw mut it.confusion;
        let _: *mut Option<score::ClassTable<score::SegmentErrors>> = &raw mut it.segment_errors;
        let _: *mut BTreeMap<String, score::SubjectScores> = &raw mut it.subjects;
        let _: *mut Option<score::Bootstrap> = &raw mut it.bootstrap;
        let _: *mut Option<score::Curves> = &raw mut it.curves;
        let _: *mut Time = &raw mut it.scored_time;
        let _: *mut Time = &raw mut it.ignored_time;
        let _: *mut Unlabelled = &raw mut it.unlabelled;
        let _: *mut Time = &raw mut it.collar;
        let _: *mut Time = &raw mut it.latency;
        let _: *mut Vec<String> = &raw mut it.other;
        let _: *mut score::Costs = &raw mut it.costs;
        let _: *mut bool = &raw mut it.edit_score_exact;
        let _: *mut score::PointEvents = &raw mut it.point_events;
        let _: *mut Vec<score::ScoredRecording> = &raw mut it.recordings;
        let _: fn(&score::Scores) -> String = score::Scores::to_json;
        implements!(score::Scores: Clone + Debug + PartialEq + Serialize + Plain);
    }

    fn time_rates(it: &mut score::TimeRates) {
        let _: *mut Option<f64> = &raw mut it.deletion;
        let _: *mut Option<f64> = &raw mut it.fragmenting;
        let _: *mut Option<f64> = &raw mut it.underfill_start;
        let _: *mut Option<f64> = &raw mut it.underfill_end;
        let _: *mut Option<f64> = &raw mut it.insertion;
        let _: *mut Option<f64> = &raw mut it.merge;
        let _: *mut Option<f64> = &raw mut it.overfill_start;
        let _: *mut Option<f64> = &raw mut it.overfill_end;
        implements!(score::TimeRates: Clone + Copy + Debug + PartialEq + Serialize + Plain);
    }

    fn bootstrap(it: &mut score::Bootstrap) {
        let _: *mut f64 = &raw mut it.confidence;
        let _: *mut usize = &raw mut it.resamples;
        let _: *mut score::Summary<Option<score::Bounds>> = &raw mut it.summary;
        let _: *mut BTreeMap<String, score::Bounds> = &raw mut it.class_f1;
        implements!(score::Bootstrap: Clone + Debug + PartialEq + Serialize + Plain);
    }

    fn bounds(it: &mut score::Bounds) {
        let _: *mut f64 = &raw mut it.low;
        let _: *mut f64 = &raw mut it.high;
        let score::Bounds { low, high } = *it;
        *it = score::Bounds { low, high };
        implements!(score::Bounds: Clone + Copy + Debug + PartialEq + Serialize + Plain);
    }

    fn subject_scores(it: &mut score::SubjectScores) {
        let _: *mut Time = &raw mut it.scored_time;
        let _: *mut score::Summary = &raw mut it.summary;
        let _: *mut Option<score::Misalignment> = &raw mut it.misalignment;
        let _: *mut BTreeMap<String, f64> = &raw mut it.class_f1;
        implements!(score::SubjectScores: Clone + Debug + PartialEq + Serialize + Plain);
    }

    fn summary<T>(it: &mut score::Summary<T>) {
        let _: *mut T = &raw mut it.accuracy;
        let _: *mut T = &raw mut it.macro_f1;
        let _: *mut T = &raw mut it.weighted_f1;
        let _: *mut T = &raw mut it.weighted_f1_without_null;
        let _: *mut T = &raw mut it.adjusted_precision;
        let _: *mut T = &raw mut it.adjusted_recall;
        let _: *mut T = &raw mut it.adjusted_f1;
        let _: *mut T = &raw mut it.adjusted_accuracy;
        let _: *mut T = &raw mut it.edit_score;
        let _: *mut T = &raw mut it.f1_iou_10;
        let _: *mut T = &raw mut it.f1_iou_25;
        let _: *mut T = &raw mut it.f1_iou_50;
        let _: *mut T = &raw mut it.f1_collar;
        let _: *mut T = &raw mut it.cost;
        let _: for<'s> fn(&'s score::Summary<T>, &str) -> Option<&'s T> = score::Summary::get;
        implements!(score::Summary: Clone + Copy + Debug + PartialEq + Serialize + Plain);
        implements! {
            score::Summary<Option<score::Bounds>>:
                Clone + Copy + Debug + PartialEq + Serialize + Plain
        }
        fn iter<T>(it: &score::Summary<T>) -> impl Iterator<Item = (&'static str, &T)> {
            score::Summary::iter(it)
        }
    }

    fn distribution(it: &mut score::Distribution) {
        let _: *mut u64 = &raw mut it.count;
        let _: *mut f64 = &raw mut it.mean;
        let _: *mut f64 = &raw mut it.mean_absolute;
        let _: *mut f64 = &raw mut it.min;
        let _: *mut f64 = &raw mut it.p5;
        let _: *mut f64 = &raw mut it.p25;
        let _: *mut f64 = &raw mut it.median;
        let _: *mut f64 = &raw mut it.p75;
        let _: *mut f64 = &raw mut it.p95;
        let _: *mut f64 = &raw mut it.max;
        implements!(score::Distribution: Clone + Copy + Debug + PartialEq + Serialize + Plain);
    }

    fn timing(it: &mut score::Timing) {
        let _: *mut Option<score::Distribution> = &raw mut it.onset;
        let _: *mut Option<score::Distribution> = &raw mut it.offset;
        let _: *mut Option<score::Distribution> = &raw mut it.delay;
        implements!(score::Timing: Clone + Copy + Debug + PartialEq + Serialize + Plain);
    }

    fn free_items() {
        let _: fn(
            &[score::Case<'_>],
            &[&Events],
            &score::Options,
            &mut Job<'_>,
        ) -> Result<score::Comparison> = score::compare;
        let _: fn(&[score::Case<'_>], &score::Options, &mut Job<'_>) -> Result<score::Scores> =
            score::score;
    }
}

mod in_spot {
    use super::*;

    fn adaptation(it: &spot::Adaptation) {
        let _: spot::Adaptation = spot::Adaptation::None;
        let _: fn(Vec<spot::ExpectedRate>) -> spot::Adaptation = spot::Adaptation::Offline;
        let _: fn(Vec<spot::ExpectedRate>) -> spot::Adaptation = spot::Adaptation::Online;
        let _ = matches!(
            it,
            spot::Adaptation::None | spot::Adaptation::Offline(_) | spot::Adaptation::Online(_)
        );
        implements!(spot::Adaptation: Clone + Debug + Default + PartialEq + Plain);
    }

    fn expected_rate() {
        implements!(spot::ExpectedRate: Clone + Debug + PartialEq + FromStr<Err = Error> + Plain);
    }

    fn config() {
        let _: fn() -> Vec<&'static str> = spot::Config::presets;
        let _: fn(&str) -> Result<spot::Config> = spot::Config::parse;
        let _: fn(&mut spot::Config, Unlabelled) = spot::Config::set_unlabelled;
        let _: fn(&spot::Config, &Registry) -> Result<String> = spot::Config::to_toml;
        implements!(spot::Config: Clone + Debug + Plain);
        fn resolve(preset_or_path: impl AsRef<Path>) -> Result<spot::Config> {
            spot::Config::resolve(preset_or_path)
        }
    }

    fn generalization(it: &mut spot::Generalization) {
        let _: *mut f64 = &raw mut it.fraction;
        let _: *mut Option<f64> = &raw mut it.event_rate_hz;
        let _: *mut Vec<Option<f64>> = &raw mut it.precision;
        implements!(spot::Generalization: Clone + Debug + PartialEq + Serialize + Plain);
    }

    fn operating_point(it: &mut spot::OperatingPoint) {
        let _: *mut usize = &raw mut it.detections;
        let _: *mut usize = &raw mut it.hits;
        let _: *mut Option<f64> = &raw mut it.retrieved_rate_hz;
        let _: *mut Option<f64> = &raw mut it.precision;
        let _: *mut Option<f64> = &raw mut it.recall;
        let _: *mut Option<f64> = &raw mut it.f1;
        implements!(spot::OperatingPoint: Clone + Copy + Debug + PartialEq + Serialize + Plain);
    }

    fn evaluation(it: &mut spot::Evaluation) {
        let _: *mut &'static str = &raw mut it.protocol;
        let _: *mut usize = &raw mut it.folds;
        let _: *mut spot::MeanF1 = &raw mut it.mean_f1;
        let _: *mut BTreeMap<String, spot::LabelResult> = &raw mut it.labels;
        let _: *mut score::Scores = &raw mut it.scores;
        let _: fn(&spot::Evaluation) -> String = spot::Evaluation::to_json;
        implements!(spot::Evaluation: Clone + Debug + Serialize + Plain);
    }

    fn label_result(it: &mut spot::LabelResult) {
        let _: *mut usize = &raw mut it.events;
        let _: *mut Option<f64> = &raw mut it.event_rate_hz;
        let _: *mut Option<f64> = &raw mut it.embedding_share;
        let _: *mut spot::OperatingPoint = &raw mut it.trained;
        let _: *mut spot::OperatingPoint = &raw mut it.adapted;
        let _: *mut spot::OperatingPoint = &raw mut it.true_rate;
        let _: *mut spot::OperatingPoint = &raw mut it.peak;
        let _: *mut Vec<spot::OperatingPoint> = &raw mut it.curve;
        let _: *mut Vec<spot::Generalization> = &raw mut it.generalization;
        implements!(spot::LabelResult: Clone + Debug + Serialize + Plain);
    }

    fn mean_f1(it: &mut spot::MeanF1) {
        let _: *mut Option<f64> = &raw mut it.trained;
        let _: *mut Option<f64> = &raw mut it.adapted;
        let _: *mut Option<f64> = &raw mut it.true_rate;
        let _: *mut Option<f64> = &raw mut it.peak;
        implements!(spot::MeanF1: Clone + Copy + Debug + Serialize + Plain);
    }

    fn spotter() {
        let _: fn(&[u8], &Registry) -> Result<spot::Spotter> = spot::Spotter::from_bytes;
        let _: fn(&spot::Spotter) -> Result<Vec<u8>> = spot::Spotter::to_bytes;
        let _: fn(&spot::Spotter) -> &[String] = spot::Spotter::labels;
        let _: fn(&spot::Spotter) -> &[spot::Limits] = spot::Spotter::limits;
        let _: fn(&spot::Spotter) -> &[Channel] = spot::Spotter::channels;
        let _: fn(&spot::Spotter) -> f64 = spot::Spotter::rate;
        let _: fn(&spot::Spotter) -> Time = spot::Spotter::latency;
        let _: fn(&spot::Spotter, &[Recording], &mut Job<'_>) -> Result<Recording> =
            spot::Spotter::join;
        let _: fn(&spot::Spotter, &[Channel], &spot::Adaptation) -> Result<spot::SpotStream> =
            spot::Spotter::stream;
        let _: fn(&spot::Spotter, &Recording, &spot::Adaptation, &mut Job<'_>) -> Result<Events> =
            spot::Spotter::spot;
        let _: fn(
            &Dataset,
            &[String],
            &spot::Config,
            &Registry,
            &mut Job<'_>,
        ) -> Result<spot::Spotter> = spot::Spotter::train;
        implements!(spot::Spotter: Clone + Send + Sync + Unpin);
        fn load(path: impl AsRef<Path>, registry: &Registry) -> Result<spot::Spotter> {
            spot::Spotter::load(path, registry)
        }
        fn save(it: &spot::Spotter, path: impl AsRef<Path>) -> Result<()> {
            spot::Spotter::save(it, path)
        }
    }

    fn detection(it: &mut spot::Detection) {
        let _: *mut Interval = &raw mut it.interval;
        let _: *mut u32 = &raw mut it.label;
        let _: *mut f64 = &raw mut it.distance;
        implements!(spot::Detection: Clone + Copy + Debug + PartialEq + Plain);
    }

    fn spot_stream() {
        let _: fn(&mut spot::SpotStream, &[Time], &[f64]) -> Result<()> = spot::SpotStream::push;
        let _: fn(&mut spot::SpotStream) -> Result<()> = spot::SpotStream::finish;
        let _: fn(&spot::SpotStream) -> &[spot::Detection] = spot::SpotStream::detections;
        let _: fn(&mut spot::SpotStream) -> Vec<String> = spot::SpotStream::take_warnings;
        let _: fn(&spot::SpotStream) -> Vec<f64> = spot::SpotStream::thresholds;
        let _: fn(&spot::SpotStream) -> Result<String> = spot::SpotStream::state;
        let _: fn(&mut spot::SpotStream, &str) -> Result<()> = spot::SpotStream::restore;
        let _: fn(&mut spot::SpotStream, &Recording, &mut Job<'_>) -> Result<Events> =
            spot::SpotStream::spot;
        implements!(spot::SpotStream: Send + Unpin);
        fn faults(it: &spot::SpotStream) -> impl Iterator<Item = Fault> {
            spot::SpotStream::faults(it)
        }
        fn spot_to_csv(
            it: &mut spot::SpotStream,
            reader: &mut io::RecordingReader,
            out: impl Write,
            job: &mut Job<'_>,
        ) -> IoResult<()> {
            spot::SpotStream::spot_to_csv(it, reader, out, job)
        }
    }

    fn limits(it: &mut spot::Limits) {
        let _: *mut f64 = &raw mut it.threshold;
        let _: *mut f64 = &raw mut it.lowest;
        let _: *mut f64 = &raw mut it.highest;
        let _: *mut f64 = &raw mut it.event_rate_hz;
        let _: *mut f64 = &raw mut it.false_rate_hz;
        implements! {
            spot::Limits:
                Clone + Copy + Debug + PartialEq + Serialize + DeserializeOwned + Plain
        }
    }

    fn free_items() {
        let _: fn(
            &Dataset,
            Option<&Dataset>,
            &[String],
            (&spot::Config, &score::Options),
            &Registry,
            &mut Job<'_>,
        ) -> Result<spot::Evaluation> = spot::evaluate;
    }
}
