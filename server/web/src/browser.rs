//! The [`Host`]: files in memory, the page's clock, and other workers in place of threads.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use lh_tools::files::without_dots;
use lh_tools::host::{Errand, FolderEntry, Host, Remote};
use serde_json::Value;

use crate::files::Files;
use crate::messages::{Output, Port};

/// Where [`Host::store`] puts its files. `editors/web/messages.ts` knows it too.
const STORE: &str = "/.lh";

pub(crate) struct Browser {
    pub(crate) port: Arc<dyn Port>,
    files: Mutex<Files>,
    errands: Mutex<BTreeMap<u64, Errand>>,
    last_errand: AtomicU64,
}

impl Browser {
    pub(crate) fn new(port: Arc<dyn Port>) -> Browser {
        let (files, errands, last_errand) = Default::default();
        Browser { port, files, errands, last_errand }
    }

    pub(crate) fn files(&self) -> MutexGuard<'_, Files> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn errands(&self) -> MutexGuard<'_, BTreeMap<u64, Errand>> {
        self.errands.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn take_progress(&self, id: u64, progress: Value) {
        if let Some(errand) = self.errands().get(&id) {
            (errand.on_progress)(progress);
        }
    }

    pub(crate) fn take_answer(&self, id: u64, answer: Result<Value, String>) {
        let errand = self.errands().remove(&id);
        if let Some(errand) = errand {
            (errand.on_end)(answer);
        }
    }

    /// Ends the errands that have been cancelled, and tells whether there were any.
    pub(crate) fn end_cancelled_errands(&self) -> bool {
        let is_cancelled = |(&id, errand): (&u64, &Errand)| errand.monitor.is_cancelled().then_some(id);
        let cancelled: Vec<_> = self.errands().iter().filter_map(is_cancelled).collect();
        for &id in &cancelled {
            self.port.send(Output::Cancel { id });
            self.take_answer(id, Err("cancelled".into()));
        }
        !cancelled.is_empty()
    }
}

impl Host for Browser {
    fn read(&self, file: &Path) -> Result<Vec<u8>, String> {
        let (path, mut files) = (self.real_path(file), self.files());
        match (files.text(&path), files.stamp(&path)) {
            (Some(text), _) => Ok(text.into()),
            (None, Some(_)) => Err("it is a folder".into()),
            (None, None) => {
                if files.is_newly_wanted(&path) {
                    self.port.send(Output::Wanted { path });
                }
                Err("there is no such file".into())
            }
        }
    }

    fn entries(&self, folder: &Path) -> Vec<FolderEntry> {
        self.files().entries(&self.real_path(folder))
    }

    fn stamp(&self, path: &Path) -> Option<u64> {
        self.files().stamp(&self.real_path(path))
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        without_dots(&Path::new("/").join(path))
    }

    fn store(&self, folder: &str, name: &str, text: &str) -> Result<PathBuf, String> {
        let (path, mut files) = (Path::new(STORE).join(folder).join(name), self.files());
        if files.text(&path) != Some(text) {
            files.write(path.clone(), text.into());
            self.port.send(Output::Stored { path: path.clone(), text: text.into() });
        }
        Ok(path)
    }

    fn now(&self) -> Duration {
        self.port.now()
    }

    fn spawn(&self, _: Box<dyn FnOnce() + Send>) -> Result<(), String> {
        Err("a browser has no threads".into())
    }

    fn on_each_core(&self, _: usize, work: &(dyn Fn() + Sync)) {
        work();
    }

    fn remote(&self) -> Option<&dyn Remote> {
        Some(self)
    }
}

impl Remote for Browser {
    fn send(&self, mut errand: Errand) {
        let id = self.last_errand.fetch_add(1, Relaxed) + 1;
        self.port.send(Output::Order { id, order: errand.order.take() });
        self.errands().insert(id, errand);
    }
}
