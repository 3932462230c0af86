//! Renaming a name, and renaming files.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{FileRename, PrepareRenameResponse, WorkspaceEdit};

use super::workspace_edit;
use crate::lsp::client::refusal;
use crate::lsp::project::Project;
use crate::lsp::view::View;
use crate::lsp::workspace::Workspace;
use crate::uris::path_of;
use lh_tools::ide;

pub(crate) fn prepare(view: &View, offset: u32) -> Result<PrepareRenameResponse> {
    let span = ide::prepare_rename(view.analysis, offset).map_err(refusal)?;
    Ok(PrepareRenameResponse::Range(view.positions.range(span)))
}

pub(crate) fn rename(view: &View, offset: u32, new_name: &str) -> Result<WorkspaceEdit> {
    let files = ide::rename(view.analysis, offset, new_name, &mut &view.project).map_err(refusal)?;
    let edit = workspace_edit(view.workspace, |place| view.location(place), files);
    edit.ok_or_else(|| refusal("One of the files with this name has no URI."))
}

/// Mends the imports that moving these files or folders would break.
pub(crate) fn files(workspace: &Workspace, renames: &[FileRename]) -> Option<WorkspaceEdit> {
    let path = |uri: &str| path_of(&uri.parse().ok()?);
    let moves: Vec<_> = renames.iter().filter_map(|it| path(&it.old_uri).zip(path(&it.new_uri))).collect();
    let project = Project::new(workspace, None);
    let files = ide::move_files(&moves, &*workspace.world.host, &mut &project);
    (!files.is_empty()).then(|| workspace_edit(workspace, |place| project.location(place), files))?
}
