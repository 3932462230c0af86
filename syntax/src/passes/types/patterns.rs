//! The typing rules of patterns.

use super::infer::Infer;
use super::reason::Reason;
use crate::model::{Head, Ty};
use crate::text::deeper;
use crate::tree::{Node, NodeId, Pat};

impl Infer<'_> {
    /// Checks that a pattern fits values of type `expected`, and gives its variables their types.
    pub(super) fn pattern(&mut self, id: NodeId, expected: Ty, reason: Reason) {
        let Node::Pat(pattern) = self.item.node(id) else { return self.record(id, expected) };
        deeper(|| match pattern {
            Pat::Var(_) | Pat::Wildcard => self.record(id, expected),
            Pat::Numeral(_) => self.expect(id, expected, Ty::NAT, reason),
            Pat::Bool(_) => self.expect(id, expected, Ty::BOOL, reason),
            Pat::Unit => self.expect(id, expected, Ty::UNIT, reason),
            Pat::Parens(inner) => {
                self.record(id, expected);
                self.pattern(*inner, expected, reason);
            }
            Pat::Annotated { inner, annotation } => {
                let written = self.annotation(*annotation);
                self.expect(id, expected, written, reason);
                self.pattern(*inner, written, Reason::Annotation(*annotation));
            }
            Pat::Tuple(parts) => {
                let (types, whole) = self.tuple(expected, parts.len());
                self.expect(id, expected, whole, reason);
                parts.iter().zip(types).for_each(|(&part, ty)| self.pattern(part, ty, reason));
            }
            Pat::List(elements) => {
                let ([element], list) = self.shaped(expected, Head::List);
                self.expect(id, expected, list, reason);
                elements.iter().for_each(|&part| self.pattern(part, element, reason));
            }
            Pat::Cons { head, tail } => {
                let ([element], list) = self.shaped(expected, Head::List);
                self.expect(id, expected, list, reason);
                self.pattern(*head, element, reason);
                self.pattern(*tail, list, reason);
            }
            Pat::Construct { constructor, arguments } => {
                let (fields, made) = self.constructor(*constructor, arguments.len(), expected);
                self.expect(id, expected, made, reason);
                for ((&argument, takes), index) in arguments.iter().zip(fields).zip(0..) {
                    self.pattern(argument, takes, Reason::Argument { function: *constructor, index, takes });
                }
            }
            Pat::Inject(side, inner) => {
                let (sides, sum) = self.shaped::<2>(expected, Head::Sum);
                self.expect(id, expected, sum, reason);
                self.pattern(*inner, sides[*side as usize], reason);
            }
        });
    }

    /// The types of the parts of a tuple, taken from `expected` as far as it goes, and that of the whole.
    pub(super) fn tuple(&mut self, expected: Ty, length: usize) -> (Vec<Ty>, Ty) {
        let (mut parts, mut rest) = (Vec::with_capacity(length), expected);
        for _ in 1..length {
            let ([first, second], _) = self.shaped(rest, Head::Product);
            parts.push(first);
            rest = second;
        }
        let whole =
            parts.iter().rfold(rest, |second, &first| self.table.apply(Head::Product, &[first, second]));
        parts.push(rest);
        (parts, whole)
    }
}
