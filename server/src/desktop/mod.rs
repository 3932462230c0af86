//! The host of terminals and desktop editors: the disk, the system's clock and threads.

mod cache;
mod disk;

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use lh_tools::files::World;
use lh_tools::host::{FolderEntry, Host};

pub(crate) use disk::{read, read_stream, replace, too_large, write};

/// The world as this computer has it.
pub(crate) fn world() -> World {
    World::new(Arc::new(Desktop { start: Instant::now() }))
}

/// A thread with the stack of a main thread, so that what works on the command line works in an editor.
pub(crate) fn thread(name: &str) -> thread::Builder {
    thread::Builder::new().name(name.into()).stack_size(8 << 20)
}

struct Desktop {
    start: Instant,
}

impl Host for Desktop {
    fn read(&self, file: &Path) -> Result<Vec<u8>, String> {
        disk::read_ordinary(file)
    }

    fn entries(&self, folder: &Path) -> Vec<FolderEntry> {
        disk::entries(folder)
    }

    fn stamp(&self, path: &Path) -> Option<u64> {
        disk::stamp(path)
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        disk::real_path(path)
    }

    fn store(&self, folder: &str, name: &str, text: &str) -> Result<PathBuf, String> {
        cache::store(folder, name, text)
    }

    fn now(&self) -> Duration {
        self.start.elapsed()
    }

    fn spawn(&self, work: Box<dyn FnOnce() + Send>) -> Result<(), String> {
        thread("run").spawn(work).map(drop).map_err(disk::cause)
    }

    fn on_each_core(&self, most: usize, work: &(dyn Fn() + Sync)) {
        thread::scope(|scope| {
            for _ in 1..thread::available_parallelism().map_or(1, NonZero::get).min(most) {
                // If the system has no more threads, the others take this one's share.
                _ = thread("core").spawn_scoped(scope, work);
            }
            work();
        });
    }
}
