//! All that the tools need from the outside: files, time and background work.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use lh_machine::Monitor;
use serde_json::Value;

/// The system that the tools run on. An error is a cause in words, to go after the name of what failed.
pub trait Host: Send + Sync {
    /// The bytes of an ordinary file.
    fn read(&self, file: &Path) -> Result<Vec<u8>, String>;

    /// What is in a folder, in any order. A folder that cannot be read is empty.
    fn entries(&self, folder: &Path) -> Vec<FolderEntry>;

    /// A number that changes when the file does, or nothing if there is no such file or folder.
    fn stamp(&self, path: &Path) -> Option<u64>;

    /// The one spelling of a path: absolute and without links, as far as it exists.
    fn real_path(&self, path: &Path) -> PathBuf;

    /// Puts a text in a read-only file that an editor can open, in a folder of this name, and gives its path.
    fn store(&self, folder: &str, name: &str, text: &str) -> Result<PathBuf, String>;

    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    /// Starts work in the background.
    fn spawn(&self, work: Box<dyn FnOnce() + Send>) -> Result<(), String>;

    /// Calls `work` on each core, but on at least one and at most `most`, and waits for them all.
    fn on_each_core(&self, most: usize, work: &(dyn Fn() + Sync));

    /// Where runs go, if this host has no threads to [`spawn`](Host::spawn) them on.
    fn remote(&self) -> Option<&dyn Remote> {
        None
    }
}

/// Other instances of lh, which share no memory with this one.
pub trait Remote {
    /// Has one of them fill the errand's order. If the monitor is cancelled first, ends that instance.
    fn send(&self, errand: Errand);
}

/// Work as data, and what to do with the news of it.
pub struct Errand {
    pub order: Value,
    pub monitor: Monitor,
    pub on_progress: Box<dyn Fn(Value) + Send>,
    /// Takes the answer, or the reason that none will come.
    pub on_end: Box<dyn FnOnce(Result<Value, String>) + Send>,
}

/// A file or folder in a folder, or a link to one.
#[derive(Clone, Debug)]
pub struct FolderEntry {
    pub name: OsString,
    pub is_folder: bool,
}
