//! Writes the arms that a `case` lacks and the clauses that a handler lacks, with holes for bodies.

use lh_syntax::tree::{Expr, Item, Node, NodeId};
use lh_syntax::{
    Analysis, Bracket, File, Head, ItemId, Namespace, Span, Symbol, Token, TokenKind, Type, lex,
};
use rustc_hash::FxHashSet;

use super::edit::Edit;
use super::edit::edited;
use super::lines::{LINE_ENDS, indentation};
use super::style::Style;

/// The checker names only some of the missing values at a time. After this many rounds `_` takes the rest.
const MAX_ROUNDS: usize = 8;

/// The most arms in a `case` that is offered unasked.
const MAX_ARMS: u32 = 100;

/// An arm for each form of a type's values, if there are forms to tell apart and the root can name them.
pub(crate) fn arms_for(analysis: &Analysis, ty: &Type, style: Style) -> Option<Vec<String>> {
    let patterns: Vec<String> = match ty.expanded().head() {
        _ if ty.is_bool() => vec!["true".into(), "false".into()],
        Head::Sum => vec!["inl _".into(), "inr _".into()],
        Head::List => vec!["[]".into(), "_ :: _".into()],
        &Head::Data(data, _) if analysis.item(data).variant(MAX_ARMS).is_none() => {
            let item = analysis.item(data);
            let patterns = (0..).map_while(|index| Some((index, item.variant(index)?))).map(
                |(index, (name, fields))| {
                    let name = item.name_of(name)?;
                    let is_seen = analysis.root().lookup(Namespace::Constructor, name)
                        == Some(Symbol::Constructor(data, index));
                    is_seen.then(|| format!("{name}{}", " _".repeat(fields.len())))
                },
            );
            patterns.collect::<Option<_>>()?
        }
        _ => return None,
    };
    Some(patterns.iter().map(|pattern| with_hole(pattern, style)).collect())
}

fn with_hole(head: &str, style: Style) -> String {
    format!("{head} {} ?", style.arrow)
}

/// The arms that make a `case` of the root exhaustive.
pub(crate) fn missing_arms(analysis: &Analysis, id: ItemId, case: NodeId, style: Style) -> Vec<String> {
    let (item, mut arms) = (analysis.item(id), Vec::new());
    if has_unread_arm(analysis.root(), item, case) {
        return arms;
    }
    let mut missing = analysis.missing_arms(id, case);
    for _ in 0..MAX_ROUNDS {
        if missing.is_empty() {
            return arms;
        }
        // A numeral stands for all the numbers left, so its arm may cover the values after it.
        let count = missing
            .iter()
            .position(|pattern| without_numerals(pattern) != *pattern)
            .map_or(missing.len(), |at| at + 1);
        arms.extend(missing[..count].iter().map(|pattern| with_hole(&without_numerals(pattern), style)));
        let Some(edit) = add(analysis.root(), item, case, &arms, style) else { break };
        let [start, written] = [item.span_of(case).start, edit.span.start].map(|at| at - item.extent().start);
        let written = Span::new(written, written + edit.text.len() as u32);
        let draft = analysis.with_items(&edited(analysis.root().syntax().text(), item.extent(), &[edit]));
        let Some((id, item)) = draft.root().items().next() else { break };
        // The file may have no name for a constructor of the type.
        let is_wrong = draft.root().first_error().is_some_and(|error| written.covers(error.location.span));
        let is_unknown = |node| {
            matches!(item.node(node), Node::Name(_))
                && written.covers(item.span_of(node))
                && draft.meaning(id, node).is_none()
        };
        if is_wrong || item.nodes().any(is_unknown) {
            return vec![with_hole("_", style)];
        }
        missing = construct_at(item, start).map(|case| draft.missing_arms(id, case)).unwrap_or_default();
    }
    arms.extend((!missing.is_empty()).then(|| with_hole("_", style)));
    arms
}

/// Whether the parser skipped the body of an arm after an error, so that the arm only seems to be missing.
fn has_unread_arm(file: &File, item: &Item, case: NodeId) -> bool {
    if item.parses() {
        return false;
    }
    let read: FxHashSet<_> = item.nodes().map(|node| item.span_of(node).start).collect();
    file.syntax().tokens_in(item.span_of(case)).windows(2).any(|pair| {
        let is_body = !matches!(pair[1].kind, TokenKind::Bar | TokenKind::Close(_) | TokenKind::Comment);
        pair[0].kind == TokenKind::Arrow && is_body && !read.contains(&pair[1].span.start)
    })
}

fn without_numerals(pattern: &str) -> String {
    let numerals = lex(pattern).into_iter().filter(|token| token.kind == TokenKind::Numeral);
    let edits: Vec<_> = numerals.map(|token| Edit::replace(token.span, "_")).collect();
    edited(pattern, Span::new(0, pattern.len() as u32), &edits)
}

/// The `case`, `handle` or `try` whose keyword is at `start`.
pub(crate) fn construct_at(item: &Item, start: u32) -> Option<NodeId> {
    item.nodes().find(|&node| item.span_of(node).start == start && parts(item, node).is_some())
}

/// The last part before the braces of a `case`, `handle` or `try`, and the alternatives between them.
pub(crate) fn parts(item: &Item, node: NodeId) -> Option<(NodeId, &[NodeId])> {
    match item.node(node) {
        Node::Expr(Expr::Case { scrutinee: before, arms: alternatives })
        | Node::Expr(Expr::Handle { body: before, clauses: alternatives })
        | Node::Expr(Expr::Try { body: before, clauses: alternatives, .. }) => Some((*before, alternatives)),
        _ => None,
    }
}

