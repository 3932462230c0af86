//! What a cursor or a selection points at.

use lh_syntax::tree::{Item, NodeId};
use lh_syntax::{Analysis, File, FileId, ItemId, Span, Symbol, Syntax, Token, TokenKind};

/// A token of the root, and its place in the tree.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) token: Token,
    pub(crate) id: ItemId,
    pub(crate) item: &'a Item,
    /// The innermost node around the token. An item's own keywords and punctuation have none.
    pub(crate) node: Option<NodeId>,
}

impl<'a> Cursor<'a> {
    /// Nothing in white space and comments.
    pub(crate) fn at(analysis: &'a Analysis, offset: u32) -> Option<Cursor<'a>> {
        let token =
            token_at(analysis.root().syntax(), offset).filter(|token| token.kind != TokenKind::Comment)?;
        let id = analysis.root().item_at(token.span.start)?;
        let item = analysis.item(id);
        Some(Cursor { analysis, token, id, item, node: node_around(item, token.span) })
    }

    /// What the token means, if it is a name or a `++`.
    pub(crate) fn symbol(&self) -> Option<Symbol> {
        let node = self.node?;
        let is_append = self.token.kind == TokenKind::Operator(lh_syntax::Operator::Append);
        self.analysis.meaning(self.id, node).filter(|_| is_append || self.item.name_of(node).is_some())
    }

    /// The file that the token's `import` names.
    pub(crate) fn imported(&self) -> Option<FileId> {
        self.analysis.root().import_target(self.id)
    }
}

/// The token that a cursor touches. Between two, a name wins, and then the later.
pub(crate) fn token_at(syntax: &Syntax, offset: u32) -> Option<Token> {
    let tokens = syntax.tokens();
    let first = tokens.partition_point(|token| token.span.end < offset);
    let touched = tokens[first..].iter().take_while(|token| token.span.touches(offset));
    touched.max_by_key(|token| is_name(token.kind)).copied()
}

pub(crate) fn is_name(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Lower | TokenKind::Upper)
}

/// The innermost node that covers a span.
pub(crate) fn node_around(item: &Item, span: Span) -> Option<NodeId> {
    item.nodes().find(|&node| item.span_of(node).covers(span))
}

/// The items that a range touches.
pub(crate) fn items_in(file: &File, range: Span) -> impl Iterator<Item = (ItemId, &Item)> {
    let items = file.syntax().items();
    let first = items.partition_point(|item| item.span().end < range.start);
    let touched = items[first..].iter().take_while(move |item| item.span().start <= range.end);
    touched.zip(first as u32..).map(|(item, index)| (ItemId { file: file.id(), index }, item))
}

/// Whether two spans share a byte or an end.
pub(crate) fn meet(one: Span, other: Span) -> bool {
    one.start <= other.end && other.start <= one.end
}
