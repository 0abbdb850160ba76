//! The items of `actrec_plugin_sdk`.
//!
//! The structs of `abi` start with their size and may gain fields, so none is written as a literal.

use std::ffi::{CStr, c_char, c_void};
use std::panic::{RefUnwindSafe, UnwindSafe};

use actrec_plugin_sdk::{
    Classifier, Examples, Extractor, Info, Parameter, Problem, Result, Signal, State, abi, export,
};

use super::Plain;

const INFO: Info = Info {
    id: c"stored",
    version: c"1.0.0",
    description: c"Does nothing",
    parameters: &[
        Parameter::real(c"real", 0.5, [0.0, 1.0], c"A number"),
        Parameter::integer(c"integer", 1, [0, 2], c"A whole number"),
        Parameter::boolean(c"boolean", true, c"A switch"),
        Parameter::choice(c"choice", c"one,other", c"A choice"),
    ],
};

/// Has only what the traits require.
struct Least;

impl Extractor for Least {
    const INFO: Info = INFO;

    fn new(_: &Signal<'_>) -> Result<(Self, Vec<String>)> {
        Err("the reason".into())
    }

    fn extract<'a>(
        &self,
        _: impl ExactSizeIterator<Item = &'a [f64]> + Clone,
        _: &mut [f64],
    ) -> Result<()> {
        Ok(())
    }
}

impl Classifier for Least {
    const INFO: Info = INFO;

    fn fit(_: &Problem<'_>, _: &Examples<'_>) -> Result<Self> {
        Ok(Self)
    }

    fn score(&self, _: &[f64], _: &mut [f64]) -> Result<()> {
        Ok(())
    }

    fn save(&self, _: &mut State<'_>) -> Result<()> {
        Ok(())
    }

    fn load(_: &Problem<'_>, _: &mut State<'_>) -> Result<Self> {
        Ok(Self)
    }
}

/// Also has what the trait provides.
struct Most;

impl Classifier for Most {
    const INFO: Info = INFO;
    const LOG_LIKELIHOODS: bool = true;

    fn history(_: &[f64]) -> usize {
        2
    }

    fn fit(_: &Problem<'_>, _: &Examples<'_>) -> Result<Self> {
        Ok(Self)
    }

    fn score(&self, _: &[f64], _: &mut [f64]) -> Result<()> {
        Ok(())
    }

    fn save(&self, _: &mut State<'_>) -> Result<()> {
        Ok(())
    }

    fn load(_: &Problem<'_>, _: &mut State<'_>) -> Result<Self> {
        Ok(Self)
    }
}

export!(extractor Least, classifier Least, classifier Most,);

const _: extern "C" fn(u32) -> *const abi::Library = actrec_plugin_entry;
const _: () = assert!(!<Least as Classifier>::LOG_LIKELIHOODS);

