//! The pattern and the bounds of an `#expect`.

use super::{Elaborator, numerals};
use crate::core::{Bound, ConstructorId, Expectation, Pattern};
use crate::passes::matching::Constructor;
use crate::tree::{Node, NodeId, Pat};

/// What is yet to be laid out.
enum Pending<'a> {
    Node(NodeId),
    /// The last parts of a tuple.
    Tuple(&'a [NodeId]),
    /// The last elements of a list.
    List(&'a [NodeId]),
}

impl Elaborator<'_> {
    pub(super) fn expectation(&self, pattern: NodeId, bounds: &[NodeId]) -> Expectation {
        Expectation {
            pattern: self.in_prefix_order(pattern).into(),
            pattern_location: self.world.location(self.id, pattern),
            bounds: bounds.iter().filter_map(|&bound| self.bound(bound)).collect(),
        }
    }

    fn bound(&self, id: NodeId) -> Option<Bound> {
        let Node::Bound { measure, relation, limit } = *self.item.node(id) else { return None };
        let Node::Measure(measure) = *self.item.node(measure) else { return None };
        Some(Bound {
            measure,
            relation,
            limit: self.item.number(limit)?,
            location: self.world.location(self.id, id),
        })
    }

    fn in_prefix_order(&self, pattern: NodeId) -> Vec<Pattern> {
        let (mut parts, mut pending) = (Vec::new(), vec![Pending::Node(pattern)]);
        while let Some(next) = pending.pop() {
            match next {
                Pending::Node(id) | Pending::Tuple(&[id]) => parts.extend(self.outermost(id, &mut pending)),
                Pending::Tuple([first, rest @ ..]) => {
                    parts.push(Pattern::Pair);
                    pending.extend([Pending::Tuple(rest), Pending::Node(*first)]);
                }
                Pending::List([first, rest @ ..]) => {
                    parts.push(Pattern::Construct(ConstructorId::CONS));
                    pending.extend([Pending::List(rest), Pending::Node(*first)]);
                }
                Pending::List([]) => parts.push(Pattern::Construct(ConstructorId::NIL)),
                Pending::Tuple([]) => parts.push(Pattern::Any),
            }
        }
        parts
    }

    /// The first part of a pattern, unless that is left pending with the others.
    fn outermost<'a>(&'a self, id: NodeId, pending: &mut Vec<Pending<'a>>) -> Option<Pattern> {
        let Node::Pat(pattern) = self.item.node(self.item.bare(id)) else { return Some(Pattern::Any) };
        let mut construct = |constructor, fields: &[NodeId]| {
            pending.extend(fields.iter().rev().map(|&field| Pending::Node(field)));
            Pattern::Construct(constructor)
        };
        Some(match pattern {
            Pat::Numeral(digits) => Pattern::Nat(numerals::parse(digits)),
            Pat::Bool(value) => Pattern::Bool(*value),
            Pat::Cons { head, tail } => construct(ConstructorId::CONS, &[*head, *tail]),
            Pat::Inject(side, inner) => construct(self.constructor(Constructor::of_side(*side)), &[*inner]),
            Pat::Construct { constructor, arguments } => {
                construct(ConstructorId(self.index_of(*constructor)), arguments)
            }
            Pat::Tuple(parts) => {
                pending.push(Pending::Tuple(parts));
                return None;
            }
            Pat::List(elements) => {
                pending.push(Pending::List(elements));
                return None;
            }
            Pat::Var(_) | Pat::Wildcard | Pat::Unit | Pat::Parens(_) | Pat::Annotated { .. } => Pattern::Any,
        })
    }
}
