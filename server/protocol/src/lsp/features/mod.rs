//! The features of [`lh_tools::ide`] in the protocol's terms, and in the forms that the client takes.

pub(crate) mod actions;
pub(crate) mod annotations;
pub(crate) mod completion;
pub(crate) mod diagnostics;
pub(crate) mod formatting;
pub(crate) mod hover;
pub(crate) mod lenses;
pub(crate) mod navigation;
pub(crate) mod rename;
pub(crate) mod signature;
pub(crate) mod structure;

use lh_syntax::Location;
use tower_lsp::lsp_types::{
    self, DocumentChanges, Documentation, MarkupContent, MarkupKind, OneOf,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, Url, WorkspaceEdit,
};

use super::workspace::Workspace;
use lh_tools::ide::{Edit, FileEdits, Markup};

fn markup(contents: &Markup, as_markdown: bool) -> MarkupContent {
    match as_markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value: contents.markdown() },
        false => MarkupContent { kind: MarkupKind::PlainText, value: contents.plain() },
    }
}

fn documentation(contents: &Markup, as_markdown: bool) -> Option<Documentation> {
    (!contents.is_empty()).then(|| Documentation::MarkupContent(markup(contents, as_markdown)))
}

/// With versions if the client takes them, so that it refuses an edit that the typing has overtaken.
fn workspace_edit(
    workspace: &Workspace,
    locate: impl Fn(Location) -> Option<lsp_types::Location>,
    files: impl IntoIterator<Item = FileEdits>,
) -> Option<WorkspaceEdit> {
    let mut changes: Vec<(Url, Vec<TextEdit>)> = Vec::new();
    for FileEdits { file, edits } in files {
        let (mut uri, mut converted) = (None, Vec::new());
        for Edit { span, text } in edits {
            let location = locate(Location { file, span })?;
            converted.push(TextEdit::new(location.range, text));
            uri = Some(location.uri);
        }
        changes.extend(uri.map(|uri| (uri, converted)));
    }
    if !workspace.client.can.versioned_edits {
        return Some(WorkspaceEdit::new(changes.into_iter().collect()));
    }
    let versioned = changes.into_iter().map(|(uri, edits)| {
        let version = workspace.documents.open.get(&uri).map(|document| document.version);
        let text_document = OptionalVersionedTextDocumentIdentifier { uri, version };
        TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() }
    });
    let document_changes = Some(DocumentChanges::Edits(versioned.collect()));
    Some(WorkspaceEdit { document_changes, ..WorkspaceEdit::default() })
}
