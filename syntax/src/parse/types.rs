//! The grammar of types.

use chumsky::prelude::*;

use super::combinators::*;
use super::expected::Expected;
use crate::text::{Bracket, Primitive, TokenKind};
use crate::tree::{Node, NodeId, Nodes, TypeExpr};

pub(super) fn type_variable<'t>() -> NodeRule<'t> {
    node(lower().map(|name| Node::Type(TypeExpr::Var(name))))
}

pub(super) fn type_atom<'t>(whole: impl Rule<'t, NodeId>) -> NodeRule<'t> {
    let named = upper().map(|name| TypeExpr::Named { name, arguments: Nodes::default() });
    let parens = bracketed(&[Bracket::Round], required(whole, Expected::Type)).map(TypeExpr::Parens);
    type_variable().or(node(named.or(parens).map(Node::Type))).boxed()
}

pub(super) fn type_expr<'t>() -> NodeRule<'t> {
    recursive(|whole| {
        let atom = type_atom(whole);
        let applied =
            upper().then(many(atom.clone())).map(|(name, arguments)| TypeExpr::Named { name, arguments });
        let factor = node(applied.map(Node::Type)).or(atom).boxed();
        let (times, plus) = (TokenKind::primitive(Primitive::Multiply), TokenKind::primitive(Primitive::Add));
        let product = right_chain(factor, times, Expected::Type, |a, b| Node::Type(TypeExpr::Product(a, b)));
        let sum = right_chain(product, plus, Expected::Type, |a, b| Node::Type(TypeExpr::Sum(a, b)));
        nested(right_chain(sum, TokenKind::Arrow, Expected::Type, |a, b| {
            Node::Type(TypeExpr::Function(a, b))
        }))
    })
    .boxed()
}

/// `(: type)?`
pub(super) fn annotation<'t>() -> impl Rule<'t, Option<NodeId>> {
    token(TokenKind::Colon).ignore_then(required(type_expr(), Expected::Type)).or_not()
}
