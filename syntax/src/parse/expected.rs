//! What the parser can find missing, with a name and advice for each.

use super::builder::Builder;
use crate::text::{Bracket, TokenKind};

pub(super) const TRY_FORM: &str = "The whole form is `try x <- … in … unless { Stop e -> … }`.";
pub(super) const EXPECT_FORM: &str =
    "The whole form is `#expect f 3 => 6, steps <= 100`, and the bounds may be left out.";
pub(super) const MEASURES: &str =
    "The measures are `steps`, `copying`, `delimited`, `depth`, `reuses`, `environment` and `space`.";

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
    /// The pattern of an `#expect`.
    Outcome,
    Measure,
    Relation,
    Limit,
}

impl Expected {
    /// Its name, and advice for when it is absent.
    pub(super) fn describe(self, builder: &Builder) -> (String, &'static str) {
        let (name, advice) = match self {
            Expected::Token(kind) => return (kind.quoted(), advice_on_token(kind)),
            Expected::Closer { opener } => match builder.kind_at(opener) {
                Some(TokenKind::Open(Bracket::Curly)) => ("`|` or `}`", ""),
                Some(TokenKind::Open(bracket)) => return (TokenKind::Close(bracket).quoted(), ""),
                _ => ("a closing bracket", ""),
            },
            Expected::NextAlternative => ("`|` or `}`", ""),
            // Only a lone expression has the next item's keyword among its tokens.
            Expected::EndOfItem if builder.kind_at(builder.position).is_some_and(TokenKind::starts_item) => {
                ("nothing more", "Only one expression or directive can stand here.")
            }
            Expected::EndOfItem => (
                "a new item",
                "An item begins with `def`, `data`, `type`, `effect`, `exception`, `import`, `#run`, `#tree`, `#compare` or `#expect`.",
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
            Expected::Outcome => {
                ("the value to expect", "It is a pattern, such as `6`, `[1, _]`, or `_` for any value.")
            }
            Expected::Measure => ("a measure", MEASURES),
            Expected::Relation => ("`=`, `<=` or `>=`", "A bound has the form `steps <= 100`."),
            Expected::Limit => ("a numeral", "A bound has the form `steps <= 100`."),
        };
        (name.into(), advice)
    }
}

fn advice_on_token(kind: TokenKind) -> &'static str {
    match kind {
        TokenKind::Else => {
            "Every `if` has both branches. A branch of several steps needs parentheses: `(a; b)`."
        }
        TokenKind::In => "A binding has the form `let x <- … in …`.",
        TokenKind::With => "A handler has the form `handle … with { … }`.",
        TokenKind::Unless => TRY_FORM,
        TokenKind::FatArrow => EXPECT_FORM,
        TokenKind::Open(Bracket::Curly) => "Arms and clauses stand between braces, with `|` between them.",
        _ => "",
    }
}
