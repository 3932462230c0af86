//! Hover, with the whole result of a directive or constant that has run.

use tower_lsp::lsp_types::{Hover, HoverContents};

use super::lenses;
use super::markup;
use crate::lsp::view::View;
use lh_tools::ide::{self, Markup};
use lh_tools::shorten::shortened;

/// VS Code cuts a hover off at 100,000 characters, and the counts stand below the value.
const LONGEST_LINE: usize = 50_000;

pub(crate) fn hover(view: &View, offset: u32) -> Option<Hover> {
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
    let details = finished.details(view.analysis, &view.workspace.world);
    let lines = details.lines().map(|line| shortened(line.chars(), LONGEST_LINE));
    Some(Markup::default().code(lines.collect::<Vec<_>>().join("\n")))
}
