//! The files that the instance has been told of. A browser reads files only in its own time, and the checker cannot wait.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Included, Unbounded};
use std::path::{Path, PathBuf};

use lh_tools::host::FolderEntry;

/// How many missing files are remembered. Each keystroke in an import names another.
const MOST_ASKED: usize = 1_000;

#[derive(Default)]
pub(crate) struct Files {
    /// The texts, with their stamps.
    texts: BTreeMap<PathBuf, (String, u64)>,
    last_stamp: u64,
    asked_for: BTreeSet<PathBuf>,
}

impl Files {
    pub(crate) fn write(&mut self, path: PathBuf, text: String) {
        if self.text(&path) != Some(&text) {
            self.last_stamp += 1;
            self.texts.insert(path, (text, self.last_stamp));
        }
    }

    /// Removes a file, or a folder with all that is in it.
    pub(crate) fn remove(&mut self, path: &Path) {
        self.texts.retain(|file, _| !file.starts_with(path));
    }

    pub(crate) fn text(&self, path: &Path) -> Option<&str> {
        self.texts.get(path).map(|(text, _)| text.as_str())
    }

    /// A folder is there as long as a file is in it.
    pub(crate) fn stamp(&self, path: &Path) -> Option<u64> {
        self.texts.get(path).map(|&(_, stamp)| stamp).or_else(|| self.under(path).next().map(|_| 0))
    }

    pub(crate) fn entries(&self, folder: &Path) -> Vec<FolderEntry> {
        let entry = |rest: &Path| {
            let mut names = rest.iter();
            Some(FolderEntry { name: names.next()?.into(), is_folder: names.next().is_some() })
        };
        let mut entries: Vec<_> = self.under(folder).filter_map(entry).collect();
        entries.dedup_by(|this, that| this.name == that.name);
        entries
    }

    /// Whether this is the first time of late that a missing file is looked for.
    pub(crate) fn is_newly_wanted(&mut self, path: &Path) -> bool {
        if self.asked_for.len() > MOST_ASKED {
            self.asked_for.clear();
        }
        self.asked_for.insert(path.into())
    }

    /// The files under a folder, by their paths from there.
    fn under<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a Path> {
        let following = self.texts.range::<Path, _>((Included(folder), Unbounded));
        following.map_while(move |(path, _)| path.strip_prefix(folder).ok())
    }
}
