//! Copies of the library's modules, for editors that can only open files.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use lh_syntax::library;
use rustc_hash::FxBuildHasher;

use crate::host::Host;

/// Named for the library's text, so that servers of different versions never share it.
static FOLDER: LazyLock<String> = LazyLock::new(|| {
    let texts: Vec<_> = library().map(|module| module.text).collect();
    format!("std-{:016x}", FxBuildHasher.hash_one(texts))
});

/// A file with the text of the module that has this key. Nothing, if the key is not the library's.
pub fn library_file(host: &dyn Host, key: &str) -> Option<Result<PathBuf, String>> {
    let name = key.strip_prefix("std.")?;
    let module = library().find(|module| &*module.key == key)?;
    Some(host.store(&FOLDER, &format!("{name}.lh"), &module.text))
}

/// The key of the module that this file is a copy of.
pub(super) fn library_key(path: &Path) -> Option<Arc<str>> {
    if path.parent()?.file_name()? != FOLDER.as_str() {
        return None;
    }
    let key = format!("std.{}", path.file_stem()?.to_str()?);
    library().map(|module| module.key).find(|known| **known == key)
}
