//! The features of [`crate::ide`] in the protocol's terms, and in the forms that the client takes.

pub(super) mod hover;
pub(super) mod navigation;

use tower_lsp::lsp_types::{MarkupContent, MarkupKind};

use crate::ide::Markup;

fn markup(contents: &Markup, as_markdown: bool) -> MarkupContent {
    match as_markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value: contents.markdown() },
        false => MarkupContent { kind: MarkupKind::PlainText, value: contents.plain() },
    }
}
