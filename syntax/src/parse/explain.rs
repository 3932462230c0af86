//! What to say about a syntax error.

use super::builder::Builder;
use super::{habits, line_breaks};
use crate::diagnostic::abbreviated;
use crate::limits::MAX_NESTING;
use crate::tree::{Node, NodeId, Pat};
use crate::{Bracket, Operator, Span, TokenKind};

const TRY_FORM: &str = "The whole form is `try x <- … in … unless { Stop e -> … }`.";

/// The one syntax error of an item. Its span is relative to the item.
#[derive(Clone, Debug)]
pub(crate) struct SyntaxError {
    pub(crate) span: Span,
    pub(crate) message: String,
    /// Text that would mend it, in place of the span.
    pub(crate) replacement: Option<String>,
}

impl SyntaxError {
    pub(super) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span, message: message.into(), replacement: None }
    }

    pub(super) fn mended_by(self, replacement: impl Into<String>) -> SyntaxError {
        SyntaxError { replacement: Some(replacement.into()), ..self }
    }
}

/// What the parser wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Expected {
    Token(TokenKind),
    /// The bracket that closes the token at this index.
    Closer {
        opener: usize,
    },
    NextAlternative,
    EndOfItem,
    Expression,
    Argument,
    Pattern,
    Parameter,
    Payload,
    Type,
    Variable,
    UpperName,
    Operation,
    Exception,
    HandlerClause,
    UnlessClause,
    ImportTarget,
    Module,
    Size,
}

impl Expected {
    /// Its name, and advice for when it is absent.
    fn describe(self, builder: &Builder) -> (String, &'static str) {
        let (name, advice) = match self {
            Expected::Token(kind) => return (quoted(kind), advice_on_token(kind)),
            Expected::Closer { opener } => match builder.kind_at(opener) {
                Some(TokenKind::Open(Bracket::Curly)) => ("`|` or `}`", ""),
                Some(TokenKind::Open(bracket)) => return (quoted(TokenKind::Close(bracket)), ""),
                _ => ("a closing bracket", ""),
            },
            Expected::NextAlternative => ("`|` or `}`", ""),
            // Only a lone expression has the next item's keyword among its tokens.
            Expected::EndOfItem if builder.kind_at(builder.position).is_some_and(TokenKind::starts_item) => {
                ("nothing more", "Only one expression or directive can stand here.")
            }
            Expected::EndOfItem => (
                "a new item",
                "An item begins with `def`, `data`, `type`, `effect`, `exception`, `import`, `#run`, `#tree` or `#compare`.",
            ),
            Expected::Expression => ("an expression", ""),
            Expected::Argument => (
                "an argument",
                "Write `()` if there is nothing to pass, and parentheses around a compound argument.",
            ),
            Expected::Pattern => ("a pattern", ""),
            Expected::Parameter => ("a parameter", "A function that needs nothing takes `()`."),
            Expected::Payload => ("a pattern for the exception's payload", "Write `_` to ignore it."),
            Expected::Type => ("a type", ""),
            Expected::Variable if builder.kind_at(builder.position) != Some(TokenKind::Upper) => {
                ("a name", "")
            }
            Expected::Variable => {
                ("a name", "The name of a variable or definition does not start with a capital.")
            }
            Expected::UpperName => {
                ("a name", "Types, constructors, operations and exceptions start with a capital.")
            }
            Expected::Operation => {
                ("an operation", "An operation starts with a capital, as in `do Branch ()`.")
            }
            Expected::Exception => {
                ("an exception", "An exception starts with a capital, as in `raise Stop 0`.")
            }
            Expected::HandlerClause => {
                ("a clause", "A handler's clauses are `val x -> …` and `Op p r -> …`.")
            }
            Expected::UnlessClause => ("a clause", "The clauses after `unless` have the form `Stop x -> …`."),
            Expected::ImportTarget => ("what to import", "Write `import \"file.lh\"` or `import std.count`."),
            Expected::Module => ("a library module", "Write, for example, `import std.count`."),
            Expected::Size => ("a size", "Sizes are numerals and ranges, as in `n = 1..6, 8`."),
        };
        (name.into(), advice)
    }
}

pub(super) fn quoted(kind: TokenKind) -> String {
    format!("`{}`", kind.spelling().unwrap_or_default())
}

fn advice_on_token(kind: TokenKind) -> &'static str {
    match kind {
        TokenKind::Else => {
            "Every `if` has both branches. A branch of several steps needs parentheses: `(a; b)`."
        }
        TokenKind::In => "A binding has the form `let x <- … in …`.",
        TokenKind::With => "A handler has the form `handle … with { … }`.",
        TokenKind::Unless => TRY_FORM,
        TokenKind::Open(Bracket::Curly) => "Arms and clauses stand between braces, with `|` between them.",
        _ => "",
    }
}

pub(super) fn unexpected(builder: &Builder, expected: Expected) -> SyntaxError {
    if let Some(habit) = habits::recognise(builder, expected) {
        return habit;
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
        (Some(last), next) if next.is_none() || (!is_surplus && begins_line(builder, position)) => {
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

pub(super) fn begins_line(builder: &Builder, index: usize) -> bool {
    index == 0 || {
        let gap = Span::new(builder.tokens[index - 1].span.end, builder.tokens[index].span.start);
        line_breaks(&builder.text[gap.range()]) > 0
    }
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
