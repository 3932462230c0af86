//! Syntax that people bring from the paper, OCaml and Haskell, and what to write in its place.

use super::builder::Builder;
use super::expected::Expected;
use crate::text::{Bracket, Operator, Primitive, Span, TokenKind as T};
use crate::tree::{Expr, Node, SyntaxError};

const NO_SIGNATURE: &str =
    "a definition has no separate signature\nAnnotate it in place: `def f (x : Nat) : Nat = …`.";
const CASE_FORM: &str = "Write `case x { p -> … | q -> … }`.";

/// The habit, if any, that explains why `expected` is not the next token.
pub(super) fn recognise(builder: &Builder, expected: Expected) -> Option<SyntaxError> {
    let position = builder.position;
    let at = |index: usize, message: &str| Some(SyntaxError::new(builder.tokens[index].span, message));
    let word = |word: &str| find_behind(builder, |index| builder.text_at(index) == word);
    let previous = position.checked_sub(1).and_then(|last| builder.kind_at(last));
    let ends_arm = expected == Expected::NextAlternative
        || matches!(expected, Expected::Closer { opener } if builder.kind_at(opener) == Some(T::Open(Bracket::Curly)));
    let next = builder.kind_at(position);
    if matches!(next, Some(T::With | T::Open(Bracket::Curly)))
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
        return at(index, "arms and clauses are separated by `|`, not `;`")
            .map(|error| with_bar(builder, error));
    }
    if next.is_none() && expected == Expected::Token(T::EQUALS) && builder.kind_at(2) == Some(T::Colon) {
        return at(1, NO_SIGNATURE);
    }
    if matches!(next, Some(T::Arrow | T::Dot | T::Bar))
        && let Some(index) = find_behind(builder, |index| begins_foreign_function(builder.text_at(index)))
    {
        return at(
            index,
            "a function is written `fun x -> …` or `λx. …`\nUse `case` to tell arguments apart.",
        );
    }
    if expected == Expected::EndOfItem
        && let Some(error) = definition_without_keyword(builder)
    {
        return Some(error);
    }
    if matches!(
        next,
        Some(T::Lower | T::Numeral | T::True | T::False | T::Open(Bracket::Round | Bracket::Square))
    ) && !builder.begins_line(position)
        && builder.just_ended().any(|node| matches!(node, Node::Expr(Expr::Do { .. } | Expr::Raise { .. })))
    {
        return at(
            position,
            "an operation or exception takes one argument, and this is a second\n\
             Write `(a, b)` to pass a pair, and `(f x)` to pass the result of a call.",
        );
    }
    match (expected, next?) {
        (Expected::Variable, T::Rec) if position == 1 => Some(
            SyntaxError::new(with_rec(builder, 0), "a `def` may call itself without `rec`").mended_by("def"),
        ),
        (Expected::Token(T::Arrow), T::EQUALS) => {
            at(position, "the body of a `fun`, arm or clause follows `->`, not `=`")
                .map(|error| error.mended_by("->"))
        }
        (Expected::Token(T::Arrow | T::EQUALS), T::Operator(Operator::Primitive(Primitive::Power))) => {
            at(position, "a type is not written as a superscript\nWrite `(x : Nat)`, or leave it out.")
        }
        (Expected::Token(T::Arrow), T::Colon) => at(
            position,
            "expected `->`, found `:`\nA list pattern is `x :: xs`, and an annotated one is `(x : Nat)`.",
        ),
        (Expected::Type, T::Open(Bracket::Square)) => at(position, "a list's type is `List a`, not `[a]`"),
        (Expected::Type, T::Close(Bracket::Round)) if previous == Some(T::Open(Bracket::Round)) => {
            at(position - 1, "the type of `()` is written `Unit`")
        }
        (_, T::Comma)
            if ends_arm
                && builder.kind_at(0) == Some(T::Compare)
                && builder.tokens[..position]
                    .iter()
                    .filter(|token| token.kind == T::Open(Bracket::Curly))
                    .count()
                    == 1 =>
        {
            at(position, "the columns of a `#compare` are separated by `|`, not `,`")
                .map(|error| with_bar(builder, error))
        }
        (_, T::Comma) if ends_arm => at(position, "arms and clauses are separated by `|`, not `,`")
            .map(|error| with_bar(builder, error)),
        (Expected::Closer { opener }, T::Comma)
            if builder.text_at(opener + 2) == ":" || word(":").is_some() =>
        {
            at(
                position,
                "an annotation needs parentheses of its own\n\
             Write `(a : Nat) (b : Nat)` for two parameters, or `((a, b) : Nat * Nat)` for a pair.",
            )
        }
        (Expected::Closer { .. }, T::Comma) => at(position, "a pair's type is `a * b`, not `(a, b)`"),
        (Expected::EndOfItem, _) if builder.kind_at(0) == Some(T::Data) && word("of").is_some() => {
            at(word("of")?, "a constructor's fields follow it without `of`\nWrite `Node Tree Nat Tree`.")
        }
        (_, T::Lower) if builder.text_at(position) == "list" && previous == Some(T::Lower) => {
            at(position, "a list's type is `List a`, not `a list`")
        }
        (Expected::Expression, T::Operator(Operator::Primitive(Primitive::Less)))
            if previous == Some(T::EQUALS)
                && builder.gap().range().is_empty()
                && builder.kind_at(position + 2) != Some(T::Comma) =>
        {
            let span = builder.tokens[position - 1].span.to(builder.tokens[position].span);
            Some(SyntaxError::new(span, "this comparison is written `<=`, not `=<`").mended_by("<="))
        }
        (Expected::Expression | Expected::Pattern, T::Operator(Operator::Primitive(Primitive::Less))) => {
            at(position, "a tuple is written `(a, b)` or `⟨a, b⟩`, not `<a, b>`")
        }
        (Expected::EndOfItem | Expected::Closer { .. } | Expected::NextAlternative, T::LeftArrow) => {
            at(position, "`<-` belongs to a `let`\nWrite `let x <- … in …` to bind, and `x := …` to assign.")
        }
        (Expected::HandlerClause, T::Return) => {
            at(position, "the success clause is written `val x -> …`, not `return x -> …`")
                .map(|error| error.mended_by("val"))
        }
        (Expected::EndOfItem, T::Let) if builder.begins_line(position) => {
            let message =
                "a top-level definition starts with `def`, not `let`\nIt may be recursive without `rec`.";
            Some(SyntaxError::new(with_rec(builder, position), message).mended_by("def"))
        }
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
        (Expected::Token(T::EQUALS), T::Operator(Operator::Cons))
            if position > 2 && matches!(builder.kind_at(position + 1), Some(T::Lower | T::Underscore)) =>
        {
            at(
                position,
                "a parameter cannot take a list apart\nDo that in the body: `case xs { [] -> … | x :: t -> … }`.",
            )
        }
        (Expected::Token(T::EQUALS) | Expected::EndOfItem, T::Operator(Operator::Cons)) => {
            at(position, "a type follows a single `:`").map(|error| error.mended_by(":"))
        }
        (
            Expected::EndOfItem | Expected::Closer { .. },
            T::Fun | T::If | T::Do | T::Case | T::Handle | T::Inl | T::Inr,
        ) if !builder.begins_line(position) && word("while").or(word("for")).is_none() => {
            let keyword = builder.text_at(position);
            at(position, &format!("an argument that begins with `{keyword}` needs parentheses"))
        }
        _ => None,
    }
}

