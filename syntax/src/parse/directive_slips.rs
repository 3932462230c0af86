//! What to say about a directive that is written wrongly.

use super::builder::Builder;
use super::expected::{EXPECT_FORM, Expected, MEASURES};
use crate::text::{Bracket, Measure, Operator, Primitive, Span, Token, TokenKind as T, abbreviated};
use crate::tree::{Expr, Node, NodeId, SyntaxError};

const BY_FORM: &str = "The whole form is `#compare n = 1..8 by space { … }`.";

/// The slip, if any, that explains why `expected` is not the next token.
pub(super) fn recognise(builder: &Builder, expected: Expected) -> Option<SyntaxError> {
    let read = 0..builder.tokens.len().min(builder.position + 1);
    let line_start = read.rev().find(|&index| builder.begins_line(index))?;
    if lacks_its_hash(&builder.text, &builder.tokens[line_start]) {
        let mended = format!("#{}", builder.text_at(line_start));
        return Some(error_at(builder, line_start, "a directive begins with `#`").mended_by(mended));
    }
    match builder.kind_at(0)? {
        T::Expect => in_expectation(builder, expected),
        T::Compare => in_comparison(builder, expected),
        T::Run if expected == Expected::EndOfItem && begins_bound(builder, builder.position) => {
            Some(error_at(builder, builder.position, format!("only an `#expect` has bounds\n{EXPECT_FORM}")))
        }
        _ => None,
    }
}

/// Whether a token is the word of a directive, at the very start of a line.
pub(super) fn lacks_its_hash(text: &str, token: &Token) -> bool {
    let before = &text[..token.span.range().start];
    matches!(&text[token.span.range()], "run" | "tree" | "compare" | "expect")
        && (before.is_empty() || before.ends_with(['\n', '\r']))
}

fn in_expectation(builder: &Builder, expected: Expected) -> Option<SyntaxError> {
    let position = builder.position;
    let at = |message: &str| error_at(builder, position, message);
    let follows_limit = matches!(builder.just_ended().next(), Some(Node::Bound { .. }));
    Some(match (expected, builder.kind_at(position)) {
        (Expected::Token(T::FatArrow), Some(T::Arrow)) => {
            at("the value to expect follows `=>`, not `->`").mended_by("=>")
        }
        (Expected::Token(T::FatArrow), _) if begins_bound(builder, position) => {
            let message = "the value to expect comes before the bounds\nWrite `=> _` if any value will do.";
            at(message)
        }
        (Expected::Token(T::FatArrow), None) => {
            let equals = outermost_equals(builder)?;
            error_at(builder, equals, format!("the value to expect follows `=>`, not `=`\n{EXPECT_FORM}"))
                .mended_by("=>")
        }
        (
            Expected::Relation,
            Some(T::Operator(Operator::Primitive(Primitive::Less | Primitive::Greater))),
        ) => strict_bound(builder),
        (
            Expected::Measure,
            Some(T::Numeral | T::True | T::False | T::Upper | T::Open(_) | T::Underscore),
        ) => at("after a `,` comes a bound, such as `steps <= 100`\nTo expect a pair, write `=> (a, b)`."),
        (Expected::EndOfItem, Some(T::Lower)) if is_measure(builder, position) => {
            let before = Span::new(builder.gap().start, builder.gap().start);
            SyntaxError {
                span: before.to(builder.tokens[position].span),
                ..at("a `,` comes before each bound")
            }
            .mended_by(format!(
                ",{}{}",
                &builder.text[builder.gap().range()],
                builder.text_at(position)
            ))
        }
        // The constructor of the pattern has taken the measure for a variable.
        (Expected::EndOfItem, Some(T::Operator(_))) if is_measure(builder, position - 1) => {
            error_at(builder, position - 1, "a `,` comes before each bound")
        }
        (Expected::EndOfItem, Some(T::Operator(Operator::And) | T::Semicolon | T::Lower))
            if is_measure(builder, position + 1) =>
        {
            at("a `,` comes before each bound").mended_by(",")
        }
        (Expected::EndOfItem, Some(T::Operator(_))) if follows_limit => {
            at("the limit of a bound is one numeral\nWork it out, and write it as in `50_000`.")
        }
        (Expected::EndOfItem, Some(T::Operator(_) | T::Lower | T::Numeral | T::Open(_)))
            if !follows_limit && !builder.begins_line(position) =>
        {
            at("what follows `=>` is a pattern, so it computes nothing\n\
                Write the value out, or compare on the left: `#expect f 3 = g 3 => true`.")
        }
        _ => return None,
    })
}

