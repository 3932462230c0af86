//! Keeps imports working when files or folders are moved or renamed.

use std::path::{Component, Path, PathBuf};

use lh_syntax::tree::ItemKind;

use super::helpers::project::distinct_files;
use super::{Edit, FileEdits, Project};
use crate::files::without_dots;
use crate::host::Host;

/// The edits to make before each first path is moved to the second: to the importers, and to the moved files.
pub fn move_files(
    moves: &[(PathBuf, PathBuf)],
    host: &dyn Host,
    project: &mut dyn Project,
) -> Vec<FileEdits> {
    // What moves may be a link itself, so only the folders above it are resolved.
    let in_real_folder = |path: &PathBuf| Some(host.real_path(path.parent()?).join(path.file_name()?));
    let real = moves.iter().filter_map(|(old, new)| in_real_folder(old).zip(in_real_folder(new)));
    let moves: Vec<_> = moves.iter().cloned().chain(real).collect();
    let moved = |path: &Path| {
        moves.iter().find_map(|(old, new)| Some(without_dots(&new.join(path.strip_prefix(old).ok()?))))
    };
    let analyses = project.analyses();
    let files = distinct_files(&analyses).filter(|(_, file)| Path::new(&**file.key()).has_root());
    let edited = files.filter_map(|(_, file)| {
        let importer = host.real_path(Path::new(&**file.key()));
        let (folder, new_importer) = (importer.parent()?, moved(&importer));
        let new_folder = host.real_path(new_importer.as_deref().unwrap_or(&importer).parent()?);
        let edits = file.items().filter_map(|(id, item)| {
            let ItemKind::Import { library: false, target } = *item.kind() else { return None };
            file.import_target(id)?;
            let written = Path::new(item.name_of(target)?.as_str());
            let old = without_dots(&folder.join(written));
            let new = moved(&old).or_else(|| moved(&host.real_path(&folder.join(written))));
            let new = new.or_else(|| new_importer.is_some().then_some(old))?;
            if host.real_path(&new_folder.join(written)) == host.real_path(&new) {
                return None;
            }
            let path = if written.has_root() { new } else { relative(&new_folder, &new) };
            let path = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
            // No import can name such a file.
            (!path.contains(['"', '\n', '\r']))
                .then(|| Edit::replace(item.span_of(target), format!("\"{path}\"")))
        });
        Some(FileEdits { file: file.id(), edits: edits.collect() })
    });
    edited.filter(|file| !file.edits.is_empty()).collect()
}

/// The way from a folder to a file, or the file's whole path if it is on another drive.
fn relative(folder: &Path, file: &Path) -> PathBuf {
    match folder.components().zip(file.components()).take_while(|(one, other)| one == other).count() {
        0 => file.to_owned(),
        shared => {
            let up = folder.components().skip(shared).map(|_| Component::ParentDir);
            up.chain(file.components().skip(shared)).collect()
        }
    }
}
