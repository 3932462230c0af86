//! The parts of a file that can be folded away.

use lh_syntax::tree::{Expr, Item, Node};
use lh_syntax::{Analysis, Span, Syntax, Token, TokenKind};

use super::helpers::library::is_import;
use super::helpers::lines::{begins_line, line_breaks};

/// Lines to fold: from the line of the span's start, which stays in view, to the line of its end.
#[derive(Clone, Copy, Debug)]
pub struct Fold {
    pub span: Span,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    Imports,
}

/// Items, brackets, arms, clauses, functions and bindings, and runs of comments or imports, in order.
/// Each has two lines or more, no two start on one line, and none ends outside one that it starts in.
pub fn folds(analysis: &Analysis) -> Vec<Fold> {
    let syntax = analysis.root().syntax();
    let mut folds: Vec<_> = runs(syntax).collect();
    for item in syntax.items() {
        let spans = [item.span()].into_iter().chain(constructs(item)).chain(brackets(syntax, item));
        let within_item = spans.map(|span| Span::new(span.start, span.end.min(item.span().end)));
        folds.extend(within_item.map(|span| Fold { span, kind: FoldKind::Code }));
    }
    let text = syntax.text().as_bytes();
    let ends_line =
        |&at: &usize| text[at] == b'\n' || (text[at] == b'\r' && text.get(at + 1) != Some(&b'\n'));
    let line_ends: Vec<_> = (0..text.len()).filter(ends_line).collect();
    let line = |offset: u32| line_ends.partition_point(|&end| end < offset as usize);
    folds.retain(|fold| line(fold.span.start) < line(fold.span.end));
    folds.sort_by_cached_key(|fold| (line(fold.span.start), std::cmp::Reverse(fold.span.end)));
    folds.dedup_by_key(|fold| line(fold.span.start));
    let mut open_until: Vec<usize> = Vec::new();
    folds.retain(|fold| {
        let (first, last) = (line(fold.span.start), line(fold.span.end));
        while open_until.pop_if(|end| *end < first).is_some() {}
        let is_nested = open_until.last().is_none_or(|&end| last <= end);
        open_until.extend(is_nested.then_some(last));
        is_nested
    });
    folds
}

fn runs(syntax: &Syntax) -> impl Iterator<Item = Fold> {
    let text = syntax.text();
    let is_comment_line =
        |token: &Token| token.kind == TokenKind::Comment && begins_line(text, token.span.start);
    let comments = syntax.tokens().chunk_by(move |above, below| {
        is_comment_line(above)
            && is_comment_line(below)
            && line_breaks(&text[Span::new(above.span.end, below.span.start).range()]) == 1
    });
    let imports = syntax.items().chunk_by(|above, below| is_import(above) && is_import(below));
    let comments = comments.filter_map(|run| match run {
        [first, .., last] => Some(Fold { span: first.span.to(last.span), kind: FoldKind::Comment }),
        _ => None,
    });
    comments.chain(imports.filter_map(|run| match run {
        [first, .., last] => Some(Fold { span: first.span().to(last.span()), kind: FoldKind::Imports }),
        _ => None,
    }))
}

fn constructs(item: &Item) -> impl Iterator<Item = Span> {
    item.nodes().filter_map(|node| {
        let last = match *item.node(node) {
            Node::Arm { .. } | Node::ValClause { .. } | Node::OpClause { .. } | Node::UnlessClause { .. } => {
                node
            }
            Node::Expr(Expr::Fun { .. }) => node,
            Node::Expr(Expr::Let { bound, .. } | Expr::LetRef { initial: bound, .. }) => bound,
            _ => return None,
        };
        Some(Span::new(item.span_of(node).start, item.span_of(last).end))
    })
}

/// From each opening bracket to the last token inside, so that a closing one on its own line stays in view.
fn brackets(syntax: &Syntax, item: &Item) -> impl Iterator<Item = Span> {
    let mut open = Vec::new();
    let mut previous = item.span();
    syntax.tokens_in(item.span()).iter().filter_map(move |token| {
        let inside = std::mem::replace(&mut previous, token.span);
        match token.kind {
            TokenKind::Open(bracket) => open.push((bracket, token.span)),
            TokenKind::Close(bracket) => {
                return Some(open.pop_if(|opener| opener.0 == bracket)?.1.to(inside));
            }
            _ => {}
        }
        None
    })
}