fn in_comparison(builder: &Builder, expected: Expected) -> Option<SyntaxError> {
    let position = builder.position;
    let at = |message: &str| error_at(builder, position, format!("{message}\n{BY_FORM}"));
    let wants_columns = expected == Expected::Token(T::Open(Bracket::Curly));
    match builder.kind_at(position)? {
        T::Lower if wants_columns && is_measure(builder, position) && !is_measure(builder, position - 1) => {
            Some(at("a measure follows `by`").mended_by(format!("by {}", builder.text_at(position))))
        }
        T::Comma | T::Lower if wants_columns && is_measure(builder, position - 1) => {
            Some(at("a `#compare` has one measure, so each further one needs a `#compare` of its own"))
        }
        T::Lower if expected == Expected::EndOfItem && builder.text_at(position) == "by" => {
            Some(at("`by` stands before the columns"))
        }
        _ => None,
    }
}

pub(super) fn unknown_measure(builder: &Builder, index: usize) -> SyntaxError {
    let word = builder.text_at(index);
    let error =
        error_at(builder, index, format!("there is no measure `{}`\n{MEASURES}", abbreviated(word, 40)));
    let is_near = |measure: &Measure| word.len() < 20 && strsim::osa_distance(word, measure.name()) <= 2;
    match Measure::ALL.iter().copied().find(is_near) {
        Some(meant) => error.mended_by(meant.name()),
        None => error,
    }
}

pub(super) fn check_limit(builder: &mut Builder, limit: NodeId) {
    if matches!(builder.node(limit), Node::Expr(Expr::Numeral(digits)) if digits.parse::<u64>().is_err()) {
        let message = "the limit of a bound must be below 2^64\nNo run counts that far.";
        builder.report(SyntaxError::new(builder.span_of(limit), message));
    }
}

/// `steps < 100`, which is `steps <= 99`.
fn strict_bound(builder: &Builder) -> SyntaxError {
    let position = builder.position;
    let error = error_at(builder, position, "a bound includes its limit\nIts relation is `=`, `<=` or `>=`.");
    let limit = builder.text_at(position + 1).replace('_', "").parse::<u64>().ok();
    let inclusive = limit.and_then(|limit| match builder.text_at(position) {
        "<" => Some(format!("<= {}", limit.checked_sub(1)?)),
        _ => Some(format!(">= {}", limit.checked_add(1)?)),
    });
    match inclusive {
        Some(text) => {
            SyntaxError { span: error.span.to(builder.tokens[position + 1].span), ..error }.mended_by(text)
        }
        None => error,
    }
}

/// The `=` that the whole of the expression just read turns on.
fn outermost_equals(builder: &Builder) -> Option<usize> {
    let Node::Expr(Expr::Binary { operator: Operator::Primitive(Primitive::Equal), left, .. }) =
        builder.just_ended().next()?
    else {
        return None;
    };
    Some(builder.tokens.partition_point(|token| token.span.start < builder.span_of(*left).end))
}

fn begins_bound(builder: &Builder, index: usize) -> bool {
    builder.kind_at(index) == Some(T::Comma) && is_measure(builder, index + 1)
}

fn is_measure(builder: &Builder, index: usize) -> bool {
    Measure::named(builder.text_at(index)).is_some()
}

fn error_at(builder: &Builder, index: usize, message: impl Into<String>) -> SyntaxError {
    SyntaxError::new(builder.tokens[index].span, message)
}
