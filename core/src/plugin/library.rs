//! Opens a plugin library and reads what it says about itself.

use std::collections::BTreeMap;
use std::error::Error as _;
use std::ffi::{CStr, c_char};
use std::mem::offset_of;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use actrec_plugin_sdk::abi;

use super::{ParameterInfo, PluginInfo, Role, plugin_error};
use crate::support::error::Result;
use crate::support::text::quoted;

const MOST_ITEMS: usize = 1000;
const LARGEST_STRUCT: usize = 1 << 12;

/// One lock a library, by its entry's address, because registries share a library's globals.
static LOCKS: Mutex<BTreeMap<usize, Arc<Mutex<()>>>> = Mutex::new(BTreeMap::new());

/// A plugin's functions, of which all that are required are there.
#[derive(Clone, Copy)]
pub(super) enum Functions {
    Extractor(abi::Extractor),
    Classifier(abi::Classifier),
}

pub(super) struct Plugin {
    pub(super) info: PluginInfo,
    pub(super) gives_log_likelihoods: bool,
    pub(super) functions: Functions,
    /// Held during each call, unless it is thread-safe.
    pub(super) lock: Option<Arc<Mutex<()>>>,
}

/// The plugins in the library at `path`, each usable or with the reason why not.
pub(super) fn open(path: &Path) -> Result<Vec<Result<Plugin>>> {
    // A name without a folder would be sought along the system's library path.
    let path = std::path::absolute(path).map_err(|cause| plugin_error(cause.to_string()))?;
    let explain = |error: libloading::Error| {
        let cause = error.source().map_or_else(|| error.to_string(), ToString::to_string);
        plugin_error(format!(
            "it cannot be loaded: {}",
            cause.trim_start_matches(&format!("{}: ", path.display()))
        ))
    };
    // Never unloaded: its threads and destructors may outlive any use that we know of.
    let library = std::mem::ManuallyDrop::new(load(&path).map_err(explain)?);
    // SAFETY: the ABI gives this symbol this type.
    let entry = unsafe {
        library.get::<unsafe extern "C" fn(u32) -> *const abi::Library>(
            b"actrec_plugin_entry\0".as_slice(),
        )
    };
    let entry = *entry.map_err(|_| {
        plugin_error("it is no actrec plugin: it does not export actrec_plugin_entry")
    })?;
    let mut locks = LOCKS.lock().unwrap_or_else(PoisonError::into_inner);
    let lock = Arc::clone(locks.entry(entry as usize).or_default());
    drop(locks);
    let _alone = lock.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: the library keeps to the ABI, which the user vouches for by installing it.
    unsafe {
        let contents = entry(abi::ABI_VERSION);
        if contents.is_null() {
            return Err(plugin_error(format!(
                "it refuses this host, whose plugin ABI is {}",
                abi::ABI_VERSION
            )));
        }
        let contents = sized(contents, size_of::<abi::Library>(), "its list of plugins")?;
        if !(1..=abi::ABI_VERSION).contains(&contents.abi_version) {
            return Err(plugin_error(format!(
                "it needs plugin ABI {}, and this actrec has {}; it is too new, or misbuilt",
                contents.abi_version,
                abi::ABI_VERSION
            )));
        }
        let plugins = array(contents.plugins, contents.plugin_count, "its list of plugins")?;
        Ok(plugins.iter().map(|raw| read(raw, &path, &lock)).collect())
    }
}

#[cfg(unix)]
fn load(path: &Path) -> std::result::Result<libloading::Library, libloading::Error> {
    use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
    // SAFETY: running its initialisers is what the user asks for. With lazy binding, a missing
    // symbol would end the process at the first call.
    unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map(Into::into)
}

#[cfg(not(unix))]
fn load(path: &Path) -> std::result::Result<libloading::Library, libloading::Error> {
    // SAFETY: running its initialisers is what the user asks for.
    unsafe { libloading::Library::new(path) }
}

