//! Finding and reading files. An error is a cause in words, for the caller to put after the file's name.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use lh_syntax::{Loader, MAX_FILE_BYTES, Source, library, normalise_name};
use tempfile::NamedTempFile;

use super::Decoded;

/// Loads imports from the disk.
pub(crate) struct Disk;

impl Loader for Disk {
    fn load(&mut self, importer: &str, path: &str) -> Result<Source, String> {
        let target = resolve(importer, path);
        match read_ordinary(&target) {
            Ok(decoded) => Ok(Source { key: key_of(&target), text: decoded.text.into() }),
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

/// The file that `import "path"` means in the file with the key `importer`. It need not exist.
pub(crate) fn resolve(importer: &str, path: &str) -> PathBuf {
    let folder = Path::new(importer).parent().unwrap_or(Path::new(""));
    let start = if path.starts_with('/') { Path::new("/") } else { folder };
    canonical(&path.split('/').fold(start.to_owned(), |folder, name| entry(&folder, name)))
}

/// `folder/name`, whether the disk spells its accents composed or decomposed.
fn entry(folder: &Path, name: &str) -> PathBuf {
    let literal = folder.join(name);
    if name.is_ascii() || literal.exists() {
        return literal;
    }
    let wanted = normalise_name(name);
    let mut entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let twin =
        entries.find(|entry| entry.file_name().to_str().is_some_and(|name| normalise_name(name) == wanted));
    twin.map_or(literal, |entry| entry.path())
}

/// The one spelling of a path: absolute and without links, as far as it exists.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let existing = absolute.ancestors().find_map(|start| Some((dunce::canonicalize(start).ok()?, start)));
    let Some((mut result, start)) = existing else { return absolute };
    for component in absolute.components().skip(start.components().count()) {
        match component {
            Component::ParentDir => _ = result.pop(),
            _ => result.push(component),
        }
    }
    result
}

/// The key of a file's [`Source`].
pub(crate) fn key_of(path: &Path) -> Arc<str> {
    canonical(path).to_string_lossy().into()
}

pub(crate) fn read(path: &Path) -> Result<Decoded, String> {
    if path.is_dir() {
        return Err("it is a folder, not a file".into());
    }
    let file = File::open(path).map_err(|error| {
        let meant = path.with_extension("lh");
        match meant.file_name().filter(|_| error.kind() == ErrorKind::NotFound && meant.is_file()) {
            Some(name) => format!("{}, but there is `{}`", cause(error), name.display()),
            None => cause(error),
        }
    });
    read_stream(file?)
}

/// The same, but not of a pipe or a device. Opening a pipe would wait for a writer.
pub(crate) fn read_ordinary(path: &Path) -> Result<Decoded, String> {
    let is_special = fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir());
    if is_special { Err("it is not an ordinary file".into()) } else { read(path) }
}

pub(crate) fn read_stream(stream: impl Read) -> Result<Decoded, String> {
    // UTF-16 takes up to twice the room of its text.
    let (most, mut bytes) = (2 * MAX_FILE_BYTES + 2, Vec::new());
    stream.take(most as u64 + 1).read_to_end(&mut bytes).map_err(cause)?;
    if bytes.len() > most {
        return Err(too_large());
    }
    Decoded::new(&bytes)
}

pub(crate) fn too_large() -> String {
    format!("it is too large: the limit is {} MiB", MAX_FILE_BYTES >> 20)
}

/// Gives a file new contents, whole or not at all. It keeps its permissions, and a link to it stays a link.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> Result<(), String> {
    let target = canonical(path);
    let metadata = fs::metadata(&target).map_err(cause)?;
    if !metadata.is_file() {
        return Err("it is not an ordinary file".into());
    } else if metadata.permissions().readonly() {
        return Err("it is read-only".into());
    }
    // Renaming needs no right to write to the file, which is no reason to do without.
    File::options().write(true).open(&target).map_err(cause)?;
    let folder = target.parent().unwrap_or(Path::new("."));
    let mut copy =
        NamedTempFile::new_in(folder).map_err(|error| format!("in its folder, {}", cause(error)))?;
    copy.write_all(contents).map_err(cause)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only the superuser can give a file away, but its group may still be one of the user's.
        let set_owner = |owner| fchown(copy.as_file(), owner, Some(metadata.gid()));
        _ = set_owner(Some(metadata.uid())).or_else(|_| set_owner(None));
    }
    copy.as_file().set_permissions(metadata.permissions()).map_err(cause)?;
    copy.as_file().sync_all().map_err(cause)?;
    copy.persist(&target).map(drop).map_err(|failure| cause(failure.error))
}

fn cause(error: io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file".into(),
        ErrorKind::PermissionDenied => "permission is denied".into(),
        _ => error.to_string(),
    }
}
