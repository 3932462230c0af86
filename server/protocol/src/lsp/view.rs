//! One open buffer, as a request sees it.

use lh_syntax::{Analysis, ItemId, Location};
use tower_lsp::lsp_types::{self as lsp, Url};

use super::client::{Capabilities, Positions};
use super::project::Project;
use super::runs::Runs;
use super::workspace::{Document, Workspace};

pub(crate) struct View<'a> {
    pub(crate) workspace: &'a Workspace,
    pub(crate) runs: &'a Runs,
    pub(crate) uri: &'a Url,
    pub(crate) document: &'a Document,
    pub(crate) analysis: &'a Analysis,
    pub(crate) positions: &'a Positions,
    pub(crate) project: Project<'a>,
}

impl<'a> View<'a> {
    pub(crate) fn new(workspace: &'a Workspace, runs: &'a Runs, uri: &'a Url) -> Option<View<'a>> {
        let document = workspace.documents.get(uri)?;
        let checked = document.checked.as_ref()?;
        Some(View {
            workspace,
            runs,
            uri,
            document,
            analysis: &checked.analysis,
            positions: &checked.positions,
            project: Project::new(workspace, Some(&checked.analysis)),
        })
    }

    pub(crate) fn can(&self) -> &'a Capabilities {
        &self.workspace.client.can
    }

    pub(crate) fn is_on_line(&self, item: ItemId, line: u32) -> bool {
        let (item, line) = (self.analysis.item(item).span(), self.positions.line_span(line));
        item.start <= line.end && line.start < item.end
    }

    /// A place in the buffer or in any other file.
    pub(crate) fn location(&self, location: Location) -> Option<lsp::Location> {
        match location.file == self.analysis.root().id() {
            true => Some(lsp::Location::new(self.uri.clone(), self.positions.range(location.span))),
            false => self.project.location(location),
        }
    }

    pub(crate) fn locations(&self, locations: impl IntoIterator<Item = Location>) -> Vec<lsp::Location> {
        locations.into_iter().filter_map(|location| self.location(location)).collect()
    }
}
