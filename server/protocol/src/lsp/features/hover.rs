//! Hover, with the whole result of a directive or constant that has run.

use tower_lsp::lsp_types::{Hover, HoverContents};

use super::markup;
use crate::ide::{self, Markup};
use crate::lsp::running::lenses;
use crate::lsp::view::View;

/// VS Code cuts a hover off at 100,000 characters, and the counts stand below the value.
const LONGEST_LINE: usize = 50_000;

pub(in crate::lsp) fn hover(view: &View, offset: u32) -> Option<Hover> {
    let hover = ide::hover(view.analysis, offset)?;
    let contents = hover.contents.then(result_at(view, offset).unwrap_or_default());
    Some(Hover {
        contents: HoverContents::Markup(markup(&contents, view.can().hover_markdown)),
        range: Some(view.positions.range(hover.span)),
    })
}

/// A result shows on its item's keyword, and on a constant's name.
fn result_at(view: &View, offset: u32) -> Option<Markup> {
    let root = view.analysis.root();
    let id = root.item_at(offset)?;
    let item = view.analysis.item(id);
    let head =
        item.name_node().map_or(root.syntax().tokens_in(item.span())[0].span, |name| item.span_of(name));
    if offset > head.end {
        return None;
    }
    let (_, finished) = lenses::results(view).into_iter().find(|&(with_result, _)| with_result == id)?;
    let details = finished.details(view.analysis);
    let lines = details.lines().map(|line| match line.char_indices().nth(LONGEST_LINE) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line.into(),
    });
    Some(Markup::default().code(lines.collect::<Vec<_>>().join("\n")))
}
