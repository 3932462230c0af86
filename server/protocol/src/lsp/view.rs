//! One open buffer, as a request sees it.

use lh_syntax::{Analysis, ItemId, Location};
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
            project: Project::new(workspace, Some(&checked.analysis)),
        })
    }

    pub(super) fn can(&self) -> &'a Abilities {
        &self.workspace.editor.can
    }

    pub(super) fn is_on_line(&self, item: ItemId, line: u32) -> bool {
        let (item, line) = (self.analysis.item(item).span(), self.positions.line_span(line));
        item.start <= line.end && line.start < item.end
    }

    /// A place in the buffer or in any other file.
    pub(super) fn location(&self, location: Location) -> Option<lsp::Location> {
        match location.file == self.analysis.root().id() {
            true => Some(lsp::Location::new(self.uri.clone(), self.positions.range(location.span))),
            false => self.project.location(location),
        }
    }

    pub(super) fn locations(&self, locations: impl IntoIterator<Item = Location>) -> Vec<lsp::Location> {
        locations.into_iter().filter_map(|location| self.location(location)).collect()
    }
}
