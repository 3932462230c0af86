//! The grammar of patterns.

use chumsky::prelude::*;

use super::combinators::*;
use super::expected::Expected;
use super::types::annotation;
use crate::text::{Bracket, Operator, TokenKind};
use crate::tree::{Node, NodeId, Nodes, Pat};

pub(super) fn variable_pattern<'t>() -> NodeRule<'t> {
    node(lower().map(|name| Node::Pat(Pat::Var(name))))
}

pub(super) fn pattern_atom<'t>(pattern: impl Rule<'t, NodeId>) -> NodeRule<'t> {
    let parts = with_commas(pattern.boxed(), Expected::Pattern);
    let in_parentheses =
        parts.clone().then(annotation()).or_not().validate(|inside, extra, _| match inside {
            None => Pat::Unit,
            Some((parts, None)) if parts.len() == 1 => Pat::Parens(parts[0]),
            Some((parts, Some(annotation))) if parts.len() == 1 => {
                Pat::Annotated { inner: parts[0], annotation }
            }
            Some((parts, annotation)) => {
                super::explain::annotated_tuple(extra.state(), annotation);
                Pat::Tuple(parts)
            }
        });
    node(
        choice((
            lower().map(Pat::Var),
            token(TokenKind::Underscore).to(Pat::Wildcard),
            numeral().map(Pat::Numeral),
            boolean().map(Pat::Bool),
            upper().map(|constructor| Pat::Construct { constructor, arguments: Nodes::default() }),
            bracketed(PARENTHESES, in_parentheses),
            bracketed(&[Bracket::Square], parts.or_not()).map(|parts| Pat::List(parts.unwrap_or_default())),
        ))
        .map(Node::Pat),
    )
}

pub(super) fn pattern<'t>() -> NodeRule<'t> {
    recursive(|pattern| {
        let atom = pattern_atom(pattern);
        let construct = upper()
            .then(many(atom.clone()))
            .map(|(constructor, arguments)| Pat::Construct { constructor, arguments });
        let inject = side()
            .then(required(atom.clone(), Expected::Pattern))
            .map(|(side, inner)| Pat::Inject(side, inner));
        let operand = node(construct.or(inject).map(Node::Pat)).or(atom).boxed();
        let cons = TokenKind::Operator(Operator::Cons);
        nested(right_chain(operand, cons, Expected::Pattern, |head, tail| {
            Node::Pat(Pat::Cons { head, tail })
        }))
    })
    .boxed()
}
