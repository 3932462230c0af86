//! Fills a hole with a variable that fits.

use lh_syntax::tree::{Expr, Node};
use lh_syntax::{Namespace, Span, Symbol};

use super::{Action, ActionKind, Selection};
use crate::ide::Edit;
use crate::ide::helpers::types::{Expectation, Fit, TypeReader, Variables};

/// The most variables that are tried.
const MAX_TRIED: usize = 8;

/// How many of the variables in scope are considered.
const MAX_LOCALS: usize = 256;

/// Offers locals, innermost first, then the definitions that have just the type.
pub(super) fn fill(selection: &Selection) -> Vec<Action> {
    let Selection { analysis, id, item, .. } = *selection;
    let is_hole = |&node: &_| matches!(item.node(node), Node::Expr(Expr::Hole)) && selection.touches(node);
    let Some(hole) = item.nodes().find(is_hole) else { return Vec::new() };
    let (span, expectation) = (item.span_of(hole), Expectation::at(analysis, id, Some(hole)));
    let (locals, mut types) = (analysis.locals_at(id, span.start), TypeReader::new(analysis));
    let mut candidates = Vec::new();
    for local in locals.iter().take(MAX_LOCALS) {
        candidates.push((
            expectation.fit(types.of(id, local.binder).as_ref(), Variables::Fixed),
            local.name.as_str(),
        ));
    }
    candidates.retain(|(fit, _)| matches!(fit, Fit::AsItIs | Fit::Perhaps));
    let mut definitions: Vec<_> = (analysis.root().visible(Namespace::Variable))
        .filter(|&(_, symbol)| symbol != Symbol::Def(id))
        .map(|(name, symbol)| {
            (expectation.fit(analysis.type_of_symbol(symbol).as_ref(), Variables::Free), name)
        })
        .filter(|&(fit, _)| fit == Fit::AsItIs)
        .collect();
    definitions.sort();
    candidates.sort_by_key(|&(fit, _)| fit);
    candidates.extend(
        definitions
            .into_iter()
            .filter(|&(_, name)| locals.iter().all(|local| local.name != name))
            .take(MAX_TRIED),
    );
    let actions = candidates.into_iter().take(MAX_TRIED).map(|(_, name)| Action {
        title: format!("Fill the hole with `{name}`"),
        kind: ActionKind::Fix,
        mends: selection.diagnostic("hole", span.start),
        edits: vec![Edit::replace(span, apart(selection, span, name))],
    });
    actions.collect()
}

/// A hole needs no space beside a name or numeral, as in `f?`; a name does.
fn apart(selection: &Selection, span: Span, name: &str) -> String {
    let text = selection.analysis.root().syntax().text();
    let joins = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '?');
    let space = |needed: bool| if needed { " " } else { "" };
    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
    format!("{}{name}{}", space(before.ends_with(joins)), space(after.starts_with(joins)))
}
