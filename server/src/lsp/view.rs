//! One open buffer as a request sees it, and the way from a place in any file to the client's terms.

use std::cell::RefCell;
use std::rc::Rc;

use lh_syntax::{Analysis, FileId, Location};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{self as lsp, Url};

use super::abilities::Abilities;
use super::document::Document;
use super::positions::Positions;
use super::project::Project;
use super::workspace::Workspace;

pub(super) struct View<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) uri: &'a Url,
    pub(super) document: &'a Document,
    pub(super) analysis: &'a Analysis,
    pub(super) positions: &'a Positions,
    pub(super) project: Project<'a>,
    other_files: RefCell<FxHashMap<FileId, Option<Rc<(Url, Positions)>>>>,
}

impl<'a> View<'a> {
    pub(super) fn new(workspace: &'a Workspace, uri: &'a Url) -> Option<View<'a>> {
        let document = workspace.documents.open.get(uri)?;
        let checked = document.checked.as_ref()?;
        Some(View {
            workspace,
            uri,
            document,
            analysis: &checked.analysis,
            positions: &checked.positions,
            project: Project::new(workspace),
            other_files: RefCell::default(),
        })
    }

    pub(super) fn can(&self) -> &'a Abilities {
        &self.workspace.editor.can
    }

    /// A place in the buffer, in its imports or, once a feature has asked for that, in the project.
    pub(super) fn location(&self, Location { file, span }: Location) -> Option<lsp::Location> {
        if file == self.analysis.root().id() {
            return Some(lsp::Location::new(self.uri.clone(), self.positions.range(span)));
        }
        let found = self.other_files.borrow_mut().entry(file).or_insert_with(|| self.find(file)).clone()?;
        Some(lsp::Location::new(found.0.clone(), found.1.range(span)))
    }

    pub(super) fn locations(&self, locations: impl IntoIterator<Item = Location>) -> Vec<lsp::Location> {
        locations.into_iter().filter_map(|location| self.location(location)).collect()
    }

    fn find(&self, id: FileId) -> Option<Rc<(Url, Positions)>> {
        let analyses = [self.analysis].into_iter().chain(self.project.analyses_so_far());
        let file = analyses.flat_map(Analysis::files).find(|file| file.id() == id)?;
        let positions = Positions::new(file.syntax().text(), self.can().encoding);
        Some(Rc::new((self.workspace.uri_of(file.key())?, positions)))
    }
}
