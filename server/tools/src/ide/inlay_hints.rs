//! Inferred types and effects, shown where an annotation could stand.

use lh_syntax::tree::{Expr, Item, ItemKind, Node, NodeId, Pat};
use lh_syntax::{Analysis, Head, ItemId, Span, Type};

use super::helpers::cursor::{items_in, meet};
use super::helpers::effects::by_kind;
use super::helpers::types::{TypeReader, is_open};
use crate::shorten::shortened;

/// The characters of a type that a hint shows. Hover has the rest.
const MAX_WIDTH: usize = 40;

/// Text to show at an offset. It has its own spaces, so it needs no padding.
#[derive(Debug)]
pub struct InlayHint {
    pub offset: u32,
    pub label: String,
}

/// The types of the parameters, results and `let`s in a range that have no annotation, in order.
/// Hints at one offset are in the order in which they must be shown.
pub fn inlay_hints(analysis: &Analysis, range: Span) -> Vec<InlayHint> {
    let (mut types, mut hints) = (TypeReader::new(analysis), Vec::new());
    for (id, item) in items_in(analysis.root(), range) {
        let is_settled = analysis.has_settled_types(id);
        let mut hinter = Hinter { id, item, is_settled, range, types: &mut types, hints: &mut hints };
        if let ItemKind::Def { name, parameters, annotation, body } = item.kind() {
            hinter.definition(*name, parameters, *annotation, *body);
        }
        for node in item.nodes() {
            match item.node(node) {
                Node::Expr(Expr::Let { pattern, parameters, annotation, bound, .. }) => {
                    hinter.definition(*pattern, parameters, *annotation, *bound)
                }
                Node::Expr(Expr::Fun { parameters, .. }) => hinter.parameters(parameters),
                Node::Expr(Expr::LetRef { binder: pattern, .. } | Expr::Try { pattern, .. }) => {
                    hinter.variables(*pattern)
                }
                _ => {}
            }
        }
    }
    hints.retain(|hint| range.touches(hint.offset));
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// What each function `def` in a range may perform or raise by itself, after its head.
pub fn effect_hints(analysis: &Analysis, range: Span) -> Vec<InlayHint> {
    let hint = |(id, item): (ItemId, &Item)| {
        let ItemKind::Def { name, parameters, annotation, .. } = item.kind() else { return None };
        let offset = item.span_of(*annotation.as_ref().or(parameters.last()).unwrap_or(name)).end;
        let kinds = ["performs", "raises"].into_iter().zip(by_kind(analysis, &analysis.escaping(id)));
        let parts = kinds.filter(|(_, items)| !items.is_empty()).map(|(verb, items)| {
            let names =
                items.iter().take(MAX_WIDTH).filter_map(|&id| Some(analysis.item(id).name()?.as_str()));
            format!(" {verb} {}", shortened(names.collect::<Vec<_>>().join(", ").chars(), MAX_WIDTH))
        });
        let label = parts.collect::<Vec<_>>().join(";");
        (range.touches(offset) && !label.is_empty()).then_some(InlayHint { offset, label })
    };
    items_in(analysis.root(), range).filter_map(hint).collect()
}

struct Hinter<'a, 'b> {
    id: ItemId,
    item: &'a Item,
    is_settled: bool,
    range: Span,
    types: &'a mut TypeReader<'b>,
    hints: &'a mut Vec<InlayHint>,
}

impl Hinter<'_, '_> {
    fn definition(&mut self, name: NodeId, parameters: &[NodeId], annotation: Option<NodeId>, body: NodeId) {
        self.parameters(parameters);
        let is_evident = match self.item.node(body) {
            Node::Expr(Expr::Numeral(_) | Expr::Bool(_) | Expr::Unit) => parameters.is_empty(),
            Node::Expr(Expr::Annotated { .. }) | Node::Missing => true,
            _ => false,
        };
        match (parameters.last(), self.item.node(name)) {
            _ if annotation.is_some() || is_evident => {}
            (Some(&last), _) => _ = self.after(last, body, ""),
            (None, Node::Name(_)) => _ = self.after(name, name, ""),
            (None, _) => self.variables(name),
        }
    }

    /// A lone variable gets parentheses, so that its type does not read as the result's.
    fn parameters(&mut self, parameters: &[NodeId]) {
        for &parameter in parameters {
            if self.item.name_of(parameter).is_none() {
                self.variables(parameter);
            } else if self.after(parameter, parameter, ")") {
                self.hints.push(InlayHint { offset: self.item.span_of(parameter).start, label: "(".into() });
            }
        }
    }

    fn variables(&mut self, pattern: NodeId) {
        let mut pending = vec![pattern];
        while let Some(node) = pending.pop() {
            match self.item.node(node) {
                Node::Pat(Pat::Var(_)) => _ = self.after(node, node, ""),
                Node::Pat(Pat::Parens(inner)) => pending.push(*inner),
                Node::Pat(Pat::Tuple(parts) | Pat::Construct { arguments: parts, .. }) => {
                    pending.extend(parts)
                }
                _ => {}
            }
        }
    }

    /// Shows the type of one node after another, and tells whether it did.
    fn after(&mut self, place: NodeId, typed: NodeId, closer: &str) -> bool {
        let span = self.item.span_of(place);
        let ty = meet(span, self.range).then(|| self.types.of(self.id, typed)).flatten();
        // In a broken item, a type variable may only mean that the code which fixes it is missing.
        let is_telling = |ty: &Type| *ty.head() != Head::Unknown && (self.is_settled || !is_open(ty));
        let Some(ty) = ty.filter(is_telling) else { return false };
        let label = format!(" : {}{closer}", shortened(ty.brief().chars(), MAX_WIDTH));
        self.hints.push(InlayHint { offset: span.end, label });
        true
    }
}
