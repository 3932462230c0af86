//! The host's files, under the paths by which the user knows them.
//!
//! The checker knows a file by its key. That is the first absolute path by which the user reached it, links
//! and all. Any other path to the same file gives the same key, so a file is loaded once.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use lh_syntax::{Loader, Source, library, normalise_name};
use rustc_hash::FxHashMap;

use super::Decoded;
use super::library::library_key;
use crate::host::Host;

/// A host, and the keys of its files. Clones share both.
#[derive(Clone)]
pub struct World {
    pub host: Arc<dyn Host>,
    keys_by_real_path: Arc<Mutex<FxHashMap<PathBuf, Arc<str>>>>,
}

impl World {
    pub fn new(host: Arc<dyn Host>) -> World {
        World { host, keys_by_real_path: Arc::default() }
    }

    /// The key of the file at a path, which need not exist. A stored copy of a library module has the module's.
    pub fn key_of(&self, path: &Path) -> Arc<str> {
        library_key(path).unwrap_or_else(|| self.key(self.host.real_path(path), &[path]))
    }

    /// The key of the file that `import "path"` means in the file with the key `importer`.
    pub fn key_of_import(&self, importer: &str, path: &str) -> Arc<str> {
        let from_real = self.follow(&self.host.real_path(Path::new(importer)), path);
        self.key(self.host.real_path(&from_real), &[&self.follow(Path::new(importer), path), &from_real])
    }

    /// The real path of what that import means. Imports start from the folder that a file is really in.
    pub fn resolve(&self, importer: &str, path: &str) -> PathBuf {
        self.host.real_path(&self.follow(&self.host.real_path(Path::new(importer)), path))
    }

    /// What messages call the file with this key: its path, from the working folder if it lies under that.
    pub fn name_of(&self, key: &str) -> String {
        let path = Path::new(key);
        path.strip_prefix(self.absolute(Path::new("."))).unwrap_or(path).display().to_string()
    }

    /// The text of an ordinary file.
    pub fn read(&self, path: &Path) -> Result<String, String> {
        Ok(Decoded::new(&self.host.read(path)?)?.text)
    }

    /// The key that a file has, or else the first of `paths` that leads to it.
    fn key(&self, real: PathBuf, paths: &[&Path]) -> Arc<str> {
        let leads_there = |path: &Path| path == real || self.host.real_path(path) == real;
        let mut keys = self.keys_by_real_path.lock().unwrap_or_else(PoisonError::into_inner);
        // A link may have been pointed elsewhere since.
        if let Some(key) = keys.get(&real).filter(|&key| leads_there(Path::new(&**key))) {
            return key.clone();
        }
        let path = paths.iter().map(|path| self.absolute(path)).find(|path| leads_there(path));
        let key: Arc<str> = path.as_deref().unwrap_or(&real).to_string_lossy().into();
        // Each keystroke in an import names another file that is not there.
        if self.host.stamp(&real).is_some() {
            keys.insert(real, key.clone());
        }
        key
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        match path.has_root() {
            true => without_dots(path),
            false => without_dots(&self.host.real_path(Path::new(".")).join(path)),
        }
    }

    /// An import's path, taken from the importer's folder unless it starts at a root or a drive.
    fn follow(&self, importer: &Path, path: &str) -> PathBuf {
        let folder = importer.parent().unwrap_or(Path::new("")).to_owned();
        Path::new(path).components().fold(folder, |folder, component| match component {
            Component::Normal(name) => self.entry(&folder, name),
            _ => folder.join(component),
        })
    }

    /// `folder/name`, whether the disk spells its accents composed or decomposed.
    fn entry(&self, folder: &Path, name: &OsStr) -> PathBuf {
        let literal = folder.join(name);
        if name.is_ascii() || self.host.stamp(&literal).is_some() {
            return literal;
        }
        let normalised = |name: &OsStr| name.to_str().map(normalise_name);
        let entries = self.host.entries(&Path::new(".").join(folder));
        let twin = entries.iter().find(|entry| normalised(&entry.name) == normalised(name));
        twin.map_or(literal, |entry| folder.join(&entry.name))
    }
}

/// Loads imports from the host's files.
impl Loader for World {
    fn load(&mut self, importer: &str, path: &str) -> Result<Source, String> {
        match self.read(&self.resolve(importer, path)) {
            Ok(text) => Ok(Source { key: self.key_of_import(importer, path), text: text.into() }),
            Err(cause) => Err(format!("cannot import `{path}`: {cause}{}", advice(importer, path))),
        }
    }
}

/// A further line for an import that failed, or nothing.
fn advice(importer: &str, path: &str) -> String {
    let folder = Path::new(importer).parent().and_then(Path::to_str).unwrap_or_default();
    if path.contains('\\') {
        "\nWrite `/` between folders, on every system.".into()
    } else if library().any(|module| *module.key == *path) {
        format!("\nA module of the library takes no quotes: `import {path}`.")
    } else if folder.contains(char::REPLACEMENT_CHARACTER) {
        "\nThe name of a folder above this file is not valid Unicode. Rename it.".into()
    } else {
        String::new()
    }
}

/// A path without `.` and `..`, going by its text alone.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = result.pop(),
            _ => result.push(component),
        }
    }
    result
}