/// Unlike `;` and `,`, a bar has a space before it.
fn with_bar(builder: &Builder, error: SyntaxError) -> SyntaxError {
    let has_space = builder.text[..error.span.start as usize].ends_with(char::is_whitespace);
    error.mended_by(if has_space { "|" } else { " |" })
}

/// The span of a keyword, and of a `rec` after it.
fn with_rec(builder: &Builder, keyword: usize) -> Span {
    let last = keyword + usize::from(builder.kind_at(keyword + 1) == Some(T::Rec));
    builder.tokens[keyword].span.to(builder.tokens[last].span)
}

/// The italic lambda is what copying from a typeset page gives.
fn begins_foreign_function(word: &str) -> bool {
    matches!(word, "function" | "fn" | "lambda") || word.starts_with('𝜆')
}

/// The paper's and Haskell's `f : type` or `f x = …`, on the line where the item should have ended.
fn definition_without_keyword(builder: &Builder) -> Option<SyntaxError> {
    let start = (0..=builder.position).rfind(|&index| builder.begins_line(index))?;
    if builder.kind_at(start) != Some(T::Lower) || !builder.is_unindented(start) {
        return None;
    }
    let mut rest = (start + 1..builder.tokens.len()).take_while(|&index| !builder.begins_line(index));
    let message = match builder.kind_at(start + 1)? {
        T::Colon | T::Operator(Operator::Cons) => NO_SIGNATURE,
        _ if rest.any(|index| builder.kind_at(index) == Some(T::EQUALS)) => "a definition begins with `def`",
        _ => return None,
    };
    Some(SyntaxError::new(builder.tokens[start].span, message))
}

/// The nearest token behind the parser, in the same brackets, that is `wanted`.
pub(super) fn find_behind(builder: &Builder, wanted: impl Fn(usize) -> bool) -> Option<usize> {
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
