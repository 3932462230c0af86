//! Growing a selection along the tree.

use lh_syntax::{Analysis, Span};

use super::helpers::cursor::{node_around, token_at};
use super::helpers::lines::start_with_comments;

/// The most nodes in an answer. The protocol nests each range in the next, and JSON readers limit depth.
const MAX_NODES: usize = 48;

/// The spans around a cursor, each larger than the one before: from its token to the whole file.
pub fn selection_ranges(analysis: &Analysis, offset: u32) -> Vec<Span> {
    let syntax = analysis.root().syntax();
    let token = token_at(syntax, offset).map(|token| token.span);
    let start = token.unwrap_or(Span::new(offset, offset));
    let mut spans = Vec::from_iter(token);
    if let Some(item) = analysis.root().item_at(start.start).map(|id| analysis.item(id)) {
        if let Some(node) = node_around(item, start) {
            let around = [node].into_iter().chain(item.ancestors(node)).take(MAX_NODES);
            spans.extend(around.map(|node| item.span_of(node)));
        }
        spans.extend([
            item.span(),
            Span::new(start_with_comments(syntax, item.span().start), item.span().end),
        ]);
    }
    spans.push(Span::new(0, syntax.text().len() as u32));
    spans.retain(|span| span.covers(start));
    // A node with a part missing reaches past its item's last token.
    spans.dedup_by(|outer, inner| outer == inner || !outer.covers(*inner));
    spans
}
