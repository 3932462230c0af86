//! The client's URIs to the checker's keys, and back.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tower_lsp::lsp_types::Url;

use crate::files::{self, cache};

/// The path of a `file:` URI, as the client reaches it.
pub(super) fn path_of(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}

/// A canonical path, a library module's name, or for a buffer without a file its URI.
pub(super) fn key_of(uri: &Url) -> Arc<str> {
    match path_of(uri) {
        Some(path) => cache::library_key(&path).unwrap_or_else(|| files::key_of(&path)),
        None => uri.as_str().into(),
    }
}

/// A folder, by its real path and by the client's name for it, which may go through links.
pub(super) struct Folder {
    pub(super) uri: Url,
    pub(super) path: PathBuf,
}

impl Folder {
    pub(super) fn new(uri: Url) -> Option<Folder> {
        Some(Folder { path: files::canonical(&path_of(&uri)?), uri })
    }

    pub(super) fn around(file: &Url) -> Option<Folder> {
        Folder::new(file.join(".").ok()?)
    }

    /// The URI by which the client would open this file, if it is in the folder.
    pub(super) fn uri_of(&self, file: &Path) -> Option<Url> {
        let names = file.strip_prefix(&self.path).ok()?.iter().map(|name| name.to_string_lossy());
        let mut uri = self.uri.clone();
        uri.path_segments_mut().ok()?.pop_if_empty().extend(names);
        Some(uri)
    }
}
