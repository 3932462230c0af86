//! What features need to know beyond one file and its imports.

use lh_syntax::{Analysis, File, Source};
use rustc_hash::FxHashSet;

use crate::host::FolderEntry;

/// The workspace. A feature asks only when it must: renaming a local variable reads no other file.
pub trait Project {
    /// An analysis of each file of the workspace, open or not, as it is now. They come from the same
    /// `Checker` as the analysis that the feature was given, so that ids agree.
    fn analyses(&mut self) -> Vec<Analysis>;

    /// An analysis of each of these files, as if they all had these texts. The project itself does not change.
    fn check_copies(&mut self, copies: &[Source]) -> Vec<Analysis>;

    /// The entries of the folder that the path `folder` means in an import of the file with the key
    /// `importer`. The path is empty, or ends in `/`. A folder that cannot be read has no entries.
    fn entries(&mut self, importer: &str, folder: &str) -> Vec<FolderEntry>;
}

/// Each file of these analyses once, with an analysis that has it. The first one's root comes first.
/// A file's own analysis is preferred: in an import cycle, only there does it see the file that it imports.
pub(crate) fn distinct_files<'a>(
    analyses: impl IntoIterator<Item = &'a Analysis>,
) -> impl Iterator<Item = (&'a Analysis, &'a File)> {
    let mut seen = FxHashSet::default();
    let analyses: Vec<_> = analyses.into_iter().collect();
    let roots: Vec<_> = analyses.iter().map(|&analysis| (analysis, analysis.root())).collect();
    let imported =
        analyses.into_iter().flat_map(|analysis| analysis.files().map(move |file| (analysis, file)));
    roots.into_iter().chain(imported).filter(move |(_, file)| seen.insert(file.id()))
}
