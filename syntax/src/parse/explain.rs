//! What to say about a syntax error.

use super::builder::Builder;
use super::expected::{Expected, TRY_FORM};
use super::{directive_slips, habits, slips};
use crate::text::{MAX_NESTING, Operator, Span, TokenKind, abbreviated};
use crate::tree::{Node, NodeId, Pat, SyntaxError};

impl Builder {
    /// Reports that `expected` is not here, and gives the node that stands for it.
    pub(super) fn missing(&mut self, expected: Expected) -> NodeId {
        self.expected(expected);
        self.latest_gap = Some(self.position);
        self.add(Node::Missing, self.gap())
    }

    pub(super) fn expected(&mut self, expected: Expected) {
        if !self.has_failed {
            self.report(unexpected(self, expected));
        }
    }
}

fn unexpected(builder: &Builder, expected: Expected) -> SyntaxError {
    let causes = [directive_slips::recognise, habits::recognise, slips::recognise];
    if let Some(known) = causes.iter().find_map(|recognise| recognise(builder, expected)) {
        return known;
    }
    let position = builder.position;
    if let Expected::Closer { opener } = expected
        && builder.closers[opener].is_none()
    {
        let message = format!("this `{}` is never closed", builder.text_at(opener));
        return SyntaxError::new(builder.tokens[opener].span, message);
    }
    let (name, advice) = expected.describe(builder);
    let advice = if is_in_foreign_try(builder) { TRY_FORM } else { advice };
    let text = |index| abbreviated(builder.text_at(index), 40);
    let is_surplus =
        matches!(expected, Expected::Closer { .. } | Expected::NextAlternative | Expected::EndOfItem);
    let (span, headline) = match (position.checked_sub(1), builder.tokens.get(position)) {
        (Some(last), next) if next.is_none() || (!is_surplus && builder.begins_line(position)) => {
            (builder.tokens[last].span, format!("{name} is missing after `{}`", text(last)))
        }
        (_, Some(next))
            if TokenKind::keyword(&text(position)).is_some() && next.kind != TokenKind::Underscore =>
        {
            (next.span, format!("expected {name}, found the keyword `{}`", text(position)))
        }
        (_, Some(next)) => (next.span, format!("expected {name}, found `{}`", text(position))),
        _ => (Span::default(), format!("{name} is missing")),
    };
    SyntaxError::new(span, format!("{headline}\n{advice}").trim_end())
}

/// Whether a `try` has begun that has no `unless`, as in OCaml's `try … with` or Java's `try … catch`.
fn is_in_foreign_try(builder: &Builder) -> bool {
    let (before, after) = builder.tokens.split_at(builder.position);
    let latest = before.iter().rfind(|token| matches!(token.kind, TokenKind::Try | TokenKind::Unless));
    latest.is_some_and(|token| token.kind == TokenKind::Try)
        && after.iter().all(|token| token.kind != TokenKind::Unless)
}

pub(super) fn too_deep(builder: &Builder) -> SyntaxError {
    let message = format!(
        "this is nested more than {MAX_NESTING} levels deep, which is the limit\nName some of the inner parts with `def`."
    );
    SyntaxError::new(builder.tokens[builder.position].span, message)
}

pub(super) fn chained(operator: Operator, span: Span) -> SyntaxError {
    SyntaxError::new(
        span,
        match operator {
            Operator::Assign => "assignments do not chain\nPut `;` between them.",
            _ => "comparisons do not chain\nJoin them with `&&`, as in `a < b && b < c`.",
        },
    )
}

pub(super) fn annotated_tuple(builder: &mut Builder, annotation: Option<NodeId>) {
    if let Some(annotation) = annotation {
        let message =
            "an annotation needs parentheses of its own\nWrite `(a, (b : Nat))` or `((a, b) : Nat * Nat)`.";
        builder.report(SyntaxError::new(builder.span_of(annotation), message));
    }
}

pub(super) fn check_let_head(builder: &mut Builder, recursive: bool, pattern: NodeId, parameters: &[NodeId]) {
    let message = match builder.node(pattern) {
        Node::Pat(Pat::Var(name)) if recursive && parameters.is_empty() => {
            format!(
                "`let rec` defines a function, so `{name}` needs a parameter\nWrite `let rec {name} x = … in …`."
            )
        }
        Node::Pat(Pat::Var(_)) => return,
        _ if recursive => {
            "`let rec` defines a function, so it needs a name\nWrite `let rec f x = … in …`.".into()
        }
        _ if !parameters.is_empty() => "expected the name of a function here, since parameters follow".into(),
        _ => return,
    };
    builder.report(SyntaxError::new(builder.span_of(pattern), message));
}

pub(super) fn check_own_name(builder: &mut Builder, binder: NodeId) {
    let name = match builder.node(binder) {
        Node::Pat(Pat::Annotated { inner, .. }) => *inner,
        _ => binder,
    };
    if !matches!(builder.node(name), Node::Pat(Pat::Var(_))) {
        let message = "`rec` names the function first\nWrite `rec f x -> …`.";
        builder.report(SyntaxError::new(builder.span_of(binder), message));
    }
}

pub(super) fn check_clause_head(builder: &mut Builder, operation: NodeId, patterns: &[NodeId]) {
    let name = builder.text[builder.span_of(operation).range()].to_owned();
    let error = match patterns {
        [_, resumption] if matches!(builder.node(*resumption), Node::Pat(Pat::Var(_) | Pat::Wildcard)) => {
            return;
        }
        [first, second] if matches!(builder.node(*first), Node::Pat(Pat::Var(name)) if name == "r" || name == "k") =>
        {
            let [resumption, payload] = [first, second].map(|&pattern| builder.span_of(pattern));
            let swapped = [payload, resumption].map(|span| &builder.text[span.range()]).join(" ");
            let message = format!(
                "a clause binds the argument first, and then the resumption\nWrite `{name} {} -> …`.",
                abbreviated(&swapped, 40)
            );
            SyntaxError::new(resumption.to(payload), message)
        }
        [_, resumption] => SyntaxError::new(
            builder.span_of(*resumption),
            format!("a resumption is bound to a variable or `_`\nWrite `{name} p r -> …`."),
        ),
        _ => SyntaxError::new(
            builder.span_of(operation).to(builder.span_of(*patterns.last().unwrap_or(&operation))),
            format!(
                "a clause binds an argument and a resumption\nWrite `{name} p r -> …`, or `{name} () r -> …` if it takes Unit."
            ),
        ),
    };
    builder.report(error);
}
