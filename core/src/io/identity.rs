//! Whether two paths lead to one file.

use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Component, Path, PathBuf};

use same_file::Handle;

/// An ordinary file, however it is reached: through links, `..`, or a redirected stream.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum FileIdentity {
    /// A hash of the system's numbers for the file. The handle itself would keep it open, which on
    /// Windows keeps it from being replaced.
    Existing(u64),
    /// Where a file is that cannot be opened, or will be once it is written.
    Place(PathBuf),
}

impl FileIdentity {
    /// `None` for a device, a pipe or a folder. Those are not opened, because opening a named pipe
    /// waits for its other end.
    pub(super) fn of(path: &Path) -> Option<Self> {
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return None;
        }
        let opened = File::open(path).ok().and_then(|file| Self::of_open(&file));
        Some(opened.unwrap_or_else(|| Self::Place(resolved(path))))
    }

    pub(super) fn of_open(file: &File) -> Option<Self> {
        Self::of_handle(&file.try_clone().and_then(Handle::from_file).ok()?)
    }

    pub(super) fn of_standard_input() -> Option<Self> {
        Self::of_handle(&Handle::stdin().ok()?)
    }

    pub(super) fn of_standard_output() -> Option<Self> {
        Self::of_handle(&Handle::stdout().ok()?)
    }

    fn of_handle(handle: &Handle) -> Option<Self> {
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(handle);
        handle.as_file().metadata().ok()?.is_file().then_some(Self::Existing(hash))
    }

    pub(super) fn exists(&self) -> bool {
        matches!(self, Self::Existing(_))
    }
}

/// The absolute form of `path`, without links or `..`. Its last steps need not exist yet.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let mut place = Path::new(".").canonicalize().unwrap_or_default();
    for step in path.components() {
        if step == Component::ParentDir {
            place.pop();
        } else {
            place.push(step);
            place = place.canonicalize().unwrap_or(place);
        }
    }
    place
}