pub(crate) fn val_clause(style: Style) -> String {
    with_hole("val x", style)
}

/// The clause for an operation or exception.
pub(crate) fn clause(analysis: &Analysis, symbol: Symbol, name: &str, style: Style) -> String {
    let ty = analysis.type_of_symbol(symbol);
    let (payload, resumption) = match symbol {
        Symbol::Operation(_) => (ty.as_ref().and_then(|ty| Some(ty.as_function()?.0)), " r"),
        _ => (ty.as_ref(), ""),
    };
    let is_unit = payload.is_some_and(|payload| *payload.expanded().head() == Head::Unit);
    with_hole(&format!("{name} {}{resumption}", if is_unit { "()" } else { "p" }), style)
}

/// The operations or exceptions that a `handle` or `try` has clauses for.
pub(crate) fn handled_by(analysis: &Analysis, id: ItemId, node: NodeId) -> FxHashSet<Symbol> {
    let item = analysis.item(id);
    let clauses = parts(item, node).map_or(&[][..], |(_, clauses)| clauses).iter();
    let names = clauses.filter_map(|&clause| match *item.node(clause) {
        Node::OpClause { operation: name, .. } | Node::UnlessClause { exception: name, .. } => Some(name),
        _ => None,
    });
    names.filter_map(|name| analysis.meaning(id, name)).collect()
}

pub(crate) fn has_val_clause(item: &Item, handler: NodeId) -> bool {
    let clauses = parts(item, handler).map_or(&[][..], |(_, clauses)| clauses);
    clauses.iter().any(|&clause| matches!(item.node(clause), Node::ValClause { .. }))
}

/// The operations that an expression performs, itself or through what it mentions, by the root's names for them.
pub(crate) fn performed_in(analysis: &Analysis, id: ItemId, body: NodeId) -> Vec<(&str, Symbol)> {
    let item = analysis.item(id);
    let inside = item.nodes().filter(|&node| item.span_of(body).covers(item.span_of(node)));
    let mut operations = Vec::new();
    for node in inside {
        match (item.node(node), analysis.meaning(id, node)) {
            (Node::Expr(Expr::Do { operation, .. }), _) => {
                operations.extend(analysis.meaning(id, *operation).and_then(Symbol::item))
            }
            (_, Some(Symbol::Def(called))) => operations.extend(analysis.performed(called)),
            _ => {}
        }
    }
    operations.sort();
    operations.dedup();
    let named = operations
        .into_iter()
        .filter_map(|id| Some((analysis.item(id).name()?.as_str(), Symbol::Operation(id))));
    named
        .filter(|&(name, symbol)| analysis.root().lookup(Namespace::Operation, name) == Some(symbol))
        .collect()
}

/// Adds alternatives to a `case` or `handle`, laid out like those that it has, and the braces that it lacks.
pub(crate) fn add(file: &File, item: &Item, node: NodeId, new: &[String], style: Style) -> Option<Edit> {
    let (text, (before, old)) = (file.syntax().text(), parts(item, node)?);
    let margin = indentation(text, item.span_of(node).start);
    let block = style.indented(&style.block(new), margin);
    let end = item.span_of(node).end.min(item.span().end);
    let tokens = file.syntax().tokens_in(Span::new(item.span_of(before).end, end));
    let is_code = |token: &&Token| token.kind != TokenKind::Comment;
    let Some(open) = tokens.iter().position(|token| token.kind == TokenKind::Open(Bracket::Curly)) else {
        let (end, with) = match (tokens.iter().rfind(is_code), item.node(node)) {
            _ if *item.node(before) == Node::Missing => return None,
            (Some(with), _) => (with.span.end, ""),
            (None, Node::Expr(Expr::Handle { .. })) => (item.span_of(before).end, " with"),
            (None, _) => (item.span_of(before).end, ""),
        };
        return Some(Edit::insert(end, format!("{with} {block}")));
    };
    let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
    let unclosed =
        count(TokenKind::Open(Bracket::Curly)).checked_sub(count(TokenKind::Close(Bracket::Curly)));
    let (opener, inside) = match (&tokens[open..], unclosed?) {
        ([opener, inside @ .., _], 0) | ([opener, inside @ ..], 1) => (opener, inside),
        _ => return None,
    };
    if inside.iter().all(|token| token.kind == TokenKind::Bar) {
        return Some(Edit::replace(opener.span.to(tokens.last()?.span), block));
    }
    let last = inside.last()?.span.end;
    let last_old =
        old.iter().rfind(|&&old| *item.node(old) != Node::Missing).map(|&old| item.span_of(old).start);
    let separator = match last_old {
        Some(start) if text[Span::new(opener.span.end, start).range()].contains(LINE_ENDS) => {
            format!("{}{}| ", style.line_end, indentation(text, start))
        }
        Some(_) if is_code(&inside.last()?) => " | ".into(),
        _ => format!("{}{margin}{}| ", style.line_end, style.indent),
    };
    let first = match inside.iter().rfind(is_code) {
        Some(bar) if bar.kind == TokenKind::Bar && bar.span.end == last => " ",
        Some(bar) if bar.kind == TokenKind::Bar => separator.trim_end_matches("| "),
        _ => &separator,
    };
    let closer = match unclosed {
        Some(0) => String::new(),
        _ if separator.contains(LINE_ENDS) => format!("{}{margin}}}", style.line_end),
        _ => " }".into(),
    };
    Some(Edit::insert(last, format!("{first}{}{closer}", new.join(&separator))))
}
