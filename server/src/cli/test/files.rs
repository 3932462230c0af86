//! Finds and checks the files to test.

use std::path::{Path, PathBuf};

use lh_syntax::{Analysis, Checker};
use lh_tools::run::SourceMap;
use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use crate::cli::exit::Failure;
use crate::cli::input::{self, has_extension};

pub(super) struct TestFile {
    pub(super) name: String,
    /// Whether it is on the command line itself, and not just in a folder that is.
    pub(super) is_named: bool,
    /// Or a sentence on why it cannot be read.
    pub(super) analysis: Result<Analysis, String>,
}

/// The files in the order of the paths, each once. Those of a folder are sorted by name.
pub(super) fn load(paths: &[PathBuf], checker: &mut Checker, sources: &SourceMap) -> Vec<TestFile> {
    let (world, mut seen, mut files) = (&sources.world, FxHashSet::default(), Vec::new());
    let mut add = |path: &Path, is_named, read: &dyn Fn() -> Result<String, String>| {
        // Two students' links to one file are two submissions, so the last link is not followed.
        let folder = world.host.real_path(&Path::new(".").join(path.parent().unwrap_or(path)));
        if !seen.insert(folder.join(path.file_name().unwrap_or_default())) {
            return;
        }
        let analysis = read().map(|text| input::analyse(checker, world, path, &text));
        if let Ok(analysis) = &analysis {
            sources.name(analysis.root(), input::name(path));
        }
        files.push(TestFile { name: input::name(path), is_named, analysis });
    };
    for path in paths {
        if input::is_standard_input(path) || !path.is_dir() {
            add(path, true, &|| read_named(path));
            continue;
        }
        // Links to folders are not followed: one could lead in a circle, or to the whole disk.
        for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() || !has_extension(entry.path(), "lh") => {}
                Ok(entry) => {
                    let file = entry.path();
                    add(file, false, &|| world.read(file).map_err(|cause| unreadable(file, &cause)));
                }
                Err(error) => {
                    let folder = error.path().unwrap_or(path);
                    let cause = error.io_error().map(|error| error.kind().to_string()).unwrap_or_default();
                    add(folder, false, &|| Err(unreadable(folder, &cause)));
                }
            }
        }
    }
    files
}

/// Archives from macOS have a hidden `._a.lh` beside each `a.lh`, and editors leave hidden files too.
fn is_visible(entry: &DirEntry) -> bool {
    entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// Unlike a file that was found, one that is named may be a pipe.
fn read_named(path: &Path) -> Result<String, String> {
    input::read(path).map(|decoded| decoded.text).map_err(|failure| match failure {
        Failure::Misuse(message) => message,
        _ => format!("cannot read `{}`", input::name(path)),
    })
}

fn unreadable(path: &Path, cause: &str) -> String {
    format!("cannot read `{}`: {cause}", path.display())
}
