//! Loads imports from the open buffers first and the disk second, and remembers what it looked at.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use lh_syntax::{Loader, Source};

use super::document::Documents;
use crate::files::{self, Disk};

/// An import that a check followed, whether or not it found a file.
pub(super) struct Input {
    pub(super) key: Arc<str>,
    importer: String,
    path: String,
    stamp: Option<Stamp>,
}

type Stamp = (Option<SystemTime>, u64, fs::Permissions);

impl Input {
    fn new(importer: &str, path: &str) -> Input {
        let target = files::resolve(importer, path);
        let stamp =
            fs::metadata(&target).ok().map(|file| (file.modified().ok(), file.len(), file.permissions()));
        Input { key: target.to_string_lossy().into(), importer: importer.into(), path: path.into(), stamp }
    }

    pub(super) fn has_changed_on_disk(&self) -> bool {
        let now = Input::new(&self.importer, &self.path);
        now.key != self.key || now.stamp != self.stamp
    }
}

pub(super) struct Imports<'a> {
    pub(super) documents: &'a Documents,
    pub(super) home: Option<&'a Path>,
    pub(super) inputs: Vec<Input>,
}

impl Loader for Imports<'_> {
    fn load(&mut self, importer: &str, path: &str) -> Result<Source, String> {
        let importer = start_of_imports(importer, self.home)
            .ok_or_else(|| format!("cannot import `{path}`: this buffer is in no folder\nSave it first."))?;
        let input = Input::new(&importer, path);
        let buffer = self.documents.with_key(&input.key).map(|(_, document)| document.source());
        self.inputs.push(input);
        buffer.map_or_else(|| Disk.load(&importer, path), Ok)
    }
}

/// The path that a file's imports are relative to. A buffer without a file counts as being in `home`.
pub(super) fn start_of_imports(key: &str, home: Option<&Path>) -> Option<String> {
    match Path::new(key).is_absolute() {
        true => Some(key.into()),
        false => Some(home?.join("untitled").to_string_lossy().into()),
    }
}
