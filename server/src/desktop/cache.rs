//! Files in the user's cache folder, for texts that an editor can only open from the disk.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use super::disk::cause;

/// Makes sure that a file with this text is there. If the cache cannot be written, a temporary folder serves.
pub(super) fn store(folder: &str, name: &str, text: &str) -> Result<PathBuf, String> {
    let store_under = |root: &Path| store_in(&root.join(folder), name, text);
    match cache_folder().map(|cache| store_under(&cache.join("lh"))) {
        Some(Ok(path)) => Ok(path),
        _ => temporary_folder().and_then(store_under).map_err(|error| {
            format!("neither the cache folder nor a temporary one can be written: {}", cause(error))
        }),
    }
}

/// The file is read-only, since changing it would have no effect.
fn store_in(folder: &Path, name: &str, text: &str) -> io::Result<PathBuf> {
    let path = folder.join(name);
    if fs::read(&path).is_ok_and(|found| found == text.as_bytes()) {
        return Ok(path);
    }
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(text.as_bytes())?;
    let file = file.persist(&path)?;
    // Windows would refuse to replace a read-only file.
    if cfg!(unix) {
        let mut permissions = file.metadata()?.permissions();
        permissions.set_readonly(true);
        file.set_permissions(permissions)?;
    }
    Ok(path)
}

fn cache_folder() -> Option<PathBuf> {
    let from_variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    from_variable("XDG_CACHE_HOME")
        .or_else(|| from_variable("LOCALAPPDATA"))
        .or_else(|| Some(env::home_dir()?.join(in_home)))
}

/// It has a random name, since other users share the temporary folder. It stays, as an editor may show its files.
fn temporary_folder() -> io::Result<&'static Path> {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    if let Some(folder) = FOLDER.get() {
        return Ok(folder);
    }
    let folder = tempfile::Builder::new().prefix("lh-").tempdir()?;
    Ok(FOLDER.get_or_init(|| folder.keep()))
}
