//! Formatting. There is one layout, so the client's options are not read.

use tower_lsp::lsp_types::{Range, TextEdit};

use crate::lsp::view::View;
use lh_tools::ide;

pub(crate) fn edits(view: &View, range: Option<Range>) -> Option<Vec<TextEdit>> {
    let edits = ide::format(view.analysis, range.map(|range| view.positions.span(range)));
    Some(edits.into_iter().map(|edit| view.positions.edit(edit.span, edit.text)).collect())
}

pub(crate) fn on_typing(view: &View, offset: u32, typed: &str) -> Option<Vec<TextEdit>> {
    let edits = ide::indent_on_typing(view.analysis, offset, typed.chars().last()?);
    Some(edits.into_iter().map(|edit| view.positions.edit(edit.span, edit.text)).collect())
}
