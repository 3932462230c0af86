//! Syntax that people bring from the paper, OCaml and Haskell, and what to write in its place.

use super::builder::Builder;
use super::explain::{Expected, SyntaxError, begins_line};
use crate::{Bracket, Operator, Primitive, Span, TokenKind as T};

const CASE_FORM: &str = "Write `case x { p -> … | q -> … }`.";

pub(super) fn foreign_token(text: &str, span: Span) -> Option<SyntaxError> {
    let instead = |what, ours| {
        SyntaxError::new(span, format!("{what} is written `{ours}`, not `{text}`")).mended_by(ours)
    };
    Some(match text.as_bytes() {
        b"==" => instead("equality", "="),
        b"=>" => instead("the arrow", "->"),
        b"/=" | b"<>" => instead("inequality", "!="),
        b"**" => instead("a power", "^"),
        b"@" => instead("appending lists", "++"),
        b"&" | [0xe2, 0x88, 0xa7] => instead("conjunction", "&&"),
        [0xe2, 0x88, 0xa8] => instead("disjunction", "||"),
        b";;" => SyntaxError::new(span, "an item needs no `;;` at its end").mended_by(""),
        b"'" => {
            SyntaxError::new(span, "a name cannot start with `'`\nA type variable is written `a`, not `'a`.")
                .mended_by("")
        }
        [b'(' | b'/', b'*', ..]
        | [b'{', b'-', ..]
        | [b'/', b'/', ..]
        | [b'#']
        | [b'#', b' ' | b'!' | b'#', ..] => {
            let opening = text.split_whitespace().next().unwrap_or(text).chars().take(2).collect::<String>();
            SyntaxError::new(
                span,
                format!("a comment starts with `--`, not `{opening}`\nIt runs to the end of its line."),
            )
        }
        [b'#', ..] => SyntaxError::new(
            span,
            "there is no such directive\nThe directives are `#run`, `#tree` and `#compare`.",
        ),
        _ => return None,
    })
}

/// The habit, if any, that explains why `expected` is not the next token.
pub(super) fn recognise(builder: &Builder, expected: Expected) -> Option<SyntaxError> {
    let position = builder.position;
    let at = |index: usize, message: &str| Some(SyntaxError::new(builder.tokens[index].span, message));
    let word = |word: &str| find_behind(builder, |index| builder.text_at(index) == word);
    let previous = position.checked_sub(1).and_then(|last| builder.kind_at(last));
    let ends_arm = expected == Expected::NextAlternative
        || matches!(expected, Expected::Closer { opener } if builder.kind_at(opener) == Some(T::Open(Bracket::Curly)));
    let next = builder.kind_at(position);
    if next == Some(T::With)
        && let Some(index) = word("match")
    {
        return at(index, &format!("there is no `match … with`\n{CASE_FORM}"));
    }
    if expected == Expected::Token(T::Open(Bracket::Curly))
        && let Some(index) = word("of")
    {
        return at(index, &format!("`case` takes braces, not `of`\n{CASE_FORM}"));
    }
    if matches!(next, Some(T::Arrow | T::Underscore | T::Val))
        && (ends_arm || previous == Some(T::Semicolon))
        && let Some(index) = find_behind(builder, |index| builder.kind_at(index) == Some(T::Semicolon))
    {
        return at(index, "arms and clauses are separated by `|`, not `;`").map(|error| error.mended_by("|"));
    }
    if next.is_none() && expected == Expected::Token(T::EQUALS) && builder.kind_at(2) == Some(T::Colon) {
        return at(
            1,
            "a definition has no separate signature\nAnnotate it in place: `def f (x : Nat) : Nat = …`.",
        );
    }
    match (expected, next?) {
        (Expected::HandlerClause, T::Return) => {
            at(position, "the success clause is written `val x -> …`, not `return x -> …`")
                .map(|error| error.mended_by("val"))
        }
        (Expected::EndOfItem, T::Let) if begins_line(builder, position) => at(
            position,
            "a top-level definition starts with `def`, not `let`\nIt may be recursive without `rec`.",
        )
        .map(|error| error.mended_by("def")),
        (Expected::EndOfItem, T::Lower | T::Numeral | T::Open(_) | T::If | T::Case | T::Handle)
            if position == 0 =>
        {
            at(
                0,
                "this stands outside any item\nWrite `def` before a definition, and `#run` before an expression to evaluate.",
            )
        }
        (Expected::EndOfItem, T::Bar) if builder.kind_at(0) == Some(T::Type) => {
            at(0, "a type with constructors is declared with `data`, not `type`")
                .map(|error| error.mended_by("data"))
        }
        (_, T::Arrow) if ends_arm => {
            at(position, "expected `|` or `}`, found `->`\nIs the `|` before this arm missing?")
        }
        (Expected::Closer { opener }, T::Semicolon)
            if builder.kind_at(opener) == Some(T::Open(Bracket::Square)) =>
        {
            at(position, "the elements of a list are separated by `,`, not `;`")
                .map(|error| error.mended_by(","))
        }
        (Expected::Expression, T::Underscore) => {
            at(position, "`_` is a pattern, never an expression\nWrite `?` for a hole to fill in later.")
        }
        (
            Expected::Expression | Expected::Closer { .. },
            T::Operator(Operator::Primitive(Primitive::Subtract)),
        ) => at(position, "`-` needs a left operand\nNumbers are naturals: there are no negative ones."),
        (_, T::Dot) if previous == Some(T::Numeral) => {
            at(position, "numbers are naturals: there are no fractions")
        }
        (Expected::Closer { .. }, T::DotDot) => {
            at(position, "a list has no `..`\nThe prelude's `range 0 n` is [0, …, n - 1].")
        }
        (_, T::Path) if expected != Expected::EndOfItem || builder.kind_at(0) != Some(T::Import) => {
            at(position, "there are no strings\nText between quotes is only for the path of an `import`.")
        }
        (Expected::Token(T::EQUALS) | Expected::EndOfItem, T::Operator(Operator::Cons)) => {
            at(position, "a type follows a single `:`").map(|error| error.mended_by(":"))
        }
        (
            Expected::EndOfItem | Expected::Closer { .. },
            T::Fun | T::If | T::Do | T::Case | T::Handle | T::Inl | T::Inr,
        ) if !begins_line(builder, position) => {
            let keyword = builder.text_at(position);
            at(position, &format!("an argument that begins with `{keyword}` needs parentheses"))
        }
        _ => None,
    }
}

/// The nearest token behind the parser, in the same brackets, that is `wanted`.
fn find_behind(builder: &Builder, wanted: impl Fn(usize) -> bool) -> Option<usize> {
    let mut depth = 0;
    for index in (0..builder.position).rev() {
        match builder.tokens[index].kind {
            T::Close(_) => depth += 1,
            T::Open(_) | T::Arrow | T::Bar if depth == 0 => return None,
            T::Open(_) => depth -= 1,
            _ if depth == 0 && wanted(index) => return Some(index),
            _ => {}
        }
    }
    None
}
