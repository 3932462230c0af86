//! Writes inferred types down as annotations.

use lh_syntax::tree::{Expr, ItemKind, Node, NodeId, Pat};
use lh_syntax::{Head, Span};

use super::{Action, ActionKind, Selection};
use crate::ide::Edit;
use crate::ide::helpers::types::{TypeReader, parts};

/// Annotates the parameters and result of the `def` or `let` whose head the cursor is on.
pub(super) fn write(selection: &Selection) -> Option<Action> {
    let Selection { analysis, id, item, .. } = *selection;
    let local = selection.around.iter().find_map(|&node| match item.node(node) {
        Node::Expr(Expr::Let { pattern, parameters, annotation, bound, .. }) => {
            Some((item.span_of(node).start, *pattern, parameters, *annotation, *bound))
        }
        _ => None,
    });
    let own = match item.kind() {
        ItemKind::Def { name, parameters, annotation, body } => {
            Some((item.span().start, *name, parameters, *annotation, *body))
        }
        _ => None,
    };
    let (_, name, parameters, annotation, body) =
        (local.into_iter().chain(own)).find(|&(start, .., body)| {
            (start..item.span_of(body).start).contains(&selection.range.start.max(item.span().start))
        })?;
    if !analysis.has_settled_types(id) {
        return None;
    }
    let mut types = TypeReader::new(analysis);
    let mut written = |node: NodeId| {
        let ty = types.of(id, node)?;
        let text = analysis.type_as_source(&ty, |_| true)?;
        parts(&ty).all(|part| *part.head() != Head::Unknown).then(|| selection.style.written_type(&text))
    };
    let mut edits = Vec::new();
    for &parameter in parameters {
        let Span { start, end } = item.span_of(parameter);
        match *item.node(parameter) {
            Node::Pat(Pat::Annotated { .. } | Pat::Unit) => {}
            Node::Pat(Pat::Parens(inner)) => {
                edits.push(Edit::insert(item.span_of(inner).end, format!(" : {}", written(inner)?)))
            }
            _ => edits.extend([
                Edit::insert(start, "("),
                Edit::insert(end, format!(" : {})", written(parameter)?)),
            ]),
        }
    }
    if annotation.is_none() && !matches!(item.node(name), Node::Pat(Pat::Annotated { .. })) {
        let end = item.span_of(*parameters.last().unwrap_or(&name)).end;
        edits.push(Edit::insert(end, format!(" : {}", written(body)?)));
    }
    // Clients differ on the order of two insertions at one place.
    edits.dedup_by(|later, earlier| {
        let is_same_place = later.span == earlier.span;
        if is_same_place {
            earlier.text.push_str(&later.text);
        }
        is_same_place
    });
    let title =
        if parameters.is_empty() { "Write the inferred type" } else { "Write the inferred signature" };
    (!edits.is_empty()).then(|| Action { title: title.into(), kind: ActionKind::Rewrite, mends: None, edits })
}
