//! Syntax that people guess at, or bring from Python and the languages with braces.

use super::builder::Builder;
use super::expected::Expected;
use super::habits::find_behind;
use crate::text::{Bracket, Operator, Primitive, Span, TokenKind as T, library_names};
use crate::tree::{Expr, Node, SyntaxError};

const LESS: T = T::primitive(Primitive::Less);
const CURLY: T = T::Open(Bracket::Curly);

/// The place where the parser has stopped.
#[derive(Clone, Copy)]
struct Stop<'a> {
    builder: &'a Builder,
    expected: Expected,
    position: usize,
    previous: Option<T>,
    next: Option<T>,
}

/// The slip, if any, that explains why `expected` is not the next token.
pub(super) fn recognise(builder: &Builder, expected: Expected) -> Option<SyntaxError> {
    let position = builder.position;
    let previous = position.checked_sub(1).and_then(|last| builder.kind_at(last));
    let stop = Stop { builder, expected, position, previous, next: builder.kind_at(position) };
    (stop.in_declaration())
        .or_else(|| stop.in_definition())
        .or_else(|| stop.in_binding())
        .or_else(|| stop.in_arm())
        .or_else(|| stop.in_handler())
        .or_else(|| stop.in_statement())
        .or_else(|| stop.in_expression())
}

