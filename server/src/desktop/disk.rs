//! Reading and writing the disk. An error is a cause in words, for the caller to put after the file's name.

use std::fs::{self, File, Metadata};
use std::hash::BuildHasher;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};

use lh_syntax::MAX_FILE_BYTES;
use rustc_hash::FxBuildHasher;

use lh_tools::host::FolderEntry;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

pub(super) fn real_path(path: &Path) -> PathBuf {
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

pub(super) fn entries(folder: &Path) -> Vec<FolderEntry> {
    let describe = |entry: fs::DirEntry| {
        let kind = entry.file_type().ok()?;
        let is_folder = kind.is_dir() || (kind.is_symlink() && entry.path().is_dir());
        Some(FolderEntry { name: entry.file_name(), is_folder })
    };
    fs::read_dir(folder).into_iter().flatten().flatten().filter_map(describe).collect()
}

pub(super) fn stamp(path: &Path) -> Option<u64> {
    let file = fs::metadata(path).ok()?;
    // A copy may keep a file's size and time, but nothing can set the time of the inode's last change.
    #[cfg(unix)]
    let rest = {
        use std::os::unix::fs::MetadataExt;
        (file.ino(), file.mode(), file.ctime(), file.ctime_nsec())
    };
    #[cfg(not(unix))]
    let rest = (file.created().ok(), file.permissions().readonly());
    Some(FxBuildHasher.hash_one((file.modified().ok(), file.len(), rest)))
}

/// The bytes of a file, a pipe or a device.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>, String> {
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
pub(super) fn read_ordinary(path: &Path) -> Result<Vec<u8>, String> {
    if is_special(path) { Err("it is not an ordinary file".into()) } else { read(path) }
}

fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

pub(crate) fn read_stream(stream: impl Read) -> Result<Vec<u8>, String> {
    // UTF-16 takes up to twice the room of its text.
    let (most, mut bytes) = (2 * MAX_FILE_BYTES + 2, Vec::new());
    stream.take(most as u64 + 1).read_to_end(&mut bytes).map_err(cause)?;
    if bytes.len() > most { Err(too_large()) } else { Ok(bytes) }
}

pub(crate) fn too_large() -> String {
    format!("it is too large: the limit is {} MiB", MAX_FILE_BYTES >> 20)
}

/// Makes or replaces a file, whole or not at all. A pipe or a device is simply written to.
pub(crate) fn write(path: &Path, contents: &[u8]) -> Result<(), String> {
    let is_open_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name));
    if is_open_stream || is_special(path) {
        fs::write(path, contents).map_err(cause)
    } else if path.is_dir() {
        Err("it is a folder, not a file".into())
    } else if path.exists() {
        replace(path, contents)
    } else {
        // A link to a file that is yet to be made stays a link.
        let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
        let target = std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS).last();
        write_beside_and_rename(&real_path(target.as_deref().unwrap_or(path)), contents, None)
    }
}

/// Gives a file new contents, whole or not at all. It keeps its permissions, and a link to it stays a link.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> Result<(), String> {
    let target = real_path(path);
    let metadata = fs::metadata(&target).map_err(cause)?;
    if !metadata.is_file() {
        return Err("it is not an ordinary file".into());
    } else if metadata.permissions().readonly() {
        return Err("it is read-only".into());
    }
    // Renaming would work without the right to write to the file, so that right is checked here.
    File::options().write(true).open(&target).map_err(cause)?;
    write_beside_and_rename(&target, contents, Some(metadata))
}

fn write_beside_and_rename(target: &Path, contents: &[u8], old: Option<Metadata>) -> Result<(), String> {
    let folder = target.parent().unwrap_or(Path::new("."));
    // Unlike a plain temporary file, this one gets the permissions of any new file.
    let copy = tempfile::Builder::new().make_in(folder, |path| File::create_new(path));
    let mut copy = copy.map_err(|error| match error.kind() {
        ErrorKind::NotFound => "its folder does not exist".into(),
        _ => format!("in its folder, {}", cause(error)),
    })?;
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only the superuser can give a file away, but its group may still be one of the user's.
            let set_owner = |owner| fchown(copy.as_file(), owner, Some(old.gid()));
            _ = set_owner(Some(old.uid())).or_else(|_| set_owner(None));
        }
        copy.as_file().set_permissions(old.permissions()).map_err(cause)?;
    }
    copy.as_file_mut().write_all(contents).map_err(cause)?;
    copy.as_file().sync_all().map_err(cause)?;
    copy.persist(target).map(drop).map_err(|failure| cause(failure.error))
}

pub(super) fn cause(error: io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file".into(),
        ErrorKind::PermissionDenied => "permission is denied".into(),
        _ => error.to_string(),
    }
}
