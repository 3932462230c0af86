//! The grammar of directives.

use chumsky::prelude::*;

use super::builder::Builder;
use super::combinators::*;
use super::directive_slips;
use super::expected::Expected;
use super::patterns::{pattern, variable_pattern};
use crate::text::{Measure, Primitive, Relation, TokenKind as T};
use crate::tree::{Expr, ItemKind, Node};

pub(super) fn directive<'t>(optional_expr: NodeRule<'t>) -> impl Rule<'t, ItemKind> {
    let expr = required(optional_expr.clone(), Expected::Expression);
    choice((
        token(T::Run).ignore_then(expr.clone()).map(ItemKind::Run).boxed(),
        token(T::Tree).ignore_then(expr.clone()).map(ItemKind::Tree).boxed(),
        compare(optional_expr).boxed(),
        expectation(expr).boxed(),
    ))
}

fn compare<'t>(expr: NodeRule<'t>) -> impl Rule<'t, ItemKind> {
    let size = number(Expected::Size);
    let range = (size.clone().then(token(T::DotDot).ignore_then(size).or_not()))
        .map(|(first, last)| (first, last.unwrap_or(first)));
    let sizes =
        range.clone().map(|first| vec![first]).foldl(token(T::Comma).ignore_then(range).repeated(), pushed);
    group((
        token(T::Compare).ignore_then(required(variable_pattern(), Expected::Variable)),
        expect(&[T::EQUALS]).ignore_then(sizes),
        lower().filter(|word| word == "by").ignore_then(measure()).or_not(),
        alternatives(expr, Expected::Expression, false),
    ))
    // The measure stays in the arena, where `Item::measure` finds it.
    .map(|(variable, sizes, _, columns)| ItemKind::Compare { variable, sizes: sizes.into(), columns })
}

fn expectation<'t>(expr: NodeRule<'t>) -> impl Rule<'t, ItemKind> {
    let absent = empty().map_with(|(), extra| {
        let builder: &mut Builder = extra.state();
        builder.expected(Expected::Relation);
        Relation::Equal
    });
    let relation = choice((
        token(T::EQUALS).to(Relation::Equal),
        token(T::primitive(Primitive::LessOrEqual)).to(Relation::AtMost),
        token(T::primitive(Primitive::GreaterOrEqual)).to(Relation::AtLeast),
        absent,
    ));
    let limit = number(Expected::Limit).validate(|limit, extra, _| {
        directive_slips::check_limit(extra.state(), limit);
        limit
    });
    let bound = group((measure(), relation, limit)).map(|(measure, relation, limit)| Node::Bound {
        measure,
        relation,
        limit,
    });
    group((
        token(T::Expect).ignore_then(expr),
        expect(&[T::FatArrow]).ignore_then(required(pattern(), Expected::Outcome)),
        many(token(T::Comma).ignore_then(node(bound))),
    ))
    .map(|(body, pattern, bounds)| ItemKind::Expect { body, pattern, bounds })
}

fn number<'t>(expected: Expected) -> NodeRule<'t> {
    required(node(numeral().map(|digits| Node::Expr(Expr::Numeral(digits)))), expected)
}

fn measure<'t>() -> NodeRule<'t> {
    let word = lower().map_with(|word, extra| {
        let builder: &mut Builder = extra.state();
        Measure::named(&word).map(Node::Measure).unwrap_or_else(|| {
            builder.report(directive_slips::unknown_measure(builder, builder.position - 1));
            Node::Missing
        })
    });
    required(node(word), Expected::Measure)
}
