//! Files in the user's cache folder, for texts that an editor can only open from the disk.

use std::hash::BuildHasher;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::{env, fs};

use lh_syntax::library;
use rustc_hash::FxBuildHasher;

/// Named for the library's text, so that servers of different versions never share it.
static LIBRARY_FOLDER: LazyLock<String> = LazyLock::new(|| {
    let texts: Vec<_> = library().map(|module| module.text).collect();
    format!("std-{:016x}", FxBuildHasher.hash_one(texts))
});

/// A file with the text of the library module that has this key.
pub(crate) fn library_file(key: &str) -> Option<PathBuf> {
    let name = key.strip_prefix("std.")?;
    let module = library().find(|module| &*module.key == key)?;
    store(&LIBRARY_FOLDER, &format!("{name}.lh"), &module.text)
}

/// The key of the library module that this file is a copy of.
pub(crate) fn library_key(path: &Path) -> Option<Arc<str>> {
    if path.parent()?.file_name()? != LIBRARY_FOLDER.as_str() {
        return None;
    }
    let key = format!("std.{}", path.file_stem()?.to_str()?);
    library().map(|module| module.key).find(|known| **known == key)
}

/// Makes sure that a file with this text is there. It is read-only, since changing it would have no effect.
pub(crate) fn store(folder: &str, name: &str, text: &str) -> Option<PathBuf> {
    let folder = root()?.join("lh").join(folder);
    let path = folder.join(name);
    if fs::read(&path).is_ok_and(|found| found == text.as_bytes()) {
        return Some(path);
    }
    fs::create_dir_all(&folder).ok()?;
    let mut file = tempfile::NamedTempFile::new_in(&folder).ok()?;
    file.write_all(text.as_bytes()).ok()?;
    let file = file.persist(&path).ok()?;
    // Windows would refuse to replace a read-only file.
    if cfg!(unix) {
        let mut permissions = file.metadata().ok()?.permissions();
        permissions.set_readonly(true);
        file.set_permissions(permissions).ok()?;
    }
    Some(path)
}

fn root() -> Option<PathBuf> {
    let from_variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    from_variable("XDG_CACHE_HOME")
        .or_else(|| from_variable("LOCALAPPDATA"))
        .or_else(|| Some(env::home_dir()?.join(in_home)))
}