/// # Safety
/// `raw` keeps to the ABI.
unsafe fn read(raw: &abi::Plugin, file: &Path, lock: &Arc<Mutex<()>>) -> Result<Plugin> {
    // SAFETY: the caller's promise.
    let id = unsafe { text(raw.id, "a plugin's id") }?;
    let rest = || {
        if !is_id(&id) {
            return Err(plugin_error("an id is of a-z, 0-9, _, - and ., and starts with a letter"));
        }
        // SAFETY: the caller's promise.
        let (version, description, functions, parameters) = unsafe {
            let parameters = array(raw.parameters, raw.parameter_count, "its list of parameters")?;
            let parameters = parameters
                .iter()
                .map(|raw| ParameterInfo::read(raw))
                .collect::<Result<Vec<_>>>()?;
            (
                text(raw.version, "its version")?,
                text(raw.description, "its description")?,
                functions(raw)?,
                parameters,
            )
        };
        if (1..parameters.len())
            .any(|at| parameters[..at].iter().any(|other| other.name == parameters[at].name))
        {
            return Err(plugin_error("two parameters have one name"));
        }
        let role = if matches!(functions, Functions::Extractor(_)) {
            Role::Extractor
        } else {
            Role::Classifier
        };
        let (thread_safe, file) = (raw.flags & abi::THREAD_SAFE != 0, file.display().to_string());
        Ok(Plugin {
            info: PluginInfo {
                id: id.clone(),
                version,
                role,
                description,
                thread_safe,
                parameters,
                file,
            },
            gives_log_likelihoods: raw.flags & abi::LOG_LIKELIHOODS != 0,
            functions,
            lock: (!thread_safe).then(|| Arc::clone(lock)),
        })
    };
    rest().map_err(|error| error.at(format_args!("plugin {}", quoted(&id))))
}

pub(super) fn is_id(id: &str) -> bool {
    id.starts_with(|first: char| first.is_ascii_lowercase())
        && id.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-' | b'.'))
}

/// # Safety
/// `raw` keeps to the ABI.
unsafe fn functions(raw: &abi::Plugin) -> Result<Functions> {
    const WHAT: &str = "its table of functions";
    let (functions, present) = match (raw.extractor.is_null(), raw.classifier.is_null()) {
        (false, true) => {
            // SAFETY: the caller's promise.
            let table = unsafe { sized(raw.extractor, size_of::<abi::Extractor>(), WHAT) }?;
            let present = vec![
                ("create", table.create.is_some()),
                ("extract", table.extract.is_some()),
                ("destroy", table.destroy.is_some()),
            ];
            (Functions::Extractor(table), present)
        }
        (true, false) => {
            // SAFETY: the caller's promise.
            let table =
                unsafe { sized(raw.classifier, offset_of!(abi::Classifier, history), WHAT) }?;
            let present = vec![
                ("fit", table.fit.is_some()),
                ("score", table.score.is_some()),
                ("save", table.save.is_some()),
                ("load", table.load.is_some()),
                ("destroy", table.destroy.is_some()),
            ];
            (Functions::Classifier(table), present)
        }
        _ => return Err(plugin_error("it must be either an extractor or a classifier")),
    };
    match present.iter().find(|(_, is_there)| !is_there) {
        Some((name, _)) => Err(plugin_error(format!("it lacks the function {name}"))),
        None => Ok(functions),
    }
}

/// A struct that starts with its size, of which `least` bytes are required. What an older plugin
/// lacks is zero.
///
/// # Safety
/// `item` is as large as it says, and all zero bytes are a valid `T`.
unsafe fn sized<T: Copy>(item: *const T, least: usize, what: &str) -> Result<T> {
    // SAFETY: the caller's promise.
    unsafe {
        let size = item.cast::<usize>().read_unaligned();
        if !(least..=LARGEST_STRUCT).contains(&size) {
            return Err(plugin_error(format!(
                "{what} has the struct_size {size}; set it with sizeof"
            )));
        }
        let mut copy = std::mem::MaybeUninit::<T>::zeroed();
        std::ptr::copy_nonoverlapping(
            item.cast::<u8>(),
            copy.as_mut_ptr().cast(),
            size.min(size_of::<T>()),
        );
        Ok(copy.assume_init())
    }
}

/// An array of such structs, which lie as far apart as the first is large.
///
/// # Safety
/// `first` is null or has `count` items, as for [`sized`].
unsafe fn array<T: Copy>(first: *const T, count: usize, what: &str) -> Result<Vec<T>> {
    if count > MOST_ITEMS || (count > 0 && first.is_null()) {
        return Err(plugin_error(format!("{what} is NULL, or has more than {MOST_ITEMS} items")));
    }
    // SAFETY: the caller's promise. The first item's size is checked before it is used as a step.
    let item = |at: usize| unsafe {
        sized(first.byte_add(at * first.cast::<usize>().read_unaligned()), size_of::<T>(), what)
    };
    (0..count).map(item).collect()
}

/// # Safety
/// `text` is null or ends in a zero byte.
pub(super) unsafe fn text(text: *const c_char, what: &str) -> Result<String> {
    // SAFETY: the caller's promise.
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_str().ok()).flatten();
    text.filter(|text| !text.is_empty())
        .map(Into::into)
        .ok_or_else(|| plugin_error(format!("{what} is missing, or is not UTF-8")))
}
