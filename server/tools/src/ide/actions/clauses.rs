//! Adds a clause to a handler, or a handler to a directive.

use lh_syntax::tree::{Expr, ItemKind, Node};
use lh_syntax::{File, Namespace, Span, Symbol, TokenKind};
use rustc_hash::FxHashSet;

use super::{Action, ActionKind, Selection};
use crate::ide::Edit;
use crate::ide::helpers::alternatives::{self, clause, handled_by, has_val_clause, performed_in};
use crate::ide::helpers::describe::listed;
use crate::ide::helpers::effects::by_kind;
use crate::ide::helpers::lines::indentation;

/// The most operations that are offered for one handler.
const MAX_OFFERED: usize = 8;

/// A clause for each operation that the innermost handler's body performs. On `handle` or `with`, also the
/// `val` clause and those for the other operations that `scope` sees, which the body may perform through a parameter.
pub(super) fn add(selection: &Selection, scope: &File) -> Vec<Action> {
    let Selection { analysis, id, item, style, .. } = *selection;
    let handler = selection.around.iter().find_map(|&node| match *item.node(node) {
        Node::Expr(Expr::Handle { body, .. }) => Some((node, body)),
        _ => None,
    });
    let Some((handler, body)) = handler else { return Vec::new() };
    let (handled, performed) = (handled_by(analysis, id, handler), performed_in(analysis, id, body));
    let is_on_handler = selection.around.first() == Some(&handler);
    let mut others: Vec<_> = scope.visible(Namespace::Operation).filter(|_| is_on_handler).collect();
    let is_performed: FxHashSet<_> = performed.iter().copied().collect();
    others.retain(|other| !is_performed.contains(other));
    others.sort_by_key(|&(name, _)| name);
    let operations = (performed.into_iter().map(|named| (named, ActionKind::Fix)))
        .chain(others.into_iter().map(|named| (named, ActionKind::Rewrite)))
        .filter(|((_, symbol), _)| !handled.contains(symbol))
        .map(|((name, symbol), kind)| (name, kind, harmless_clause(selection, symbol, name)));
    // A clause that begins with `return` is the `val` clause misspelt, which has a fix of its own.
    let has_misspelt_val = !item.parses()
        && (analysis.root().syntax().tokens_in(item.span_of(handler)).windows(3))
            .any(|three| (three[0].kind, three[2].kind) == (TokenKind::Return, TokenKind::Arrow));
    let val = (is_on_handler && !has_val_clause(item, handler) && !has_misspelt_val)
        .then(|| ("val", ActionKind::Rewrite, format!("val x {} return x", style.arrow)));
    let actions = operations.take(MAX_OFFERED).chain(val).filter_map(|(name, kind, clause)| {
        let edits = vec![alternatives::add(analysis.root(), item, handler, &[clause], style)?];
        Some(Action { title: format!("Add a clause for `{name}`"), kind, mends: None, edits })
    });
    actions.collect()
}

/// If some handler has a clause for the operation, runs may rely on its passing this one. Then the new clause passes
/// it on, where a hole would end those runs.
fn harmless_clause(&Selection { analysis, style, .. }: &Selection, operation: Symbol, name: &str) -> String {
    let is_handled = analysis.files().flat_map(File::items).any(|(id, item)| {
        item.nodes().any(|node| match *item.node(node) {
            Node::OpClause { operation: name, .. } => analysis.meaning(id, name) == Some(operation),
            _ => false,
        })
    });
    match is_handled {
        true => format!("{name} p r {} r (do {name} p)", style.arrow),
        false => clause(analysis, operation, name, style),
    }
}

/// Puts a `#run` under a handler for the operations that escape from it. A handler there would not cover
/// the set-up, so there is none to offer while a constant performs one.
pub(super) fn handle_directive(selection: &Selection) -> Option<Action> {
    let Selection { analysis, id, item, style, .. } = *selection;
    let ItemKind::Run(body) = *item.kind() else { return None };
    let warning = selection.diagnostic("unhandled", item.span().start)?;
    let mut unhandled = performed_in(analysis, id, body);
    let effects =
        analysis.effects_of_item(id).filter(|effects| by_kind(analysis, &effects.in_setup)[0].is_empty())?;
    unhandled.retain(|(_, symbol)| {
        symbol.item().is_some_and(|operation| effects.escaping.binary_search(&operation).is_ok())
    });
    let clauses: Vec<_> =
        unhandled.iter().map(|&(name, symbol)| clause(analysis, symbol, name, style)).collect();
    let margin = indentation(analysis.root().syntax().text(), item.span().start);
    let Span { start, end } = item.span_of(body);
    let handler = format!(" with {}", style.indented(&style.block(&clauses), margin));
    let title = format!("Handle {}", listed(unhandled.iter().map(|&(name, _)| name)));
    let edits = vec![Edit::insert(start, "handle "), Edit::insert(end, handler)];
    (!clauses.is_empty()).then_some(Action { title, kind: ActionKind::Fix, mends: Some(warning), edits })
}
