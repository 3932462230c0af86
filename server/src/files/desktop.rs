//! The desktop's files as plain functions, for callers that have no [`World`](super::World).

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lh_syntax::{Loader, Source};

use super::Decoded;
use crate::desktop::{self, world};
pub(crate) use crate::desktop::{replace, too_large};

pub(crate) struct Disk;

impl Loader for Disk {
    fn load(&mut self, importer: &str, path: &str) -> Result<Source, String> {
        world().load(importer, path)
    }
}

pub(crate) fn resolve(importer: &str, path: &str) -> PathBuf {
    world().resolve(importer, path)
}

pub(crate) fn canonical(path: &Path) -> PathBuf {
    world().host.real_path(path)
}

pub(crate) fn key_of(path: &Path) -> Arc<str> {
    canonical(path).to_string_lossy().into()
}

pub(crate) fn read(path: &Path) -> Result<Decoded, String> {
    Decoded::new(&desktop::read(path)?)
}

pub(crate) fn read_ordinary(path: &Path) -> Result<Decoded, String> {
    Decoded::new(&world().host.read(path)?)
}

pub(crate) fn read_stream(stream: impl std::io::Read) -> Result<Decoded, String> {
    Decoded::new(&desktop::read_stream(stream)?)
}

pub(crate) mod cache {
    use super::{PathBuf, world};
    pub(crate) use crate::files::library_key;

    pub(crate) fn library_file(key: &str) -> Option<PathBuf> {
        crate::files::library_file(&*world().host, key)?.ok()
    }

    pub(crate) fn store(folder: &str, name: &str, text: &str) -> Option<PathBuf> {
        world().host.store(folder, name, text).ok()
    }
}
