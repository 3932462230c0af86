//! The grammar of items.

use chumsky::prelude::*;

use super::combinators::*;
use super::directives::directive;
use super::expected::Expected;
use super::exprs::expr;
use super::patterns::{pattern, pattern_atom};
use super::types::{annotation, type_atom, type_expr, type_variable};
use crate::text::TokenKind as T;
use crate::tree::{ItemKind, Node};

pub(super) fn item<'t>() -> impl Rule<'t, ItemKind> {
    let optional_expr = expr();
    let expr = required(optional_expr.clone(), Expected::Expression);
    let def = group((
        token(T::Def).ignore_then(required(node(lower().map(Node::Name)), Expected::Variable)),
        many(pattern_atom(pattern())),
        annotation(),
        expect(&[T::EQUALS]).ignore_then(expr),
    ))
    .map(|(name, parameters, annotation, body)| ItemKind::Def { name, parameters, annotation, body });
    choice((
        def.boxed(),
        directive(optional_expr).boxed(),
        declaration().boxed(),
        import().boxed(),
        empty().to(ItemKind::Junk).boxed(),
    ))
    .then_ignore(end_of_item())
}

pub(super) fn lone_expression<'t>() -> impl Rule<'t, ItemKind> {
    let optional_expr = expr();
    let run = required(optional_expr.clone(), Expected::Expression).map(ItemKind::Run);
    directive(optional_expr).or(run).then_ignore(end_of_item())
}

fn import<'t>() -> impl Rule<'t, ItemKind> {
    let module = (lower().filter(|name| name == "std").ignore_then(expect(&[T::Dot])))
        .ignore_then(required(node(lower().map(Node::Name)), Expected::Module))
        .map(|target| ItemKind::Import { library: true, target });
    let file = required(node(path().map(Node::Name)), Expected::ImportTarget)
        .map(|target| ItemKind::Import { library: false, target });
    token(T::Import).ignore_then(module.or(file))
}

fn declaration<'t>() -> impl Rule<'t, ItemKind> {
    let name = || required(upper(), Expected::UpperName);
    let whole_type = required(type_expr(), Expected::Type);
    let typed = |keyword| {
        token(keyword).ignore_then(name()).then_ignore(expect(&[T::Colon])).then(whole_type.clone())
    };
    let alias = group((
        token(T::Type).ignore_then(name()),
        many(type_variable()),
        expect(&[T::EQUALS]).ignore_then(whole_type.clone()),
    ))
    .map(|(name, parameters, body)| ItemKind::Alias { name, parameters, body });
    let variant =
        node(upper().then(many(type_atom(type_expr()))).map(|(name, fields)| Node::Variant { name, fields }));
    let variant = required(variant, Expected::UpperName);
    let variants = (token(T::EQUALS).then(token(T::Bar).or_not()))
        .ignore_then(one_then_many(variant.clone(), token(T::Bar).ignore_then(variant)));
    let data = group((token(T::Data).ignore_then(name()), many(type_variable()), variants.or_not())).map(
        |(name, parameters, variants)| ItemKind::Data {
            name,
            parameters,
            variants: variants.unwrap_or_default(),
        },
    );
    choice((
        alias,
        data,
        typed(T::Effect).map(|(name, signature)| ItemKind::Effect { name, signature }),
        typed(T::Exception).map(|(name, payload)| ItemKind::Exception { name, payload }),
    ))
}