impl Stop<'_> {
    fn at(self, index: usize, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.builder.tokens[index].span, message)
    }

    fn here(self, message: impl Into<String>) -> SyntaxError {
        self.at(self.position, message)
    }

    /// An error on the last token and the next.
    fn across(self, message: &str) -> SyntaxError {
        let error = self.at(self.position - 1, message);
        SyntaxError { span: error.span.to(self.builder.tokens[self.position].span), ..error }
    }

    /// An error whose fix deletes the next token and the space after it.
    fn surplus(self, message: &str) -> SyntaxError {
        let error = self.here(message);
        let rest = &self.builder.text[error.span.end as usize..];
        let end = error.span.end + (rest.len() - rest.trim_start_matches(' ').len()) as u32;
        SyntaxError { span: Span::new(error.span.start, end), ..error }.mended_by("")
    }

    fn text(self) -> String {
        self.builder.text_at(self.position).into()
    }

    fn ahead(self, count: usize) -> Option<T> {
        self.builder.kind_at(self.position + count)
    }

    fn has_later(self, kind: T) -> bool {
        self.builder.tokens[self.position..].iter().any(|token| token.kind == kind)
    }

    fn word_behind(self, words: &[&str]) -> Option<usize> {
        find_behind(self.builder, |index| words.contains(&self.builder.text_at(index)))
    }

    /// Whether no space comes before the next token.
    fn is_tight(self) -> bool {
        self.builder.gap().range().is_empty()
    }

    fn has_surplus(self) -> bool {
        matches!(self.expected, Expected::EndOfItem | Expected::Closer { .. } | Expected::NextAlternative)
    }

    /// The last of these kinds before the parser, in any brackets.
    fn latest(self, kinds: &[T]) -> Option<(usize, T)> {
        (0..self.position)
            .map(|index| (index, self.builder.tokens[index].kind))
            .rfind(|(_, kind)| kinds.contains(kind))
    }

    fn in_declaration(self) -> Option<SyntaxError> {
        let (first, name) = (self.builder.kind_at(0)?, self.builder.text_at(1));
        let wants_type = self.expected == Expected::Token(T::Colon);
        Some(match (first, self.next) {
            (T::Effect | T::Exception, Some(T::EQUALS)) if wants_type => {
                self.here("the type of an operation or exception follows `:`, not `=`").mended_by(":")
            }
            (T::Effect, Some(CURLY)) if wants_type => {
                self.here("an `effect` declares one operation\nGive each its own, as in `effect Get : Unit -> Nat`.")
            }
            (T::Exception, None) if wants_type => {
                self.at(1, format!("an exception needs the type of its payload\nWrite `exception {name} : Unit` if it carries nothing."))
            }
            (T::Data, Some(T::Operator(Operator::Primitive(Primitive::Multiply | Primitive::Add)) | T::Arrow)) if self.has_surplus() => {
                let sign = self.text();
                self.here(format!(
                    "after the `=` of a `data` come constructors, and `{sign}` cannot join them or their fields\n\
                     Write `Node Tree Tree` for two fields, `(Nat {sign} Nat)` for one, or `type` for an alias."
                ))
            }
            (T::Import, Some(T::Lower)) if self.expected == Expected::ImportTarget => {
                let module = format!("std.{}", self.text());
                library_names().find(|&name| name == module)?;
                self.here("the name of a module of the library begins with `std.`").mended_by(module)
            }
            (T::Compare, Some(T::In | T::LeftArrow)) if self.position == 2 => {
                self.here("the sizes follow `=`\nWrite `#compare n = 1..8 { … }`.").mended_by("=")
            }
            (T::Compare, Some(T::Numeral | CURLY)) if self.position == 1 => {
                self.here("a `#compare` begins with a variable and its sizes\nWrite `#compare n = 1..8 { … }`.")
            }
            (_, Some(LESS)) if self.previous == Some(T::Upper) && self.is_tight() && self.expected != Expected::Token(T::Arrow) => {
                self.here("the argument of a type follows it without brackets\nWrite `List Nat`, or `List (List Nat)`.")
            }
            _ => return None,
        })
    }

    /// The head of a `def`, or of a local function.
    fn in_definition(self) -> Option<SyntaxError> {
        let is_def = self.builder.kind_at(0) == Some(T::Def);
        let in_let = self.latest(&[T::Let, T::Letref, T::Compare, T::Type]).map(|(_, kind)| kind);
        let wants_equals =
            self.expected == Expected::Token(T::EQUALS) && in_let.map_or(is_def, |kind| kind == T::Let);
        Some(match self.next? {
            T::Arrow if wants_equals && self.has_later(T::EQUALS) && self.ahead(1) == Some(T::Upper) => {
                self.here("the type of the result follows `:`, not `->`").mended_by(":")
            }
            T::Arrow if wants_equals => self.here("the body of a definition follows `=`, not `->`").mended_by("="),
            T::Colon if wants_equals => {
                self.here("a parameter with a type needs parentheses\nWrite `def f (x : Nat) (y : Nat) = …`.")
            }
            T::Comma if wants_equals => self.here(
                "the pattern of a pair needs parentheses\nWrite `(a, b)` for a pair, or `f a b` for a function with two parameters.",
            ),
            T::Return | T::If | T::Let | T::Case | T::Numeral
                if is_def && self.expected == Expected::Type && self.previous == Some(T::Colon) && self.latest(&[T::EQUALS]).is_none() && self.builder.kind_at(self.position.wrapping_sub(2)) == Some(T::Close(Bracket::Round)) =>
            {
                self.at(self.position - 1, "the body of a definition follows `=`, not `:`").mended_by(" =")
            }
            T::In if is_def && self.expected == Expected::EndOfItem && in_let.is_none() && self.word_behind(&["for"]).is_none() => {
                self.here("a `def` has no `in`\nA definition inside an expression begins with `let`.")
            }
            _ => return None,
        })
    }

    fn in_binding(self) -> Option<SyntaxError> {
        if self.expected != Expected::Token(T::In) {
            return None;
        }
        let (start, _) = self
            .latest(&[T::Let, T::Letref, T::Try, T::In])
            .filter(|&(_, kind)| matches!(kind, T::Let | T::Letref))?;
        let semicolon = find_behind(self.builder, |index| self.builder.kind_at(index) == Some(T::Semicolon));
        match (semicolon.filter(|&index| index > start), self.next) {
            (Some(index), _) => {
                let error = self.at(index, "a `let` ends with `in`, not `;`");
                let is_only =
                    self.builder.tokens[start..index].iter().all(|token| token.kind != T::Semicolon);
                Some(if is_only { error.mended_by(" in") } else { error })
            }
            (_, Some(T::Comma)) => Some(
                self.here("each variable needs a `let` of its own\nWrite `let x = 1 in let y = 2 in …`."),
            ),
            (_, Some(T::Let | T::Letref)) => {
                let last = self.builder.text_at(self.position - 1);
                let error = self.at(
                    self.position - 1,
                    "`in` is missing before the next `let`\nEvery `let` ends with its own `in`.",
                );
                Some(error.mended_by(format!("{last} in")))
            }
            _ => None,
        }
    }

    fn in_arm(self) -> Option<SyntaxError> {
        use Expected::*;
        let before_previous = self.builder.kind_at(self.position.wrapping_sub(2));
        let in_function = self
            .latest(&[T::Fun, T::Rec, T::Bar, CURLY])
            .is_some_and(|(_, kind)| matches!(kind, T::Fun | T::Rec));
        let in_case =
            self.latest(&[T::Case, T::With, T::Unless, T::Compare]).is_some_and(|(_, kind)| kind == T::Case);
        Some(match (self.expected, self.next?) {
            (Token(T::Arrow), T::Comma) if in_function => self.here("spaces separate parameters\nWrite `fun x y -> …`, or `fun (x, y) -> …` for a pair."),
            _ if in_function && self.expected == Token(T::Arrow) => return None,
            (Token(CURLY) | Token(T::Arrow), T::Comma) if in_case => {
                self.here("a pair needs parentheses\nWrite `case (a, b) { (0, 0) -> … | _ -> … }`.")
            }
            (Token(CURLY), T::With) if self.ahead(1) == Some(CURLY) && in_case => self.surplus("`case` takes its braces without `with`"),
            (Pattern, T::Else) if matches!(self.previous, Some(T::Bar | CURLY)) => {
                self.here("the pattern that fits every value is `_`, not `else`").mended_by("_")
            }
            (Token(T::Arrow), T::Bar) if in_case && !self.builder.begins_line(self.position) => {
                self.here("an arm has one pattern\nGive each pattern an arm of its own: `0 -> a | 1 -> a`.")
            }
            (Token(T::Arrow), next) if next == T::If || self.text() == "when" => {
                self.here("an arm has no guard\nTest in its body: `n -> if n > 0 then … else …`.")
            }
            (Token(T::Arrow), T::Operator(Operator::Primitive(_))) => self.here(
                "a pattern neither computes nor compares\nName the value, and go on in the body: `n -> if n < 2 then … else f (n - 1)`.",
            ),
            (Token(T::Arrow), T::Lower | T::Underscore | T::Open(Bracket::Round))
                if in_case && self.previous == Some(T::Lower) && matches!(before_previous, Some(T::Bar | CURLY)) && self.has_later(T::Arrow) =>
            {
                let name = self.builder.text_at(self.position - 1);
                self.at(self.position - 1, format!("`{name}` is a variable, so it has no fields\nA constructor starts with a capital. Or is the `->` missing?"))
            }
            _ => return None,
        })
    }

    fn in_handler(self) -> Option<SyntaxError> {
        Some(match (self.expected, self.next?) {
            (Expected::HandlerClause, T::Lower | T::Underscore) if self.ahead(1) == Some(T::Arrow) => self
                .here("the clause for the result begins with `val`")
                .mended_by(format!("val {}", self.text())),
            (Expected::HandlerClause, T::Lower)
                if self.ahead(1).is_some_and(|next| !matches!(next, T::Close(_) | T::Bar)) =>
            {
                self.here(format!(
                    "`{}` is no operation\nAn operation starts with a capital, as in `Branch () r -> …`.",
                    self.text()
                ))
            }
            (Expected::HandlerClause, T::Do | T::Effect) => {
                self.surplus("a clause names its operation without `do`")
            }
            (Expected::Token(T::With), CURLY) => {
                self.here("`with` comes before the clauses of a handler").mended_by("with {")
            }
            (Expected::Operation | Expected::Exception, T::Open(Bracket::Round))
                if self.ahead(1) == Some(T::Upper) =>
            {
                let (keyword, name) =
                    (self.builder.text_at(self.position - 1), self.builder.text_at(self.position + 1));
                self.here(format!(
                    "the name follows `{keyword}` without parentheses\nWrite `{keyword} {name} …`."
                ))
            }
            _ => return None,
        })
    }

    fn in_statement(self) -> Option<SyntaxError> {
        if let Some(index) = self
            .word_behind(&["while", "for"])
            .filter(|_| matches!(self.next, Some(T::Do | T::In | T::Colon | CURLY)))
        {
            return Some(
                self.at(index, "there are no loops\nWrite a recursive function, or use `map` or `fold`."),
            );
        }
        if let Some(index) =
            self.word_behind(&["elif", "elsif", "elseif"]).filter(|_| self.next == Some(T::Then))
        {
            return Some(self.at(index, "a further condition follows `else if`").mended_by("else if"));
        }
        let ends_here = matches!(self.next, None | Some(T::Close(_) | T::Bar | T::In | T::With));
        Some(match (self.expected, self.next) {
            (Expected::Token(T::Then), Some(CURLY | T::Colon)) => {
                self.here(format!("the branches of an `if` follow `then` and `else`, without `{}`\nWrite `if n = 0 then … else …`.", self.text()))
            }
            (Expected::Expression, _) if self.previous == Some(T::Semicolon) && ends_here => {
                let message = "an expression is missing after `;`\nA `;` stands between two steps, and not after the last.";
                self.at(self.position - 1, message).mended_by("")
            }
            (Expected::Expression, Some(CURLY)) if matches!(self.previous, Some(T::EQUALS | T::Then | T::Else | T::Arrow | T::In)) => {
                self.here("braces hold only arms and clauses\nA body needs no brackets, and parentheses group steps: `(a; b)`.")
            }
            (_, Some(T::Else | T::Then)) if self.has_surplus() => {
                self.here(format!("this `{}` belongs to no `if`\nAn `if` has one `then` and one `else`.", self.text()))
            }
            (_, Some(T::In)) if self.has_surplus() => self.here("this `in` belongs to no `let`\nEach `let` has one `in`."),
            _ => return None,
        })
    }

    fn in_expression(self) -> Option<SyntaxError> {
        let opener = if let Expected::Closer { opener } = self.expected { Some(opener) } else { None };
        let in_list =
            opener.is_some_and(|opener| self.builder.kind_at(opener) == Some(T::Open(Bracket::Square)));
        let wants_operand = self.expected == Expected::Expression;
        let has_only_names = |opener: usize| {
            let inside = &self.builder.tokens[opener + 1..self.position];
            !inside.is_empty() && inside.iter().all(|token| matches!(token.kind, T::Lower | T::Underscore))
        };
        Some(match (self.previous?, self.next?) {
            (T::Lower | T::Close(_), T::Dot) if self.is_tight() && matches!(self.ahead(1), Some(T::Lower | T::Numeral)) => {
                self.here("a value has no fields or methods\nA function comes first, as in `length xs`. The parts of a pair are `fst p` and `snd p`.")
            }
            (T::Open(Bracket::Round), T::Operator(operator)) if opener == Some(self.position - 1) => {
                let sign = operator.spelling();
                self.here(format!("`{sign}` needs an operand on each side\nFor a function that supplies the other, write `fun x -> x {sign} …`."))
            }
            (T::Operator(Operator::Primitive(primitive)), T::EQUALS) if wants_operand && self.is_tight() && !primitive.is_comparison() => {
                let sign = primitive.spelling();
                self.across(&format!("there is no `{sign}=`\nA variable never changes. For a reference made by `letref`, write `c := !c {sign} 1`."))
            }
            (T::Comma, T::Close(_)) if matches!(self.expected, Expected::Expression | Expected::Pattern) => {
                let what = if wants_operand { "an expression" } else { "a pattern" };
                self.at(self.position - 1, format!("{what} is missing after `,`\nA `,` stands between two parts, and not after the last.")).mended_by("")
            }
            (_, T::Bar) if in_list && self.has_later(T::LeftArrow) => {
                self.here("there are no list comprehensions\nWrite `map (fun x -> …) xs`.")
            }
            (_, T::Bar) if in_list => self.here("a first element and the rest of a list are written `x :: xs`, without brackets"),
            (_, T::Arrow) if opener.is_some_and(has_only_names) => {
                let first = opener? + 1;
                self.at(first, "a function begins with `fun`").mended_by(format!("fun {}", self.builder.text_at(first)))
            }
            (_, T::Lower | T::Numeral | T::Upper | T::True | T::False | T::Open(Bracket::Round | Bracket::Square))
                if !self.builder.begins_line(self.position)
                    && self.builder.just_ended().any(|node| matches!(node, Node::Expr(Expr::Inject(..)))) =>
            {
                self.here("`inl` and `inr` take one argument, and this is a second\nWrite `(a, b)` to pass a pair, and `(f x)` to pass the result of a call.")
            }
            _ => return None,
        })
    }
}
