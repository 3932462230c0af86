//! The files of the workspace, open or not, for the features that look at them all.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lh_syntax::{Analysis, FileId, Location, Source};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{self as lsp, MessageType, Url};

use super::client::Positions;
use super::workspace::{Workspace, start_of_imports};
use lh_tools::host::{FolderEntry, Host};
use lh_tools::ide;

/// How many files and folders are looked at. An editor may well be opened on a home folder.
const MOST_ENTRIES: usize = 200_000;

/// It lasts for one request, and reads no file until a feature asks.
pub(crate) struct Project<'a> {
    workspace: &'a Workspace,
    /// That of the buffer that the request is about.
    origin: Option<&'a Analysis>,
    analyses: OnceCell<Vec<Analysis>>,
    located: RefCell<FxHashMap<FileId, Option<(Url, Positions)>>>,
}

impl<'a> Project<'a> {
    pub(crate) fn new(workspace: &'a Workspace, origin: Option<&'a Analysis>) -> Project<'a> {
        Project { workspace, origin, analyses: OnceCell::new(), located: RefCell::default() }
    }

    /// A place that a feature has found, in the client's terms.
    pub(crate) fn location(&self, Location { file, span }: Location) -> Option<lsp::Location> {
        let mut located = self.located.borrow_mut();
        let (uri, positions) = located.entry(file).or_insert_with(|| self.locate(file)).as_ref()?;
        Some(lsp::Location::new(uri.clone(), positions.range(span)))
    }

    fn locate(&self, id: FileId) -> Option<(Url, Positions)> {
        let analyses = self.origin.into_iter().chain(self.analyses.get().into_iter().flatten());
        let file = analyses.flat_map(Analysis::files).find(|file| file.id() == id)?;
        let positions = Positions::new(file.syntax().text(), self.workspace.client.can.encoding);
        Some((self.workspace.uri_of(file.key())?, positions))
    }

    /// The buffers, the files beside them and beside their imports, and the files under the workspace's folders.
    fn keys(&self) -> BTreeSet<Arc<str>> {
        let buffers = self.workspace.documents.open.values().filter(|document| !document.deleted);
        let mut keys: BTreeSet<_> = buffers.map(|document| document.key.clone()).collect();
        let imported = self.origin.into_iter().flat_map(Analysis::files).map(|file| file.key());
        let paths = keys.iter().chain(imported).map(|key| Path::new(&**key)).filter(|path| path.has_root());
        let beside: BTreeSet<_> = paths.filter_map(|path| Some((path.parent()?.to_owned(), false))).collect();
        let under = self.workspace.folders.iter().map(|folder| (folder.clone(), true));
        let mut pending: VecDeque<(PathBuf, bool)> = beside.into_iter().chain(under).collect();
        let (mut allowance, world) = (0..MOST_ENTRIES, &self.workspace.world);
        // Links can lead to a folder twice, or in a circle.
        let mut searched = BTreeSet::new();
        while let Some((folder, descend)) = pending.pop_front() {
            if !searched.insert((world.host.real_path(&folder), descend)) {
                continue;
            }
            for entry in world.host.entries(&folder) {
                if allowance.next().is_none() {
                    let warning =
                        format!("lh searched only the first {MOST_ENTRIES} files of the workspace.");
                    self.workspace.client.say(MessageType::WARNING, warning);
                    return keys;
                }
                let path = folder.join(entry.name);
                if entry.is_folder {
                    pending
                        .extend((descend && may_hold_sources(&*world.host, &path)).then_some((path, true)));
                } else if path.extension().is_some_and(|extension| extension == "lh") {
                    keys.insert(world.key_of(&path));
                }
            }
        }
        keys
    }

    fn source(&self, key: Arc<str>) -> Option<Source> {
        match self.workspace.documents.with_key(&key) {
            Some((_, document)) => Some(document.source()),
            None => Some(Source { text: self.workspace.world.read(Path::new(&*key)).ok()?.into(), key }),
        }
    }
}

fn may_hold_sources(host: &dyn Host, folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    !name.starts_with('.') && name != "node_modules" && host.stamp(&folder.join("CACHEDIR.TAG")).is_none()
}

impl ide::Project for &Project<'_> {
    fn analyses(&mut self) -> Vec<Analysis> {
        let sources = || self.keys().into_iter().filter_map(|key| self.source(key));
        self.analyses.get_or_init(|| sources().map(|source| self.workspace.check(source).0).collect()).clone()
    }

    fn check_copies(&mut self, copies: &[Source]) -> Vec<Analysis> {
        self.workspace.check_copies(copies)
    }

    fn entries(&mut self, importer: &str, folder: &str) -> Vec<FolderEntry> {
        let Some(importer) = start_of_imports(importer, self.workspace.home()) else { return Vec::new() };
        self.workspace.world.host.entries(&self.workspace.world.resolve(&importer, folder))
    }
}
