//! `file:` URIs to paths, and back. The `url` crate does this only where there is an operating system.

use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::Url;

pub(crate) fn path_of(uri: &Url) -> Option<PathBuf> {
    if uri.scheme() != "file" {
        return None;
    }
    #[cfg(not(target_family = "wasm"))]
    return uri.to_file_path().ok();
    #[cfg(target_family = "wasm")]
    return Some(PathBuf::from(&*percent_encoding::percent_decode_str(uri.path()).decode_utf8().ok()?));
}

pub(crate) fn uri_of(path: &Path) -> Option<Url> {
    #[cfg(not(target_family = "wasm"))]
    return Url::from_file_path(path).ok();
    #[cfg(target_family = "wasm")]
    {
        let mut uri = Url::parse("file:///").ok()?;
        uri.path_segments_mut().ok()?.clear().extend(path.to_str()?.strip_prefix('/')?.split('/'));
        Some(uri)
    }
}