fn any_extractor<T: Extractor>(it: &T, windows: &[&[f64]]) -> Result<()> {
    let _: Info = T::INFO;
    let _: fn(&Signal<'_>) -> Result<(T, Vec<String>)> = T::new;
    implements!(T: Send + Sync);
    it.extract(windows.iter().copied(), &mut [])
}

fn any_classifier<T: Classifier>() {
    let _: (Info, bool) = (T::INFO, T::LOG_LIKELIHOODS);
    let _: fn(&[f64]) -> usize = T::history;
    let _: fn(&Problem<'_>, &Examples<'_>) -> Result<T> = T::fit;
    let _: fn(&T, &[f64], &mut [f64]) -> Result<()> = T::score;
    let _: fn(&T, &mut State<'_>) -> Result<()> = T::save;
    let _: fn(&Problem<'_>, &mut State<'_>) -> Result<T> = T::load;
    implements!(T: Send + Sync);
}

fn alias<T>(it: Result<T>) -> std::result::Result<T, Box<dyn std::error::Error>> {
    it
}

mod in_root {
    use super::*;

    fn parameter(it: abi::Parameter) -> Parameter {
        it
    }

    fn examples<'a>(it: &mut Examples<'a>) {
        let _: *mut &'a [f64] = &raw mut it.rows;
        let _: *mut &'a [u32] = &raw mut it.labels;
        let _: *mut &'a [f64] = &raw mut it.weights;
        let _: *mut u64 = &raw mut it.seed;
        let _: fn(&Examples<'a>, f64) -> Result<()> = Examples::progress;
        implements!(Examples<'static>: Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn problem<'a>(it: &mut Problem<'a>) {
        let _: *mut &'a [f64] = &raw mut it.parameters;
        let _: *mut usize = &raw mut it.features;
        let _: *mut usize = &raw mut it.classes;
        let _: *mut usize = &raw mut it.history;
        implements!(Problem<'static>: Plain);
    }

    fn state<'a>() {
        let _: fn(&mut State<'a>, &[u8]) -> Result<()> = State::write;
        let _: fn(&mut State<'a>, &mut [u8]) -> Result<()> = State::read;
        let _: fn(&mut State<'a>, &[f64]) -> Result<()> = State::write_numbers;
        let _: fn(&mut State<'a>, usize) -> Result<Vec<f64>> = State::read_numbers;
        implements!(State<'static>: Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn info(it: &mut Info) {
        let _: *mut &'static CStr = &raw mut it.id;
        let _: *mut &'static CStr = &raw mut it.version;
        let _: *mut &'static CStr = &raw mut it.description;
        let _: *mut &'static [abi::Parameter] = &raw mut it.parameters;
        let Info { id, version, description, parameters } = *it;
        *it = Info { id, version, description, parameters };
        implements!(Info: Clone + Copy + Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn signal<'a>(it: &mut Signal<'a>) {
        let _: *mut &'a [f64] = &raw mut it.parameters;
        let _: *mut Vec<&'a str> = &raw mut it.channels;
        let _: *mut Vec<&'a str> = &raw mut it.units;
        let _: *mut f64 = &raw mut it.rate;
        let _: *mut usize = &raw mut it.length;
        implements!(Signal<'static>: Plain);
    }
}

mod in_abi {
    use super::*;

    fn host(it: &mut abi::Host) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut *mut c_void = &raw mut it.context;
        let _: *mut unsafe extern "C" fn(*mut c_void, *const c_char) -> i32 = &raw mut it.fail;
        let _: *mut unsafe extern "C" fn(*mut c_void, *const c_char) = &raw mut it.add_output;
        let _: *mut unsafe extern "C" fn(*mut c_void, f64) -> i32 = &raw mut it.progress;
        let _: *mut unsafe extern "C" fn(*mut c_void, *const c_void, usize) -> i32 =
            &raw mut it.write;
        let _: *mut unsafe extern "C" fn(*mut c_void, *mut c_void, usize) -> i32 = &raw mut it.read;
        implements!(abi::Host: Clone + Copy + Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn parameter(it: &mut abi::Parameter) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut *const c_char = &raw mut it.name;
        let _: *mut *const c_char = &raw mut it.meaning;
        let _: *mut u32 = &raw mut it.kind;
        let _: *mut f64 = &raw mut it.default_value;
        let _: *mut f64 = &raw mut it.minimum;
        let _: *mut f64 = &raw mut it.maximum;
        let _: *mut *const c_char = &raw mut it.choices;
        implements!(abi::Parameter: Clone + Copy + Unpin + UnwindSafe + RefUnwindSafe);
        const fn real(
            name: &'static CStr,
            default: f64,
            range: [f64; 2],
            meaning: &'static CStr,
        ) -> abi::Parameter {
            abi::Parameter::real(name, default, range, meaning)
        }
        const fn integer(
            name: &'static CStr,
            default: i32,
            range: [i32; 2],
            meaning: &'static CStr,
        ) -> abi::Parameter {
            abi::Parameter::integer(name, default, range, meaning)
        }
        const fn boolean(
            name: &'static CStr,
            default: bool,
            meaning: &'static CStr,
        ) -> abi::Parameter {
            abi::Parameter::boolean(name, default, meaning)
        }
        const fn choice(
            name: &'static CStr,
            choices: &'static CStr,
            meaning: &'static CStr,
        ) -> abi::Parameter {
            abi::Parameter::choice(name, choices, meaning)
        }
    }

    fn signal(it: &mut abi::Signal) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut *const f64 = &raw mut it.parameters;
        let _: *mut usize = &raw mut it.channel_count;
        let _: *mut *const *const c_char = &raw mut it.channel_names;
        let _: *mut *const *const c_char = &raw mut it.channel_units;
        let _: *mut f64 = &raw mut it.rate;
        let _: *mut usize = &raw mut it.length;
        implements!(abi::Signal: Clone + Copy + Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn windows(it: &mut abi::Windows) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut usize = &raw mut it.count;
        let _: *mut usize = &raw mut it.length;
        let _: *mut usize = &raw mut it.hop;
        let _: *mut usize = &raw mut it.channel_count;
        let _: *mut *const *const f64 = &raw mut it.channels;
        let _: *mut usize = &raw mut it.output_count;
        implements!(abi::Windows: Clone + Copy + Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn extractor(it: &mut abi::Extractor) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut Option<
            unsafe extern "C" fn(*const abi::Host, *const abi::Signal, *mut *mut c_void) -> i32,
        > = &raw mut it.create;
        let _: *mut Option<
            unsafe extern "C" fn(
                *const abi::Host,
                *mut c_void,
                *const abi::Windows,
                *mut f64,
            ) -> i32,
        > = &raw mut it.extract;
        let _: *mut Option<unsafe extern "C" fn(*mut c_void)> = &raw mut it.destroy;
        implements!(abi::Extractor: Clone + Copy + Plain);
    }

    fn problem(it: &mut abi::Problem) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut *const f64 = &raw mut it.parameters;
        let _: *mut usize = &raw mut it.feature_count;
        let _: *mut usize = &raw mut it.class_count;
        let _: *mut usize = &raw mut it.history;
        implements!(abi::Problem: Clone + Copy + Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn examples(it: &mut abi::Examples) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut usize = &raw mut it.count;
        let _: *mut *const f64 = &raw mut it.rows;
        let _: *mut *const u32 = &raw mut it.labels;
        let _: *mut *const f64 = &raw mut it.weights;
        let _: *mut u64 = &raw mut it.seed;
        implements!(abi::Examples: Clone + Copy + Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn batch(it: &mut abi::Batch) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut usize = &raw mut it.count;
        let _: *mut *const f64 = &raw mut it.rows;
        let _: *mut usize = &raw mut it.feature_count;
        let _: *mut usize = &raw mut it.class_count;
        implements!(abi::Batch: Clone + Copy + Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn classifier(it: &mut abi::Classifier) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut Option<
            unsafe extern "C" fn(
                *const abi::Host,
                *const abi::Problem,
                *const abi::Examples,
                *mut *mut c_void,
            ) -> i32,
        > = &raw mut it.fit;
        let _: *mut Option<
            unsafe extern "C" fn(*const abi::Host, *mut c_void, *const abi::Batch, *mut f64) -> i32,
        > = &raw mut it.score;
        let _: *mut Option<unsafe extern "C" fn(*const abi::Host, *mut c_void) -> i32> =
            &raw mut it.save;
        let _: *mut Option<
            unsafe extern "C" fn(*const abi::Host, *const abi::Problem, *mut *mut c_void) -> i32,
        > = &raw mut it.load;
        let _: *mut Option<unsafe extern "C" fn(*mut c_void)> = &raw mut it.destroy;
        let _: *mut Option<unsafe extern "C" fn(*const f64) -> usize> = &raw mut it.history;
        implements!(abi::Classifier: Clone + Copy + Plain);
    }

    fn plugin(it: &mut abi::Plugin) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut *const c_char = &raw mut it.id;
        let _: *mut *const c_char = &raw mut it.version;
        let _: *mut *const c_char = &raw mut it.description;
        let _: *mut u32 = &raw mut it.flags;
        let _: *mut usize = &raw mut it.parameter_count;
        let _: *mut *const abi::Parameter = &raw mut it.parameters;
        let _: *mut *const abi::Extractor = &raw mut it.extractor;
        let _: *mut *const abi::Classifier = &raw mut it.classifier;
        implements!(abi::Plugin: Clone + Copy + Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn library(it: &mut abi::Library) {
        let _: *mut usize = &raw mut it.struct_size;
        let _: *mut u32 = &raw mut it.abi_version;
        let _: *mut usize = &raw mut it.plugin_count;
        let _: *mut *const abi::Plugin = &raw mut it.plugins;
        implements!(abi::Library: Clone + Copy + Unpin + UnwindSafe + RefUnwindSafe);
    }

    fn free_items() {
        const _: u32 = abi::ABI_VERSION;
        const _: u32 = abi::THREAD_SAFE;
        const _: () = assert!(abi::THREAD_SAFE == 1);
        const _: u32 = abi::LOG_LIKELIHOODS;
        const _: () = assert!(abi::LOG_LIKELIHOODS == 2);
        const _: u32 = abi::REAL;
        const _: () = assert!(abi::REAL == 0);
        const _: u32 = abi::INTEGER;
        const _: () = assert!(abi::INTEGER == 1);
        const _: u32 = abi::BOOLEAN;
        const _: () = assert!(abi::BOOLEAN == 2);
        const _: u32 = abi::CHOICE;
        const _: () = assert!(abi::CHOICE == 3);
    }
}
