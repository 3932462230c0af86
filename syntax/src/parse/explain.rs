//! What to say about a syntax error.

use super::builder::Builder;
use super::{habits, line_breaks};
use crate::diagnostic::abbreviated;
use crate::limits::{MAX_NESTING, MAX_NUMERAL_DIGITS};
use crate::tree::{Node, NodeId, Pat};
use crate::{Bracket, Operator, Span, TokenKind};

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

fn quoted(kind: TokenKind) -> String {
    format!("`{}`", kind.spelling().unwrap_or_default())
}

fn advice_on_token(kind: TokenKind) -> &'static str {
    match kind {
        TokenKind::Else => {
            "Every `if` has both branches. A branch of several steps needs parentheses: `(a; b)`."
        }
        TokenKind::In => "A binding has the form `let x <- … in …`.",
        TokenKind::With => "A handler has the form `handle … with { … }`.",
        TokenKind::Unless => "The whole form is `try x <- … in … unless { Stop e -> … }`.",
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

pub(super) fn begins_line(builder: &Builder, index: usize) -> bool {
    index == 0 || {
        let gap = Span::new(builder.tokens[index - 1].span.end, builder.tokens[index].span.start);
        line_breaks(&builder.text[gap.range()]) > 0
    }
}

pub(super) fn invalid_token(item: &str, span: Span) -> SyntaxError {
    let text = &item[span.range()];
    if let Some(habit) = habits::foreign_token(text, span).or_else(|| habits::foreign_comment(item, span)) {
        return habit;
    }
    let first = text.chars().next().unwrap_or_default();
    let code = format!("U+{:04X}", u32::from(first));
    match first {
        '0'..='9' => SyntaxError::new(
            span,
            format!("this numeral has more than {MAX_NUMERAL_DIGITS} digits, which is the limit"),
        ),
        '"' => SyntaxError::new(span, "this path has no closing `\"` on its line"),
        '“' | '”' | '„' | '«' | '»' => SyntaxError::new(
            span,
            format!("`{first}` is a curly quote\nA path stands between straight quotes: `\"`."),
        )
        .mended_by("\""),
        '‘' | '’' | '′' => SyntaxError::new(
            span,
            format!("`{first}` is a curly quote or a prime\nA name takes a straight one, as in `x'`."),
        )
        .mended_by("'"),
        '–' | '—' | '‐' | '‑' => SyntaxError::new(
            span,
            format!(
                "`{first}` is a typographic dash ({code})\nWrite `-` to subtract and `--` to begin a comment."
            ),
        ),
        char::REPLACEMENT_CHARACTER => SyntaxError::new(
            span,
            "the bytes here are not valid UTF-8\nThe file may be in a legacy code page. Save it as UTF-8.",
        ),
        '\0' => SyntaxError::new(
            span,
            "there is a NUL character here\nThe file may be binary, or UTF-16 without a byte-order mark. Save it as UTF-8.",
        ),
        _ if first.escape_debug().len() > 2 => {
            SyntaxError::new(span, format!("there is an invisible character here, {code}\nDelete it."))
                .mended_by("")
        }
        _ => SyntaxError::new(span, format!("`{first}` ({code}) is not a symbol of the language")),
    }
}

pub(super) fn stray_closer(bracket: Bracket, innermost: Option<Bracket>, span: Span) -> SyntaxError {
    let closer = quoted(TokenKind::Close(bracket));
    let message = match innermost {
        None => format!("this {closer} closes nothing"),
        Some(open) => format!(
            "this {closer} cannot close {}, which needs {}",
            quoted(TokenKind::Open(open)),
            quoted(TokenKind::Close(open))
        ),
    };
    SyntaxError::new(span, message)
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
