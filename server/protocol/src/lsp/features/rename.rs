//! Rename.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{PrepareRenameResponse, WorkspaceEdit};

use super::workspace_edit;
use crate::lsp::client::refusal;
use crate::lsp::view::View;
use lh_tools::ide;

pub(crate) fn prepare(view: &View, offset: u32) -> Result<PrepareRenameResponse> {
    let span = ide::prepare_rename(view.analysis, offset).map_err(refusal)?;
    Ok(PrepareRenameResponse::Range(view.positions.range(span)))
}

pub(crate) fn rename(view: &View, offset: u32, new_name: &str) -> Result<WorkspaceEdit> {
    let files = ide::rename(view.analysis, offset, new_name, &mut &view.project).map_err(refusal)?;
    let edit = workspace_edit(view, files.into_iter().map(|changed| (changed.file, changed.edits)));
    edit.ok_or_else(|| refusal("One of the files with this name has no URI."))
}
